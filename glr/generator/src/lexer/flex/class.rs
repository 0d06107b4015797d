//! flex's escapes and bracketed classes.
//!
//! flex reads bytes, and this lexer reads characters. So `.` and `[^"]` take a whole character,
//! and `[\x80-\xff]` takes any outside ASCII. Other escapes above 127 stay bytes, with which
//! patterns that spell out UTF-8 work.

use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir};

use crate::Diagnostic;
use crate::lexer::text::Piece;

/// One character of a pattern.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Character(char),
    /// An escape above 127.
    Byte(u8),
}

/// Reads a character or an escape, and gives what follows it.
pub(super) fn read_unit(text: Piece<'_>) -> Result<(Unit, Piece<'_>), Diagnostic> {
    let escaped = text.strip_prefix("\\");
    let body = escaped.unwrap_or(text);
    let first = body.text.chars().next().filter(|first| !matches!(first, '\n' | '\r'));
    let first = first.ok_or_else(|| text.first_line().error("the pattern ends too early"))?;
    let rest = body.slice(first.len_utf8()..);
    let (digits, radix, most) = match first {
        _ if escaped.is_none() => return Ok((Unit::Character(first), rest)),
        '0'..='7' => (body, 8, 3),
        'x' if rest.text.starts_with(|c: char| c.is_ascii_hexdigit()) => (rest, 16, 2),
        _ => {
            let control = "abtnvfr".find(first).map(|index| char::from(7 + index as u8));
            return Ok((Unit::Character(control.unwrap_or(first)), rest));
        }
    };
    let count = digits.text.chars().take(most).take_while(|c| c.is_digit(radix)).count();
    let rest = digits.slice(count..);
    let byte = u8::from_str_radix(&digits.text[..count], radix)
        .map_err(|_| text.before(rest).error("this escape is more than a byte"))?;
    Ok((if byte.is_ascii() { Unit::Character(byte.into()) } else { Unit::Byte(byte) }, rest))
}

/// A set of characters, or of bytes.
pub(super) struct Set {
    members: ClassUnicode,
    holds_bytes: bool,
}

impl Set {
    pub(super) fn of(unit: Unit, ignore_case: bool) -> Self {
        let mut set = Self { members: ClassUnicode::empty(), holds_bytes: false };
        set.add(unit, unit, ignore_case);
        set
    }

    /// Reads a class such as `[a-z]{-}[aeiou]`, and gives what follows it.
    pub(super) fn read(
        text: Piece<'_>,
        ignore_case: bool,
    ) -> Result<(Self, Piece<'_>), Diagnostic> {
        let (mut set, mut rest) = Self::bracket(text, ignore_case)?;
        while rest.text.starts_with("{-}[") || rest.text.starts_with("{+}[") {
            let (other, after) = Self::bracket(rest.slice(3..), ignore_case)?;
            if rest.text.starts_with("{-}") {
                set.members.difference(&other.members);
            } else {
                set.members.union(&other.members);
            }
            set.holds_bytes |= other.holds_bytes;
            rest = after;
        }
        Ok((set, rest))
    }

    fn bracket(text: Piece<'_>, ignore_case: bool) -> Result<(Self, Piece<'_>), Diagnostic> {
        let negated = text.strip_prefix("[^");
        let inside = negated.unwrap_or(text.slice(1..));
        let mut set = Self { members: ClassUnicode::empty(), holds_bytes: false };
        let mut rest = inside;
        while !rest.text.starts_with(']') || rest.text.len() == inside.text.len() {
            if rest.text.is_empty() || rest.text.starts_with(['\n', '\r']) {
                return Err(text.first_line().error("no `]` closes this class"));
            }
            if let Some(after) = set.add_named(rest, ignore_case)? {
                rest = after;
                continue;
            }
            let (low, after) = read_unit(rest)?;
            let upper = after.strip_prefix("-").filter(|upper| !upper.text.starts_with(']'));
            let (high, after) = upper.map_or(Ok((low, after)), read_unit)?;
            if low.code() > high.code() {
                return Err(rest.before(after).error("this range runs backwards"));
            }
            set.add(low, high, ignore_case);
            rest = after;
        }
        if negated.is_some() {
            set.members.negate();
        }
        Ok((set, rest.slice(1..)))
    }

    /// Adds a class such as `[:alpha:]`, if the text begins with one.
    fn add_named<'a>(
        &mut self,
        text: Piece<'a>,
        ignore_case: bool,
    ) -> Result<Option<Piece<'a>>, Diagnostic> {
        let Some(inside) = text.strip_prefix("[:") else { return Ok(None) };
        let length = inside.text.bytes().take_while(|&b| b == b'^' || b.is_ascii_lowercase());
        let Some(rest) = inside.slice(length.count()..).strip_prefix(":]") else { return Ok(None) };
        let name = text.before(rest);
        let known = regex_syntax::ast::ClassAsciiKind::from_name(
            name.text.trim_matches(['[', ':', '^', ']']),
        );
        let mut syntax = regex_syntax::ParserBuilder::new();
        let parsed =
            syntax.case_insensitive(ignore_case).build().parse(&format!("[{}]", name.text));
        match known.and(parsed.ok()).map(Hir::into_kind) {
            Some(regex_syntax::hir::HirKind::Class(Class::Unicode(members))) => {
                self.members.union(&members);
                Ok(Some(rest))
            }
            _ => Err(name.error(format!("there is no class `{}`", name.text))),
        }
    }

    fn add(&mut self, low: Unit, high: Unit, ignore_case: bool) {
        let beyond_ascii = low.code() <= '\u{80}' && matches!(high, Unit::Byte(0xff));
        self.holds_bytes |= !beyond_ascii && matches!(high, Unit::Byte(_));
        let end = if beyond_ascii { char::MAX } else { high.code() };
        self.members.push(ClassUnicodeRange::new(low.code(), end));
        for letter in (low.code()..=end).take_while(char::is_ascii).filter(|_| ignore_case) {
            for cased in [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()] {
                self.members.push(ClassUnicodeRange::new(cased, cased));
            }
        }
    }

    pub(super) fn into_pattern(self) -> Hir {
        if !self.holds_bytes {
            return Hir::class(Class::Unicode(self.members));
        }
        let ranges = self.members.iter().filter_map(|range| {
            let start = u8::try_from(range.start()).ok()?;
            Some(ClassBytesRange::new(start, u8::try_from(range.end()).unwrap_or(u8::MAX)))
        });
        Hir::class(Class::Bytes(ClassBytes::new(ranges)))
    }
}

impl Unit {
    fn code(self) -> char {
        match self {
            Self::Character(character) => character,
            Self::Byte(byte) => byte.into(),
        }
    }
}
