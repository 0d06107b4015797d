//! The values of character and string literals, and the keys under which symbols are looked up.

use std::borrow::Cow;

/// The text between a literal's quotes, if it has them.
fn unquoted(literal: &str) -> Option<&str> {
    ['\'', '"'].into_iter().find_map(|quote| literal.strip_prefix(quote)?.strip_suffix(quote))
}

/// The text that a literal with C's escapes stands for. The error is the escape at fault.
pub(crate) fn value(literal: &str) -> Result<String, &str> {
    let mut rest = unquoted(literal).ok_or(literal)?;
    let mut value = String::new();
    while let Some(backslash) = rest.find('\\') {
        value.push_str(&rest[..backslash]);
        let (character, length) = escape(&rest[backslash + 1..]);
        let (written, after) = rest[backslash..].split_at(1 + length);
        value.push(character.filter(|&character| character != '\0').ok_or(written)?);
        rest = after;
    }
    Ok(value + rest)
}

/// The meaning of the escape after a backslash, if it has one, and its length.
fn escape(text: &str) -> (Option<char>, usize) {
    let number = |skip: usize, radix: u32, fewest: usize, most: usize| {
        let digits = text[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[skip..skip + digits], radix).ok();
        (code.filter(|_| digits >= fewest).and_then(char::from_u32), skip + digits)
    };
    let byte = |(value, length): (Option<char>, _)| (value.filter(|&c| c <= '\u{ff}'), length);
    let character = match text.chars().next() {
        Some('0'..='7') => return byte(number(0, 8, 1, 3)),
        Some('x') => return byte(number(1, 16, 1, usize::MAX)),
        Some('u') => return number(1, 16, 4, 4),
        Some('U') => return number(1, 16, 8, 8),
        Some('a') => '\x07',
        Some('b') => '\x08',
        Some('f') => '\x0c',
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('v') => '\x0b',
        Some(plain @ ('\\' | '\'' | '"' | '?')) => plain,
        other => return (None, other.map_or(0, char::len_utf8)),
    };
    (Some(character), 1)
}

/// Bison compares characters by value, and all else by spelling.
pub(super) fn bison_key(spelling: &str) -> Cow<'_, str> {
    if spelling.starts_with('\'')
        && let Ok(value) = value(spelling)
    {
        return format!("'{value}'").into();
    }
    spelling.into()
}

/// The name that grmtools gives a token: its spelling without quotes.
pub(crate) fn grmtools_name(spelling: &str) -> &str {
    unquoted(spelling).unwrap_or(spelling)
}

/// In grmtools, `INT`, `'INT'` and `"INT"` are one token.
pub(super) fn grmtools_key(spelling: &str) -> Cow<'_, str> {
    format!("'{}'", grmtools_name(spelling)).into()
}
