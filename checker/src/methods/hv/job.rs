//! The horizontal and vertical test. It keeps its automata from round to round.

use std::collections::{BTreeMap, BTreeSet};

use super::{Stage, Test};
use crate::problem::candidates::Target;
use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::hv::CONTEXTS_A_PHRASE;
use crate::tuning::shares;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::Observer;
use crate::{Method, RulePair, Settings};

pub(crate) fn jobs<'a>(_: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    if !settings.runs(Method::HorizontalVertical) {
        return vec![];
    }
    vec![Box::new(HorizontalVertical::new(settings.proofs_may_search()))]
}

struct HorizontalVertical {
    /// Whether the strings on which it fails are tried as witnesses.
    replays: bool,
    test: Option<Test>,
    stages: BTreeMap<RulePair, Stage>,
    /// Whether the last run finished an attempt. One that needs more steps starts afresh.
    has_advanced: bool,
}

impl HorizontalVertical {
    fn new(replays: bool) -> Self {
        Self { replays, test: None, stages: BTreeMap::new(), has_advanced: false }
    }

    fn stage(&self, target: &Target) -> Stage {
        self.stages.get(&target.pair).copied().unwrap_or_default()
    }

    /// Takes all pairs through one level before any goes to the next.
    fn advance(
        &mut self,
        round: &Round,
        ruled_out: &mut Vec<RulePair>,
        observer: &mut Observer,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Subject { refined, shortest, .. } = round.subject;
        let ranked = |(index, target)| (self.stage(target).level(), index);
        let mut queue: BTreeSet<_> = round.possible.iter().enumerate().map(ranked).collect();
        let test = match &mut self.test {
            Some(test) => test,
            none => none.insert(Test::new(
                refined,
                round.possible.iter().flat_map(|one| one.instances),
                meter,
            )?),
        };
        while let Some((_, index)) = queue.pop_first() {
            let Target { pair, instances } = round.possible[index];
            let stage = self.stages.entry(pair).or_default();
            if stage.is_last() || observer.best(pair).is_some() {
                continue;
            }
            let overlap = test.attempt(refined, instances, stage, meter)?;
            self.has_advanced = true;
            let Some(overlap) = overlap else {
                ruled_out.push(pair);
                continue;
            };
            queue.insert((stage.level(), index));
            if self.replays
                && let Some(phrase) = test.phrase(shortest, &overlap)
            {
                let sentences = shortest.sentences(overlap.variant, &phrase, None);
                sentences
                    .take(CONTEXTS_A_PHRASE)
                    .try_for_each(|one| observer.observe(&one, meter))?;
            }
        }
        Ok(())
    }
}

impl Job for HorizontalVertical {
    fn weight(&self) -> u64 {
        if self.is_on_its_way() { shares::HV_ON_ITS_WAY } else { shares::HV }
    }

    /// It settles nothing until its automata stand, and then most of the searches' false targets.
    fn is_on_its_way(&self) -> bool {
        self.stages.values().all(|stage| stage.level() == 0)
    }

    fn proves(&self) -> bool {
        true
    }

    fn resumes(&self) -> bool {
        self.has_advanced
    }

    fn has_work(&self, round: &Round) -> bool {
        round.possible.iter().any(|target| !self.stage(target).is_last())
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        self.has_advanced = false;
        let mut ruled_out = vec![];
        let advance =
            |observer: &mut Observer| self.advance(round, &mut ruled_out, observer, meter);
        let gains = round.search(Method::HorizontalVertical, advance);
        Gains { ruled_out, ..gains }
    }
}
