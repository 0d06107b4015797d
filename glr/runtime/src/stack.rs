//! The plain LR stack.
//!
//! A frame says where its symbol starts and what state lies under it; the state on top is in the
//! [`Cursor`]. So reducing a non-empty rule writes nothing: its first frame already describes the
//! new symbol. That also makes it cheap to go back to the last shift, which exact lists of expected
//! tokens need.

use alloc::vec::Vec;

use crate::{Span, StateId};

/// The start of one symbol on the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The state before the symbol.
    pub(crate) below: StateId,
    /// How many tokens stand before it.
    pub(crate) position: u32,
    /// The first byte of the token at `position`.
    pub(crate) start: u32,
    /// The byte after the token before that.
    pub(crate) previous_end: u32,
}

/// The top of the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub(crate) state: StateId,
    /// How many frames are in use. Those above keep their contents.
    pub(crate) depth: usize,
    /// How many tokens have been consumed.
    pub(crate) position: u32,
    /// The byte after the last of them.
    pub(crate) end: u32,
}

impl Cursor {
    pub(crate) fn initial(state: StateId) -> Self {
        Self { state, depth: 0, position: 0, end: 0 }
    }

    /// The frame of a symbol that begins here, with the next token at byte `start`.
    #[inline(always)]
    pub(crate) fn frame(self, start: usize) -> Frame {
        Frame {
            below: self.state,
            position: self.position,
            start: start as u32,
            previous_end: self.end,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Stack {
    pub(crate) frames: Vec<Frame>,
    /// What empty reductions have overwritten since the shift that led to `overwritten_at`.
    overwritten: Vec<(usize, Frame)>,
    overwritten_at: u32,
}

impl Stack {
    #[inline(always)]
    pub(crate) fn put(&mut self, depth: usize, frame: Frame) {
        match self.frames.get_mut(depth) {
            Some(slot) => *slot = frame,
            None => self.grow(frame),
        }
    }

    #[cold]
    fn grow(&mut self, frame: Frame) {
        self.frames.push(frame);
    }

    /// Puts the frame of an empty symbol where one of the last shift's stack may be.
    pub(crate) fn put_undoably(&mut self, depth: usize, frame: Frame) {
        if self.overwritten_at != frame.position {
            self.overwritten_at = frame.position;
            self.overwritten.clear();
        }
        let old = core::mem::replace(&mut self.frames[depth], frame);
        self.overwritten.push((depth, old));
    }

    pub(crate) fn forget_history(&mut self) {
        self.overwritten.clear();
    }

    /// Switches between the frames as the shift that led to `position` left them, and as they are.
    pub(crate) fn toggle_history(&mut self, position: u32) {
        if self.overwritten_at == position {
            self.overwritten.reverse();
            for (depth, frame) in &mut self.overwritten {
                core::mem::swap(&mut self.frames[*depth], frame);
            }
        }
    }
}

/// Where the symbols on the stack stand in the text, for an action's `@`.
#[derive(Clone, Copy, Debug)]
pub struct Places<'s> {
    pub(crate) frames: &'s [Frame],
    pub(crate) depth: usize,
    pub(crate) end: u32,
}

impl Places<'_> {
    /// The span of the top `length` symbols. An empty phrase stands just after the token before it.
    #[inline(always)]
    pub fn phrase(self, length: usize) -> Span {
        let start = if length == 0 { self.end } else { self.frames[self.depth - length].start };
        Span::new(start.min(self.end) as usize, self.end as usize)
    }

    /// The span of the symbol with `above` symbols over it, among the top `length`.
    #[inline(always)]
    pub fn symbol(self, above: usize, length: usize) -> Span {
        let index = self.depth - above;
        let end = if above == 0 { self.end } else { self.frames[index].previous_end };
        let start = self.frames[index - 1].start.min(end);
        Span::new(start as usize, end as usize).not_before(self.phrase(length).start())
    }
}
