//! The way back from a fork to one plain stack.

use alloc::vec::Vec;

use super::{Fork, NIL, VertexId};
use crate::forest::store::{Ref, Store};
use crate::stack::{Cursor, Frame, Stack};

use crate::StateId;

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
    pub(crate) fn places(&self) -> &[(StateId, u32)] {
        &self.places
    }

    #[inline(always)]
    pub(crate) fn set_places(
        &mut self,
        bottom: usize,
        lowest: (StateId, u32),
        others: impl Iterator<Item = (StateId, u32)>,
    ) {
        self.bottom = bottom;
        self.places.clear();
        self.places.push(lowest);
        self.places.extend(others);
    }

    /// Writes its frames, and returns the new top of the stack.
    #[inline]
    pub(crate) fn adopt(&self, stack: &mut Stack, store: &Store) -> Cursor {
        let mut top = Cursor::initial(StateId::new(0));
        for (index, &(state, position)) in self.places.iter().enumerate() {
            let depth = self.bottom + index;
            // Only the lowest place can be older than the fork, and then its frame is in place.
            let is_old = position < store.first_token;
            let end =
                if is_old { stack.frames[depth].previous_end } else { store.end_before(position) };
            top = Cursor { state, depth, position, end };
            if !is_old && index + 1 < self.places.len() {
                stack.put(depth, top.frame(store.token(position as usize).span.start()));
            }
        }
        top
    }
}

impl Fork {
    /// The top of the only stack, if just one is left after a shift.
    #[inline]
    pub(crate) fn only_stack(&mut self) -> Option<VertexId> {
        if self.vertices.len() != self.level_start + 1 {
            return None;
        }
        let top = self.id(self.level_start);
        let mut id = top;
        while let Some(vertex) =
            self.index(id).filter(|&index| index > 0).map(|index| &self.vertices[index])
        {
            if vertex.has_several_paths || vertex.edge.next != NIL {
                self.mark_several_paths(top, id);
                return None;
            }
            id = vertex.edge.below;
        }
        Some(top)
    }

    /// Remembers a failed walk, so that a long fork is not walked again at every token.
    fn mark_several_paths(&mut self, mut id: VertexId, junction: VertexId) {
        while id != junction {
            let vertex = &mut self.vertices[id.index() - self.depth];
            vertex.has_several_paths = true;
            id = vertex.edge.below;
        }
    }

    /// Follows the oldest edges from the vertex `id` down to the base.
    pub(crate) fn trace(&self, mut id: VertexId, frames: &[Frame], path: &mut Path) {
        path.labels.clear();
        path.places.clear();
        while id.index() > self.depth {
            let vertex = &self.vertices[id.index() - self.depth];
            path.labels.push(vertex.edge.label);
            path.places.push((vertex.state, vertex.position));
            id = vertex.edge.below;
        }
        path.places.push(self.place(id, frames));
        path.bottom = id.index();
        path.labels.reverse();
        path.places.reverse();
    }
}
