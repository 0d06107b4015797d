//! What a left-corner parser has yet to read, as numbered stacks of bounded depth.

use std::collections::BTreeSet;

use onetree_runtime::index_type;

use crate::grammar::refined::{Part, ProductionId, VariantId};
use crate::tuning::weights::DEEPEST_STACK;
use crate::util::collections::Interner;

/// The rest of one phrase, whose variant is the `goal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Frame {
    /// The whole of a part, which is not to be empty.
    Begin(Part),
    /// The rest of a production on the goal's left edge, and then all that is above it.
    Within { goal: VariantId, production: ProductionId, dot: usize },
    /// All that is above a part on the goal's left edge.
    Above { goal: VariantId, part: Part },
    /// Any number of the frames of a set, in any order.
    Gap(u32),
}

index_type! {
    /// A list of frames, the outermost first.
    pub(super) struct Stack
}

impl Stack {
    pub(super) const EMPTY: Self = Self::new(0);
}

pub(super) struct Stacks {
    lists: Interner<Vec<Frame>>,
    gaps: Interner<BTreeSet<Frame>>,
}

impl Stacks {
    pub(super) fn new() -> Self {
        let mut lists = Interner::default();
        lists.intern(Vec::new());
        Self { lists, gaps: Interner::default() }
    }

    pub(super) fn frames(&self, stack: Stack) -> &[Frame] {
        &self.lists[stack.index() as u32]
    }

    pub(super) fn has_gap(&self, stack: Stack) -> bool {
        self.frames(stack).iter().any(|frame| matches!(frame, Frame::Gap(_)))
    }

    pub(super) fn gap(&self, set: u32) -> &BTreeSet<Frame> {
        &self.gaps[set]
    }

    /// The stack of some frames. If they are too many, those just above the outermost become a gap.
    pub(super) fn add(&mut self, mut frames: Vec<Frame>) -> Stack {
        if let Some(excess @ 1..) = frames.len().checked_sub(DEEPEST_STACK) {
            let mut set = BTreeSet::new();
            for frame in frames.drain(1..excess + 2) {
                match frame {
                    Frame::Gap(earlier) => set.extend(self.gap(earlier)),
                    _ => _ = set.insert(frame),
                }
            }
            frames.insert(1, Frame::Gap(self.gaps.intern(set)));
        }
        Stack::new(self.lists.intern(frames) as usize)
    }
}
