//! `prefix:M`: a position knows how many tokens it has read, up to M + 1, and as its frame the
//! enclosing items that were entered within the first M. Moves are therefore exact that far.
//!
//! Of the items that are entered later it keeps only the outermost. Below that, a rule returns to
//! any caller with the same frame.

use onetree_runtime::TokenKind;

use super::{Classes, Phrases};
use crate::grammar::items::positions::{Failure, Mark, Marking, PositionId, Positions, Role};
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};

/// Lengths, of which the greatest stands for all from there on.
struct Lengths {
    greatest: u32,
}

impl Classes for Lengths {
    fn of(&mut self, _: TokenKind) -> u32 {
        1
    }

    fn is_full(&self, class: u32) -> bool {
        class == self.greatest
    }

    fn join(&mut self, head: u32, tail: u32) -> u32 {
        self.greatest.min(head + tail)
    }

    fn cost(&self) -> usize {
        1
    }
}

pub(super) struct Prefix<'a> {
    positions: &'a Positions,
    lengths: Lengths,
    phrases: Phrases,
    /// Where the top rule of each stack was entered from. `$accept` has no caller.
    callers: Interner<Option<(PositionId, Mark)>>,
}

impl<'a> Prefix<'a> {
    pub(super) fn new(
        positions: &'a Positions,
        length: u8,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut lengths = Lengths { greatest: u32::from(length) + 1 };
        let phrases = Phrases::new(positions, &mut lengths, meter)?;
        let mut callers = Interner::default();
        callers.intern(None);
        Ok(Self { positions, lengths, phrases, callers })
    }
}

impl Marking for Prefix<'_> {
    fn at_root(&mut self, _: PositionId, _: &mut Meter) -> Result<Vec<u32>, Exhausted> {
        Ok(vec![0])
    }

    fn over(
        &mut self,
        at: PositionId,
        mark: Mark,
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Exhausted> {
        let lengths = self.phrases.after(self.positions, at, &mut self.lengths);
        self.lengths.product(&[mark.input], &lengths, meter)
    }

    fn inside(&mut self, at: PositionId, mark: Mark, _: u32) -> Result<u32, Failure> {
        let mut caller = self.callers[mark.frame];
        if caller.is_some_and(|(_, outer)| self.lengths.is_full(outer.input)) {
            return Ok(mark.frame);
        }
        while let Some((from, outer)) = caller.filter(|(_, outer)| outer.input == mark.input) {
            if let Role::Child(child) = self.positions.at(at).role
                && self.positions.at(from).role == Role::Child(child)
            {
                return Err(Failure::LeftRecursive(self.positions.context(child).nonterminal));
            }
            caller = self.callers[outer.frame];
        }
        Ok(self.callers.intern(Some((at, mark))))
    }

    fn fits(&mut self, _: PositionId, _: Mark, _: &mut Meter) -> Result<bool, Exhausted> {
        Ok(true)
    }
}
