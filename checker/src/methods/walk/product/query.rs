//! Queries, and the walkers in them.

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};
use onetree_runtime::index_type;

use crate::methods::walk::network::PlaceId;
use crate::methods::walk::stacks::{Likeness, StackId};
use crate::util::pool::Tokens;
use crate::util::rope::Rope;

index_type! {
    /// A query in some [`Queries`].
    pub(super) struct QueryId
}

/// Where two walkers stand, after reading the same text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub(super) query: QueryId,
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
pub(super) enum Question {
    /// Two phrases. It has an answer whenever one of them ends.
    Phrases,
    /// The top of two readings, which have been alike up to one dot.
    Aligned(PlaceId),
    /// The top of two readings that differ, each at its dot. They must end together.
    Apart([PlaceId; 2]),
}

impl Question {
    pub(super) fn dots(self) -> Option<[PlaceId; 2]> {
        match self {
            Self::Phrases => None,
            Self::Aligned(dot) => Some([dot; 2]),
            Self::Apart(dots) => Some(dots),
        }
    }
}

/// One phrase of a query has ended.
#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    /// The side that has not, and what it has left. It is bound to read on.
    pub(super) behind: Option<(usize, StackId)>,
    pub(super) next: Tokens,
    pub(super) text: Rope,
}

/// Walkers that wait for the answers of a query.
#[derive(Clone, Copy, Debug)]
pub(super) struct Caller {
    /// Where they go on from, with what is left of a phrase on top.
    pub(super) resume: Position,
    /// Whether the query has their sides the other way round.
    pub(super) swapped: bool,
    /// Where they go on if both phrases end together.
    pub(super) on_tie: QueryId,
}

pub(super) struct Query {
    pub(super) question: Question,
    pub(super) callers: Vec<Caller>,
    pub(super) answers: Vec<Answer>,
    /// How much longer than the least possible its first caller's text would be, less its own.
    pub(super) outside_cost: i64,
    pub(super) given_up: bool,
    /// The version of what is wanted, when that was last judged.
    pub(super) judged_at: u32,
    /// The next tokens with which each position has been put on the agenda.
    pub(super) visited: HashMap<[Likeness; 2], Tokens>,
    pub(super) reported: HashMap<Option<(usize, Likeness)>, Tokens>,
    /// The queries that it has posed, and from where.
    pub(super) posed: HashSet<(QueryId, [Likeness; 2], bool)>,
}

#[derive(Default)]
pub(super) struct Queries(Vec<Query>);

impl Queries {
    pub(super) fn add(&mut self, question: Question, outside_cost: i64) -> QueryId {
        self.0.push(Query {
            question,
            callers: vec![],
            answers: vec![],
            outside_cost,
            given_up: false,
            judged_at: 0,
            visited: HashMap::new(),
            reported: HashMap::new(),
            posed: HashSet::new(),
        });
        QueryId::new(self.0.len() - 1)
    }

    /// Some queries, and all that wait on them, however indirectly.
    pub(super) fn waiting_on(&self, mut pending: Vec<QueryId>) -> Vec<QueryId> {
        let mut waits = FixedBitSet::with_capacity(self.0.len());
        while let Some(id) = pending.pop() {
            if !waits.put(id.index()) {
                pending.extend(self[id].callers.iter().map(|caller| caller.resume.query));
            }
        }
        waits.ones().map(QueryId::new).collect()
    }
}

impl std::ops::Index<QueryId> for Queries {
    type Output = Query;

    fn index(&self, id: QueryId) -> &Query {
        &self.0[id.index()]
    }
}

impl std::ops::IndexMut<QueryId> for Queries {
    fn index_mut(&mut self, id: QueryId) -> &mut Query {
        &mut self.0[id.index()]
    }
}
