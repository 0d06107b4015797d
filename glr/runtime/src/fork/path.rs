//! The way back from a fork to one plain stack.

use alloc::vec;
use alloc::vec::Vec;

use super::{Fork, NIL};
use crate::stack::{Cursor, Frame, Stack};
use crate::store::{Ref, Store};
use crate::tables::{Action, TableData};
use crate::{StateId, TokenKind};

/// One stack of a fork, from where it leaves the base.
#[derive(Debug, Default)]
pub(crate) struct Path {
    /// How many frames of the base lie under it.
    pub(crate) bottom: usize,
    /// Its symbols, the lowest first.
    pub(crate) labels: Vec<Ref>,
    /// The state and position before each symbol, then those on top.
    places: Vec<(StateId, u32)>,
}

impl Path {
    /// Writes its frames, and returns the new top of the stack.
    pub(crate) fn adopt(&self, stack: &mut Stack, store: &Store) -> Cursor {
        let mut top = Cursor::initial(StateId::new(0));
        for (index, &(state, position)) in self.places.iter().enumerate() {
            let depth = self.bottom + index;
            // Only the lowest place can be older than the fork, and then its frame is in place.
            let is_old = position < store.first_token;
            let end =
                if is_old { stack.frames[depth].previous_end } else { store.end_before(position) };
            top = Cursor { state, depth, position, end };
            if !is_old && index < self.labels.len() {
                stack.put(depth, top.frame(store.token(position as usize).span.start()));
            }
        }
        top
    }
}

impl Fork {
    /// The top of the only stack, if just one is left after a shift.
    #[inline]
    pub(crate) fn only_stack(&mut self) -> Option<u32> {
        if self.vertices.len() != self.level_start + 1 {
            return None;
        }
        let top = self.depth + self.level_start as u32;
        let mut id = top;
        while let Some(vertex) =
            self.index(id).filter(|_| id != self.depth).map(|index| &self.vertices[index])
        {
            if vertex.tangled || vertex.edge.next != NIL {
                self.mark_tangled(top, id);
                return None;
            }
            id = vertex.edge.below;
        }
        Some(top)
    }

    /// Remembers a failed walk, so that a long fork is not walked again at every token.
    fn mark_tangled(&mut self, mut id: u32, knot: u32) {
        while id != knot {
            let vertex = &mut self.vertices[(id - self.depth) as usize];
            vertex.tangled = true;
            id = vertex.edge.below;
        }
    }

    /// Follows the oldest edges from the vertex `id` down to the base.
    pub(crate) fn trace(&self, mut id: u32, frames: &[Frame], path: &mut Path) {
        path.labels.clear();
        path.places.clear();
        while id > self.depth {
            let vertex = &self.vertices[(id - self.depth) as usize];
            path.labels.push(vertex.edge.label);
            path.places.push((vertex.state, vertex.position));
            id = vertex.edge.below;
        }
        path.places.push(self.place(id, frames));
        path.bottom = id as usize;
        path.labels.reverse();
        path.places.reverse();
    }

    /// Among the stacks that died on `token`, the vertex that can shift `error` with the least
    /// input thrown away.
    pub(crate) fn recovery_point(
        &self,
        token: TokenKind,
        frames: &[Frame],
        tables: &TableData,
    ) -> Option<u32> {
        let level = self.level_start..self.vertices.len();
        let is_stuck = |&index: &usize| {
            tables.rows().action(self.vertices[index].state, token) == Action::Error
        };
        let mut pending: Vec<usize> = level.clone().filter(is_stuck).collect();
        if pending.is_empty() {
            pending.extend(level);
        }
        let mut reached = vec![false; self.vertices.len()];
        let mut base_top = 0;
        while let Some(index) = pending.pop() {
            if core::mem::replace(&mut reached[index], true) {
                continue;
            }
            let next = |edge: &super::Edge| self.edges.get(edge.next as usize).copied();
            let edges = core::iter::successors(Some(self.vertices[index].edge), next);
            for edge in edges.filter(|edge| edge.below != NIL) {
                match self.index(edge.below) {
                    Some(below) => pending.push(below),
                    None => base_top = base_top.max(edge.below + 1),
                }
            }
        }
        let forked = (0..reached.len()).rev().filter(|&index| reached[index]);
        let mut ids = forked.map(|index| self.depth + index as u32).chain((0..base_top).rev());
        ids.find(|&id| tables.error_target(self.place(id, frames).0).is_some())
    }
}
