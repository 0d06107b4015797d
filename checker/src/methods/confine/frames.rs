//! The frames found so far, with who calls each and how it can be left.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use hashbrown::HashMap;
use onetree_runtime::{Symbol, TokenKind};

use super::branch::{Branch, Branches};
use super::facts::{FactId, FrameId};
use super::quotient::ClassId;
use super::trail::TrailId;
use crate::tuning::cost;
use crate::util::pool::Tokens;

pub(super) struct Frame {
    pub(super) states: [ClassId; 2],
    pub(super) callers: Vec<Caller>,
    pub(super) exits: Vec<FactId>,
}

/// Two ready branches that have entered a frame.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub(super) fact: FactId,
    /// With their gaps joined over the tokens.
    pub(super) branches: [Branch; 2],
    pub(super) shift: Shift,
    pub(super) trail: TrailId,
}

/// The tokens that take two states into one frame.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub(super) tokens: Tokens,
    pub(super) frame: FrameId,
    /// Whether the frame has the two runs the other way round.
    pub(super) is_swapped: bool,
    /// Whether it is made already, so that the frame's states are new on the stacks. If not, they
    /// are the caller's own top states, and the frame makes it.
    pub(super) is_made: bool,
}

pub(super) struct Frames {
    /// The shared ones come first, in the order of their states.
    frames: Vec<Frame>,
    shared_count: usize,
    /// By the states, the lower first, and the tokens that they have yet to shift.
    ids: HashMap<([ClassId; 2], Option<Tokens>), FrameId>,
    shifts: HashMap<[ClassId; 2], Arc<[Shift]>>,
    /// The place of each caller in its frame's list.
    calls: HashMap<(FactId, FrameId, bool), u32>,
}

impl Frames {
    pub(super) fn new(class_count: usize) -> Self {
        Self {
            frames: (0..class_count).map(|state| Frame::new([ClassId::new(state); 2])).collect(),
            shared_count: class_count,
            ids: HashMap::new(),
            shifts: HashMap::new(),
            calls: HashMap::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn bytes(&self) -> usize {
        96 * self.calls.len() + 128 * (self.frames.len() + self.shifts.len())
    }

    pub(super) fn shared(state: ClassId) -> FrameId {
        FrameId::new(state.index())
    }

    pub(super) fn is_shared(&self, frame: FrameId) -> bool {
        frame.index() < self.shared_count
    }

    /// The frame in which two top states shift one of some tokens.
    pub(super) fn before_shift(&mut self, tops: [ClassId; 2], tokens: Tokens) -> Shift {
        let frame = self.intern(tops, Some(tokens));
        Shift { tokens, frame, is_swapped: tops[0] > tops[1], is_made: false }
    }

    /// The frames that two top states can shift into.
    pub(super) fn shifts(&mut self, tops: [ClassId; 2], sets: &mut Branches) -> Arc<[Shift]> {
        if let Some(known) = self.shifts.get(&tops) {
            return known.clone();
        }
        let Branches { quotient, tokens, steps, .. } = sets;
        let common = tokens.meet(quotient.shifts(tops[0]), quotient.shifts(tops[1]));
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for token in tokens.get(common).ones().map(TokenKind::new) {
            let target = |top| quotient.target(top, Symbol::Token(token)).expect("it is shifted");
            groups.entry(tops.map(target)).or_default().push(token);
        }
        let shift = |([one, other], own): ([ClassId; 2], Vec<_>)| {
            *steps += cost::RECORD + own.len();
            let frame =
                if one == other { Self::shared(one) } else { self.intern([one, other], None) };
            Shift { tokens: tokens.of(own), frame, is_swapped: one > other, is_made: true }
        };
        let shifts: Arc<[Shift]> = groups.into_iter().map(shift).collect();
        self.shifts.insert(tops, shifts.clone());
        shifts
    }

    /// Lists a caller, and gives it as it now stands unless all that was known.
    pub(super) fn enter(&mut self, new: Caller, sets: &mut Branches) -> Option<Caller> {
        sets.steps += cost::ENTRY;
        let callers = &mut self.frames[new.shift.frame.index()].callers;
        let key = (new.fact, new.shift.frame, new.shift.is_swapped);
        let place = *self.calls.entry(key).or_insert(callers.len() as u32) as usize;
        let Some(caller) = callers.get_mut(place) else {
            callers.push(new);
            return Some(new);
        };
        let mut is_news = sets.tokens.grow(&mut caller.shift.tokens, new.shift.tokens);
        for (known, own) in caller.branches.iter_mut().zip(new.branches) {
            is_news |= sets.gaps.pool.grow(&mut known.gap, own.gap);
        }
        is_news.then_some(*caller)
    }

    fn intern(&mut self, mut states: [ClassId; 2], to_shift: Option<Tokens>) -> FrameId {
        states.sort_unstable();
        *self.ids.entry((states, to_shift)).or_insert_with(|| {
            self.frames.push(Frame::new(states));
            FrameId::new(self.frames.len() - 1)
        })
    }
}

impl Frame {
    fn new(states: [ClassId; 2]) -> Self {
        Self { states, callers: vec![], exits: vec![] }
    }
}

impl Index<FrameId> for Frames {
    type Output = Frame;

    fn index(&self, id: FrameId) -> &Frame {
        &self.frames[id.index()]
    }
}

impl IndexMut<FrameId> for Frames {
    fn index_mut(&mut self, id: FrameId) -> &mut Frame {
        &mut self.frames[id.index()]
    }
}
