//! Warns of the `{ }` and `[ ]` of ISO's EBNF, which are valid in a `.y` file and mean other things.

use onetree_runtime::Span;

use super::syntax::{Alternative, Code, Entry, File, Part, PartKind};
use crate::Diagnostic;
use crate::grammar::Builder;

const SIGNS: [char; 10] = ['|', '(', ')', '[', ']', '{', '}', '?', '*', '+'];

pub(super) fn warn(text: &str, file: &File<'_>, builder: &mut Builder) {
    let groups = file.entries.iter().filter_map(|entry| match entry {
        Entry::Rules(group) => Some(group),
        Entry::Symbols(..) => None,
    });
    let has_value_type = builder.settings_mut().define("api.value.type").is_some();
    for group in groups {
        let lhs = builder.nonterminal_named(group.lhs.text).map(|id| builder.nonterminal(id));
        let has_value = has_value_type || lhs.is_some_and(|it| it.value_type.is_some());
        for alternative in &group.alternatives {
            for (position, part) in alternative.parts.iter().enumerate() {
                let warning = match &part.kind {
                    PartKind::Code(code) => {
                        let is_final = alternative.final_code() == Some(position);
                        let is_value = code.value_type.is_some() || is_final && has_value;
                        repetition(text, code, is_value, builder).map(|it| it.at(part.span))
                    }
                    _ => option(text, alternative, part, builder),
                };
                warning.into_iter().for_each(|warning| builder.warn(warning));
            }
        }
    }
}

/// An action that holds nothing but symbols. One symbol alone may be the value that it gives.
fn repetition(
    text: &str,
    code: &Code<'_>,
    is_value: bool,
    builder: &Builder,
) -> Option<Diagnostic> {
    let body = text[code.body.range()].trim();
    let words = words(body).filter(|_| !code.is_predicate)?;
    let is_symbol = |word: &&str| !word.starts_with(SIGNS);
    let is_known =
        |word: &str| word.starts_with(['\'', '"']) || builder.symbol_named(word).is_some();
    let has_sequence = words.windows(2).any(|pair| pair.iter().all(is_symbol));
    // A call is code, whatever its function's name.
    let has_call = words.windows(2).any(|pair| is_symbol(&pair[0]) && pair[1] == "(");
    let is_odd = has_sequence || !is_value && !has_call && words.iter().any(is_symbol);
    if !is_odd || !words.iter().copied().filter(is_symbol).all(is_known) {
        return None;
    }
    let repeated = if words.len() == 1 { body.to_owned() } else { format!("({body})") };
    let message = "this looks like a repetition in EBNF, but braces hold an action";
    Some(Diagnostic::warning(message).help(format!("write `{repeated}*`")))
}

/// A symbol's name in brackets, which stands apart, and which no action uses.
fn option(
    text: &str,
    alternative: &Alternative<'_>,
    part: &Part<'_>,
    builder: &Builder,
) -> Option<Diagnostic> {
    let name = part.nickname?;
    builder.symbol_named(name)?;
    let written = &text[part.span.range()];
    let open = written.rfind('[').filter(|&at| written[..at].ends_with(char::is_whitespace))?;
    let uses = |part: &Part<'_>| matches!(&part.kind, PartKind::Code(code) if text[code.body.range()].contains(name));
    if alternative.parts.iter().any(uses) {
        return None;
    }
    let message =
        "this looks like an option in EBNF, but brackets give a name to what is before them";
    let warning =
        Diagnostic::warning(message).at(Span::new(part.span.start() + open, part.span.end()));
    Some(warning.help(format!("write `{name}?`")))
}

/// The names, literals and signs of a text, unless it has anything else.
fn words(mut rest: &str) -> Option<Vec<&str>> {
    let mut words = Vec::new();
    while let Some(first) = rest.chars().next() {
        let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == '_' || it == '-';
        let length = match first {
            '\'' | '"' => rest[1..].find(first)? + 2,
            'a'..='z' | 'A'..='Z' | '_' => rest.find(|it| !is_in_name(it)).unwrap_or(rest.len()),
            _ => SIGNS.contains(&first).then_some(1)?,
        };
        words.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    Some(words)
}
