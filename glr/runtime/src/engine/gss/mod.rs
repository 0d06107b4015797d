//! The graph-structured stack, on which a parser runs while it has several stacks.
//!
//! The plain stack is its base, and is not copied: the vertices below `depth` are the plain
//! stack's states, and the others are in `vertices`. A *level* is the set of vertices at one
//! position of the input. Only the current level gains vertices and edges.

mod level;
mod nodes;
mod path;
mod recovery;

use alloc::vec::Vec;

pub(crate) use level::{Guard, LevelEnd};
pub(crate) use path::Path;

use crate::StateId;
use crate::forest::store::{Labels, Leaf, Ref, Store, StoreMark};
use crate::stack::{Cursor, Frame};
use crate::tables::TableData;

/// The end of a linked list.
const NIL: u32 = u32::MAX;

crate::index_type! {
    /// A vertex. One in the base has its depth as its index, and the others follow.
    pub(crate) struct VertexId
}

impl VertexId {
    /// What lies below the initial state.
    const NONE: Self = Self(NIL);
}

/// The sizes of a fork and its forest, to go back to.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    vertices: usize,
    edges: usize,
    store: StoreMark,
}

/// A link to the vertex below, labelled with the symbol between them.
#[derive(Clone, Copy, Debug)]
struct Edge {
    below: VertexId,
    label: Ref,
    /// The vertex's next edge, in [`Fork::edges`].
    next: u32,
}

#[derive(Clone, Copy, Debug)]
struct Vertex {
    state: StateId,
    position: u32,
    /// Its oldest edge, which leads to an older vertex.
    edge: Edge,
    /// The first of the reductions that wait for it to gain edges.
    waiting: u32,
    /// Whether several paths are known to lead from it to the base.
    has_several_paths: bool,
}

/// The plain stack under a fork.
#[derive(Clone, Copy)]
pub(crate) struct Base<'s> {
    pub(crate) frames: &'s [Frame],
    /// The forest of each symbol, where one is being built.
    pub(crate) labels: Option<&'s Labels>,
}

#[derive(Debug, Default)]
pub(crate) struct Fork {
    /// The number of frames in the base, which is also the id of the first of `vertices`.
    depth: usize,
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    /// The index of the first vertex of the current level.
    level_start: usize,
    /// The depth of the lowest vertex that a reduction has reached.
    lowest: usize,
    /// The sizes just before the current level was reduced.
    unreduced: Mark,
    scratch: level::Scratch,
}

impl Fork {
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        !self.vertices.is_empty()
    }

    /// Whether no token has been shifted since the fork opened.
    pub(crate) fn is_fresh(&self) -> bool {
        self.level_start == 0
    }

    /// How much of the plain stack no reduction has reached.
    pub(crate) fn untouched(&self) -> usize {
        self.lowest
    }

    /// Starts from the top of the plain stack.
    pub(crate) fn open(
        &mut self,
        top: Cursor,
        base: Base<'_>,
        store: &mut Store,
        tables: &TableData,
    ) {
        self.close();
        (self.depth, self.lowest) = (top.depth, top.depth);
        let edge = base.edge(self.depth, top.state, top.position, store, tables);
        self.add_vertex(top.state, top.position, edge);
    }

    #[inline]
    pub(crate) fn close(&mut self) {
        self.vertices.clear();
        self.edges.clear();
        self.level_start = 0;
    }

    /// Undoes the reductions of the current level, so that it can be tried with another token.
    pub(crate) fn rewind(&mut self, store: &mut Store) {
        let Mark { vertices, edges, store: mark } = self.unreduced;
        self.vertices.truncate(vertices);
        self.edges.truncate(edges);
        store.rewind(mark);
    }

    #[inline]
    fn add_vertex(&mut self, state: StateId, position: u32, edge: Edge) -> usize {
        self.vertices.push(Vertex {
            state,
            position,
            edge,
            waiting: NIL,
            has_several_paths: false,
        });
        self.vertices.len() - 1
    }

    #[inline]
    fn add_edge(&mut self, index: usize, below: VertexId, label: Ref) {
        debug_assert!(index >= self.level_start, "only the current level gains edges");
        let next = core::mem::replace(&mut self.vertices[index].edge.next, self.edges.len() as u32);
        self.edges.push(Edge { below, label, next });
    }

    /// The index in `vertices` of a vertex that is not in the base.
    #[inline(always)]
    fn index(&self, id: VertexId) -> Option<usize> {
        id.index().checked_sub(self.depth)
    }

    /// The id of an entry of `vertices`.
    #[inline(always)]
    fn id(&self, index: usize) -> VertexId {
        VertexId::new(self.depth + index)
    }

    /// A vertex's state and position.
    #[inline(always)]
    fn place(&self, id: VertexId, frames: &[Frame]) -> (StateId, u32) {
        match self.index(id) {
            Some(index) => (self.vertices[index].state, self.vertices[index].position),
            None => (frames[id.index()].below, frames[id.index()].position),
        }
    }
}

impl Base<'_> {
    /// The one edge of the vertex with `depth` frames under it.
    #[inline]
    fn edge(
        self,
        depth: usize,
        state: StateId,
        position: u32,
        store: &mut Store,
        tables: &TableData,
    ) -> Edge {
        let Some(slot) = depth.checked_sub(1) else {
            return Edge { below: VertexId::NONE, label: Ref::NONE, next: NIL };
        };
        let label = match self.labels {
            Some(labels) => labels.get(slot, self.frames[slot].position),
            None => store.add_leaf(Leaf {
                symbol: tables.symbol_before(state),
                tokens: self.frames[slot].position..position,
                slot: Some(slot as u32),
            }),
        };
        Edge { below: VertexId::new(slot), label, next: NIL }
    }
}
