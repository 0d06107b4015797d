//! The LR(0) automaton. States are numbered breadth first, in the order of their symbols.

use fixedbitset::FixedBitSet;
use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;
use onetree_runtime::{NonterminalId, StateId, Symbol, TokenKind};

use super::limit::SizeLimit;
use super::{Item, Reduction, State};
use crate::grammar::Grammar;
use crate::{Diagnostic, TokenSet};

/// Adds the predicted items to kernels.
pub(super) struct Closure<'a> {
    grammar: &'a Grammar,
    predicted: FixedBitSet,
}

impl<'a> Closure<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, predicted: FixedBitSet::with_capacity(grammar.nonterminals().len()) }
    }

    pub(super) fn complete(&mut self, items: &mut Vec<Item>) {
        self.predicted.clear();
        let mut done = 0;
        while let Some(item) = items.get(done) {
            if let Some(Symbol::Nonterminal(id)) = item.next(self.grammar)
                && !self.predicted.put(id.index())
            {
                let rules = &self.grammar.nonterminals()[id.index()].rules;
                items.extend(rules.iter().map(|&rule| Item { rule, dot: 0 }));
            }
            done += 1;
        }
    }
}

/// Builds the states. Their reductions have no lookaheads yet.
pub(super) fn states(grammar: &Grammar, limit: &mut SizeLimit) -> Result<Vec<State>, Diagnostic> {
    let token_count = grammar.tokens().len();
    let symbol_count = token_count + grammar.nonterminals().len();
    let mut kernels = IndexSet::<Vec<Item>, DefaultHashBuilder>::default();
    let mut states = Vec::new();
    let mut closure = Closure::new(grammar);
    let mut successors = vec![Vec::new(); symbol_count];
    let mut symbols = FixedBitSet::with_capacity(symbol_count);

    let mut items: Vec<_> =
        grammar.starts().iter().map(|start| Item { rule: start.rule, dot: 0 }).collect();
    kernels.insert(items.clone());
    while let Some(kernel) = kernels.get_index(states.len()) {
        items.clone_from(kernel);
        let mut reductions = Vec::new();
        closure.complete(&mut items);
        limit.spend(items.len())?;
        for &item in &items {
            let column = match item.next(grammar) {
                Some(Symbol::Token(kind)) => kind.index(),
                Some(Symbol::Nonterminal(id)) => token_count + id.index(),
                None if grammar.is_accept_rule(item.rule) => continue,
                None => {
                    reductions.push(Reduction { rule: item.rule, lookahead: TokenSet::new() });
                    continue;
                }
            };
            symbols.insert(column);
            successors[column].push(item.advanced());
        }
        reductions.sort_unstable_by_key(|reduction| reduction.rule);

        let mut transitions = Vec::with_capacity(symbols.count_ones(..));
        for column in symbols.ones() {
            let symbol = match column.checked_sub(token_count) {
                None => Symbol::Token(TokenKind::new(column)),
                Some(index) => Symbol::Nonterminal(NonterminalId::new(index)),
            };
            let kernel = &mut successors[column];
            kernel.sort_unstable();
            let known = kernels.get_index_of(kernel);
            let target = known.unwrap_or_else(|| kernels.insert_full(kernel.clone()).0);
            transitions.push((symbol, StateId::new(target)));
            kernel.clear();
        }
        symbols.clear();
        limit.allow_states(kernels.len())?;
        states.push(State { kernel: Vec::new(), transitions, reductions, removals: Vec::new() });
    }
    states.iter_mut().zip(kernels).for_each(|(state, kernel)| state.kernel = kernel);
    Ok(states)
}
