//! The decision tree of the memo, as a hash table of its edges.

use alloc::vec;
use alloc::vec::Vec;

use super::ResultId;
use crate::{StateId, tuning};

/// A place in the tree. It says what to look at next, or that the fork has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Node(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    /// The kind of the next token.
    Token,
    /// The next lower symbol of the plain stack.
    Symbol,
    /// Nothing is left to ask.
    None(ResultId),
}

impl Node {
    const VACANT: Self = Self(u32::MAX);

    /// Where the forks of a state begin.
    #[inline(always)]
    pub(super) fn root(state: StateId) -> Self {
        Self((state.index() as u32) << 2 | 2)
    }

    #[inline(always)]
    pub(super) fn question(self) -> Question {
        match self.0 & 3 {
            1 => Question::Symbol,
            3 => Question::None(ResultId::new(self.0 as usize >> 2)),
            _ => Question::Token,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    from: Node,
    answer: u32,
    to: Node,
}

const VACANT: Edge = Edge { from: Node::VACANT, answer: 0, to: Node::VACANT };

/// Open addressing, at most half full.
#[derive(Debug, Default)]
pub(super) struct Trie {
    slots: Vec<Edge>,
    edges: usize,
}

impl Trie {
    pub(super) fn len(&self) -> usize {
        self.edges
    }

    pub(super) fn clear(&mut self) {
        self.slots.fill(VACANT);
        self.edges = 0;
    }

    /// The index of an edge, or of the vacant slot where it belongs.
    #[inline(always)]
    fn slot(&self, from: Node, answer: u32) -> Option<(usize, Edge)> {
        let mut index = tuning::hash(u64::from(from.0) << 20 ^ u64::from(answer));
        loop {
            index &= self.slots.len().wrapping_sub(1);
            let edge = *self.slots.get(index)?;
            if edge.from == from && edge.answer == answer || edge.from == Node::VACANT {
                return Some((index, edge));
            }
            index += 1;
        }
    }

    #[inline(always)]
    pub(super) fn follow(&self, from: Node, answer: u32) -> Option<Node> {
        self.slot(from, answer).map(|(_, edge)| edge.to).filter(|&to| to != Node::VACANT)
    }

    /// Adds an edge to a new node, and returns that.
    pub(super) fn add(&mut self, from: Node, answer: u32, question: Question) -> Node {
        let to = Node(match question {
            Question::Token => self.edges << 2,
            Question::Symbol => self.edges << 2 | 1,
            Question::None(result) => result.index() << 2 | 3,
        } as u32);
        self.edges += 1;
        if 2 * self.edges > self.slots.len() {
            let larger = vec![VACANT; (2 * self.slots.len()).max(tuning::FEWEST_SLOTS)];
            let old = core::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|edge| edge.from != Node::VACANT).for_each(|it| self.put(it));
        }
        self.put(Edge { from, answer, to });
        to
    }

    fn put(&mut self, edge: Edge) {
        if let Some((index, old)) = self.slot(edge.from, edge.answer) {
            debug_assert_eq!(old.from, Node::VACANT, "an edge is added once");
            self.slots[index] = edge;
        }
    }
}
