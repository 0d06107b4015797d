//! The conflicts that precedence leaves: listing them, counting them, and settling them as yacc does.

use hashbrown::HashSet;
use onetree_runtime::{RuleId, StateId, Symbol, TokenKind};

use super::{Automaton, Cause, Move, Removal, State};
use crate::diagnostic::counted;
use crate::grammar::{Expectations, Grammar};
use crate::{Diagnostic, TokenSet};

/// A state and a token on which the parser forks.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The state.
    pub state: StateId,
    /// The lookahead.
    pub token: TokenKind,
    /// Two or more actions, sorted: the shift, if there is one, and then the reductions.
    pub moves: Vec<Move>,
}

/// Numbers of conflicts, as Bison counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    /// One for each state and token where a shift meets any reduction.
    pub shift_reduce: usize,
    /// One for each reduction beyond the first, on each state and token.
    pub reduce_reduce: usize,
}

impl State {
    /// What the state can do on a token, sorted.
    pub fn moves(&self, token: TokenKind) -> impl Iterator<Item = Move> {
        let shift = self.target(Symbol::Token(token)).map(|_| Move::Shift);
        let reductions = self.reductions.iter().filter(move |r| r.lookahead[token.index()]);
        shift.into_iter().chain(reductions.map(|reduction| Move::Reduce(reduction.rule)))
    }

    pub(super) fn shift_set(&self, grammar: &Grammar) -> TokenSet {
        let mut set = TokenSet::with_capacity(grammar.tokens().len());
        self.shifts().for_each(|kind| set.insert(kind.index()));
        set
    }

    /// The tokens with more than one action.
    pub(super) fn contested(&self) -> TokenSet {
        let Some(first) = self.reductions.first() else { return TokenSet::new() };
        let mut seen = TokenSet::with_capacity(first.lookahead.len());
        let mut contested = seen.clone();
        self.shifts().for_each(|kind| seen.insert(kind.index()));
        for reduction in &self.reductions {
            contested.union_with(&(&seen & &reduction.lookahead));
            seen.union_with(&reduction.lookahead);
        }
        contested
    }

    /// Bison counts a conflict between reductions even where `%nonassoc` overrides them all.
    fn overridden_conflicts(&self) -> usize {
        let mut tokens = HashSet::new();
        let overridden = self.removals.iter().filter(|removal| {
            removal.cause == Cause::Nonassoc
                && ![removal.removed, removal.rival].contains(&Move::Shift)
        });
        overridden.filter(|removal| !tokens.insert(removal.token)).count()
    }
}

impl Automaton {
    /// Every fork, in the order of states and then tokens.
    pub fn conflicts(&self) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for (index, state) in self.states.iter().enumerate() {
            conflicts.extend(state.contested().ones().map(TokenKind::new).map(|token| Conflict {
                state: StateId::new(index),
                token,
                moves: state.moves(token).collect(),
            }));
        }
        conflicts
    }

    /// How many conflicts Bison would report.
    pub fn conflict_counts(&self) -> ConflictCounts {
        let mut counts = ConflictCounts::default();
        for state in &self.states {
            counts.reduce_reduce += state.overridden_conflicts();
            for token in state.contested().ones().map(TokenKind::new) {
                let shifts = usize::from(state.target(Symbol::Token(token)).is_some());
                counts.shift_reduce += shifts;
                counts.reduce_reduce += state.moves(token).count() - shifts - 1;
            }
        }
        counts
    }

    /// The conflicts of each rule: once with a shift, and once with each other reduction.
    pub fn conflict_counts_by_rule(&self, grammar: &Grammar) -> Vec<ConflictCounts> {
        let mut by_rule = vec![ConflictCounts::default(); grammar.rules().len()];
        for state in &self.states {
            for token in state.contested().ones().map(TokenKind::new) {
                let shifts = usize::from(state.target(Symbol::Token(token)).is_some());
                let rivals = state.moves(token).count() - shifts - 1;
                for action in state.moves(token) {
                    if let Move::Reduce(rule) = action {
                        by_rule[rule.index()].shift_reduce += shifts;
                        by_rule[rule.index()].reduce_reduce += rivals;
                    }
                }
            }
        }
        by_rule
    }

    /// An error for each `%expect` and `%expect-rr` that does not hold.
    pub fn expectation_failures(&self, grammar: &Grammar) -> Vec<Diagnostic> {
        let by_rule = self.conflict_counts_by_rule(grammar);
        let expectations = grammar.settings().expectations;
        let mut failures = broken(expectations, self.conflict_counts(), || "the grammar".into());
        for (number, (rule, found)) in grammar.rules().iter().zip(by_rule).enumerate() {
            let subject = || format!("the rule `{}`", grammar.rule_text(RuleId::new(number)));
            failures.extend(broken(rule.expectations, found, subject));
        }
        failures
    }

    /// Settles every conflict as a deterministic yacc does: shift, else reduce the earlier rule.
    /// The states keep their numbers.
    pub fn with_yacc_defaults(mut self) -> Self {
        for Conflict { state, token, moves } in self.conflicts() {
            let state = &mut self.states[state.index()];
            for reduction in &mut state.reductions {
                let (removed, rival) = (Move::Reduce(reduction.rule), moves[0]);
                if removed != rival && reduction.lookahead[token.index()] {
                    reduction.lookahead.remove(token.index());
                    state.removals.push(Removal {
                        token,
                        removed,
                        rival,
                        cause: Cause::YaccDefault,
                    });
                }
            }
        }
        self
    }
}

/// Promising one kind of conflict also promises none of the other kind.
fn broken(
    promised: Expectations,
    found: ConflictCounts,
    subject: impl Fn() -> String,
) -> Vec<Diagnostic> {
    let Expectations { shift_reduce, reduce_reduce } = promised;
    let Some((_, either)) = shift_reduce.or(reduce_reduce) else { return Vec::new() };
    let kinds = [
        ("shift/reduce conflict", "%expect", shift_reduce, found.shift_reduce),
        ("reduce/reduce conflict", "%expect-rr", reduce_reduce, found.reduce_reduce),
    ];
    let mut failures = Vec::new();
    for (kind, directive, promise, found) in kinds {
        let (expected, span) = promise.unwrap_or((0, either));
        if expected != found {
            let message =
                format!("{} has {}, but expects {expected}", subject(), counted(found, kind));
            let advice = format!("if that is intended, write `{directive} {found}`");
            failures.push(Diagnostic::error(message).at(span).help(advice));
        }
    }
    failures
}
