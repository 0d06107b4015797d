//! Splits the LR(0) states by the lookaheads of their kernel items, for canonical LR(1) and for
//! Denny and Malloy's IELR(1).
//!
//! A state that is split off shares its core, the LR(0) state, with the others. Only the shape of
//! the automaton is decided here; the lookaheads of its reductions are computed afterwards.

mod annotations;
mod canonical;
mod dominance;
mod ielr;

pub(super) use canonical::split as canonical;
use fixedbitset::FixedBitSet;
pub(super) use ielr::split as ielr;
use onetree_runtime::{StateId, Symbol};

use super::lalr::{self, GotoId, Gotos, is_nullable};
use super::limit::{BITS_PER_ENTRY, SizeLimit};
use super::{Item, State, digraph};
use crate::grammar::Grammar;
use crate::{Diagnostic, TokenSet};

/// A set of tokens for each kernel item of a state.
type Lookaheads = Vec<TokenSet>;

/// How lookaheads flow through the LR(0) automaton.
struct Flow<'a> {
    grammar: &'a Grammar,
    cores: &'a [State],
    gotos: Gotos,
    /// For each goto, the tokens that follow it whatever its state's lookaheads are.
    always: Vec<TokenSet>,
    /// For each goto, the kernel items of its state whose lookaheads follow it.
    inherited: Vec<FixedBitSet>,
}

/// Where an item's lookaheads come from, in the state where its rule has got one symbol less far.
#[derive(Clone, Copy)]
enum Supplier {
    Kernel(usize),
    /// The item was predicted there, for this goto.
    Goto(GotoId),
}

impl<'a> Flow<'a> {
    fn new(
        grammar: &'a Grammar,
        cores: &'a [State],
        limit: &mut SizeLimit,
    ) -> Result<Self, Diagnostic> {
        let gotos = Gotos::new(cores);
        let nullable = grammar.nullable();
        // The nonterminal after the dot, if all that follows it can be empty.
        let open_ended = |item: Item| match grammar.rule(item.rule).rhs[item.dot as usize..] {
            [Symbol::Nonterminal(id), ref rest @ ..] => {
                rest.iter().all(|&symbol| is_nullable(&nullable, symbol)).then_some(id)
            }
            _ => None,
        };
        let mut edges = vec![Vec::new(); gotos.all.len()];
        let mut inherited = Vec::new();
        for (outer, goto) in gotos.all.iter().enumerate() {
            let kernel_size = cores[goto.from.index()].kernel.len();
            limit.spend(kernel_size / BITS_PER_ENTRY)?;
            inherited.push(FixedBitSet::with_capacity(kernel_size));
            let rules = &grammar.nonterminals()[goto.on.index()].rules;
            for inner in rules.iter().filter_map(|&rule| open_ended(Item { rule, dot: 0 })) {
                edges[gotos.find(goto.from, inner).index()].push(outer as u32);
            }
        }
        for (index, core) in cores.iter().enumerate() {
            for (position, &item) in core.kernel.iter().enumerate() {
                if let Some(id) = open_ended(item) {
                    inherited[gotos.find(StateId::new(index), id).index()].insert(position);
                }
            }
        }
        let mut always = lalr::reads(grammar, cores, &gotos, limit)?;
        digraph::close(&edges, &mut always);
        digraph::close(&edges, &mut inherited);
        Ok(Self { grammar, cores, gotos, always, inherited })
    }

    /// Where an item that is in a core's closure gets its lookaheads.
    fn supplier(&self, core: StateId, item: Item) -> Supplier {
        match self.cores[core.index()].kernel.binary_search(&item) {
            Ok(position) => Supplier::Kernel(position),
            Err(_) => Supplier::Goto(self.gotos.find(core, self.grammar.rule(item.rule).lhs)),
        }
    }

    /// The lookaheads that a state with the core `from` hands to one kernel item of a successor.
    fn handed(&self, from: StateId, lookaheads: &[TokenSet], item: Item) -> TokenSet {
        match self.supplier(from, Item { dot: item.dot - 1, ..item }) {
            Supplier::Kernel(position) => lookaheads[position].clone(),
            Supplier::Goto(goto) => {
                let mut set = self.always[goto.index()].clone();
                self.inherited[goto.index()]
                    .ones()
                    .for_each(|position| set.union_with(&lookaheads[position]));
                set
            }
        }
    }

    fn no_lookaheads(&self, core: StateId) -> Lookaheads {
        let empty = TokenSet::with_capacity(self.grammar.tokens().len());
        vec![empty; self.cores[core.index()].kernel.len()]
    }
}

/// Adds a copy of a state, and pays for it.
fn duplicate(
    states: &mut Vec<State>,
    copy: State,
    limit: &mut SizeLimit,
) -> Result<StateId, Diagnostic> {
    limit.allow_states(states.len() + 1)?;
    limit.spend(copy.transitions.len() + copy.reductions.len())?;
    limit.spend_token_sets(copy.kernel.len())?;
    states.push(copy);
    Ok(StateId::new(states.len() - 1))
}
