//! What to call a grammar's symbols in front of people who have not read it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::{Symbol, Tables, TokenKind};

const LONGEST_QUOTE: usize = 40;

/// A token whose name has one of these words stands for many texts.
const TOKEN_WORDS: &str = "character constant identifier integer literal name number numeral real \
    string symbol variable word";

/// The phrases that the users of a language know by name.
const PHRASE_WORDS: &str =
    "declaration definition expression pattern specification statement type value";

#[rustfmt::skip]
const SHORT_FORMS: [(&str, &str); 17] = [
    ("arg", "argument"), ("args", "arguments"), ("dec", "declaration"), ("decl", "declaration"),
    ("def", "definition"), ("exp", "expression"), ("expr", "expression"), ("id", "identifier"),
    ("ident", "identifier"), ("num", "number"), ("param", "parameter"), ("pat", "pattern"),
    ("spec", "specification"), ("stat", "statement"), ("stmt", "statement"), ("str", "string"),
    ("ty", "type"),
];

/// The words of a name such as `cast_expr` or `CastExpr`, written out.
pub(super) fn spelled_out(name: &str) -> String {
    let mut spaced = String::new();
    let mut after_lowercase = false;
    for character in name.chars() {
        if after_lowercase && character.is_uppercase() {
            spaced.push(' ');
        }
        after_lowercase = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    let words = spaced.split([' ', '_', '-', '.']).filter(|word| !word.is_empty());
    let in_full = |word| SHORT_FORMS.iter().find(|form| form.0 == word).map_or(word, |form| form.1);
    words.map(in_full).collect::<Vec<_>>().join(" ")
}

/// Whether these words are just the name of a well-known phrase.
pub(super) fn is_familiar(words: &str) -> bool {
    PHRASE_WORDS.split(' ').any(|known| known == words)
}

pub(super) fn with_article(words: &str) -> String {
    let is_plural =
        words.ends_with('s') && !["ss", "us", "is"].iter().any(|it| words.ends_with(it));
    let has_vowel = words.starts_with(['a', 'e', 'i', 'o']) || words.starts_with("un");
    match (is_plural, has_vowel) {
        (true, _) => words.into(),
        (false, true) => format!("an {words}"),
        (false, false) => format!("a {words}"),
    }
}

/// A token's literal or alias without its quotes.
pub(super) fn literal(tables: &Tables, token: TokenKind) -> Option<&str> {
    let label = tables.label(Symbol::Token(token));
    let inside = |quote| label.strip_prefix(quote)?.strip_suffix(quote);
    inside('\'').or_else(|| inside('"'))
}

/// What any text of a token is called, as in "this string".
pub(crate) fn noun(tables: &Tables, token: TokenKind) -> String {
    spelled_out(literal(tables, token).unwrap_or(tables.label(Symbol::Token(token))))
}

fn stands_for_many(tables: &Tables, token: TokenKind) -> bool {
    let has_name = !tables.spelling(Symbol::Token(token)).starts_with(['\'', '"']);
    let is_known = |word| TOKEN_WORDS.split(' ').any(|known| known == word);
    has_name && noun(tables, token).split(' ').any(is_known)
}

/// What a token is for. Those that are missed most often come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Closer,
    Separator,
    /// It stands for many texts, as a name does.
    Word,
    Other,
    End,
}

pub(crate) fn role(tables: &Tables, token: TokenKind) -> Role {
    match literal(tables, token) {
        _ if token == TokenKind::END => Role::End,
        Some(")" | "]" | "}" | ";" | "end") => Role::Closer,
        Some("," | "then" | "else" | "do") => Role::Separator,
        _ if stands_for_many(tables, token) => Role::Word,
        _ => Role::Other,
    }
}

/// A token without an article: "`;`", "identifier".
pub(super) fn bare_name(tables: &Tables, token: TokenKind) -> String {
    match literal(tables, token) {
        _ if token == TokenKind::END => "end of input".into(),
        _ if token == TokenKind::UNDEFINED => "text".into(),
        _ if stands_for_many(tables, token) => noun(tables, token),
        Some("\\n") => "end of line".into(),
        Some(text) => quoted(&text.replace("\\'", "'").replace("\\\"", "\"").replace("\\\\", "\\")),
        None => tables.label(Symbol::Token(token)).into(),
    }
}

/// A token as one of those that were expected: "`;`", "an identifier".
pub(super) fn name(tables: &Tables, token: TokenKind) -> String {
    match bare_name(tables, token) {
        end if end.starts_with("end of ") => end.replace("end of", "the end of the"),
        words if stands_for_many(tables, token) => with_article(&words),
        other => other,
    }
}

/// The start of a text, in backticks.
pub(crate) fn quoted(text: &str) -> String {
    let line = text.chars().take_while(|&character| character != '\n' && character != '\r');
    let shown: String = line.take(LONGEST_QUOTE).collect();
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", shown.chars().map(harmless).collect::<String>())
}

/// Replaces a character that would steer a terminal, or turn the line around.
pub(super) fn harmless(character: char) -> char {
    let is_directional = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if character.is_control() || is_directional { char::REPLACEMENT_CHARACTER } else { character }
}

/// "a, b or c".
pub(super) fn alternatives(names: &[String]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
