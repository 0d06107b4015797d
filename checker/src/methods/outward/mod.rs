//! Isradisaikul and Myers' search for an ambiguous phrase, outward from a conflict.
//!
//! Two parses start at the conflict's items, each with an exact stack. They read the same symbols
//! forward, and a parse that has finished its outermost rule guesses a parent, which can add
//! symbols on the left. The search ends where both finish one node. The paper keeps to the states
//! on the shortest path to the conflict; here a prefix stands for all the states that can read it.
//!
//! Isradisaikul and Myers, [Finding Counterexamples from Parsing
//! Conflicts](https://doi.org/10.1145/2737924.2737961), 2015.

mod job;
mod prefixes;
mod search;

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use onetree_generator::TokenSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict};
use onetree_runtime::{StateId, Symbol};

pub(super) use self::job::jobs;
pub(crate) use self::search::Unification;
use crate::RulePair;
use crate::grammar::items::corners::Descents;
use crate::grammar::items::forks::{self, Fork, Forks, Rivals};
use crate::grammar::items::positions::{Followers, PositionId, Positions, Role};
use crate::grammar::refined::{Refined, VariantId};
use crate::problem::Subject;
use crate::tuning::cost;
use crate::tuning::outward::CONTEXTS_A_PHRASE;
use crate::util::collections::Worklist;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{self, Step, Yields};
use crate::witness::replay::Observer;

/// Searches from every conflict, in equal shares, until the open pairs are proven.
pub(crate) fn search(
    subject: &Subject,
    open: &BTreeSet<RulePair>,
    observer: &mut Observer,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let Subject { grammar, automaton, refined, shortest, .. } = subject;
    let ground = Ground::new(grammar, automaton, refined, &automaton.conflicts(), meter)?;
    let goals = Goals::new(&ground, open);
    let mut descents = Descents::new(grammar, refined);
    let mut open = open.clone();
    let groups = ground.alike_states(&goals);
    for (index, (states, forks)) in groups.iter().enumerate() {
        let share = meter.left() / (groups.len() - index) as u64;
        let _ = meter.share(share, |meter| -> Result<(), Exhausted> {
            let mut search = Unification::new(&ground, &goals, &mut descents, states.clone());
            for (positions, tokens) in forks {
                search.start(*positions, tokens.clone(), meter)?;
            }
            while !open.is_empty()
                && let Some(found) = search.next(|pair| open.contains(&pair), meter)?
            {
                let phrase: Vec<_> = derivation::tokens(&found.trees[0]).collect();
                let sentences = shortest.sentences(found.variant, &phrase, Some(&found.next));
                for sentence in sentences.take(CONTEXTS_A_PHRASE) {
                    observer.observe(&sentence, meter)?;
                }
                meter.spend(cost::copy(open.len()))?;
                open.retain(|&pair| !observer.has_proven(pair));
            }
            Ok(())
        });
    }
    Ok(())
}

/// Two trees of one phrase. Precedence may yet forbid either.
pub(crate) struct Unifier {
    pub(crate) rules: RulePair,
    pub(crate) variant: VariantId,
    /// The states from which the phrase leads to the conflict.
    pub(crate) states: Vec<StateId>,
    pub(crate) trees: [Vec<Step>; 2],
    /// The tokens that may come after it.
    pub(crate) next: TokenSet,
}

/// What the searches from all the conflicts share.
pub(crate) struct Ground<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    refined: &'a Refined,
    pub(crate) positions: Positions,
    pub(crate) forks: Forks,
    yields: Yields<'a>,
    sources: Vec<Vec<StateId>>,
}

/// For some states, the positions in conflict and their tokens.
type Group = (Vec<StateId>, BTreeMap<[PositionId; 2], TokenSet>);

impl<'a> Ground<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        automaton: &'a Automaton,
        refined: &'a Refined,
        conflicts: &[Conflict],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let positions = Positions::new(grammar, refined, Followers::OfVariant, meter)?;
        let tables = (grammar, automaton);
        let forks = forks::find(tables, &positions, Some(conflicts), Rivals::Acting, meter)?;
        let (yields, sources) = (Yields::new(grammar), forks::sources(automaton));
        Ok(Self { grammar, automaton, refined, positions, forks, yields, sources })
    }

    /// The forks that can lead to a goal, with the states that have the same ones put together.
    fn alike_states(&self, goals: &Goals) -> Vec<Group> {
        let mut by_state: BTreeMap<StateId, Vec<&Fork>> = BTreeMap::new();
        for fork in self.forks.list.iter().filter(|fork| goals.lie_above(&self.positions, fork)) {
            fork.state.into_iter().for_each(|state| by_state.entry(state).or_default().push(fork));
        }
        let mut groups: BTreeMap<Vec<_>, Group> = BTreeMap::new();
        for (state, forks) in by_state {
            let group =
                groups.entry(forks.iter().map(|fork| fork.positions).collect()).or_default();
            group.0.push(state);
            for &Fork { positions: [one, other], ref tokens, .. } in forks {
                group.1.entry([one.min(other), one.max(other)]).or_default().union_with(tokens);
            }
        }
        groups.into_values().collect()
    }

    fn contexts_in(&self, states: &[StateId]) -> FixedBitSet {
        let mut contexts = FixedBitSet::with_capacity(self.positions.contexts.len());
        let entered = states.iter().flat_map(|state| &self.forks.entered[state.index()]);
        contexts.extend(entered.map(|context| context.index()));
        contexts
    }

    /// The symbol of every transition to a state.
    fn way_in(&self, state: StateId) -> Option<Symbol> {
        let item = self.automaton.states()[state.index()].kernel.first()?;
        Some(self.grammar.rule(item.rule).rhs[(item.dot as usize).checked_sub(1)?])
    }

    /// How many tokens the rest of a position's production needs.
    fn rest(&self, position: PositionId) -> u32 {
        let item = self.positions.at(position).item;
        self.yields.len(&self.grammar.rule(item.rule).rhs[item.dot as usize..])
    }
}

/// The rules of the pairs that no proof has ruled out. A parse that cannot climb to one is dropped.
pub(crate) struct Goals {
    rules: FixedBitSet,
    /// For each context, the fewest tokens after it that finish such a rule.
    distances: Vec<Option<u32>>,
}

impl Goals {
    pub(crate) fn new(ground: &Ground<'_>, pairs: &BTreeSet<RulePair>) -> Self {
        let positions = &ground.positions;
        let rules = pairs.iter().flat_map(|pair| pair.rules()).map(|rule| rule.index()).collect();
        let mut goals = Self { rules, distances: vec![None; positions.contexts.len()] };
        let mut stale = Worklist::full(positions.contexts.len());
        while let Some(index) = stale.pop() {
            for &start in &positions.contexts[index].starts {
                let Some(above) = goals.distance(positions, start) else { continue };
                let all = std::iter::successors(Some(start), |position| Some(position.advanced()));
                for position in all.take_while(|&id| positions.at(id).role != Role::End) {
                    let distance = above.saturating_add(ground.rest(position.advanced()));
                    if let Role::Child(child) = positions.at(position).role
                        && goals.distances[child.index()].is_none_or(|known| distance < known)
                    {
                        goals.distances[child.index()] = Some(distance);
                        stale.push(child.index());
                    }
                }
            }
        }
        goals
    }

    /// The fewest tokens that finish a goal, after the end of a position's production.
    pub(crate) fn distance(&self, positions: &Positions, position: PositionId) -> Option<u32> {
        let at = positions.at(position);
        if self.rules.contains(at.item.rule.index()) {
            Some(0)
        } else {
            self.distances[at.context.index()]
        }
    }

    /// Whether both parses of a fork can lie in a goal.
    fn lie_above(&self, positions: &Positions, fork: &Fork) -> bool {
        fork.positions.iter().all(|&position| self.distance(positions, position).is_some())
    }
}
