//! Stacks of bounded depth, for the proof.
//!
//! A stack that would grow past the depth has its two lowest frames replaced by a *gap*. A gap
//! stands for every pair of frames that it has ever replaced, so folding adds strings and loses
//! none.

use hashbrown::HashMap;

use super::network::{Network, PlaceId};
use super::stacks::{Frame, GapId, Likeness, Outline, Stack, StackId, Stacks};
use crate::tuning::cost;
use crate::util::pool::{Pool, Tokens};

struct Folded {
    stack: Stack,
    depth: u32,
    /// The stack with its two lowest frames in a gap, once that is known.
    squeezed: Option<StackId>,
}

struct Gap {
    /// What its fillings have in common.
    outline: Outline,
    fillings: Vec<[Frame; 2]>,
}

pub(super) struct FoldedStacks<'a> {
    network: &'a Network,
    /// At least 2.
    depth: u32,
    stacks: Vec<Folded>,
    bases: HashMap<Tokens, StackId>,
    pushed: HashMap<(Frame, StackId), StackId>,
    gaps: Vec<Gap>,
    gap_of_outline: HashMap<Outline, GapId>,
    gap_of_filling: HashMap<[Frame; 2], GapId>,
    news: Vec<(GapId, [Frame; 2])>,
    steps: usize,
}

impl<'a> FoldedStacks<'a> {
    pub(super) fn new(network: &'a Network, depth: u32) -> Self {
        Self {
            network,
            depth: depth.max(2),
            stacks: vec![],
            bases: HashMap::new(),
            pushed: HashMap::new(),
            gaps: vec![],
            gap_of_outline: HashMap::new(),
            gap_of_filling: HashMap::new(),
            news: vec![],
            steps: 0,
        }
    }

    fn add(&mut self, top: Option<(Frame, StackId)>, next: Tokens, depth: u32) -> StackId {
        debug_assert!(depth <= self.depth, "folding keeps the stacks finite");
        let likeness = Likeness(self.stacks.len() as u32);
        let lowest = top.map_or(PlaceId::DONE, |(frame, below)| {
            self.get(below).lowest_under(self.outline(frame).lowest)
        });
        self.stacks.push(Folded {
            stack: Stack { top, next, distance: 0, lowest, likeness },
            depth,
            squeezed: None,
        });
        self.steps += cost::RECORD;
        StackId::new(self.stacks.len() - 1)
    }

    /// Recurses no deeper than a folded stack is.
    fn squeeze(&mut self, id: StackId, pool: &mut Pool) -> StackId {
        let Folded { stack, depth, squeezed } = self.stacks[id.index()];
        let (None, Some((upper, below))) = (squeezed, stack.top) else {
            return squeezed.unwrap_or(id);
        };
        let (frame, below) = match self.get(below).top {
            Some((lower, base)) if depth == 2 => (Frame::Gap(self.gap([upper, lower], pool)), base),
            _ => (upper, self.squeeze(below, pool)),
        };
        let squeezed = self.place_on(frame, below, pool);
        self.stacks[id.index()].squeezed = Some(squeezed);
        squeezed
    }

    fn gap(&mut self, filling: [Frame; 2], pool: &mut Pool) -> GapId {
        if let Some(&known) = self.gap_of_filling.get(&filling) {
            return known;
        }
        let [upper, lower] = filling.map(|frame| self.outline(frame));
        let outline = Outline {
            first: upper.before(lower.first, pool),
            exit: pool.meet(upper.exit, lower.exit),
            lowest: lower.lowest,
        };
        let gap = *self.gap_of_outline.entry(outline).or_insert_with(|| {
            self.gaps.push(Gap { outline, fillings: vec![] });
            GapId::new(self.gaps.len() - 1)
        });
        self.steps += cost::RECORD;
        self.gap_of_filling.insert(filling, gap);
        self.gaps[gap.index()].fillings.push(filling);
        self.news.push((gap, filling));
        gap
    }

    fn outline(&self, frame: Frame) -> Outline {
        match frame {
            Frame::At(place) | Frame::Leaving(place) => Outline::of(self.network, place, frame),
            Frame::Gap(gap) => self.gaps[gap.index()].outline,
        }
    }
}

impl Stacks for FoldedStacks<'_> {
    const COVERS_ALL: bool = true;

    fn get(&self, id: StackId) -> &Stack {
        &self.stacks[id.index()].stack
    }

    fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }

    fn base(&mut self, next: Tokens) -> StackId {
        let base = self.bases.get(&next).copied().unwrap_or_else(|| self.add(None, next, 0));
        self.bases.insert(next, base);
        base
    }

    fn place_on(&mut self, frame: Frame, below: StackId, pool: &mut Pool) -> StackId {
        self.steps += 1;
        if let Some(&known) = self.pushed.get(&(frame, below)) {
            return known;
        }
        let depth = self.stacks[below.index()].depth;
        let id = if depth < self.depth {
            let next = self.outline(frame).before(self.get(below).next, pool);
            self.add(Some((frame, below)), next, depth + 1)
        } else {
            let roomy = self.squeeze(below, pool);
            self.place_on(frame, roomy, pool)
        };
        self.pushed.insert((frame, below), id);
        id
    }

    fn likeness_of_graft(&mut self, upper: StackId, lower: StackId, pool: &mut Pool) -> Likeness {
        let grafted = self.graft(upper, lower, pool);
        self.get(grafted).likeness
    }

    fn fillings(&self, gap: GapId) -> &[[Frame; 2]] {
        &self.gaps[gap.index()].fillings
    }

    fn take_news(&mut self) -> Option<(GapId, [Frame; 2])> {
        self.news.pop()
    }
}
