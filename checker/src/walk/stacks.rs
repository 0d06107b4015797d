//! What a walker has left to read, as shared stacks of frames.
//!
//! There are finitely many *folded* stacks: one that would grow past the depth has its two lowest
//! frames replaced by a *gap*. A gap stands for every pair of frames that it has ever replaced, so
//! folding adds strings and loses none. Only frames that were whole go into a gap, so brackets
//! stay matched.

use hashbrown::{HashMap, HashSet};
use onetree_runtime::index_type;

use super::network::{Network, PlaceId};
use super::pool::{Pool, Tokens};

index_type! {
    /// A stack in [`Stacks`].
    pub(super) struct StackId
}

index_type! {
    /// A gap in [`Stacks`].
    pub(super) struct GapId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Frame {
    At(PlaceId),
    /// At a place, and bound to read on from it. Only ever on top.
    Leaving(PlaceId),
    Gap(GapId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stack {
    /// The top frame and the stack below it.
    pub(super) top: Option<(Frame, StackId)>,
    /// The tokens that can come next, from the stack or after it.
    pub(super) next: Tokens,
    /// About how many tokens it takes to empty it.
    pub(super) distance: u32,
    /// Its folded form.
    pub(super) likeness: StackId,
    depth: u32,
    /// The stack with its two lowest frames in a gap, once that is known.
    squeezed: Option<StackId>,
}

/// What the frames of one gap have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Outline {
    first: Tokens,
    exit: Tokens,
    lowest: PlaceId,
}

impl Outline {
    fn blurred(self) -> Self {
        let exit = if self.exit == Tokens::NONE { Tokens::NONE } else { Tokens::ALL };
        Self { first: Tokens::ALL, exit, lowest: self.lowest }
    }
}

#[derive(Clone, Debug)]
struct Gap {
    outline: Outline,
    fillings: Vec<[Frame; 2]>,
}

/// Whether the walkers keep whole stacks, or their folded forms alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    Whole,
    Folded,
}

pub(super) struct Stacks<'a> {
    network: &'a Network,
    pub(super) pool: Pool,
    keep: Keep,
    depth: u32,
    stacks: Vec<Stack>,
    bases: HashMap<Tokens, StackId>,
    pushed: HashMap<(Frame, StackId), StackId>,
    gaps: Vec<Gap>,
    gap_of: HashMap<Outline, GapId>,
    filled: HashSet<[Frame; 2]>,
    /// Fillings that the walkers who are inside a gap have yet to hear of.
    pub(super) news: Vec<(GapId, [Frame; 2])>,
    frames: Vec<Frame>,
    /// At a depth of 1, which is 2 with blurred outlines.
    coarse: bool,
}

impl<'a> Stacks<'a> {
    pub(super) fn new(network: &'a Network, keep: Keep, depth: u32) -> Self {
        Self {
            network,
            pool: network.pool.clone(),
            keep,
            depth: depth.max(2),
            coarse: depth < 2,
            stacks: vec![],
            bases: HashMap::new(),
            pushed: HashMap::new(),
            gaps: vec![],
            gap_of: HashMap::new(),
            filled: HashSet::new(),
            news: vec![],
            frames: vec![],
        }
    }

    pub(super) fn get(&self, id: StackId) -> &Stack {
        &self.stacks[id.index()]
    }

    pub(super) fn len(&self) -> usize {
        self.stacks.len()
    }

    pub(super) fn fillings(&self, gap: GapId) -> &[[Frame; 2]] {
        &self.gaps[gap.index()].fillings
    }

    /// The empty stack, before one of some tokens.
    pub(super) fn base(&mut self, next: Tokens) -> StackId {
        *self.bases.entry(next).or_insert_with(|| {
            let likeness = StackId::new(self.stacks.len());
            self.stacks.push(Stack {
                top: None,
                next,
                distance: 0,
                likeness,
                depth: 0,
                squeezed: None,
            });
            likeness
        })
    }

    pub(super) fn push(&mut self, frame: Frame, below: StackId) -> StackId {
        if frame == Frame::At(PlaceId::DONE) {
            return below;
        }
        if let Some(&known) = self.pushed.get(&(frame, below)) {
            return known;
        }
        let folded_below = self.get(below).likeness;
        let roomy = if self.get(folded_below).depth < self.depth {
            folded_below
        } else {
            self.squeeze(folded_below)
        };
        let likeness = self.place_on(frame, roomy);
        if self.keep == Keep::Folded || roomy == below {
            self.pushed.insert((frame, below), likeness);
            return likeness;
        }
        let whole = self.place_on(frame, below);
        self.stacks[whole.index()].likeness = likeness;
        whole
    }

    /// Puts the frames of one stack on another.
    pub(super) fn graft(&mut self, mut upper: StackId, mut lower: StackId) -> StackId {
        while let Some((frame, below)) = self.get(upper).top {
            self.frames.push(frame);
            upper = below;
        }
        while let Some(frame) = self.frames.pop() {
            lower = self.push(frame, lower);
        }
        lower
    }

    fn place_on(&mut self, frame: Frame, below: StackId) -> StackId {
        if let Some(&known) = self.pushed.get(&(frame, below)) {
            return known;
        }
        let (under, outline) = (*self.get(below), self.outline(frame));
        let passing = self.pool.meet(outline.exit, under.next);
        let distance = match frame {
            Frame::At(place) => self.network.place(place).distance,
            Frame::Leaving(place) => self.network.place(place).distance.max(1),
            Frame::Gap(_) => u32::from(outline.exit == Tokens::NONE),
        };
        let id = StackId::new(self.stacks.len());
        self.stacks.push(Stack {
            top: Some((frame, below)),
            next: self.pool.join(outline.first, passing),
            distance: distance.saturating_add(under.distance),
            likeness: id,
            depth: under.depth + 1,
            squeezed: None,
        });
        self.pushed.insert((frame, below), id);
        id
    }

    /// Recurses no deeper than a folded stack is.
    fn squeeze(&mut self, id: StackId) -> StackId {
        let stack = *self.get(id);
        let (None, Some((upper, below))) = (stack.squeezed, stack.top) else {
            return stack.squeezed.unwrap_or(id);
        };
        let (frame, below) = match self.get(below).top {
            Some((lower, base)) if stack.depth == 2 => (Frame::Gap(self.gap([upper, lower])), base),
            _ => (upper, self.squeeze(below)),
        };
        let squeezed = self.place_on(frame, below);
        self.stacks[id.index()].squeezed = Some(squeezed);
        squeezed
    }

    fn gap(&mut self, filling: [Frame; 2]) -> GapId {
        let [upper, lower] = filling.map(|frame| self.outline(frame));
        let passing = self.pool.meet(upper.exit, lower.first);
        let outline = Outline {
            first: self.pool.join(upper.first, passing),
            exit: self.pool.meet(upper.exit, lower.exit),
            lowest: lower.lowest,
        };
        let outline = if self.coarse { outline.blurred() } else { outline };
        let gap = *self.gap_of.entry(outline).or_insert_with(|| {
            self.gaps.push(Gap { outline, fillings: vec![] });
            GapId::new(self.gaps.len() - 1)
        });
        if self.keep == Keep::Folded && self.filled.insert(filling) {
            self.gaps[gap.index()].fillings.push(filling);
            self.news.push((gap, filling));
        }
        gap
    }

    fn outline(&self, frame: Frame) -> Outline {
        let (lowest, may_stop) = match frame {
            Frame::At(place) => (place, true),
            Frame::Leaving(place) => (place, false),
            Frame::Gap(gap) => return self.gaps[gap.index()].outline,
        };
        let place = self.network.place(lowest);
        Outline {
            first: place.first,
            exit: if may_stop { place.exit } else { Tokens::NONE },
            lowest,
        }
    }
}
