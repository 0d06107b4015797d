//! Stacks that keep every frame, for the search.
//!
//! Two are alike if they agree in their top few frames and their lowest. That is told by a hash:
//! a collision can only make the search miss a witness.

use super::network::{Network, PlaceId};
use super::stacks::{Frame, Likeness, Outline, Stack, StackId, Stacks};
use crate::tuning::cost;
use crate::util::pool::{Pool, Tokens};

pub(super) struct WholeStacks<'a> {
    network: &'a Network,
    /// How many frames from the top count towards a likeness.
    depth: usize,
    stacks: Vec<Stack>,
    steps: usize,
}

impl<'a> WholeStacks<'a> {
    pub(super) fn new(network: &'a Network, depth: u32) -> Self {
        Self { network, depth: depth as usize, stacks: vec![], steps: 0 }
    }

    fn likeness(&self, frames: impl Iterator<Item = Frame>, lowest: PlaceId) -> Likeness {
        let mix = |hash: u64, number: usize| {
            (hash.rotate_left(23) ^ number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let seed = mix(0, 1 + lowest.index());
        let hash = frames.take(self.depth).fold(seed, |hash, frame| match frame {
            Frame::At(place) => mix(hash, 2 * place.index()),
            Frame::Leaving(place) => mix(hash, 2 * place.index() + 1),
            Frame::Gap(_) => hash,
        });
        Likeness((hash >> 32) as u32)
    }

    fn add(&mut self, stack: Stack) -> StackId {
        self.steps += 1 + cost::scan(self.depth);
        self.stacks.push(stack);
        StackId::new(self.stacks.len() - 1)
    }
}

impl Stacks for WholeStacks<'_> {
    const COVERS_ALL: bool = false;

    fn get(&self, id: StackId) -> &Stack {
        &self.stacks[id.index()]
    }

    fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }

    fn base(&mut self, next: Tokens) -> StackId {
        self.add(Stack {
            top: None,
            next,
            distance: 0,
            lowest: PlaceId::DONE,
            likeness: Likeness(0),
        })
    }

    fn place_on(&mut self, frame: Frame, below: StackId, pool: &mut Pool) -> StackId {
        let (Frame::At(place) | Frame::Leaving(place)) = frame else { return below };
        let lowest = self.get(below).lowest_under(place);
        let distance = self.network.place(place).distance.max(u32::from(frame != Frame::At(place)));
        let stack = Stack {
            top: Some((frame, below)),
            next: Outline::of(self.network, place, frame).before(self.get(below).next, pool),
            distance: distance.saturating_add(self.get(below).distance),
            lowest,
            likeness: self.likeness([frame].into_iter().chain(self.frames(below)), lowest),
        };
        self.add(stack)
    }

    /// The lowest frame is the caller's, once this is grafted.
    fn likeness_of_answer(&self, id: StackId) -> Likeness {
        self.likeness(self.frames(id), PlaceId::DONE)
    }

    fn likeness_of_graft(&mut self, upper: StackId, lower: StackId, _: &mut Pool) -> Likeness {
        self.steps += cost::scan(self.depth);
        self.likeness(
            self.frames(upper).chain(self.frames(lower)),
            self.get(lower).lowest_under(self.get(upper).lowest),
        )
    }
}
