//! Races, and the walkers in them.

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};
use onetree_runtime::index_type;

use super::network::PlaceId;
use super::stacks::{Likeness, StackId};
use crate::util::pool::Tokens;
use crate::util::rope::Rope;

index_type! {
    /// A race in some [`Races`].
    pub(super) struct RaceId
}

/// Where two walkers stand, after reading the same text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub(super) race: RaceId,
    pub(super) stacks: [StackId; 2],
    /// The tokens that may come next.
    pub(super) next: Tokens,
    pub(super) text: Rope,
}

impl Position {
    pub(super) fn with(mut self, side: usize, stack: StackId) -> Self {
        self.stacks[side] = stack;
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Course {
    /// Two phrases. It has an outcome whenever one of them ends.
    Phrases,
    /// The top of two readings, which have been alike up to one dot.
    Abreast(PlaceId),
    /// The top of two readings that differ, each at its dot. They must end together.
    Apart([PlaceId; 2]),
}

impl Course {
    pub(super) fn dots(self) -> Option<[PlaceId; 2]> {
        match self {
            Self::Phrases => None,
            Self::Abreast(dot) => Some([dot; 2]),
            Self::Apart(dots) => Some(dots),
        }
    }
}

/// One phrase of a race has ended.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    /// The side that has not, and what it has left. It is bound to read on.
    pub(super) behind: Option<(usize, StackId)>,
    pub(super) next: Tokens,
    pub(super) text: Rope,
}

/// Walkers that wait for the outcomes of a race.
#[derive(Clone, Copy, Debug)]
pub(super) struct Caller {
    /// Where they go on from, with what is left of a phrase on top.
    pub(super) resume: Position,
    /// Whether the race has their sides the other way round.
    pub(super) swapped: bool,
    /// Where they go on if both phrases end together.
    pub(super) on_tie: RaceId,
}

pub(super) struct Race {
    pub(super) course: Course,
    pub(super) callers: Vec<Caller>,
    pub(super) outcomes: Vec<Outcome>,
    /// How much longer than the least possible its first caller's text would be, less its own.
    pub(super) handicap: i64,
    pub(super) given_up: bool,
    /// The version of what is wanted, when that was last judged.
    pub(super) judged_at: u32,
    /// The next tokens with which each position has been put on the agenda.
    pub(super) visited: HashMap<[Likeness; 2], Tokens>,
    pub(super) reported: HashMap<Option<(usize, Likeness)>, Tokens>,
    /// The races that it has posed, and from where.
    pub(super) posed: HashSet<(RaceId, [Likeness; 2], bool)>,
}

#[derive(Default)]
pub(super) struct Races(Vec<Race>);

impl Races {
    pub(super) fn add(&mut self, course: Course, handicap: i64) -> RaceId {
        self.0.push(Race {
            course,
            callers: vec![],
            outcomes: vec![],
            handicap,
            given_up: false,
            judged_at: 0,
            visited: HashMap::new(),
            reported: HashMap::new(),
            posed: HashSet::new(),
        });
        RaceId::new(self.0.len() - 1)
    }

    /// Some races, and all that wait on them, however indirectly.
    pub(super) fn waiting_on(&self, mut pending: Vec<RaceId>) -> Vec<RaceId> {
        let mut waits = FixedBitSet::with_capacity(self.0.len());
        while let Some(id) = pending.pop() {
            if !waits.put(id.index()) {
                pending.extend(self[id].callers.iter().map(|caller| caller.resume.race));
            }
        }
        waits.ones().map(RaceId::new).collect()
    }
}

impl std::ops::Index<RaceId> for Races {
    type Output = Race;

    fn index(&self, id: RaceId) -> &Race {
        &self.0[id.index()]
    }
}

impl std::ops::IndexMut<RaceId> for Races {
    fn index_mut(&mut self, id: RaceId) -> &mut Race {
        &mut self.0[id.index()]
    }
}
