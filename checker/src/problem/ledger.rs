//! What is known so far of each pair of rules.

use std::collections::BTreeMap;

use onetree_generator::grammar::Grammar;

use crate::problem::candidates::{Candidates, Target};
use crate::witness::replay::{Sightings, handling};
use crate::{Method, Precision, RulePair, Site, Status, Tally};

/// What one run of one method has learnt.
pub(crate) struct Gains {
    pub(crate) method: Method,
    pub(crate) precision: Option<Precision>,
    pub(crate) ruled_out: Vec<RulePair>,
    pub(crate) sightings: Sightings,
    /// Pairs, each with a length that every common phrase must reach.
    pub(crate) least_lengths: Vec<(RulePair, usize)>,
}

impl Gains {
    pub(crate) fn none(method: Method) -> Self {
        Self {
            method,
            precision: None,
            ruled_out: vec![],
            sightings: Sightings::new(),
            least_lengths: vec![],
        }
    }
}

pub(crate) struct Ledger {
    /// Every pair that is not ruled out.
    pub(crate) candidates: Candidates,
    pub(crate) sightings: Sightings,
    least_lengths: BTreeMap<RulePair, usize>,
    ruled_out: BTreeMap<(Method, Option<Precision>), usize>,
}

impl Ledger {
    pub(crate) fn new(candidates: Candidates) -> Self {
        Self {
            candidates,
            sightings: Sightings::new(),
            least_lengths: BTreeMap::new(),
            ruled_out: BTreeMap::new(),
        }
    }

    pub(crate) fn credit(
        &mut self,
        method: Method,
        precision: Option<Precision>,
        ruled_out: usize,
    ) {
        *self.ruled_out.entry((method, precision)).or_default() += ruled_out;
    }

    fn status(&self, pair: RulePair) -> Status {
        self.sightings.get(&pair).map_or(Status::Possible, |sighting| sighting.grade.status)
    }

    /// The pairs that have one of some statuses.
    pub(crate) fn targets(&self, statuses: &[Status]) -> Vec<Target<'_>> {
        let wanted =
            self.candidates.iter().filter(|&(&pair, _)| statuses.contains(&self.status(pair)));
        wanted.map(|(&pair, instances)| Target { pair, instances }).collect()
    }

    /// Says how many pairs changed their status.
    pub(crate) fn enter(&mut self, gains: Gains) -> usize {
        let mut settled = 0;
        for pair in gains.ruled_out {
            debug_assert!(
                self.status(pair) == Status::Possible,
                "{:?} ruled out {pair:?}",
                gains.method
            );
            settled += usize::from(self.candidates.remove(&pair).is_some());
        }
        self.credit(gains.method, gains.precision, settled);
        for (pair, sighting) in gains.sightings {
            debug_assert!(self.candidates.contains_key(&pair), "{pair:?} was ruled out");
            settled += usize::from(sighting.grade.status < self.status(pair));
            if self.sightings.get(&pair).is_none_or(|known| sighting.grade < known.grade) {
                self.sightings.insert(pair, sighting);
            }
        }
        for (pair, length) in gains.least_lengths {
            let known = self.least_lengths.entry(pair).or_default();
            *known = length.max(*known);
        }
        settled
    }

    pub(crate) fn tallies(&self) -> Vec<Tally> {
        let mut counts: BTreeMap<_, _> =
            self.ruled_out.iter().map(|(&key, &count)| (key, (count, 0))).collect();
        for sighting in self.sightings.values() {
            counts.entry((sighting.witness.found_by, None)).or_default().1 += 1;
        }
        let settled = counts.into_iter().filter(|&(_, counts)| counts != (0, 0));
        settled
            .map(|((method, precision), (ruled_out, shown))| Tally {
                method,
                precision,
                ruled_out,
                shown,
            })
            .collect()
    }

    /// A witness overrules any proof: what the parser has met is listed.
    pub(crate) fn into_sites(mut self, grammar: &Grammar) -> Vec<Site> {
        let mut pairs: Vec<_> =
            self.candidates.keys().chain(self.sightings.keys()).copied().collect();
        pairs.sort_unstable();
        pairs.dedup();
        let site = |pair: RulePair| {
            let status = self.status(pair);
            let least_length = self.least_lengths.get(&pair).filter(|_| status == Status::Possible);
            Site {
                id: grammar.site_id(pair.rules()),
                nonterminal: grammar.rule(pair.rules()[0]).lhs,
                rules: pair,
                status,
                handled_by: handling(grammar, pair),
                absent_up_to: least_length.and_then(|length| length.checked_sub(1)),
                witness: self.sightings.remove(&pair).map(|sighting| sighting.witness),
            }
        };
        pairs.into_iter().map(site).collect()
    }
}
