//! The code before the first rule, which runs before each token.

use onetree_runtime::scan::Switch;
use onetree_runtime::{Symbol, TokenKind};
use regex_syntax::hir::{Dot, Hir};

use super::c::{Run, Value};
use crate::Diagnostic;
use crate::grammar::Grammar;
use crate::lexer::spec::{Outcome, Rule, Spec};
use crate::lexer::text::Piece;

/// What is assumed of such code, if it bears on the tokens at all.
pub(super) struct Guess {
    pub(super) warning: Diagnostic,
    /// A token that it gives before any text.
    pub(super) first_token: Option<TokenKind>,
}

/// Code that returns here most often tells the parser which start symbol is wanted. That takes one
/// of the `free` tokens that begins a rule of the start symbol.
pub(super) fn guess(
    code: Piece<'_>,
    runs: &[Run],
    free: &[TokenKind],
    grammar: &Grammar,
) -> Option<Guess> {
    let returns = runs.iter().any(|run| run.value != Value::Nothing);
    if !returns && runs.iter().all(|run| run.path.switches.is_empty()) {
        return None;
    }
    let top = grammar.rules().iter().filter(|rule| rule.lhs == grammar.starts()[0].nonterminal);
    let first_token = top.filter(|_| returns).find_map(|rule| match rule.rhs.first() {
        Some(Symbol::Token(kind)) if free.contains(kind) => Some(*kind),
        _ => None,
    });
    let assumed = first_token.map_or("to do neither".to_owned(), |kind| {
        format!("to give {} before the text", grammar.spelling(Symbol::Token(kind)))
    });
    let message =
        format!("this code may return or change the start state; it is assumed {assumed}");
    Some(Guess {
        warning: Diagnostic::warning(message).at(code.first_line().trim().span()),
        first_token,
    })
}

/// Makes the lexer begin in a new mode, which gives a token and goes on to `INITIAL` with no text
/// taken. The first mode is where a scanner begins, so the two change places.
pub(super) fn give_first(spec: &mut Spec, token: TokenKind) {
    let initial = spec.add_mode_for(Hir::dot(Dot::AnyChar));
    let swapped = |mode: &mut u32| {
        if *mode == 0 || *mode == initial {
            *mode = initial - *mode;
        }
    };
    if let Some(Rule { outcome, switches, .. }) = spec.rules.last_mut() {
        (*outcome, *switches) = (Outcome::Token(token), vec![Switch::Keep(0), Switch::Begin(0)]);
    }
    spec.modes.swap(0, initial as usize);
    spec.modes[0].at_end = Some(token);
    for rule in &mut spec.rules {
        rule.modes.iter_mut().for_each(swapped);
        for switch in &mut rule.switches {
            if let Switch::Push(mode) | Switch::Begin(mode) = switch {
                swapped(mode);
            }
        }
    }
}
