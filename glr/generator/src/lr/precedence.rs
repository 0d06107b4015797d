//! Takes actions away: by `%not-before`, and then by precedence, with Bison's quirks.

use std::cmp::Ordering;

use onetree_runtime::{RuleId, StateId, Symbol, TokenKind};

use super::{Cause, Move, Removal, State};
use crate::grammar::{Associativity, Grammar};

/// What precedence makes of a shift and a reduction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ruling {
    Shift,
    Reduce,
    Neither,
    Both,
}

pub(super) fn compare(grammar: &Grammar, rule: RuleId, token: TokenKind) -> Ruling {
    let precedence = |kind: TokenKind| grammar.tokens()[kind.index()].precedence;
    let of_rule = grammar.rule(rule).precedence_token.and_then(precedence);
    let Some((of_rule, of_token)) = of_rule.zip(precedence(token)) else { return Ruling::Both };
    match (of_rule.level.cmp(&of_token.level), of_token.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Ruling::Reduce,
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Ruling::Shift,
        (Ordering::Equal, Associativity::Nonassoc) => Ruling::Neither,
        (Ordering::Equal, Associativity::Unspecified) => Ruling::Both,
    }
}

/// Applies `%not-before`. It goes first, so that a reduction which cannot happen removes no shift.
pub(super) fn forbid_followers(grammar: &Grammar, state: &mut State) {
    for reduction in &mut state.reductions {
        let removed = Move::Reduce(reduction.rule);
        for &token in &grammar.rule(reduction.rule).not_before {
            if reduction.lookahead[token.index()] {
                reduction.lookahead.remove(token.index());
                state.removals.push(Removal {
                    token,
                    removed,
                    rival: removed,
                    cause: Cause::NotBefore,
                });
            }
        }
    }
}

/// Reductions meet the shift in rule order; once it is gone, the later ones are not compared.
pub(super) fn settle(grammar: &Grammar, state: &mut State) {
    if state.reductions.is_empty() || state.shifts().next().is_none() {
        return;
    }
    let mut shifts = state.shift_set(grammar);
    let mut forbidden = Vec::new();
    for reduction in &mut state.reductions {
        let reduce = Move::Reduce(reduction.rule);
        for index in (&reduction.lookahead & &shifts).ones() {
            let token = TokenKind::new(index);
            let ruling = compare(grammar, reduction.rule, token);
            let mut cause = Cause::Precedence;
            if ruling == Ruling::Neither {
                cause = Cause::Nonassoc;
                forbidden.push((token, reduce));
            }
            if let Ruling::Reduce | Ruling::Neither = ruling {
                shifts.remove(index);
                state.removals.push(Removal { token, removed: Move::Shift, rival: reduce, cause });
            }
            if let Ruling::Shift | Ruling::Neither = ruling {
                reduction.lookahead.remove(index);
                state.removals.push(Removal { token, removed: reduce, rival: Move::Shift, cause });
            }
        }
    }
    // A `%nonassoc` error also overrides the reductions that it was never compared with.
    for (token, rival) in forbidden {
        for reduction in &mut state.reductions {
            if reduction.lookahead[token.index()] {
                reduction.lookahead.remove(token.index());
                let removed = Move::Reduce(reduction.rule);
                state.removals.push(Removal { token, removed, rival, cause: Cause::Nonassoc });
            }
        }
    }
    state.transitions.retain(|(symbol, _)| match symbol {
        Symbol::Token(kind) => shifts[kind.index()],
        Symbol::Nonterminal(_) => true,
    });
}

/// Drops the states that no transition leads to any more, and renumbers the rest.
pub(super) fn drop_unreachable(states: &mut Vec<State>) {
    let mut reached = vec![false; states.len()];
    reached[0] = true;
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        for (_, target) in &states[index].transitions {
            if !std::mem::replace(&mut reached[target.index()], true) {
                pending.push(target.index());
            }
        }
    }
    let mut renumbered = Vec::with_capacity(states.len());
    let mut kept = 0;
    states.retain(|_| {
        let keep = reached[renumbered.len()];
        renumbered.push(StateId::new(kept));
        kept += usize::from(keep);
        keep
    });
    for (_, target) in states.iter_mut().flat_map(|state| &mut state.transitions) {
        *target = renumbered[target.index()];
    }
}
