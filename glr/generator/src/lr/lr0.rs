//! The LR(0) automaton. States are numbered breadth first, in the order of their symbols.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use hashbrown::{DefaultHashBuilder, HashTable};
use onetree_runtime::{NonterminalId, StateId, Symbol, TokenKind};

use super::limit::Budget;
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

/// The states so far, found by their kernels.
#[derive(Default)]
struct Interner {
    states: Vec<State>,
    table: HashTable<StateId>,
    hasher: DefaultHashBuilder,
}

impl Interner {
    fn intern(&mut self, kernel: &[Item]) -> StateId {
        let Self { states, table, hasher } = self;
        let entry = table.entry(
            hasher.hash_one(kernel),
            |id| states[id.index()].kernel == kernel,
            |id| hasher.hash_one(&states[id.index()].kernel[..]),
        );
        let entry = entry.or_insert_with(|| {
            let kernel = kernel.to_vec();
            states.push(State {
                kernel,
                transitions: vec![],
                reductions: vec![],
                removals: vec![],
            });
            StateId::new(states.len() - 1)
        });
        *entry.get()
    }
}

/// Builds the states. Their reductions have no lookaheads yet.
pub(super) fn states(grammar: &Grammar, budget: &mut Budget) -> Result<Vec<State>, Diagnostic> {
    let token_count = grammar.tokens().len();
    let symbol_count = token_count + grammar.nonterminals().len();
    let mut interner = Interner::default();
    let mut closure = Closure::new(grammar);
    let mut successors = vec![Vec::new(); symbol_count];
    let mut symbols = FixedBitSet::with_capacity(symbol_count);

    let mut items: Vec<_> =
        grammar.starts().iter().map(|start| Item { rule: start.rule, dot: 0 }).collect();
    interner.intern(&items);
    let mut current = 0;
    while let Some(state) = interner.states.get_mut(current) {
        items.clone_from(&state.kernel);
        closure.complete(&mut items);
        budget.spend(items.len())?;
        for &item in &items {
            let column = match item.next(grammar) {
                Some(Symbol::Token(kind)) => kind.index(),
                Some(Symbol::Nonterminal(id)) => token_count + id.index(),
                None if grammar.is_accept_rule(item.rule) => continue,
                None => {
                    state
                        .reductions
                        .push(Reduction { rule: item.rule, lookahead: TokenSet::new() });
                    continue;
                }
            };
            symbols.insert(column);
            successors[column].push(item.advanced());
        }
        state.reductions.sort_unstable_by_key(|reduction| reduction.rule);

        let mut transitions = Vec::with_capacity(symbols.count_ones(..));
        for column in symbols.ones() {
            let symbol = match column.checked_sub(token_count) {
                None => Symbol::Token(TokenKind::new(column)),
                Some(index) => Symbol::Nonterminal(NonterminalId::new(index)),
            };
            let kernel = &mut successors[column];
            kernel.sort_unstable();
            transitions.push((symbol, interner.intern(kernel)));
            kernel.clear();
        }
        symbols.clear();
        budget.allow_states(interner.states.len())?;
        interner.states[current].transitions = transitions;
        current += 1;
    }
    Ok(interner.states)
}
