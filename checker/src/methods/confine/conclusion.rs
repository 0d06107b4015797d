//! Turns what an exploration has found into what holds of the pairs of rules.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::exploration::Exploration;
use super::quotient::Label;
use crate::RulePair;
use crate::grammar::reach::{Conflicts, Reach};
use crate::problem::Round;
use crate::problem::ledger::Gains;
use crate::util::meter::{Exhausted, Meter};

/// The pairs that stay open, by their labels if those have met, and by the unfinished conflicts
/// that lie inside their rules.
type Doubts = BTreeMap<(Option<[Label; 2]>, Conflicts), Vec<RulePair>>;

pub(super) struct Conclusion<'a> {
    pub(super) round: &'a Round<'a>,
    pub(super) exploration: &'a mut Exploration,
    /// Made when a pass is first cut short with some conflicts finished.
    pub(super) reach: &'a mut Option<Reach>,
    pub(super) has_cycles: bool,
}

impl Conclusion<'_> {
    /// Rules out each open pair that has not met, unless an unfinished conflict lies inside its
    /// rules. With the steps that are left, it says which conflicts lead to the others.
    pub(super) fn draw(
        mut self,
        open: &mut BTreeSet<RulePair>,
        gains: &mut Gains,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let unfinished = self.exploration.unfinished(meter)?;
        if unfinished.is_full() {
            return Ok(());
        }
        let mut doubts = self.doubts(open, &unfinished, meter)?;
        for pair in doubts.remove(&(None, Conflicts::NONE)).unwrap_or_default() {
            gains.ruled_out.push(pair);
            open.remove(&pair);
        }
        // In a cycle, two runs can part after a site and meet at no other.
        if !self.has_cycles {
            let quotient = self.exploration.quotient();
            let listed = self.round.possible.iter().map(|it| it.pair);
            let listed = listed.chain(self.round.sightings.keys().copied());
            let labels: BTreeSet<_> = listed.map(|pair| quotient.labels(pair)).collect();
            let mut harmless = &self.exploration.conflicts_of(labels, meter)? | &unfinished;
            harmless.toggle_range(..);
            gains.harmless.union_with(&harmless);
        }
        self.attribute(&doubts, gains, meter)
    }

    fn doubts(
        &mut self,
        open: &BTreeSet<RulePair>,
        unfinished: &FixedBitSet,
        meter: &mut Meter,
    ) -> Result<Doubts, Exhausted> {
        let subject = self.round.subject;
        let mut within = None;
        if !unfinished.is_clear() {
            let tables = (subject.grammar, subject.automaton, subject.refined);
            let reach = match &mut *self.reach {
                Some(reach) => reach,
                none => none.insert(Reach::new(tables, subject.conflicts, meter)?),
            };
            within = Some((reach.pool.add(unfinished), reach));
        }
        let mut doubts = Doubts::new();
        for target in self.round.possible.iter().filter(|target| open.contains(&target.pair)) {
            let inside = within.as_mut().map_or(Conflicts::NONE, |(unfinished, reach)| {
                let inside = reach.of(target.instances);
                reach.pool.meet(inside, *unfinished)
            });
            let labels = self.exploration.quotient().labels(target.pair);
            let met = self.exploration.has_met(labels).then_some(labels);
            doubts.entry((met, inside)).or_default().push(target.pair);
        }
        Ok(doubts)
    }

    /// First for all the labels together, and then for each two, which takes a search of its own.
    fn attribute(
        &mut self,
        doubts: &Doubts,
        gains: &mut Gains,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut enter = |mut partings: FixedBitSet, inside, pairs: &[RulePair]| {
            self.reach.iter().for_each(|reach| partings.union_with(reach.pool.get(inside)));
            let partings = Arc::new(partings);
            gains.partings.extend(pairs.iter().map(|&pair| (pair, partings.clone())));
        };
        let any = self.exploration.conflicts_of(doubts.keys().filter_map(|key| key.0), meter)?;
        for (&(met, inside), pairs) in doubts {
            enter(met.map_or_else(FixedBitSet::new, |_| any.clone()), inside, pairs);
        }
        // An unfinished conflict mostly lies behind every pair, and one conflict is tight enough.
        for (&(met, inside), pairs) in doubts.iter().filter(|_| any.count_ones(..) > 1) {
            if met.is_some() && inside == Conflicts::NONE {
                enter(self.exploration.conflicts_of(met, meter)?, inside, pairs);
            }
        }
        Ok(())
    }
}
