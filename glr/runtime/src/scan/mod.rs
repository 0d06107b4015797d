//! Cuts a text into tokens by a lexer's tables.
//!
//! Nearly every token ends just where the DFA stops, and the fast loop handles only that case.
//! Anything else is scanned again by a careful loop, which remembers the last match.

mod tables;

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

pub use tables::{Entry, Neighbour, ScanMode, ScanRule, ScanTables, Switch};

use crate::{Span, TokenKind};

/// Dead ends are noted at offsets that are multiples of this.
const CHECKPOINT: usize = 64;

/// The tokens of a text, each with its span, by a `.l` file.
///
/// A character that no rule matches comes as [`TokenKind::UNDEFINED`], which a parser reports as a
/// syntax error. So does the rest of a text that is too long for a [`Span`]. A byte-order mark at
/// the start is skipped. Time is linear in the length of the text, whatever the patterns.
#[derive(Clone, Debug)]
pub struct Scanner<'a> {
    text: &'a str,
    classes: &'a [u8; 256],
    rows: &'a [u32],
    position: usize,
    /// The DFA's first state in the current mode.
    start: u32,
    /// The fast loop may not begin a token before this offset.
    careful_until: usize,
    careful: Careful<'a>,
}

/// What only the careful loop needs.
#[derive(Clone, Debug)]
struct Careful<'a> {
    tables: &'a ScanTables,
    /// The modes above `INITIAL`, each with the text that entered it.
    stack: Vec<(u32, Span)>,
    /// Offsets and states from which no match follows. Without them, a text full of unclosed
    /// comments would be read to its end from each one (Reps, 1998).
    dead_ends: BTreeSet<(usize, u32)>,
    /// The checkpoints passed since the last match.
    trail: Vec<(usize, u32)>,
    /// Whether the end of the text is still to be handled.
    open: bool,
    too_long: bool,
}

impl<'a> Scanner<'a> {
    #[inline]
    fn new(tables: &'a ScanTables, whole: &'a str) -> Self {
        let mut length = whole.len().min(u32::MAX as usize);
        while !whole.is_char_boundary(length) {
            length -= 1;
        }
        let careful = Careful {
            tables,
            stack: Vec::new(),
            dead_ends: BTreeSet::new(),
            trail: Vec::new(),
            open: true,
            too_long: length < whole.len(),
        };
        Self {
            text: &whole[..length],
            classes: &tables.classes,
            rows: &tables.rows,
            position: whole.len() - whole.strip_prefix('\u{feff}').unwrap_or(whole).len(),
            start: 0,
            careful_until: usize::MAX,
            careful,
        }
    }

    /// Takes one match, or one unmatched character. Gives its token, if it has one.
    #[inline(never)]
    fn step_carefully(&mut self) -> Option<(TokenKind, Span)> {
        let begin = self.position;
        let (rule, end) = self.careful.longest_match(self.text, begin);
        let span = Span::new(begin, end);
        if let Some(switch) = rule.switch {
            self.careful.switch(switch, span);
        }
        self.position = end;
        let starts = self.careful.mode().starts;
        self.start = starts[0];
        self.careful_until = if starts.iter().any(|&start| start != self.start) {
            usize::MAX
        } else {
            self.careful.dead_ends.last().map_or(0, |&(offset, _)| offset)
        };
        rule.token.map(|kind| (kind, span))
    }

    #[cold]
    fn finish(&mut self) -> Option<(TokenKind, Span)> {
        if !core::mem::take(&mut self.careful.open) {
            return None;
        }
        let end = Span::new(self.position, self.position);
        if self.careful.too_long {
            return Some((TokenKind::UNDEFINED, end));
        }
        let kind = self.careful.mode().at_end?;
        // An error is best shown where the unfinished comment or string begins.
        let entered = self.careful.stack.last().filter(|_| kind == TokenKind::UNDEFINED);
        Some((kind, entered.map_or(end, |&(_, span)| span)))
    }
}

impl Iterator for Scanner<'_> {
    type Item = (TokenKind, Span);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let bytes = self.text.as_bytes();
        loop {
            if self.position >= self.careful_until {
                let (mut begin, mut end, mut state) = (self.position, self.position, self.start);
                while let Some(&byte) = bytes.get(end) {
                    let class = usize::from(self.classes[usize::from(byte)]);
                    let entry = self.rows[state as usize + class];
                    if entry < Entry::STOP {
                        state = entry;
                        end += 1;
                    } else if entry < Entry::SKIP {
                        self.position = end;
                        let kind = TokenKind::new((entry - Entry::STOP) as usize);
                        return Some((kind, Span::new(begin, end)));
                    } else if entry == Entry::SKIP {
                        begin = end;
                        state = self.start;
                    } else {
                        break;
                    }
                }
                self.position = begin;
            }
            if self.position == bytes.len() {
                return self.finish();
            }
            if let Some(token) = self.step_carefully() {
                return Some(token);
            }
        }
    }
}

impl core::iter::FusedIterator for Scanner<'_> {}

impl Careful<'_> {
    fn mode(&self) -> &ScanMode {
        &self.tables.modes[self.stack.last().map_or(0, |&(mode, _)| mode as usize)]
    }

    fn switch(&mut self, switch: Switch, span: Span) {
        match switch {
            Switch::Push(mode) => self.stack.push((mode, span)),
            Switch::Pop => drop(self.stack.pop()),
            Switch::Replace(mode) => {
                self.stack.clear();
                self.stack.push((mode, span));
            }
        }
    }

    /// The rule that matches at `begin`, and where its match ends.
    fn longest_match(&mut self, text: &str, begin: usize) -> (ScanRule, usize) {
        let (tables, bytes) = (self.tables, text.as_bytes());
        while self.dead_ends.first().is_some_and(|&(offset, _)| offset <= begin) {
            self.dead_ends.pop_first();
        }
        let before = Neighbour::of(bytes[..begin].last().copied());
        let mut state = self.mode().starts[before as usize];
        let mut best = None;
        for (offset, &byte) in (begin + 1..).zip(&bytes[begin..]) {
            state = tables.rows[state as usize + usize::from(tables.classes[usize::from(byte)])];
            if state >= Entry::STOP {
                break;
            }
            let accepted = tables.accepted(state, Neighbour::of(bytes.get(offset).copied()));
            if let Some(rule) = accepted.filter(|_| text.is_char_boundary(offset)) {
                best = Some((rule, offset));
                self.trail.clear();
            } else if offset % CHECKPOINT == 0 {
                if self.dead_ends.contains(&(offset, state)) {
                    break;
                }
                self.trail.push((offset, state));
            }
        }
        self.dead_ends.extend(self.trail.drain(..));
        best.unwrap_or_else(|| {
            let width = text[begin..].chars().next().map_or(0, char::len_utf8);
            (ScanRule { token: Some(TokenKind::UNDEFINED), switch: None }, begin + width)
        })
    }
}
