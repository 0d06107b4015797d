//! The finding for a sentence that the tables reject.

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Cause, Move};
use onetree_runtime::TokenKind;

use super::declarations::distinct;
use super::finding::{Topic, hash};
use super::{Finding, Problem, Severity};
use crate::audit::lost::LostSentence;

/// The finding is placed at the declaration that took the move away or, for a default, at the rule.
pub(super) fn finding(grammar: &Grammar, lost: LostSentence) -> Finding {
    let removal = lost.removal;
    let reduced = [removal.removed, removal.rival].into_iter().filter_map(|choice| match choice {
        Move::Shift => None,
        Move::Reduce(rule) => Some(rule),
    });
    let reduced: Vec<_> = reduced.collect();
    let rule = grammar.rule(reduced[0]);
    let declared = grammar.tokens()[removal.token.index()].precedence;
    let (span, fingerprint) = match declared.filter(|_| removal.cause == Cause::Precedence) {
        Some(declared) => {
            let levels = [Some(removal.token), rule.precedence_token].into_iter().flatten();
            (declared.span, hash(levels.map(|token| level_name(grammar, token))))
        }
        None => {
            let fingerprints = reduced.iter().map(|&rule| grammar.rule(rule).fingerprint);
            let forbidding = rule.not_before_span.filter(|_| removal.cause == Cause::NotBefore);
            (forbidding.unwrap_or(rule.span), fingerprints.fold(0, u64::wrapping_add))
        }
    };
    Finding {
        problem: Problem::Lost(lost),
        severity: Severity::Warning,
        rules: distinct(reduced),
        span,
        ids: vec![Topic::Loss.id(fingerprint)],
    }
}

/// A name for a token's level of precedence that is the same for each token of the level, since
/// the search gives one sentence for them all.
fn level_name(grammar: &Grammar, token: TokenKind) -> &str {
    let level = |index: usize| grammar.tokens()[index].precedence.map(|it| it.level);
    let peers = (0..grammar.tokens().len()).filter(|&peer| level(peer) == level(token.index()));
    peers.map(|peer| grammar.tokens()[peer].spelling.as_str()).min().unwrap_or_default()
}
