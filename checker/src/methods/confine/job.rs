//! Explores again and again: with the labels of what is still open, and with more states kept.

use std::collections::{BTreeMap, BTreeSet};

use super::branch::{Branches, Kept};
use super::conclusion::Conclusion;
use super::exploration::Exploration;
use super::quotient::{Detail, Quotient};
use crate::grammar::cycles::Ranks;
use crate::grammar::reach::Reach;
use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::confine::{CONTEXTS_A_GUIDE, MOST_PERCENT_WAITING};
use crate::tuning::shares;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Pool;
use crate::witness::replay::Observer;
use crate::{Method, RulePair, Settings};

/// Each costs a few times as much as the last. By the second, most true sites have a witness.
const PASSES: &[(Kept, Detail)] = &[
    (Kept { low: 1, high: 1 }, Detail::Partners),
    (Kept { low: 1, high: 1 }, Detail::Lookaheads),
    (Kept { low: 2, high: 1 }, Detail::Lookaheads),
    (Kept { low: 2, high: 2 }, Detail::Rules),
    (Kept { low: 3, high: 3 }, Detail::Rules),
    (Kept { low: 5, high: 5 }, Detail::Rules),
    (Kept { low: 8, high: 8 }, Detail::Rules),
];

pub(crate) fn jobs<'a>(subject: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    if !settings.runs(Method::Confine) {
        return vec![];
    }
    vec![Box::new(Confine {
        ranks: Ranks::new(subject.refined),
        replays: settings.proofs_may_search(),
        passes: PASSES,
        exploration: None,
        reach: None,
        is_stuck: false,
    })]
}

struct Confine {
    ranks: Ranks,
    /// Whether the ways to its meetings are tried as witnesses.
    replays: bool,
    /// Those yet to finish.
    passes: &'static [(Kept, Detail)],
    /// The first of them, if it has begun.
    exploration: Option<Exploration>,
    reach: Option<Reach>,
    /// Whether the last run could not even prepare a pass.
    is_stuck: bool,
}

impl Confine {
    fn open(&self, round: &Round) -> impl Iterator<Item = RulePair> {
        let lhs = |pair: RulePair| round.subject.grammar.rule(pair.rules()[0]).lhs;
        let pairs = round.possible.iter().map(|target| target.pair);
        pairs.filter(move |&pair| !self.ranks.is_on_cycle(lhs(pair)))
    }

    fn advance(
        &mut self,
        round: &Round,
        gains: &mut Gains,
        observer: &mut Observer,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (subject, mut open) = (round.subject, BTreeSet::from_iter(self.open(round)));
        while let Some(&(kept, detail)) = self.passes.first().filter(|_| !open.is_empty()) {
            let mut exploration = match self.exploration.take() {
                Some(exploration) => exploration,
                None => {
                    let mut pool = Pool::new(subject.refined.token_count);
                    let labels = (&open, detail);
                    let quotient = Quotient::new(subject, &self.ranks, labels, &mut pool, meter);
                    self.is_stuck = quotient.is_err();
                    Exploration::new(subject, Branches::new(quotient?, pool, kept))
                }
            };
            // The rest is for the conclusions.
            let steps = meter.left() - meter.left() / 8;
            let finished = meter.share(steps, |meter| exploration.run(meter));
            if self.replays {
                let guides =
                    |meter: &mut _| try_guides(subject, &mut exploration, &open, observer, meter);
                let _ = meter.share(meter.left() / 2, guides);
            }
            open.retain(|&pair| observer.best(pair).is_none());
            let conclusion = Conclusion {
                round,
                exploration: &mut exploration,
                reach: &mut self.reach,
                has_cycles: self.ranks.has_cycles(),
            };
            let _ = meter.share(meter.left() / 2, |meter| conclusion.draw(&mut open, gains, meter));
            if finished.is_err() {
                self.exploration = exploration.has_room().then_some(exploration);
                self.passes = if self.exploration.is_some() { self.passes } else { &[] };
                return finished;
            }
            let is_exact = detail == Detail::Rules && !exploration.has_folded();
            self.passes = if is_exact { &[] } else { &self.passes[1..] };
        }
        Ok(())
    }
}

fn try_guides(
    subject: &Subject,
    exploration: &mut Exploration,
    open: &BTreeSet<RulePair>,
    observer: &mut Observer,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let mut pairs: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &pair in open {
        pairs.entry(exploration.quotient().labels(pair)).or_default().push(pair);
    }
    for (labels, guide) in exploration.take_guides(|labels| pairs.contains_key(&labels)) {
        if !pairs[&labels].iter().all(|&pair| observer.has_proven(pair))
            && let Some(phrase) = subject.spell(&guide)
        {
            let around = |variant| subject.shortest.sentences(variant, &phrase, None).next();
            let sentences = subject.variants_of(guide.nonterminal).filter_map(around);
            sentences.take(CONTEXTS_A_GUIDE).try_for_each(|it| observer.observe(&it, meter))?;
        }
    }
    Ok(())
}

impl Job for Confine {
    fn weight(&self) -> u64 {
        if self.is_on_its_way() { shares::CONFINE_ON_ITS_WAY } else { shares::CONFINE }
    }

    fn proves(&self) -> bool {
        true
    }

    fn resumes(&self) -> bool {
        !self.is_stuck
    }

    fn is_on_its_way(&self) -> bool {
        self.exploration.as_ref().is_none_or(|it| it.percent_waiting() <= MOST_PERCENT_WAITING)
    }

    fn has_work(&self, round: &Round) -> bool {
        !self.passes.is_empty() && self.open(round).next().is_some()
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let mut gains = Gains::none(Method::Confine);
        let advance = |observer: &mut Observer| self.advance(round, &mut gains, observer, meter);
        let found = round.search(Method::Confine, advance);
        Gains { sightings: found.sightings, ..gains }
    }
}
