//! What is known so far of each pair of rules.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_runtime::{Handling, Symbol, TokenKind};

use crate::problem::candidates::{Candidates, Target};
use crate::witness::replay::{Sighting, Sightings, handling};
use crate::{Method, Precision, RulePair, Site, Status, Tally};

/// What one run of one method has learnt.
pub(crate) struct Gains {
    pub(crate) method: Method,
    pub(crate) precision: Option<Precision>,
    pub(crate) ruled_out: Vec<RulePair>,
    pub(crate) sightings: Sightings,
    /// Pairs, each with a length that every common phrase must reach.
    pub(crate) least_lengths: Vec<(RulePair, usize)>,
    /// Pairs, each with conflicts among which its readings must part.
    pub(crate) partings: Vec<(RulePair, Arc<FixedBitSet>)>,
    /// Pairs whose readings never tie as the heaviest.
    pub(crate) weighed: Vec<RulePair>,
    /// Conflicts that lead to no site.
    pub(crate) harmless: FixedBitSet,
}

impl Gains {
    pub(crate) fn none(method: Method) -> Self {
        Self {
            method,
            precision: None,
            ruled_out: vec![],
            sightings: Sightings::new(),
            least_lengths: vec![],
            partings: vec![],
            weighed: vec![],
            harmless: FixedBitSet::new(),
        }
    }
}

pub(crate) struct Ledger {
    /// Every pair that is not ruled out.
    pub(crate) candidates: Candidates,
    pub(crate) sightings: Sightings,
    pub(crate) harmless: FixedBitSet,
    least_lengths: BTreeMap<RulePair, usize>,
    partings: BTreeMap<RulePair, Arc<FixedBitSet>>,
    weighed: BTreeSet<RulePair>,
    ruled_out: BTreeMap<(Method, Option<Precision>), usize>,
    /// Which method ruled out each pair that was a candidate.
    proofs: BTreeMap<RulePair, Method>,
}

impl Ledger {
    pub(crate) fn new(candidates: Candidates) -> Self {
        Self {
            candidates,
            sightings: Sightings::new(),
            least_lengths: BTreeMap::new(),
            partings: BTreeMap::new(),
            weighed: BTreeSet::new(),
            harmless: FixedBitSet::new(),
            ruled_out: BTreeMap::new(),
            proofs: BTreeMap::new(),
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
        match self.sightings.get(&pair) {
            None => Status::Possible,
            Some(_) if self.weighed.contains(&pair) => Status::Proven,
            Some(sighting) => sighting.grade.status,
        }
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
            self.proofs.entry(pair).or_insert(gains.method);
            settled += usize::from(self.candidates.remove(&pair).is_some());
        }
        self.credit(gains.method, gains.precision, settled);
        for (pair, sighting) in gains.sightings {
            settled += usize::from(sighting.grade.status < self.status(pair));
            if self.sightings.get(&pair).is_none_or(|known| sighting.grade < known.grade) {
                self.sightings.insert(pair, sighting);
            }
        }
        settled += gains.weighed.len();
        self.weighed.extend(gains.weighed);
        for (pair, length) in gains.least_lengths {
            let known = self.least_lengths.entry(pair).or_default();
            *known = length.max(*known);
        }
        self.harmless.union_with(&gains.harmless);
        for (pair, conflicts) in gains.partings {
            let known = self.partings.entry(pair).or_insert_with(|| conflicts.clone());
            if conflicts.is_subset(known) {
                *known = conflicts;
            } else if !known.is_subset(&conflicts) {
                *known = Arc::new(&**known & &*conflicts);
            }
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

    /// Fails if the parser has met a site that was ruled out. Then no proof of this run deserves
    /// trust, so this is checked in every build.
    pub(crate) fn verify(&self, grammar: &Grammar) -> Result<(), Diagnostic> {
        for (pair, Sighting { witness, grade }) in &self.sightings {
            let tokens = &witness.sentence.tokens;
            let ties = self.weighed.contains(pair) && grade.status == Status::Proven;
            // The proofs leave out error recovery, which a logged phrase can have been part of.
            if (self.candidates.contains_key(pair) && !ties) || tokens.contains(&TokenKind::ERROR) {
                continue;
            }
            let proof = self.proofs.get(pair).map_or("the cheap tests", |method| method.title());
            let proof = if ties { "the comparison of weights" } else { proof };
            let words: Vec<_> =
                tokens.iter().map(|&it| grammar.spelling(Symbol::Token(it))).collect();
            let [one, other] = pair.rules().map(|rule| grammar.rule(rule).span);
            let message = format!(
                "internal error: {proof} ruled out site {}, but `{}` shows it",
                grammar.site_id(pair.rules()),
                words.join(" ")
            );
            return Err(Diagnostic::error(message)
                .at(one)
                .label(other, "the site's other rule")
                .help("the site is real and the fault is Onetree's: please report it, with this grammar"));
        }
        Ok(())
    }

    /// Of the sites that raise an alarm, the one with the shortest witness.
    pub(crate) fn shortest_alarm(&self, grammar: &Grammar) -> Option<Site> {
        let alarms = self.sightings.iter().filter(|&(&pair, sighting)| {
            sighting.grade.status == Status::Proven && handling(grammar, pair).is_none()
        });
        let (&pair, sighting) = alarms.min_by_key(|(_, sighting)| sighting.grade)?;
        Some(Site {
            id: grammar.site_id(pair.rules()),
            nonterminal: grammar.rule(pair.rules()[0]).lhs,
            rules: pair,
            status: Status::Proven,
            handled_by: None,
            absent_up_to: None,
            conflicts: Arc::default(),
            witness: Some(sighting.witness.clone()),
        })
    }

    /// A witness overrules any proof: what the parser has met is listed.
    pub(crate) fn into_sites(mut self, grammar: &Grammar, conflict_count: usize) -> Vec<Site> {
        let mut pairs: Vec<_> =
            self.candidates.keys().chain(self.sightings.keys()).copied().collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut lists: HashMap<Option<Arc<FixedBitSet>>, Arc<[usize]>> = HashMap::new();
        let list = |set: &Option<Arc<FixedBitSet>>| match set {
            Some(set) => set.ones().collect(),
            None => (0..conflict_count).collect(),
        };
        let site = |pair: RulePair| {
            let status = self.status(pair);
            let conflicts = match status {
                Status::Possible => {
                    lists.entry(self.partings.remove(&pair)).or_insert_with_key(list).clone()
                }
                Status::Proven | Status::Masked => Arc::default(),
            };
            let least_length = self.least_lengths.get(&pair).filter(|_| status == Status::Possible);
            let alarms =
                self.sightings.get(&pair).is_some_and(|it| it.grade.status == Status::Proven);
            let is_weighed = self.weighed.contains(&pair) && !alarms;
            Site {
                id: grammar.site_id(pair.rules()),
                nonterminal: grammar.rule(pair.rules()[0]).lhs,
                rules: pair,
                status,
                handled_by: handling(grammar, pair).or(is_weighed.then_some(Handling::Weight)),
                absent_up_to: least_length.and_then(|length| length.checked_sub(1)),
                conflicts,
                witness: self.sightings.remove(&pair).map(|sighting| sighting.witness),
            }
        };
        pairs.into_iter().map(site).collect()
    }
}

#[cfg(test)]
mod tests {
    use onetree_generator::lr::Automaton;
    use onetree_generator::pack::pack;
    use onetree_runtime::RuleId;

    use super::*;
    use crate::Sentence;
    use crate::util::meter::Meter;
    use crate::witness::replay::Observer;

    #[test]
    fn a_proof_against_a_witness_keeps_the_site_and_is_an_error() {
        let grammar = Grammar::parse("%% s: 'x' | 'x' ;").unwrap();
        let tables = pack(&grammar, &Automaton::new(&grammar).unwrap());
        let pair = RulePair::new(RuleId::new(1), RuleId::new(2));
        let tokens = vec![grammar.token_named("'x'").unwrap()];
        let sentence = Sentence { start: grammar.starts()[0].nonterminal, tokens };
        let none = Sightings::new();
        let mut observer = Observer::new(&grammar, &tables, Method::Random, &none);
        observer.observe(&sentence, &mut Meter::new(1000, None)).unwrap();
        for proof_comes_first in [false, true] {
            let proof = Gains { ruled_out: vec![pair], ..Gains::none(Method::Noncanonical) };
            let witness =
                Gains { sightings: observer.found.clone(), ..Gains::none(Method::Random) };
            let [first, second] =
                if proof_comes_first { [proof, witness] } else { [witness, proof] };
            let mut ledger = Ledger::new(Candidates::from([(pair, vec![])]));
            ledger.enter(first);
            assert!(ledger.verify(&grammar).is_ok());
            ledger.enter(second);
            let message = ledger.verify(&grammar).unwrap_err().message;
            assert!(message.starts_with("internal error: the NU test ruled out site"), "{message}");
            assert_eq!(ledger.into_sites(&grammar, 1)[0].status(), Status::Proven);
        }
    }
}
