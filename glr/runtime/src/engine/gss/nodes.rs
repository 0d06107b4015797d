//! The forest nodes of one level, by the vertex at which they start.
//!
//! A forest node belongs to that vertex. Precedence can allow a phrase in one state and forbid it
//! in another, so sharing by symbol and range alone would add trees.
//!
//! A phrase goes straight to the top of its [chain](crate::engine::moves), and is filed under the
//! state that it reaches there. Two chains from one vertex that meet have the same top, so the second
//! finds the first, and both then get nodes up to where they meet.

use super::level::{Level, Stamped};
use super::{NIL, VertexId};
use crate::engine::moves::Context;
use crate::forest::store::{Alt, Part, Ref};
use crate::tables::Cell;
use crate::{NonterminalId, RuleId, StateId, tuning};

/// What tells apart the nodes between two vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NodeKey {
    /// The state after a phrase, or the rule of a suffix.
    owner: u32,
    /// How many symbols of the rule stand before a suffix.
    dot: u32,
}

impl NodeKey {
    fn phrase(after: StateId) -> Self {
        Self { owner: after.index() as u32, dot: 0 }
    }

    fn suffix(rule: RuleId, dot: u32) -> Self {
        debug_assert!(dot > 0);
        Self { owner: rule.index() as u32, dot }
    }

    pub(super) fn is_phrase(self) -> bool {
        self.dot == 0
    }
}

/// A node that starts at some vertex and ends at this level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) key: NodeKey,
    pub(super) node: u32,
    /// The left side of the node's rules.
    nonterminal: NonterminalId,
    /// The next entry of the same vertex.
    next: u32,
}

impl Level<'_> {
    /// Adds an alternative to a suffix that starts at the vertex `id`. Returns that if it is new.
    #[inline(always)]
    pub(super) fn add_suffix(&mut self, alt: Alt, dot: u32, id: VertexId) -> Option<Ref> {
        let key = NodeKey::suffix(alt.rule, dot);
        if let Some(entry) = self.find(key, id) {
            self.fork.scratch.sealer.add(entry, alt);
            return None;
        }
        let (_, start) = self.fork.place(id, self.base.frames);
        let node = self.store.add_node(alt, start..self.position);
        self.file(key, node, self.rows.shape(alt.rule).0, id);
        Some(Ref::to(Part::Suffix(node)))
    }

    /// Ends a reduction at the vertex `id`. Returns a new phrase, with the state that it leads to.
    #[inline(always)]
    pub(super) fn add_phrase(&mut self, alt: Alt, id: VertexId) -> Option<(StateId, Ref)> {
        let (lhs, _) = self.rows.shape(alt.rule);
        let (below, start) = self.fork.place(id, self.base.frames);
        let state = match &mut self.moves {
            Some(moves) => {
                let found = moves.get(Context::of_phrase(below, lhs), self.token);
                (found.cell != Cell::ERROR).then_some(found.state)?
            }
            None => self.rows.goto(below, lhs),
        };
        let key = NodeKey::phrase(state);
        let Some(entry) = self.find(key, id) else {
            let node = self.store.add_node(alt, start..self.position);
            self.file(key, node, lhs, id);
            return Some((state, Ref::to(Part::Phrase(node))));
        };
        if self.fork.scratch.entries[entry].nonterminal == lhs {
            self.fork.scratch.sealer.add(entry, alt);
        } else {
            self.join_chain(entry, alt, id);
        }
        None
    }

    /// Adds a phrase whose chain ends where that of the entry `top` does.
    #[inline(never)]
    fn join_chain(&mut self, mut top: usize, mut alt: Alt, id: VertexId) {
        let (below, start) = self.fork.place(id, self.base.frames);
        let mut nonterminal = self.rows.shape(alt.rule).0;
        let end = self.fork.scratch.entries[top].key;
        let mut passed = core::mem::take(&mut self.fork.scratch.chain);
        passed.clear();
        passed.extend(core::iter::successors(Some(nonterminal), |&lower| {
            let is_top = NodeKey::phrase(self.rows.goto(below, lower)) == end;
            (!is_top).then(|| self.rule_above(below, lower).1)
        }));
        while !passed.contains(&self.fork.scratch.entries[top].nonterminal) {
            top = self.raise(top, id);
        }
        self.fork.scratch.chain = passed;

        let entry = loop {
            if nonterminal == self.fork.scratch.entries[top].nonterminal {
                break top;
            }
            let key = NodeKey::phrase(self.rows.goto(below, nonterminal));
            if let Some(entry) = self.find(key, id) {
                break entry;
            }
            self.steps += 1;
            let node = self.store.add_node(alt, start..self.position);
            self.file(key, node, nonterminal, id);
            let (rule, lhs) = self.rule_above(below, nonterminal);
            (alt, nonterminal) = (Alt::unit(rule, node), lhs);
        };
        self.fork.scratch.sealer.add(entry, alt);
    }

    /// Gives the next rule of a chain a node, and returns its entry. It takes the place of the node
    /// below, to which edges and alternatives already point.
    fn raise(&mut self, top: usize, id: VertexId) -> usize {
        self.steps += 1;
        let (below, _) = self.fork.place(id, self.base.frames);
        let Entry { key, node, nonterminal, .. } = self.fork.scratch.entries[top];
        let (rule, lhs) = self.rule_above(below, nonterminal);
        let lower = &mut self.fork.scratch.entries[top];
        lower.node = self.store.put_above(node as usize, rule) as u32;
        lower.key = NodeKey::phrase(self.rows.goto(below, nonterminal));
        self.file(key, node as usize, lhs, id);
        self.fork.scratch.entries.len() - 1
    }

    /// The rule that follows a phrase in the middle of a chain, and its left side.
    fn rule_above(&self, below: StateId, phrase: NonterminalId) -> (RuleId, NonterminalId) {
        let cell = self.rows.cell(self.rows.goto(below, phrase), self.token);
        let rule = cell.reduction().expect("a chain goes on up to its top");
        (rule, self.rows.shape(rule).0)
    }

    #[inline(always)]
    fn find(&mut self, key: NodeKey, id: VertexId) -> Option<usize> {
        let scratch = &self.fork.scratch;
        let head = scratch.by_vertex.get(id.index()).filter(|head| head.stamp == scratch.stamp)?;
        let (mut next, mut passed) = (head.value as usize, 0);
        while let Some(entry) = scratch.entries.get(next) {
            if entry.key == key {
                return Some(next);
            }
            (next, passed) = (entry.next as usize, passed + 1);
        }
        self.steps += passed / tuning::NODES_SEARCHED_PER_STEP;
        None
    }

    #[inline(always)]
    fn file(&mut self, key: NodeKey, node: usize, nonterminal: NonterminalId, id: VertexId) {
        let scratch = &mut self.fork.scratch;
        if scratch.by_vertex.len() <= id.index() {
            scratch.by_vertex.resize(id.index() + 1, Stamped::default());
        }
        let head = &mut scratch.by_vertex[id.index()];
        let next = if head.stamp == scratch.stamp { head.value } else { NIL };
        *head = Stamped { stamp: scratch.stamp, value: scratch.entries.len() as u32 };
        scratch.entries.push(Entry { key, node: node as u32, nonterminal, next });
    }
}
