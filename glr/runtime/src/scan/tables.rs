//! The format of a lexer's tables.
//!
//! A state is the offset of its row in `rows`. A row holds one [`Entry`] for each class of bytes,
//! then one accepted rule for each [`Neighbour`]. A match is thus decided by the byte after it,
//! which gives `$` and `\b` at no cost and lets the fast loop run without noting what it passed.

use alloc::borrow::Cow;

use super::{Handover, Scanner, Switch};
use crate::TokenKind;

/// A lexer's DFA, borrowed from generated code or built at run time.
#[derive(Clone, Debug)]
pub struct ScanTables {
    /// The column of each byte.
    pub classes: [u8; 256],
    /// How many columns come before the accepted rules.
    pub class_count: u32,
    /// The states' rows, end to end.
    pub rows: Cow<'static, [u32]>,
    /// What each rule does.
    pub rules: Cow<'static, [ScanRule]>,
    /// The start states of the `.l` file, `INITIAL` first.
    pub modes: Cow<'static, [ScanMode]>,
    /// The functions and messages that rules end in.
    pub handovers: Cow<'static, [Handover]>,
    /// Modes, each with the entry of `handovers` that its `<<EOF>>` rule ends in.
    pub handovers_at_end: Cow<'static, [[u32; 2]]>,
}

impl ScanTables {
    /// Changes whenever the meaning of the tables does.
    pub const FORMAT: u32 = 1;
    /// Stands in a row where no rule is accepted.
    pub const NO_RULE: u32 = u32::MAX;

    /// The tables of generated code.
    ///
    /// # Panics
    ///
    /// While that code compiles, if another version wrote it.
    pub const fn from_static(
        format: u32,
        classes: [u8; 256],
        class_count: u32,
        rows: &'static [u32],
        rules: &'static [ScanRule],
        modes: &'static [ScanMode],
    ) -> Self {
        Self::from_static_parts(format, classes, class_count, rows, rules, modes, (&[], &[]))
    }

    /// The same for a lexer with hand-overs.
    pub const fn from_static_parts(
        format: u32,
        classes: [u8; 256],
        class_count: u32,
        rows: &'static [u32],
        rules: &'static [ScanRule],
        modes: &'static [ScanMode],
        (handovers, at_end): (&'static [Handover], &'static [[u32; 2]]),
    ) -> Self {
        assert!(
            format == Self::FORMAT,
            "another version of Onetree wrote this lexer: generate it again"
        );
        Self {
            classes,
            class_count,
            rows: Cow::Borrowed(rows),
            rules: Cow::Borrowed(rules),
            modes: Cow::Borrowed(modes),
            handovers: Cow::Borrowed(handovers),
            handovers_at_end: Cow::Borrowed(at_end),
        }
    }

    /// The tokens of a text.
    #[inline]
    pub fn scan<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        Scanner::new(self, text)
    }

    /// What a state does with a byte, as an [`Entry`].
    #[inline]
    pub fn next(&self, state: u32, byte: u8) -> u32 {
        self.rows[state as usize + usize::from(self.classes[usize::from(byte)])]
    }

    /// The rule that matches if the text read so far is followed by `after`.
    pub fn accepted(&self, state: u32, after: Neighbour) -> Option<ScanRule> {
        let rule = self.rows[(state + self.class_count) as usize + after as usize];
        self.rules.get(rule as usize).copied()
    }
}

/// What a match does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScanRule {
    /// The token that it gives, unless it skips its text.
    pub token: Option<TokenKind>,
    /// What else it does.
    pub switch: Option<Switch>,
}

/// One start state of a `.l` file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScanMode {
    /// The DFA's first state, by the [`Neighbour`] before the token.
    pub starts: [u32; Neighbour::ALL.len()],
    /// The token that its `<<EOF>>` rule gives.
    pub at_end: Option<TokenKind>,
}

/// All that a pattern can ask about the byte beside a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Neighbour {
    /// There is none.
    Edge,
    /// A line feed.
    Newline,
    /// A letter, a digit, `_` or a part of a character outside ASCII.
    Word,
    /// Any other.
    Other,
}

impl Neighbour {
    /// Every variant, by its column.
    pub const ALL: [Self; 4] = [Self::Edge, Self::Newline, Self::Word, Self::Other];

    /// Sorts a byte.
    pub fn of(byte: Option<u8>) -> Self {
        match byte {
            None => Self::Edge,
            Some(b'\n') => Self::Newline,
            Some(b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | 0x80..) => Self::Word,
            Some(_) => Self::Other,
        }
    }
}

/// What a state does with a byte: the next state, or from [`Entry::STOP`] up, why there is none.
#[derive(Clone, Copy, Debug)]
pub struct Entry;

impl Entry {
    /// Plus a token's index: that token ends before this byte.
    pub const STOP: u32 = 1 << 31;
    /// Text to skip ends before this byte.
    pub const SKIP: u32 = u32::MAX - 1;
    /// The match is shorter, switches modes or does not exist.
    pub const RESCAN: u32 = u32::MAX;
}
