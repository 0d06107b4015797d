//! An automaton with Bison's default reductions.
//!
//! They add no sentence, but they keep a doomed stack reducing, which takes room and can loop.

use std::cell::OnceCell;
use std::cmp::Reverse;

use onetree_generator::grammar::{Grammar, LrType};
use onetree_generator::lr::{Automaton, Cause, Move, State};
use onetree_runtime::{RuleId, StateId, TokenKind};

pub(super) struct Tables<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) automaton: &'a Automaton,
    /// `%define lr.default-reduction`.
    policy: &'a str,
    defaults: Vec<OnceCell<Option<RuleId>>>,
}

impl<'a> Tables<'a> {
    pub(super) fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let settings = grammar.settings();
        let names = ["lr.default-reduction", "lr.default-reductions"];
        let defined = names.into_iter().find_map(|name| settings.define(name));
        let usual = if settings.lr_type == LrType::Canonical { "accepting" } else { "most" };
        let policy = defined.map_or(usual, |define| &define.value);
        let defaults = vec![OnceCell::new(); automaton.states().len()];
        Self { grammar, automaton, policy, defaults }
    }

    pub(super) fn state(&self, id: StateId) -> &'a State {
        &self.automaton.states()[id.index()]
    }

    /// Replaces `moves` by those of a state on a token. A stack makes the first itself, and splits
    /// for each of the others.
    pub(super) fn moves(&self, id: StateId, token: TokenKind, moves: &mut Vec<Move>) {
        let state = self.state(id);
        moves.clear();
        moves.extend(state.moves(token));
        let is_forbidden =
            || state.removals.iter().any(|it| it.token == token && it.cause == Cause::Nonassoc);
        if moves.is_empty() && !is_forbidden() {
            let default = self.defaults[id.index()].get_or_init(|| self.default(state));
            moves.extend(default.map(Move::Reduce));
        }
    }

    fn default(&self, state: &State) -> Option<RuleId> {
        let had_shift = state.shifts().next().is_some()
            || state.removals.iter().any(|removal| removal.removed == Move::Shift);
        match (self.policy, &state.reductions[..]) {
            ("accepting", _) => None,
            (_, [only]) if !had_shift => Some(only.rule),
            ("most", all) if state.shifts().all(|token| token != TokenKind::ERROR) => {
                let uses = all.iter().map(|reduction| {
                    let is_first = |&token: &usize| {
                        state.moves(TokenKind::new(token)).next()
                            == Some(Move::Reduce(reduction.rule))
                    };
                    (reduction.lookahead.ones().filter(is_first).count(), Reverse(reduction.rule))
                });
                uses.max().filter(|&(count, _)| count > 0).map(|(_, Reverse(rule))| rule)
            }
            _ => None,
        }
    }
}
