//! The rules that a grammar implies, so that a `.l` file need only hold what is not obvious.

use std::collections::HashSet;

use onetree_runtime::TokenKind;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, Look, Repetition};

use super::matching::matches;
use super::names::{Names, input_tokens};
use super::spec::{Outcome, Rule, Spec};
use crate::grammar::Grammar;

/// The tokens that a file's rules name.
pub(super) fn named_tokens(spec: &Spec) -> HashSet<TokenKind> {
    let in_rules = spec.rules.iter().filter_map(|rule| match rule.outcome {
        Outcome::Token(kind) if rule.span.is_some() => Some(kind),
        _ => None,
    });
    let at_end = spec.modes.iter().filter_map(|mode| mode.at_end);
    in_rules.chain(at_end).chain(spec.possible.iter().copied()).collect()
}

/// Lets each literal and alias that the grammar's rules use and the file leaves out match itself.
/// These rules come first, so that a keyword wins a tie with a pattern for identifiers.
pub(super) fn add_literals(spec: &mut Spec, names: &Names<'_>) {
    let named = named_tokens(spec);
    let by_character: Vec<_> =
        spec.rules.iter().filter(|rule| rule.outcome == Outcome::FirstCharacter).collect();
    let mut literals = Vec::new();
    let is_left_out = |kind| names.is_used(kind) && !named.contains(&kind);
    for (kind, token) in input_tokens(names.grammar).filter(|&(kind, _)| is_left_out(kind)) {
        let Some(literal) = &token.literal else { continue };
        let is_character = token.spelling.starts_with('\'') && literal.len() == 1;
        if !is_character || !by_character.iter().any(|rule| matches(&rule.pattern, literal)) {
            literals.push(matching(literal, Outcome::Token(kind)));
        }
    }
    spec.rules.splice(..0, literals);
}

/// Skips the CR of a CRLF that no rule wants, so that both kinds of line end give the same tokens.
pub(super) fn add_carriage_return(spec: &mut Spec) {
    let pattern = Hir::concat(vec![Hir::literal(*b"\r"), Hir::look(Look::EndLF)]);
    let modes = (0..spec.modes.len() as u32).collect();
    spec.rules.push(Rule { modes, ..Rule::implied(pattern, Outcome::Skip) });
}

/// With no file: a named token matches its name, and white space is skipped.
pub(super) fn add_names_and_white_space(spec: &mut Spec, grammar: &Grammar) {
    let mut space_matters = false;
    for (kind, token) in input_tokens(grammar) {
        if !token.spelling.starts_with(['\'', '"']) {
            spec.rules.push(matching(&token.spelling, Outcome::Token(kind)));
        }
        space_matters |= token.literal.as_ref().is_some_and(|l| l.starts_with(char::is_whitespace));
    }
    let spaces = ('\0'..='\u{3000}').filter(|character| character.is_whitespace());
    let space = ClassUnicode::new(spaces.map(|space| ClassUnicodeRange::new(space, space)));
    // A run of white space would swallow a token such as '\n'.
    let max = space_matters.then_some(1);
    let sub = Box::new(Hir::class(Class::Unicode(space)));
    let run = Hir::repetition(Repetition { min: 1, max, greedy: true, sub });
    spec.rules.push(Rule::implied(run, Outcome::Skip));
}

fn matching(text: &str, outcome: Outcome) -> Rule {
    Rule::implied(Hir::literal(text.as_bytes()), outcome)
}
