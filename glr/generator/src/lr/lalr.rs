//! DeRemer and Pennello's lookaheads. They are LALR(1) on the LR(0) automaton, and as exact as the
//! states allow on one whose states have been split.

use std::iter;

use fixedbitset::FixedBitSet;
use onetree_runtime::{NonterminalId, StateId, Symbol, index_type};

use super::limit::SizeLimit;
use super::{State, digraph};
use crate::grammar::Grammar;
use crate::{Diagnostic, TokenSet};

index_type! {
    /// A position in [`Gotos::all`].
    pub(super) struct GotoId
}

/// A transition on a nonterminal.
#[derive(Clone, Copy)]
pub(super) struct Goto {
    pub(super) from: StateId,
    pub(super) on: NonterminalId,
    pub(super) to: StateId,
}

/// Every goto, in the order of the states.
pub(super) struct Gotos {
    pub(super) all: Vec<Goto>,
    /// Where each state's gotos begin in `all`, and one more for the end.
    offsets: Vec<usize>,
}

impl Gotos {
    pub(super) fn new(states: &[State]) -> Self {
        let (mut all, mut offsets) = (Vec::new(), vec![0]);
        for (index, state) in states.iter().enumerate() {
            for &(symbol, to) in &state.transitions {
                if let Symbol::Nonterminal(on) = symbol {
                    all.push(Goto { from: StateId::new(index), on, to });
                }
            }
            offsets.push(all.len());
        }
        Self { all, offsets }
    }

    /// The position of a goto that exists.
    pub(super) fn find(&self, from: StateId, on: NonterminalId) -> GotoId {
        let own = self.offsets[from.index()]..self.offsets[from.index() + 1];
        let position = self.all[own.clone()].binary_search_by_key(&on, |goto| goto.on);
        GotoId::new(own.start + position.expect("a state has a goto for what it predicts"))
    }
}

pub(super) fn is_nullable(nullable: &FixedBitSet, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Nonterminal(id) if nullable[id.index()])
}

/// Follows rules from the state that predicts them.
///
/// Most rules of a large grammar are one keyword, predicted in a state with hundreds of shifts, so
/// the first step is a lookup in a table, which is filled when the state changes.
pub(super) struct Walker {
    from: Option<StateId>,
    after_token: Vec<StateId>,
}

impl Walker {
    pub(super) fn new(grammar: &Grammar) -> Self {
        Self { from: None, after_token: vec![StateId::new(0); grammar.tokens().len()] }
    }

    /// The state after each symbol of a rule that `from` predicts.
    pub(super) fn walk<'a>(
        &'a mut self,
        states: &'a [State],
        from: StateId,
        rhs: &'a [Symbol],
    ) -> impl Iterator<Item = StateId> {
        if self.from.replace(from) != Some(from) {
            let state = &states[from.index()];
            for (kind, &(_, target)) in state.shifts().zip(&state.transitions) {
                self.after_token[kind.index()] = target;
            }
        }
        rhs.iter().scan(from, move |state, &symbol| {
            *state = match symbol {
                Symbol::Token(kind) if *state == from => self.after_token[kind.index()],
                _ => states[state.index()]
                    .target(symbol)
                    .expect("a state can read the rules that it predicts"),
            };
            Some(*state)
        })
    }
}

/// For each goto, the tokens that can be shifted after it, with only empty phrases between.
pub(super) fn reads(
    grammar: &Grammar,
    states: &[State],
    gotos: &Gotos,
    limit: &mut SizeLimit,
) -> Result<Vec<TokenSet>, Diagnostic> {
    limit.spend_token_sets(states.len() + gotos.all.len())?;
    let nullable = grammar.nullable();
    let mut edges = vec![Vec::new(); states.len()];
    for goto in gotos.all.iter().filter(|goto| nullable[goto.on.index()]) {
        edges[goto.from.index()].push(goto.to.index() as u32);
    }
    let mut sets: Vec<_> = states.iter().map(|state| state.shift_set(grammar)).collect();
    digraph::close(&edges, &mut sets);
    Ok(gotos.all.iter().map(|goto| sets[goto.to.index()].clone()).collect())
}

/// For each goto, the tokens that can follow it.
pub(super) fn follows(
    grammar: &Grammar,
    states: &[State],
    gotos: &Gotos,
    limit: &mut SizeLimit,
) -> Result<Vec<TokenSet>, Diagnostic> {
    let mut sets = reads(grammar, states, gotos, limit)?;
    let nullable = grammar.nullable();
    let mut walker = Walker::new(grammar);
    let mut includes = vec![Vec::new(); gotos.all.len()];
    for (outer, goto) in gotos.all.iter().enumerate() {
        for &rule in &grammar.nonterminals()[goto.on.index()].rules {
            let rhs = &grammar.rule(rule).rhs;
            // This also pays for the walk that gives the rule its lookahead.
            limit.spend(rhs.len() / 2)?;
            let Some(Symbol::Nonterminal(_)) = rhs.last() else { continue };
            let last_solid = rhs.iter().rposition(|&symbol| !is_nullable(&nullable, symbol));
            let before = iter::once(goto.from).chain(walker.walk(states, goto.from, rhs));
            for (position, (&symbol, state)) in rhs.iter().zip(before).enumerate() {
                if let Symbol::Nonterminal(inner) = symbol
                    && Some(position) >= last_solid
                {
                    includes[gotos.find(state, inner).index()].push(outer as u32);
                }
            }
        }
    }
    digraph::close(&includes, &mut sets);
    Ok(sets)
}

/// Sets the lookahead of every reduction.
pub(super) fn add_lookaheads(
    grammar: &Grammar,
    states: &mut [State],
    limit: &mut SizeLimit,
) -> Result<(), Diagnostic> {
    let gotos = Gotos::new(states);
    let follows = follows(grammar, states, &gotos, limit)?;
    limit.spend_token_sets(states.iter().map(|state| state.reductions.len()).sum())?;
    for reduction in states.iter_mut().flat_map(|state| &mut state.reductions) {
        reduction.lookahead = TokenSet::with_capacity(grammar.tokens().len());
    }
    let mut walker = Walker::new(grammar);
    for (goto, follow) in gotos.all.iter().zip(&follows) {
        for &rule in &grammar.nonterminals()[goto.on.index()].rules {
            let rhs = &grammar.rule(rule).rhs;
            let end = walker.walk(states, goto.from, rhs).last().unwrap_or(goto.from);
            let reductions = &mut states[end.index()].reductions;
            let position = reductions.partition_point(|reduction| reduction.rule < rule);
            debug_assert_eq!(reductions[position].rule, rule, "a rule ends where it is reduced");
            reductions[position].lookahead.union_with(follow);
        }
    }
    Ok(())
}
