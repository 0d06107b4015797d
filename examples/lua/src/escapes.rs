//! The bytes that a string literal stands for.

use example_support::{Name, Problem};
use onetree_runtime::Span;

/// A literal that repair has inserted has no text, and stands for the empty string.
pub(crate) fn value(Name { text, span }: Name<'_>) -> Result<Vec<u8>, Problem> {
    if let Some((level, _)) = text.strip_prefix('[').and_then(|rest| rest.split_once('[')) {
        let inside = &text[level.len() + 2..text.len() - level.len() - 2];
        return Ok(inside.strip_prefix('\n').unwrap_or(inside).into());
    }
    let mut rest = text.get(1..text.len().saturating_sub(1)).unwrap_or_default();
    let mut bytes = Vec::new();
    while let Some((plain, after)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        rest = escape(after, &mut bytes).ok_or_else(|| {
            let start = span.end() - after.len() - 2;
            let end = start + 1 + after.chars().next().map_or(0, char::len_utf8);
            Problem::new(Span::new(start, end), "this is not a valid escape")
        })?;
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

/// Adds what the escape after a backslash stands for, and gives the text that follows it.
fn escape<'t>(text: &'t str, bytes: &mut Vec<u8>) -> Option<&'t str> {
    let (first, rest) = (text.bytes().next()?, text.get(1..)?);
    let (byte, rest) = match first {
        b'a' => (7, rest),
        b'b' => (8, rest),
        b't' => (b'\t', rest),
        b'n' | b'\n' => (b'\n', rest),
        b'v' => (11, rest),
        b'f' => (12, rest),
        b'r' => (b'\r', rest),
        b'\\' | b'"' | b'\'' => (first, rest),
        b'z' => return Some(rest.trim_start_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c'])),
        b'x' => (hexadecimal(rest.get(..2)?)? as u8, &rest[2..]),
        b'0'..=b'9' => {
            let digits = text.bytes().take(3).take_while(u8::is_ascii_digit).count();
            (text[..digits].parse().ok()?, &text[digits..])
        }
        b'u' => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            push_utf8(hexadecimal(digits).filter(|&code| code < 1 << 31)?, bytes);
            return Some(rest);
        }
        _ => return None,
    };
    bytes.push(byte);
    Some(rest)
}

fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

/// Lua keeps the first form of UTF-8, which has surrogates and up to six bytes.
fn push_utf8(code: u32, bytes: &mut Vec<u8>) {
    if code < 0x80 {
        return bytes.push(code as u8);
    }
    let tail = (code.ilog2() - 1) / 5;
    bytes.push(!(0x7f >> tail) | (code >> (6 * tail)) as u8);
    bytes.extend((0..tail).rev().map(|index| 0x80 | (code >> (6 * index)) as u8 & 0x3f));
}
