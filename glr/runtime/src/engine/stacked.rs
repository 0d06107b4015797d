//! The tokens on the stack at a syntax error, among which are the brackets that are open.

use alloc::vec::Vec;

use super::machine::Machine;
use crate::stack::Shifted;
use crate::{Span, StateId, Symbol, TokenKind, tuning};

impl Machine {
    /// The topmost tokens of the stack that the last shift left, from the top down. Of several
    /// stacks it takes the first.
    #[cold]
    pub(crate) fn stacked_tokens(&mut self, shifted: Shifted) -> Vec<(TokenKind, Span)> {
        let tables = self.forest.tables.data();
        let token_before = |state: StateId| match tables.symbol_before(state) {
            Symbol::Token(token) => Some(token),
            Symbol::Nonterminal(_) => None,
        };
        let mut tokens = Vec::new();
        let (Shifted { mut state, mut depth }, mut end) = (shifted, self.top.end as usize);
        let is_plain = !self.fork.is_open();
        if is_plain {
            self.stack.toggle_history(self.top.position);
        } else {
            let frames = &self.stack.frames[..self.top.depth];
            self.fork.trace(self.fork.first_top(), frames, &mut self.path);
            let (places, store) = (self.path.places(), &self.forest.store);
            tokens.extend(places.windows(2).rev().take(tuning::DEEPEST_BRACKET).filter_map(
                |pair| Some((token_before(pair[1].0)?, store.span(pair[0].1..pair[1].1, frames))),
            ));
            let (lowest, position) = places[0];
            (state, depth) = (lowest, self.path.bottom);
            end = store.span(position..position, frames).end();
            if places.len() > tuning::DEEPEST_BRACKET {
                depth = 0;
            }
        }
        for frame in self.stack.frames[..depth].iter().rev().take(tuning::DEEPEST_BRACKET) {
            let span = Span::new(end.min(frame.start as usize), end);
            tokens.extend(token_before(state).map(|token| (token, span)));
            (state, end) = (frame.below, frame.previous_end as usize);
        }
        if is_plain {
            self.stack.toggle_history(self.top.position);
        }
        tokens
    }
}
