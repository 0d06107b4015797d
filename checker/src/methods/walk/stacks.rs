//! What a walker has left to read, as shared stacks of frames.

use onetree_runtime::index_type;

use super::network::{Network, PlaceId};
use crate::util::pool::{Pool, Tokens};

index_type! {
    /// A stack in some [`Stacks`].
    pub(super) struct StackId
}

index_type! {
    /// Some frames of a folded stack.
    pub(super) struct GapId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Frame {
    At(PlaceId),
    /// At a place, and bound to read on from it. Only ever on top.
    Leaving(PlaceId),
    Gap(GapId),
}

/// The walk goes on from only one of the stacks that have this in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Likeness(pub(super) u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct Stack {
    /// The top frame and the stack below it.
    pub(super) top: Option<(Frame, StackId)>,
    /// The tokens that can come next, from the stack or after it.
    pub(super) next: Tokens,
    /// About how many tokens it takes to empty it.
    pub(super) distance: u32,
    /// The place of its lowest frame, and for the empty stack [`PlaceId::DONE`].
    pub(super) lowest: PlaceId,
    pub(super) likeness: Likeness,
}

impl Stack {
    /// Its lowest place, once something with another lowest place is put on it.
    pub(super) fn lowest_under(&self, upper: PlaceId) -> PlaceId {
        if self.top.is_some() { self.lowest } else { upper }
    }
}

/// What the walk can tell of some frames without looking into them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    pub(super) first: Tokens,
    pub(super) exit: Tokens,
    pub(super) lowest: PlaceId,
}

impl Outline {
    pub(super) fn of(network: &Network, place: PlaceId, frame: Frame) -> Self {
        let exit = if frame == Frame::At(place) { network.place(place).exit } else { Tokens::NONE };
        Self { first: network.place(place).first, exit, lowest: place }
    }

    /// The tokens that can come first, given those that can come after it.
    pub(super) fn before(self, next: Tokens, pool: &mut Pool) -> Tokens {
        let passing = pool.meet(self.exit, next);
        pool.join(self.first, passing)
    }
}

/// A way to keep the number of stacks finite.
pub(super) trait Stacks {
    /// Whether the walk covers every input. If not, each of its texts is a true common phrase.
    const COVERS_ALL: bool;

    fn get(&self, id: StackId) -> &Stack;

    /// The work that it has done since it was last asked.
    fn take_steps(&mut self) -> usize;

    /// The empty stack, before one of some tokens.
    fn base(&mut self, next: Tokens) -> StackId;

    /// Pushes a frame that has something left to read or to check.
    fn place_on(&mut self, frame: Frame, below: StackId, pool: &mut Pool) -> StackId;

    /// The likeness that [`Self::graft`] would give.
    fn likeness_of_graft(&mut self, upper: StackId, lower: StackId, pool: &mut Pool) -> Likeness;

    /// The likeness of what a query has left of a phrase.
    fn likeness_of_answer(&self, id: StackId) -> Likeness {
        self.get(id).likeness
    }

    /// The pairs of frames that a gap stands for.
    fn fillings(&self, _gap: GapId) -> &[[Frame; 2]] {
        &[]
    }

    /// A filling that the walkers who are inside its gap have yet to hear of.
    fn take_news(&mut self) -> Option<(GapId, [Frame; 2])> {
        None
    }

    fn push(&mut self, frame: Frame, below: StackId, pool: &mut Pool) -> StackId {
        if frame == Frame::At(PlaceId::DONE) { below } else { self.place_on(frame, below, pool) }
    }

    /// The frames of a stack, from the top.
    fn frames(&self, id: StackId) -> impl Iterator<Item = Frame> {
        std::iter::successors(self.get(id).top, |&(_, below)| self.get(below).top)
            .map(|(frame, _)| frame)
    }

    /// Puts the frames of one stack on another.
    fn graft(&mut self, upper: StackId, lower: StackId, pool: &mut Pool) -> StackId {
        let frames: smallvec::SmallVec<[Frame; 16]> = self.frames(upper).collect();
        frames.into_iter().rev().fold(lower, |below, frame| self.place_on(frame, below, pool))
    }
}
