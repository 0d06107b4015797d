//! The tokens of a forest, in eight bytes each. Touching fresh memory takes much of a parse's time.

use alloc::vec::Vec;

use crate::input::Lexeme;
use crate::{Span, TokenKind};

/// A token whose kind and length fit in 16 bits each. For any other, `kind` is [`WIDE`] and `start`
/// its index in [`Tokens::wide`].
#[derive(Clone, Copy, Debug)]
struct Narrow {
    start: u32,
    length: u16,
    kind: u16,
}

const WIDE: u16 = u16::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tokens {
    narrow: Vec<Narrow>,
    /// It may hold a lookahead twice.
    wide: Vec<Lexeme>,
}

impl Tokens {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.narrow.len()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.narrow.clear();
        self.wide.clear();
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, length: usize) {
        debug_assert!(length <= self.len(), "no token is skipped");
        self.narrow.truncate(length);
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, Lexeme { kind, span }: Lexeme) {
        let length = span.end().wrapping_sub(span.start());
        let narrow = if length <= u16::MAX.into() && kind.index() < WIDE.into() {
            Narrow { start: span.start() as u32, length: length as u16, kind: kind.index() as u16 }
        } else {
            self.add_wide(kind, span)
        };
        super::push(&mut self.narrow, narrow);
    }

    #[cold]
    fn add_wide(&mut self, kind: TokenKind, span: Span) -> Narrow {
        self.wide.push(Lexeme { kind, span });
        Narrow { start: self.wide.len() as u32 - 1, length: 0, kind: WIDE }
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Lexeme {
        let Narrow { start, length, kind } = self.narrow[index];
        let start = start as usize;
        if kind == WIDE {
            return self.wide[start];
        }
        Lexeme {
            kind: TokenKind::new(kind.into()),
            span: Span::new(start, start + usize::from(length)),
        }
    }
}
