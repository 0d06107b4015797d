//! Cuts JavaScript into words, strings and marks, well enough to match its brackets.

use onetree_runtime::Span;

/// A `/` after one of these begins a regular expression, and is no division.
const BEFORE_REGEX: [&str; 14] =
    ["(", "[", "{", ",", ":", "=", "=>", "?", "!", "&", "|", ";", "...", "return"];

/// The tokens of a text, with no comments. What is left open ends with its line, or with the text.
pub(super) fn tokens(text: &str) -> Vec<Span> {
    let (mut tokens, mut at) = (Vec::<Span>::new(), 0);
    let is_word = |it: char| it.is_alphanumeric() || it == '_' || it == '$';
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let through = |end: &str| rest[2..].find(end).map_or(rest.len(), |it| 2 + it + end.len());
        let opens_regex =
            || tokens.last().is_none_or(|it| BEFORE_REGEX.contains(&&text[it.range()]));
        let (length, is_kept) = match first {
            _ if first.is_whitespace() => (first.len_utf8(), false),
            '/' if rest.starts_with("//") => (through("\n"), false),
            '/' if rest.starts_with("/*") => (through("*/"), false),
            '/' if opens_regex() => (quoted(rest, first), true),
            '"' | '\'' | '`' => (quoted(rest, first), true),
            _ if is_word(first) => (rest.find(|it| !is_word(it)).unwrap_or(rest.len()), true),
            _ => {
                let long = ["=>", "..."].into_iter().find(|&it| rest.starts_with(it));
                (long.map_or(first.len_utf8(), str::len), true)
            }
        };
        tokens.extend(is_kept.then(|| Span::new(at, at + length)));
        at += length;
    }
    tokens
}

/// The length of the string or regular expression that a text begins with.
fn quoted(text: &str, quote: char) -> usize {
    let (mut letters, mut in_class) = (text.char_indices().skip(1), false);
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\\' => _ = letters.next(),
            '[' | ']' if quote == '/' => in_class = letter == '[',
            '\n' if quote != '`' => return at,
            _ if letter == quote && !in_class => return at + 1,
            _ => {}
        }
    }
    text.len()
}
