//! The pairs of positions at which two parses can first part.
//!
//! The paper reaches them by `(mas ∪ mae)*`. Two positions are so reached just when one set of the
//! subset construction holds both, and the sets are far fewer than the pairs.

use fixedbitset::FixedBitSet;
use onetree_generator::TokenSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict};
use onetree_runtime::{RuleId, StateId, Symbol};

use super::positions::{ContextId, PositionId, Positions, Role};
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};

/// Where two parses can make different moves.
#[derive(Clone, Debug)]
pub(crate) struct Fork {
    /// The state of the tables, for an LR conflict.
    pub(crate) state: Option<StateId>,
    pub(crate) positions: [PositionId; 2],
    /// The tokens that can come next for both.
    pub(crate) tokens: TokenSet,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Forks {
    /// In the order of their states.
    pub(crate) list: Vec<Fork>,
    /// For each state on the way to a fork, the contexts that begin there.
    pub(crate) entered: Vec<Vec<ContextId>>,
}

impl Forks {
    pub(crate) fn of(&self, conflict: &Conflict) -> impl Iterator<Item = &Fork> {
        let from = self.list.partition_point(|fork| fork.state < Some(conflict.state));
        let own = self.list[from..].iter().take_while(|fork| fork.state == Some(conflict.state));
        own.filter(|fork| fork.tokens[conflict.token.index()])
    }
}

/// Where the second parse of a fork stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rivals {
    /// Just after the last symbol that it read, so that it can still read a nonterminal whole.
    Kernel,
    /// Right at its own shift or reduction.
    Acting,
}

/// Finds the forks: those of some conflicts, with the tables' lookaheads, or else all.
pub(crate) fn find(
    (grammar, automaton): (&Grammar, &Automaton),
    positions: &Positions,
    conflicts: Option<&[Conflict]>,
    rivals: Rivals,
    meter: &mut Meter,
) -> Result<Forks, Exhausted> {
    let states = automaton.states();
    let focus = conflicts.map(|conflicts| Focus::new(grammar, automaton, conflicts));
    let wanted = |state: &StateId| focus.as_ref().is_none_or(|focus| focus.ahead[state.index()]);
    let mut subsets = Interner::default();
    for &root in &positions.roots {
        let initial = StateId::new(0);
        let state = match positions.at(root).item {
            item if item.dot == 0 => Some(initial),
            item => states[0].target(grammar.rule(item.rule).rhs[0]),
        };
        if let Some(state) = state.filter(wanted) {
            subsets.intern((state, vec![root]));
        }
    }
    let mut forks = vec![];
    let mut entered = vec![vec![]; states.len()];
    let mut last_entry = vec![u32::MAX; positions.contexts.len()];
    let mut last_listed = vec![u32::MAX; positions.len()];
    let mut current = 0;
    while (current as usize) < subsets.len() {
        let (state, mut members) = subsets[current].clone();
        let kernel_len = members.len();
        let mut steps: Vec<((Symbol, u32), PositionId)> = vec![];
        let mut index = 0;
        while let Some(&member) = members.get(index) {
            if let Some(symbol) = positions.symbol(member) {
                steps.extend(positions.past(member).map(|id| ((symbol, positions.input(id)), id)));
            }
            if let Role::Child(child) = positions.at(member).role
                && std::mem::replace(&mut last_entry[child.index()], current) != current
            {
                entered[state.index()].push(child);
                members.extend(&positions.context(child).starts);
            }
            index += 1;
        }
        meter.spend(cost::LOOKUP + members.len().max(steps.len()))?;
        // In an unfolded automaton, several contexts share a start.
        members.retain(|&id| std::mem::replace(&mut last_listed[id.index()], current) != current);
        let others = if rivals == Rivals::Kernel { &members[..kernel_len] } else { &members };
        for &reducer in members.iter().filter(|&&id| positions.at(id).role == Role::End) {
            let mut tokens = positions.next(reducer).clone();
            if let Some(focus) = &focus {
                focus.narrow(automaton, state, positions.at(reducer).item.rule, &mut tokens);
            }
            if !tokens.is_clear() {
                let known = forks.len();
                let others = others.iter().filter(|&&id| competes(positions, reducer, id, rivals));
                for &rival in others.filter(|&&id| !tokens.is_disjoint(positions.next(id))) {
                    let tokens = &tokens & positions.next(rival);
                    forks.push(Fork { state: Some(state), positions: [reducer, rival], tokens });
                }
                meter.spend(cost::test(members.len()) + cost::RECORD * (forks.len() - known))?;
            }
        }
        steps.sort_unstable();
        steps.dedup();
        for group in steps.chunk_by(|one, other| one.0 == other.0) {
            if let Some(target) = states[state.index()].target(group[0].0.0).filter(wanted) {
                meter.spend(cost::LOOKUP)?;
                subsets.intern((target, group.iter().map(|&(_, position)| position).collect()));
            }
        }
        current += 1;
    }
    forks.sort_by_key(|fork| fork.state);
    Ok(Forks { list: forks, entered })
}

fn competes(positions: &Positions, reducer: PositionId, rival: PositionId, rivals: Rivals) -> bool {
    let (reducer, rival) = (positions.at(reducer), positions.at(rival));
    match rival.role {
        Role::End => rival.item != reducer.item,
        Role::Child(_) => rivals == Rivals::Kernel,
        _ => true,
    }
}

/// The part of the tables that some conflicts concern.
struct Focus {
    /// For each state, the tokens of its conflicts.
    tokens: Vec<TokenSet>,
    /// The states from which one of the conflicts can be reached.
    ahead: FixedBitSet,
}

impl Focus {
    fn new(grammar: &Grammar, automaton: &Automaton, conflicts: &[Conflict]) -> Self {
        let count = automaton.states().len();
        let mut tokens = vec![TokenSet::new(); count];
        let mut ahead = FixedBitSet::with_capacity(count);
        for conflict in conflicts {
            tokens[conflict.state.index()].grow(grammar.tokens().len());
            tokens[conflict.state.index()].insert(conflict.token.index());
            ahead.insert(conflict.state.index());
        }
        let sources = sources(automaton);
        let mut pending: Vec<_> = ahead.ones().collect();
        while let Some(state) = pending.pop() {
            let before = sources[state].iter().map(|source| source.index());
            pending.extend(before.filter(|&source| !ahead.put(source)));
        }
        Self { tokens, ahead }
    }

    /// Keeps the tokens on which a state both has a conflict and reduces a rule.
    fn narrow(&self, automaton: &Automaton, state: StateId, rule: RuleId, tokens: &mut TokenSet) {
        tokens.intersect_with(&self.tokens[state.index()]);
        let reductions = &automaton.states()[state.index()].reductions;
        // The end of the input inside a rule is an empty production here, and a shift there.
        if let Some(reduction) = reductions.iter().find(|reduction| reduction.rule == rule) {
            tokens.intersect_with(&reduction.lookahead);
        }
    }
}

/// For each state, those with a transition to it.
pub(crate) fn sources(automaton: &Automaton) -> Vec<Vec<StateId>> {
    let mut sources = vec![vec![]; automaton.states().len()];
    for (index, state) in automaton.states().iter().enumerate() {
        for &(_, target) in &state.transitions {
            sources[target.index()].push(StateId::new(index));
        }
    }
    sources
}
