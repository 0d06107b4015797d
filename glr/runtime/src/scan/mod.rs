//! Cuts a text into tokens by a lexer's tables.
//!
//! Nearly every token ends just where the DFA stops, and the fast loop handles only that case.
//! Anything else is scanned again by a careful loop, which remembers the last match.

mod explain;
mod fast;
mod handover;
mod switches;
mod tables;
mod trivia;

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

pub use handover::{Handover, Match, worded};
pub use switches::Switch;
pub use tables::{Entry, Neighbour, ScanMode, ScanRule, ScanTables};
pub use trivia::Trivia;

use self::fast::{BATCH, Fast};
use self::handover::Memory;
use crate::{Span, TokenKind};

/// Dead ends are noted at offsets that are multiples of this.
const CHECKPOINT: usize = 64;

/// The tokens of a text, each with its span, by a `.l` file.
///
/// A character that no rule matches comes as [`TokenKind::UNDEFINED`], which a parser reports as a
/// syntax error. So does the rest of a text that is too long for a [`Span`]. A byte-order mark at
/// the start is skipped. Time is linear in the length of the text, whatever the patterns, but for
/// what a rule gives back to be read again.
#[derive(Clone, Debug)]
pub struct Scanner<'a> {
    text: &'a str,
    position: usize,
    /// The DFA's first state in the current mode.
    start: u32,
    /// The fast loop may not begin a token before this offset.
    careful_until: usize,
    careful: Careful<'a>,
    /// Its batch holds the tokens before `position`. Those from `taken` up to `batched` are yet to be handed out.
    fast: Fast,
    taken: usize,
    batched: usize,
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
    /// Where the next token begins, if that is before its match.
    more: Option<usize>,
    /// An offset, and what a match that begins there sees before it in place of the text.
    neighbour: Option<(usize, Neighbour)>,
    /// An offset, and how many matches there have given back all their text.
    stalls: (usize, usize),
    /// Whether the end of the text is still to be handled.
    open: bool,
    too_long: bool,
    memory: Memory,
}

/// One match, be it skipped or not.
#[derive(Clone, Copy)]
struct Step {
    token: Option<TokenKind>,
    span: Span,
    /// The mode that it was found in.
    mode: u32,
    /// Whether it is that of an `<<EOF>>` rule.
    is_at_end: bool,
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
            more: None,
            neighbour: None,
            stalls: (0, 0),
            open: true,
            too_long: length < whole.len(),
            memory: Memory::default(),
        };
        Self {
            text: &whole[..length],
            position: whole.len() - whole.strip_prefix('\u{feff}').unwrap_or(whole).len(),
            start: 0,
            careful_until: usize::MAX,
            careful,
            fast: Fast::new(tables),
            taken: 0,
            batched: 0,
        }
    }

    /// Starts a new batch, unless no token is left.
    #[inline(never)]
    fn refill(&mut self) -> Option<()> {
        (self.taken, self.batched) = (0, 0);
        loop {
            if self.position >= self.careful_until && self.careful.memory.added.is_empty() {
                let (text, before) = (self.text.as_bytes(), self.position);
                (self.batched, self.position) =
                    self.fast.fill(self.careful.tables, self.start, text, before);
            }
            if let Some(last) = self.batched.checked_sub(1) {
                self.careful.memory.previous = Some(self.fast.batch[last % BATCH].0);
                return Some(());
            }
            if let Step { token: Some(kind), span, .. } = self.next_match()? {
                (self.fast.batch[0], self.batched) = ((kind, span), 1);
                return Some(());
            }
        }
    }

    /// Takes one step of the careful loop, unless the text is used up.
    #[inline(never)]
    fn next_match(&mut self) -> Option<Step> {
        let mode = self.careful.mode_id();
        let is_at_end = self.position == self.text.len();
        let (token, span) = match self.careful.memory.added.pop_front() {
            Some(added) => (Some(added), Span::new(self.position, self.position)),
            None if is_at_end => self.finish()?,
            None => self.step_carefully(),
        };
        self.careful.memory.previous = token.or(self.careful.memory.previous);
        Some(Step { token, span, mode, is_at_end })
    }

    /// Takes one match, or one unmatched character.
    fn step_carefully(&mut self) -> (Option<TokenKind>, Span) {
        let (token, span) = self.careful.take(self.text, self.position);
        self.position = if self.careful.open { span.end() } else { self.text.len() };
        let starts = self.careful.mode().starts;
        self.start = starts[0];
        self.careful_until =
            if self.careful.more.is_some() || starts.iter().any(|&start| start != self.start) {
                usize::MAX
            } else {
                self.careful.dead_ends.last().map_or(0, |&(offset, _)| offset)
            };
        (token, span)
    }

    #[cold]
    fn finish(&mut self) -> Option<(Option<TokenKind>, Span)> {
        if !core::mem::take(&mut self.careful.open) {
            return None;
        }
        let end = Span::new(self.position, self.position);
        if self.careful.too_long {
            return Some((Some(TokenKind::UNDEFINED), end));
        }
        let (tables, mode) = (self.careful.tables, self.careful.mode_id());
        let mut token = self.careful.mode().at_end;
        if let Some(&[_, index]) = tables.handovers_at_end.iter().find(|entry| entry[0] == mode) {
            let handover = &tables.handovers[index as usize];
            token = self.careful.memory.hand_over(handover, self.text, (token, end)).0;
        }
        // An error is best shown where the unfinished comment or string begins.
        let entered = self.careful.stack.last().filter(|_| token == Some(TokenKind::UNDEFINED));
        Some((token, entered.map_or(end, |&(_, span)| span)))
    }
}

impl Iterator for Scanner<'_> {
    type Item = (TokenKind, Span);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.taken == self.batched {
            self.refill()?;
        }
        self.taken += 1;
        Some(self.fast.batch[(self.taken - 1) % BATCH])
    }
}

impl core::iter::FusedIterator for Scanner<'_> {}

impl Careful<'_> {
    fn mode_id(&self) -> u32 {
        self.stack.last().map_or(0, |&(mode, _)| mode)
    }

    fn mode(&self) -> &ScanMode {
        &self.tables.modes[self.mode_id() as usize]
    }

    /// Takes the match at `begin`, and makes its switches.
    fn take(&mut self, text: &str, begin: usize) -> (Option<TokenKind>, Span) {
        let (rule, mut end) = self.longest_match(text, begin);
        let (tables, depth) = (self.tables, self.stack.len());
        let start = self.more.take().unwrap_or(begin);
        let mut token = rule.token;
        for switch in tables.switches(rule) {
            match switch {
                Switch::Push(_) => {}
                Switch::Pop | Switch::Begin(_) => drop(self.stack.pop()),
                Switch::Replace(_) => self.stack.clear(),
                Switch::Stop => self.open = false,
                Switch::More => self.more = Some(start),
                Switch::HandOver(index) => {
                    let (handover, span) =
                        (&tables.handovers[index as usize], Span::new(start, end));
                    let decided = self.memory.hand_over(handover, text, (token, span));
                    (token, end) = (decided.0, decided.1.end().max(begin));
                }
                Switch::KeepNeighbour => {
                    self.neighbour = Some((end, Neighbour::of(text[..end].bytes().last())));
                }
                _ => {
                    let cut = tables.cut(switch, text, start, begin..end);
                    self.neighbour
                        .iter_mut()
                        .filter(|(at, _)| *at == end)
                        .for_each(|it| it.0 = cut);
                    end = cut;
                }
            }
            self.stack.extend(switch.entered().map(|mode| (mode, Span::new(begin, end))));
        }
        if end == begin && self.stack.len() >= depth && self.is_stuck(begin) {
            return (Some(TokenKind::UNDEFINED), Span::new(begin, after_character(text, begin)));
        }
        (token, Span::new(start, end))
    }

    /// Notes a match that kept no text. Says whether there were so many that they must be a loop.
    fn is_stuck(&mut self, offset: usize) -> bool {
        self.stalls = (offset, if self.stalls.0 == offset { self.stalls.1 + 1 } else { 1 });
        self.stalls.1 > self.tables.modes.len() * Neighbour::ALL.len()
    }

    /// The rule that matches at `begin`, and where its match ends.
    fn longest_match(&mut self, text: &str, begin: usize) -> (ScanRule, usize) {
        let (tables, bytes) = (self.tables, text.as_bytes());
        while self.dead_ends.first().is_some_and(|&(offset, _)| offset <= begin) {
            self.dead_ends.pop_first();
        }
        let kept = self.neighbour.filter(|&(offset, _)| offset == begin);
        let before = kept.map_or(Neighbour::of(bytes[..begin].last().copied()), |(_, it)| it);
        let mut state = self.mode().starts[before as usize];
        let mut best = None;
        for (offset, &byte) in (begin + 1..).zip(&bytes[begin..]) {
            state = tables.next(state, byte);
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
        let unmatched = ScanRule { token: Some(TokenKind::UNDEFINED), switch: None };
        best.unwrap_or_else(|| (unmatched, after_character(text, begin)))
    }
}

fn after_character(text: &str, offset: usize) -> usize {
    offset + text[offset..].chars().next().map_or(0, char::len_utf8)
}
