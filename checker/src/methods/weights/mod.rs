//! Shows that `%weight` decides a site: its two readings are never both the heaviest of a phrase.
//!
//! [`scales`] compares what the two rules can weigh at all. Where that is not enough, [`product`]
//! follows both readings over the same tokens, and [`exchange`] discards those that a third one
//! beats. Each looks at more pairs of trees than exist, so only the lack of a tie means anything.
//! The searches find the ties.

mod amounts;
mod corners;
mod exchange;
mod moves;
mod product;
mod scales;
mod stacks;

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use onetree_runtime::internal::RuleData;
use onetree_runtime::{Handling, NonterminalId};

use self::amounts::Amounts;
use self::exchange::Exchange;
use self::moves::Mover;
use self::product::Product;
use self::scales::Scales;
use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::cost;
use crate::tuning::shares;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::handling;
use crate::{Method, RulePair, Settings};

/// It runs whatever `--method` says, since it rules no site out and shows none.
pub(crate) fn jobs<'a>(subject: &'a Subject<'a>, _: &Settings) -> Jobs<'a> {
    // The parser does not weigh a nonterminal that derives itself, and a cycle is an error anyway.
    let has_cycle =
        || subject.tables.data().rules.iter().any(|rule| rule.4 & RuleData::CYCLIC != 0);
    if !subject.grammar.has_weights() || has_cycle() {
        return vec![];
    }
    vec![Box::new(Weighing::default())]
}

#[derive(Default)]
struct Weighing {
    /// The pairs that are decided, or that more steps would not decide.
    finished: BTreeSet<RulePair>,
}

impl Job for Weighing {
    fn weight(&self) -> u64 {
        shares::WEIGHTS
    }

    fn proves(&self) -> bool {
        true
    }

    fn has_work(&self, round: &Round) -> bool {
        self.open(round).next().is_some()
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let mut gains = Gains::none(Method::Filters);
        let _ = self.weigh(round, &mut gains.weighed, meter);
        gains
    }
}

impl Weighing {
    fn open(&self, round: &Round) -> impl Iterator<Item = RulePair> {
        let pairs = round.unproven.iter().map(|target| target.pair);
        pairs.filter(|&pair| {
            !self.finished.contains(&pair) && handling(round.subject.grammar, pair).is_none()
        })
    }

    fn weigh(
        &mut self,
        round: &Round,
        weighed: &mut Vec<RulePair>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let subject @ &Subject { grammar, refined, .. } = round.subject;
        let all = Scales::of_phrases(grammar, refined, meter)?;
        let empty = Scales::of_empty_phrases(grammar, refined, meter)?;
        let mut by_nonterminal = BTreeMap::<NonterminalId, BTreeSet<RulePair>>::new();
        for pair in Vec::from_iter(self.open(round)) {
            let [one, other] = pair.rules();
            let differences = differences(subject, &all, pair, meter)?;
            // Sums that large may reach the bound of the parser's own.
            let is_hopeless = !empty.is_bounded()
                || differences == Amounts::ZERO
                || (one != other && self::differences(subject, &empty, pair, meter)?.has_zero());
            if is_hopeless || !differences.has_zero() {
                self.finished.insert(pair);
                weighed.extend((!is_hopeless).then_some(pair));
            } else {
                by_nonterminal.entry(grammar.rule(one).lhs).or_default().insert(pair);
            }
        }

        let droppable = outranked(round);
        let has_predicates = grammar.rules().iter().any(|rule| rule.predicate.is_some());
        let heaviest = grammar.rules().iter().map(|rule| i64::from(rule.weight).abs()).max();
        let mut groups = Vec::from_iter(by_nonterminal);
        // Sites that have been shown are sure to need this, and the others may yet be ruled out.
        groups
            .sort_by_key(|(_, pairs)| pairs.iter().any(|pair| round.sightings.contains_key(pair)));
        let (count, mut result) = (groups.len(), Ok(()));
        for (done, (nonterminal, pairs)) in groups.into_iter().enumerate() {
            let mover = Mover::new(grammar, refined, &empty, &droppable);
            let exchange = Exchange::new(heaviest.filter(|_| !has_predicates));
            let variants = Vec::from_iter(subject.variants_of(nonterminal));
            meter.spend(refined.productions.len())?;
            let share = meter.left() / (count - done) as u64;
            let product = Product::new(mover, exchange, pairs.clone());
            match meter.share(share, |meter| product.untied(&variants, meter)) {
                Ok(untied) => {
                    weighed.extend(untied);
                    self.finished.extend(pairs);
                }
                Err(exhausted) => result = Err(exhausted),
            }
        }
        result
    }
}

/// What a tree by the first rule of a pair can weigh more than one by the second.
fn differences(
    subject: &Subject,
    scales: &Scales,
    pair: RulePair,
    meter: &mut Meter,
) -> Result<Amounts, Exhausted> {
    let mut all = Amounts::NONE;
    meter.spend(cost::scan(subject.refined.variants.len()))?;
    // The instances of a pair leave out narrow variants, whose phrases may weigh differently.
    for variant in subject.variants_of(subject.grammar.rule(pair.rules()[0]).lhs) {
        meter.spend(cost::RECORD)?;
        let by = |rule| subject.refined.productions_of(variant).find(|own| own.rule == rule);
        if let [Some(one), Some(other)] = pair.rules().map(by) {
            all = all | (scales.production(one) - scales.production(other));
        }
    }
    Ok(all)
}

/// The rules that may meet one of a higher `%dprec`.
fn outranked(round: &Round) -> FixedBitSet {
    let grammar = round.subject.grammar;
    let mut rules = FixedBitSet::with_capacity(grammar.rules().len());
    let pairs =
        round.possible.iter().map(|target| target.pair).chain(round.sightings.keys().copied());
    for pair in pairs.filter(|&pair| handling(grammar, pair) == Some(Handling::Dprec)) {
        let lower =
            pair.rules().into_iter().min_by_key(|&rule| grammar.rule(rule).declarations.dprec);
        rules.extend(lower.map(|rule| rule.index()));
    }
    rules
}
