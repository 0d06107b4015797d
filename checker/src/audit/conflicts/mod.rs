//! Explains each conflict that is left in the tables: the sites that it leads to, or that it is
//! harmless.

mod examples;
mod harmless;
mod neighbours;
mod partings;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict};

pub use self::examples::Example;
use self::examples::Examples;
use self::neighbours::Neighbours;
use self::partings::{Parting, Partings};
use crate::grammar::items::corners::Descents;
use crate::grammar::refined::Refined;
use crate::methods::outward::{Goals, Ground, Unification};
use crate::tuning::conflicts::{LEADS_VARIED, ROUNDS};
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::Routes;
use crate::{Analysis, Cutoff, RulePair, Sentence, Settings};

/// What a conflict comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It leads to these sites, and perhaps to others. They are in the order of the analysis.
    Sites(Vec<Lead>),
    /// All but one of its branches always die.
    Harmless,
    /// It is neither shown to lead to a site nor proven harmless.
    Open,
}

/// A site that a conflict leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lead {
    /// The index of the site in the analysis.
    pub site: usize,
    /// A sentence that shows the site, with two readings that first part at the conflict.
    pub sentence: Sentence,
    /// The position of the token on which they part.
    pub parts_at: usize,
}

/// One conflict, explained.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The conflict.
    pub conflict: Conflict,
    /// What it comes to.
    pub outcome: Outcome,
    /// One for each of its moves, but for those that only error recovery makes.
    pub examples: Vec<Example>,
}

/// Every conflict, explained.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanations {
    /// In the order of states and tokens.
    pub conflicts: Vec<Explanation>,
    /// What ended the search, if a conflict is still open or the clock ran out.
    pub cutoff: Option<Cutoff>,
}

impl Explanations {
    /// Explains the conflicts of the tables that were analysed.
    pub fn new(
        grammar: &Grammar,
        automaton: &Automaton,
        analysis: &Analysis,
        settings: &Settings,
    ) -> Self {
        let outcome = if analysis.sites.is_empty() { Outcome::Harmless } else { Outcome::Open };
        let explain =
            |conflict| Explanation { conflict, outcome: outcome.clone(), examples: vec![] };
        let mut conflicts: Vec<_> = automaton.conflicts().into_iter().map(explain).collect();
        for &index in &analysis.harmless {
            conflicts[index].outcome = Outcome::Harmless;
        }
        let mut meter = Meter::of(settings);
        if !conflicts.is_empty() {
            let _ = fill_in(grammar, automaton, analysis, &mut conflicts, &mut meter);
        }
        let open = conflicts.iter().any(|one| one.outcome == Outcome::Open);
        Self { conflicts, cutoff: meter.cutoff().or(open.then_some(Cutoff::Work)) }
    }
}

fn fill_in(
    grammar: &Grammar,
    automaton: &Automaton,
    analysis: &Analysis,
    explanations: &mut [Explanation],
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let routes = Routes::new(grammar, automaton, meter)?;
    let mut examples = Examples::new(grammar, automaton, &routes);
    for explanation in explanations.iter_mut() {
        explanation.examples = examples.of(&explanation.conflict, meter)?;
    }
    if analysis.sites.is_empty() {
        return Ok(());
    }
    let partings = Partings::new(grammar, automaton, &routes);
    let sites =
        analysis.sites.iter().enumerate().map(|(index, site)| (site.rules, index)).collect();
    let mut inquiry = Inquiry { explanations, sites, partings };
    for (index, site) in analysis.sites.iter().enumerate() {
        let parting = site.witness.as_ref().and_then(|one| inquiry.partings.of_witness(one, meter));
        inquiry.record(index, parting);
    }

    let (refined, conflicts) = (Refined::new(grammar, automaton), automaton.conflicts());
    let neighbours = Neighbours::new(grammar, automaton, &conflicts);
    let mut varied = vec![0; conflicts.len()];
    let ground = Ground::new(grammar, automaton, &refined, &conflicts, meter)?;
    let goals = Goals::new(&ground, &inquiry.sites.keys().copied().collect::<BTreeSet<_>>());
    let mut descents = Descents::new(grammar, &refined);
    let mut doubtful: Vec<_> = (0..conflicts.len()).collect();
    doubtful.retain(|&index| inquiry.explanations[index].outcome != Outcome::Harmless);
    for (round, most) in ROUNDS.into_iter().enumerate() {
        for (done, &index) in doubtful.iter().enumerate() {
            // Half is kept for the later rounds.
            let share = most.min(meter.left() / 2 / (doubtful.len() - done) as u64 + 1);
            let search =
                Unification::new(&ground, &goals, &mut descents, vec![conflicts[index].state]);
            let _ = meter.share(share, |meter| inquiry.follow(&ground, search, index, meter));
        }
        let _ = meter.share(meter.left() / 2, |it| inquiry.vary(&neighbours, &mut varied, it));
        doubtful.retain(|&index| inquiry.explanations[index].outcome == Outcome::Open);
        if round == 0 && !doubtful.is_empty() {
            let (tables, aim) = ((grammar, automaton, &refined), (&ground, &goals));
            let share = (meter.left() / 2).min(ROUNDS[ROUNDS.len() - 1] * 4);
            let prove =
                |meter: &mut Meter| harmless::among(tables, aim, &conflicts, &doubtful, meter);
            for index in meter.share(share, prove).unwrap_or_default() {
                inquiry.explanations[index].outcome = Outcome::Harmless;
            }
            doubtful.retain(|&index| inquiry.explanations[index].outcome == Outcome::Open);
        }
    }
    Ok(())
}

/// Collects the sites that the conflicts lead to.
struct Inquiry<'a> {
    explanations: &'a mut [Explanation],
    /// The index of each listed site.
    sites: BTreeMap<RulePair, usize>,
    partings: Partings<'a>,
}

impl Inquiry<'_> {
    /// Searches outward from one conflict for the sites that it is not yet known to lead to.
    fn follow(
        &mut self,
        ground: &Ground<'_>,
        mut search: Unification<'_>,
        index: usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let conflict = &self.explanations[index].conflict;
        for fork in ground.forks.of(conflict) {
            let mut token = fork.tokens.clone();
            token.clear();
            token.insert(conflict.token.index());
            search.start(fork.positions, token, meter)?;
        }
        while self.leads(index).len() < self.sites.len() {
            let is_new = |&site: &usize| self.leads(index).iter().all(|lead| lead.site != site);
            let wanted = |pair| self.sites.get(&pair).is_some_and(is_new);
            let Some(unifier) = search.next(wanted, meter)? else { break };
            let parting = self.partings.of_unifier(&unifier, meter)?;
            self.record(self.sites[&unifier.rules], parting);
        }
        Ok(())
    }

    /// Tries the known leads on the open conflicts near theirs, and each new lead in its turn.
    /// `varied` counts, for each conflict, the leads that have had their turn.
    fn vary(
        &mut self,
        neighbours: &Neighbours,
        varied: &mut [usize],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut pending = VecDeque::from_iter(0..self.explanations.len());
        while let Some(index) = pending.pop_front() {
            let lead = self.leads(index).get(varied[index]);
            let Some(lead) = lead.filter(|_| varied[index] < LEADS_VARIED).cloned() else {
                continue;
            };
            varied[index] += 1;
            pending.push_back(index);
            for target in neighbours.of(index) {
                meter.spend(1)?;
                for sentence in neighbours.variations(&lead, target) {
                    if self.explanations[target].outcome != Outcome::Open {
                        break;
                    }
                    for (pair, parting) in self.partings.near(&sentence, lead.parts_at, meter)? {
                        let site = self.sites.get(&pair).copied();
                        pending.extend(site.and_then(|site| self.record(site, Some(parting))));
                    }
                }
            }
        }
        Ok(())
    }

    fn leads(&self, index: usize) -> &[Lead] {
        match &self.explanations[index].outcome {
            Outcome::Sites(leads) => leads,
            Outcome::Harmless | Outcome::Open => &[],
        }
    }

    /// Gives the index of the conflict, if the lead is new to it.
    fn record(&mut self, site: usize, parting: Option<Parting>) -> Option<usize> {
        let Parting { sentence, turn } = parting?;
        let cell = |one: &Explanation| (one.conflict.state, one.conflict.token);
        let index =
            self.explanations.binary_search_by_key(&(turn.state, turn.lookahead), cell).ok()?;
        let mut leads = self.leads(index).to_vec();
        let place = leads.binary_search_by_key(&site, |lead| lead.site).err()?;
        leads.insert(place, Lead { site, sentence, parts_at: turn.position });
        self.explanations[index].outcome = Outcome::Sites(leads);
        Some(index)
    }
}
