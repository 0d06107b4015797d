//! Strings of tokens that join in constant time. A shortest phrase can be exponentially long.

use crate::tuning::witness::LONGEST_WITNESS;
use onetree_runtime::TokenKind;

/// A string in some [`Ropes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rope {
    len: u32,
    /// The token of a string of one, else the place of its halves.
    content: u32,
}

impl Rope {
    pub(crate) const EMPTY: Self = Self { len: 0, content: 0 };

    pub(crate) fn token(token: TokenKind) -> Self {
        Self { len: 1, content: token.index() as u32 }
    }

    /// The length, which saturates.
    pub(crate) fn len(self) -> u32 {
        self.len
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ropes {
    halves: Vec<[Rope; 2]>,
}

impl Ropes {
    pub(crate) fn join(&mut self, left: Rope, right: Rope) -> Rope {
        match (left.len, right.len) {
            (0, _) => right,
            (_, 0) => left,
            _ => {
                self.halves.push([left, right]);
                let content = self.halves.len() as u32 - 1;
                Rope { len: left.len.saturating_add(right.len), content }
            }
        }
    }

    /// Appends the tokens of a string, unless the result would be too long for a witness.
    pub(crate) fn spell(&self, rope: Rope, tokens: &mut Vec<TokenKind>) -> Option<()> {
        if tokens.len() + rope.len as usize > LONGEST_WITNESS {
            return None;
        }
        let mut pending = vec![rope];
        while let Some(rope) = pending.pop() {
            match rope.len {
                0 => {}
                1 => tokens.push(TokenKind::new(rope.content as usize)),
                _ => pending.extend(self.halves[rope.content as usize].iter().rev()),
            }
        }
        Some(())
    }
}
