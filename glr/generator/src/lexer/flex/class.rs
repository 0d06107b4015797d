//! flex's escapes and bracketed classes.

use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir};

use crate::Diagnostic;
use crate::lexer::text::Piece;

/// What `.` and a class take one of. flex takes a byte, which in the encodings of its time was a
/// character. So a file is read by bytes only if it names one above 127, and so spells out UTF-8.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Units {
    Characters,
    Bytes,
}

#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) units: Units,
    pub(super) ignore_case: bool,
}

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
    /// By bytes, each code stands for that byte.
    members: ClassUnicode,
    /// By bytes, the characters outside ASCII that are written as such.
    wide: ClassUnicode,
    /// Whether it is written with an escape above 127.
    pub(super) names_bytes: bool,
}

impl Set {
    fn empty() -> Self {
        Self { members: ClassUnicode::empty(), wide: ClassUnicode::empty(), names_bytes: false }
    }

    pub(super) fn of(unit: Unit, reading: Reading) -> Self {
        let mut set = Self::empty();
        set.add(unit, unit, reading);
        set
    }

    pub(super) fn dot(matches_newline: bool) -> Self {
        let left_out = (!matches_newline).then(|| ClassUnicodeRange::new('\n', '\n'));
        let mut set = Self { members: ClassUnicode::new(left_out), ..Self::empty() };
        set.negate();
        set
    }

    /// Reads a class such as `[a-z]{-}[aeiou]`, and gives what follows it.
    pub(super) fn read(text: Piece<'_>, reading: Reading) -> Result<(Self, Piece<'_>), Diagnostic> {
        let (mut set, mut is_negated, mut rest) = Self::bracket(text, reading)?;
        while rest.text.starts_with("{-}[") || rest.text.starts_with("{+}[") {
            let (mut other, is_other_negated, after) = Self::bracket(rest.slice(3..), reading)?;
            if rest.text.starts_with("{-}") {
                is_negated.then(|| set.negate());
                is_other_negated.then(|| other.negate());
                set.members.difference(&other.members);
                set.wide.difference(&other.wide);
            } else {
                // flex joins what the two list, and forgets their `^`.
                set.members.union(&other.members);
                set.wide.union(&other.wide);
            }
            set.names_bytes |= other.names_bytes;
            (is_negated, rest) = (false, after);
        }
        is_negated.then(|| set.negate());
        Ok((set, rest))
    }

    /// Reads what a class lists, and whether it has a `^`.
    fn bracket(text: Piece<'_>, reading: Reading) -> Result<(Self, bool, Piece<'_>), Diagnostic> {
        let negated = text.strip_prefix("[^");
        let inside = negated.unwrap_or(text.slice(1..));
        let mut set = Self::empty();
        let mut rest = inside;
        while !rest.text.starts_with(']') || rest.text.len() == inside.text.len() {
            if rest.text.is_empty() || rest.text.starts_with(['\n', '\r']) {
                return Err(text.first_line().error("no `]` closes this class"));
            }
            if let Some(after) = set.add_named(rest, reading.ignore_case)? {
                rest = after;
                continue;
            }
            let (low, after) = read_unit(rest)?;
            let upper = after.strip_prefix("-").filter(|upper| !upper.text.starts_with(']'));
            let (high, after) = upper.map_or(Ok((low, after)), read_unit)?;
            if low.code() > high.code() {
                return Err(rest.before(after).error("this range runs backwards"));
            }
            set.add(low, high, reading);
            rest = after;
        }
        Ok((set, negated.is_some(), rest.slice(1..)))
    }

    /// Adds a class such as `[:alpha:]`, if the text begins with one.
    fn add_named<'a>(
        &mut self,
        text: Piece<'a>,
        ignore_case: bool,
    ) -> Result<Option<Piece<'a>>, Diagnostic> {
        let Some(inside) = text.strip_prefix("[:") else { return Ok(None) };
        let negated = inside.strip_prefix("^");
        let inside = negated.unwrap_or(inside);
        let name = inside.slice(..inside.text.bytes().take_while(u8::is_ascii_alphabetic).count());
        let Some(rest) = inside.after(name).strip_prefix(":]") else { return Ok(None) };
        let holds: fn(&char) -> bool = match name.text.to_ascii_lowercase().as_str() {
            // flex calls these ambiguous, and adds nothing.
            "lower" | "upper" if ignore_case && negated.is_some() => return Ok(Some(rest)),
            "lower" | "upper" if ignore_case => char::is_ascii_alphabetic,
            "alnum" => char::is_ascii_alphanumeric,
            "alpha" => char::is_ascii_alphabetic,
            "ascii" => char::is_ascii,
            "blank" => |&it| it == ' ' || it == '\t',
            "cntrl" => char::is_ascii_control,
            "digit" => char::is_ascii_digit,
            "graph" => char::is_ascii_graphic,
            "lower" => char::is_ascii_lowercase,
            "print" => |it| (' '..='~').contains(it),
            "punct" => char::is_ascii_punctuation,
            "space" => |it| it.is_whitespace(),
            "upper" => char::is_ascii_uppercase,
            "word" => |&it| it.is_ascii_alphanumeric() || it == '_',
            "xdigit" => char::is_ascii_hexdigit,
            _ => {
                let whole = text.before(rest);
                return Err(whole.error(format!("there is no class `{}`", whole.text)));
            }
        };
        let held = ('\0'..='\x7f').filter(holds).map(|it| ClassUnicodeRange::new(it, it));
        let mut members = ClassUnicode::new(held);
        if negated.is_some() {
            members.negate();
        }
        self.members.union(&members);
        Ok(Some(rest))
    }

    fn add(&mut self, low: Unit, high: Unit, reading: Reading) {
        self.names_bytes |= matches!(low, Unit::Byte(_)) || matches!(high, Unit::Byte(_));
        let is_wide = matches!(high, Unit::Character(character) if !character.is_ascii());
        let (low, high) = (low.code(), high.code());
        let by_bytes = reading.units == Units::Bytes;
        let class = if by_bytes && is_wide { &mut self.wide } else { &mut self.members };
        class.push(ClassUnicodeRange::new(low, high));
        // flex folds a range only if both its ends are letters.
        if reading.ignore_case && low.is_ascii_alphabetic() && high.is_ascii_alphabetic() {
            let [low, high] = [low, high].map(|letter| char::from(letter as u8 ^ b'a' ^ b'A'));
            if low <= high {
                self.members.push(ClassUnicodeRange::new(low, high));
            }
        }
    }

    /// By bytes, that of a wide character cannot be left out, so it stays in.
    fn negate(&mut self) {
        self.members.negate();
        self.wide = ClassUnicode::empty();
    }

    pub(super) fn into_pattern(self, units: Units) -> Hir {
        if units == Units::Characters {
            return Hir::class(Class::Unicode(self.members));
        }
        let ranges = self.members.iter().filter_map(|range| {
            let start = u8::try_from(range.start()).ok()?;
            Some(ClassBytesRange::new(start, u8::try_from(range.end()).unwrap_or(u8::MAX)))
        });
        let bytes = Hir::class(Class::Bytes(ClassBytes::new(ranges)));
        if self.wide.ranges().is_empty() {
            return bytes;
        }
        Hir::alternation(vec![bytes, Hir::class(Class::Unicode(self.wide))])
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
