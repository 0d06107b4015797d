//! What a match does besides giving its token.

use core::ops::Range;

use super::{Entry, Neighbour, ScanRule, ScanTables};

/// A change to the stack of modes, or to the match itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Switch {
    /// Enters a mode, to come back later.
    Push(u32),
    /// Comes back, or else to `INITIAL`.
    Pop,
    /// Forgets the stack and enters a mode.
    Replace(u32),
    /// Enters a mode in place of the innermost.
    Begin(u32),
    /// Ends the input here.
    Stop,
    /// Lets the next token begin where this text does.
    More,
    /// Keeps only so many characters of the token.
    Keep(u32),
    /// Leaves so many characters to the next match.
    GiveBack(u32),
    /// The same for bytes, and for the rest of a character that they are part of.
    GiveBackBytes(u32),
    /// Keeps only the longest match of this mode's rule.
    Head(u32),
    /// Lets the next match see what ends this one before it, even if that is then given back.
    KeepNeighbour,
    /// Leaves the match to this entry of [`ScanTables::handovers`].
    HandOver(u32),
    /// The switches of these [`ScanTables::rules`], in turn: the first one's index, and how many.
    Several(u32, u32),
}

impl Switch {
    /// The mode that it enters.
    pub fn entered(self) -> Option<u32> {
        match self {
            Self::Push(mode) | Self::Replace(mode) | Self::Begin(mode) => Some(mode),
            _ => None,
        }
    }
}

impl ScanTables {
    /// A rule's switches, in turn.
    pub fn switches(&self, rule: ScanRule) -> impl Iterator<Item = Switch> {
        let (own, others) = match rule.switch {
            Some(Switch::Several(first, count)) => {
                (None, &self.rules[first as usize..][..count as usize])
            }
            own => (own, &[][..]),
        };
        own.into_iter().chain(others.iter().filter_map(|rule| rule.switch))
    }

    /// Where a match ends after a switch. Its token begins at `start`.
    pub fn cut(&self, switch: Switch, text: &str, start: usize, matched: Range<usize>) -> usize {
        let boundaries = text[start..matched.end].char_indices().map(|(offset, _)| start + offset);
        let mut boundaries = boundaries.chain([matched.end]);
        let end = match switch {
            Switch::Keep(count) => boundaries.nth(count as usize).unwrap_or(matched.end),
            Switch::GiveBack(count) => boundaries.nth_back(count as usize).unwrap_or(start),
            Switch::GiveBackBytes(count) => {
                boundaries.rfind(|&end| end + count as usize <= matched.end).unwrap_or(start)
            }
            Switch::Head(mode) => {
                let head = self.longest_match(mode, Neighbour::Edge, &text[matched.clone()]);
                matched.start + head.map_or(0, |(_, length)| length)
            }
            _ => matched.end,
        };
        end.max(matched.start)
    }

    /// The rule that takes the start of a text, and the length of its match.
    pub fn longest_match(
        &self,
        mode: u32,
        before: Neighbour,
        text: &str,
    ) -> Option<(ScanRule, usize)> {
        let mut state = self.modes[mode as usize].starts[before as usize];
        let mut best = None;
        for (end, byte) in (1..).zip(text.bytes()) {
            state = self.next(state, byte);
            if state >= Entry::STOP {
                break;
            }
            let rule = self.accepted(state, Neighbour::of(text.as_bytes().get(end).copied()));
            best = rule.filter(|_| text.is_char_boundary(end)).map(|rule| (rule, end)).or(best);
        }
        best
    }
}
