//! The plain LR stack.
//!
//! A frame says where its symbol starts and what state lies under it; the state on top is in the
//! [`Cursor`]. So reducing a non-empty rule writes nothing: its first frame already describes the
//! new symbol. That also makes it cheap to go back to the last shift, which exact lists of expected
//! tokens need.

use alloc::vec::Vec;

use crate::StateId;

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

    #[inline(always)]
    pub(crate) fn shifted(self) -> Shifted {
        Shifted { state: self.state, depth: self.depth }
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

/// The state and depth that the last shift left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shifted {
    pub(crate) state: StateId,
    pub(crate) depth: usize,
}

/// A symbol that is held off the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Held {
    frame: Frame,
    /// The position and the byte at which it ends.
    position: u32,
    end: u32,
}

impl Held {
    pub(crate) fn new(frame: Frame, after: Cursor) -> Self {
        Self { frame, position: after.position, end: after.end }
    }

    /// The top of the stack without it, where it stood at `depth`.
    pub(crate) fn before(self, depth: usize) -> Cursor {
        let Frame { below, position, previous_end, .. } = self.frame;
        Cursor { state: below, depth, position, end: previous_end }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Stack {
    pub(crate) frames: Vec<Frame>,
    /// What has been overwritten since the shift that led to `overwritten_at`.
    overwritten: Vec<(usize, Frame)>,
    overwritten_at: u32,
}

impl Stack {
    #[inline(always)]
    pub(crate) fn put(&mut self, depth: usize, frame: Frame) {
        debug_assert!(depth <= self.frames.len(), "the stack has no gaps");
        let slot = match self.frames.get_mut(depth) {
            Some(slot) => slot,
            None => self.grow(),
        };
        *slot = frame;
    }

    #[inline]
    pub(crate) fn push_held(&mut self, top: Cursor, Held { frame, position, end }: Held) -> Cursor {
        self.put(top.depth, frame);
        Cursor { depth: top.depth + 1, position, end, ..top }
    }

    /// It takes no frame, which would then pass through memory on every shift, and stall it.
    #[cold]
    fn grow(&mut self) -> &mut Frame {
        let depth = self.frames.len();
        self.frames.push(Cursor::initial(StateId::new(0)).frame(0));
        &mut self.frames[depth]
    }

    /// Puts a frame where one of the last shift's stack may be.
    #[inline]
    pub(crate) fn put_undoably(&mut self, depth: usize, frame: Frame) {
        if self.overwritten_at != frame.position {
            self.overwritten_at = frame.position;
            self.overwritten.clear();
        }
        self.overwritten.push((depth, self.frames.get(depth).map_or(frame, |&old| old)));
        self.put(depth, frame);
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
