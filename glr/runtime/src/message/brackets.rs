//! Finds the bracket that a syntax error may have left open.

use alloc::vec::Vec;

use super::rules::{Rule, rules};
use super::words::literal;
use crate::{Span, Symbol, SyntaxError, Tables, TokenKind};

/// The innermost open bracket, if the input ends in it, or its closing one could have come. A block
/// is open at nearly every error, so it counts only where something else is being closed.
pub(super) fn unclosed(error: &SyntaxError) -> Option<Span> {
    let tables = &error.tables;
    let rules = rules(tables);
    let mut closed = Vec::new();
    for &(token, span) in &error.details.stacked {
        if is_closing(tables, token) {
            closed.push(token);
            continue;
        }
        let Some(closing) = closing_of(tables, &rules, token) else { continue };
        if closed.pop_if(|last| *last == closing).is_some() {
            continue;
        }
        let is_block = !matches!(literal(tables, token), Some("(" | "["));
        let matters = error.found == TokenKind::END
            || is_closing(tables, error.found) && error.found != closing
            || !is_block && error.expected.contains(&closing);
        return (matters && !span.is_empty()).then_some(span);
    }
    None
}

fn is_closing(tables: &Tables, token: TokenKind) -> bool {
    let text = literal(tables, token).unwrap_or(tables.spelling(Symbol::Token(token)));
    let closers = [")", "]", "}", "end", "fi", "od", "done", "esac", "endif", "RPAREN", "RBRACE"];
    token != TokenKind::END && closers.iter().any(|closer| closer.eq_ignore_ascii_case(text))
}

/// A bracket's partner. A word or sign has one if a rule that begins with it always ends in one.
fn closing_of(tables: &Tables, rules: &[Rule], token: TokenKind) -> Option<TokenKind> {
    let named = |text| tables.tokens().find(|&other| literal(tables, other) == Some(text));
    match literal(tables, token) {
        Some("(") => return named(")"),
        Some("[") => return named("]"),
        Some("{") => return named("}"),
        _ => {}
    }
    let last_token = |rule: &Rule| match rule.right.last()? {
        &Symbol::Token(last) => Some(last),
        Symbol::Nonterminal(_) => None,
    };
    let end_of = |rule: &Rule| match *rule.right.last()? {
        Symbol::Token(last) => Some(last),
        Symbol::Nonterminal(id) => {
            let mut ends = rules.iter().filter(|inner| inner.left == id).map(last_token);
            let first = ends.next()?;
            first.filter(|_| ends.all(|other| other == first))
        }
    };
    // In `sizeof ( type )`, the `)` belongs to the `(`.
    let is_own = |&last: &TokenKind| {
        is_closing(tables, last) && !matches!(literal(tables, last), Some(")" | "]" | "}"))
    };
    let begun = rules.iter().filter(|rule| rule.right.first() == Some(&Symbol::Token(token)));
    begun.filter_map(end_of).find(is_own)
}
