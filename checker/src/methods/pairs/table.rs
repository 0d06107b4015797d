//! The pairs that a walk has reached, each with the tokens that can come next.

use fixedbitset::Block;

use crate::grammar::items::positions::PositionId;
use crate::util::collections::Interner;

/// Two parses that have read the same input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    /// The lower first.
    pub(super) positions: [PositionId; 2],
    /// Whether either has entered a production since either last reduced one.
    pub(super) descended: bool,
}

/// Maps pairs to token sets, which lie end to end in one vector.
#[derive(Debug)]
pub(super) struct Table {
    pub(super) pairs: Interner<Pair>,
    blocks: Vec<Block>,
    width: usize,
}

impl Table {
    pub(super) fn new(width: usize) -> Self {
        Self { pairs: Interner::default(), blocks: vec![], width }
    }

    pub(super) fn tokens(&self, index: u32) -> &[Block] {
        &self.blocks[index as usize * self.width..][..self.width]
    }

    /// Adds tokens to a pair, and gives its index if any of them is new.
    pub(super) fn add(&mut self, pair: Pair, tokens: &[Block]) -> Option<u32> {
        let index = self.pairs.intern(pair);
        self.blocks.resize(self.pairs.len() * self.width, 0);
        let mut grew = false;
        for (known, more) in self.blocks[index as usize * self.width..].iter_mut().zip(tokens) {
            grew |= more & !*known != 0;
            *known |= more;
        }
        grew.then_some(index)
    }

    /// Takes away from a set the tokens that a pair has here.
    pub(super) fn subtract(&self, pair: Pair, tokens: &mut [Block]) {
        if let Some(index) = self.pairs.find(&pair) {
            tokens.iter_mut().zip(self.tokens(index)).for_each(|(own, known)| *own &= !known);
        }
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        for index in 0..other.pairs.len() as u32 {
            self.add(other.pairs[index], other.tokens(index));
        }
    }
}
