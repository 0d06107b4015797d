//! Varies a sentence whose readings part at one conflict, so that they may part at a similar one.
//!
//! A large grammar has one conflict many times over: on each token of a kind, and after each.

use hashbrown::HashMap;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict, Move};
use onetree_runtime::{StateId, Symbol, TokenKind};

use super::Lead;
use crate::Sentence;

pub(super) struct Neighbours<'a> {
    conflicts: &'a [Conflict],
    /// By conflict, the token that the parser has just shifted, if it has.
    previous: Vec<Option<TokenKind>>,
    by_state: HashMap<StateId, Vec<usize>>,
    by_moves: HashMap<&'a [Move], Vec<usize>>,
    /// Only those that have a previous token.
    by_token: HashMap<TokenKind, Vec<usize>>,
}

impl<'a> Neighbours<'a> {
    pub(super) fn new(grammar: &Grammar, automaton: &Automaton, conflicts: &'a [Conflict]) -> Self {
        let previous = |conflict: &Conflict| {
            let item = automaton.states()[conflict.state.index()].kernel.first()?;
            match grammar.rule(item.rule).rhs[(item.dot as usize).checked_sub(1)?] {
                Symbol::Token(token) => Some(token),
                Symbol::Nonterminal(_) => None,
            }
        };
        let (by_state, by_moves, by_token) = Default::default();
        let previous = conflicts.iter().map(previous).collect();
        let mut this = Self { conflicts, previous, by_state, by_moves, by_token };
        for (index, conflict) in conflicts.iter().enumerate() {
            this.by_state.entry(conflict.state).or_default().push(index);
            this.by_moves.entry(&conflict.moves).or_default().push(index);
            if this.previous[index].is_some() {
                this.by_token.entry(conflict.token).or_default().push(index);
            }
        }
        this
    }

    /// The conflicts that are like one, with repeats.
    pub(super) fn of(&self, index: usize) -> impl Iterator<Item = usize> {
        let Conflict { state, token, moves, .. } = &self.conflicts[index];
        let after_a_token = self.previous[index].and_then(|_| self.by_token.get(token));
        [self.by_state.get(state), self.by_moves.get(&moves[..]), after_a_token]
            .into_iter()
            .flatten()
            .flatten()
            .copied()
    }

    /// A lead's sentence with another conflict's tokens, in place of its own or put in beside them.
    /// Most are no sentences.
    pub(super) fn variations(&self, lead: &Lead, target: usize) -> impl Iterator<Item = Sentence> {
        let (Sentence { start, tokens }, at) = (&lead.sentence, lead.parts_at);
        let (previous, token) = (self.previous[target], self.conflicts[target].token);
        let new = Vec::from_iter(previous.into_iter().chain([token]));
        let dropped = [(1, 1), (1, 0), (0, 1), (0, 0)].into_iter();
        let dropped = dropped.filter(move |&(before, _)| before == 0 || previous.is_some());
        dropped.filter_map(move |(before, after)| {
            let (head, tail) = (&tokens[..at.checked_sub(before)?], tokens.get(at + after..)?);
            Some(Sentence { start: *start, tokens: [head, &new, tail].concat() })
        })
    }
}
