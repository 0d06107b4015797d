//! Which action a deterministic parser would take, given the reductions that a context brings to a
//! conflict. IELR(1) keeps two contexts apart only if their answers differ.

use onetree_runtime::{RuleId, TokenKind};

use crate::grammar::Grammar;
use crate::lr::Move;
use crate::lr::precedence::{Ruling, compare};

/// A conflict of the LALR(1) automaton, before precedence.
pub(super) struct Inadequacy {
    pub(super) token: TokenKind,
    pub(super) has_shift: bool,
    /// In order.
    pub(super) rules: Vec<RuleId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Winner {
    Move(Move),
    Error,
}

/// Whether the states of one core bring a reduction to a conflict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Presence {
    Always,
    Sometimes,
    Never,
}

/// What a reduction does to the shift.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    Loses,
    /// It has no precedence, and so wins only if another removes the shift.
    Waits,
    Removes,
    Forbids,
}

impl Inadequacy {
    fn effect(&self, grammar: &Grammar, rule: RuleId) -> Effect {
        let has_level = |kind: TokenKind| grammar.tokens()[kind.index()].precedence.is_some();
        match compare(grammar, rule, self.token) {
            _ if !self.has_shift => Effect::Removes,
            _ if !has_level(self.token) => Effect::Loses,
            Ruling::Shift => Effect::Loses,
            Ruling::Neither => Effect::Forbids,
            Ruling::Reduce => Effect::Removes,
            // Bison takes a tie of `%precedence` for a win here, though it leaves the conflict.
            Ruling::Both if grammar.rule(rule).precedence_token.is_some_and(has_level) => {
                Effect::Removes
            }
            Ruling::Both => Effect::Waits,
        }
    }

    /// The winner, given for each rule whether it is present. With no action there is none.
    pub(super) fn winner(
        &self,
        grammar: &Grammar,
        present: impl Iterator<Item = bool>,
    ) -> Option<Winner> {
        let mut earliest = None;
        for (&rule, _) in self.rules.iter().zip(present).filter(|&(_, present)| present) {
            match self.effect(grammar, rule) {
                Effect::Loses => {}
                Effect::Waits => earliest = earliest.or(Some(rule)),
                Effect::Removes => {
                    return Some(Winner::Move(Move::Reduce(earliest.unwrap_or(rule))));
                }
                Effect::Forbids => return Some(Winner::Error),
            }
        }
        self.has_shift.then_some(Winner::Move(Move::Shift))
    }

    /// Whether the winner is sure to be the same however a core is split.
    pub(super) fn is_stable(
        &self,
        grammar: &Grammar,
        presence: impl Iterator<Item = Presence>,
    ) -> bool {
        let mut earliest = None;
        let mut shift_may_lose = false;
        for (&rule, presence) in self.rules.iter().zip(presence) {
            let effect = self.effect(grammar, rule);
            if presence == Presence::Never || effect == Effect::Loses {
                continue;
            }
            let earliest = *earliest.get_or_insert(presence);
            match (effect, earliest, presence) {
                (Effect::Forbids, ..) => return presence == Presence::Always && !shift_may_lose,
                (Effect::Removes, Presence::Sometimes, _) => return false,
                (Effect::Removes, _, Presence::Always) => return true,
                (Effect::Removes, ..) => shift_may_lose = true,
                _ => {}
            }
        }
        !shift_may_lose
    }
}
