//! The graph-structured stack.

use hashbrown::HashMap;
use onetree_runtime::index_type;

use super::forest::NodeId;
use crate::tables::ExactState;

index_type! {
    /// A state on the stack.
    pub(super) struct VertexId
}

index_type! {
    /// A link from a vertex to one under it.
    pub(super) struct EdgeId
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) below: VertexId,
    pub(super) node: NodeId,
    older: Option<EdgeId>,
}

struct Vertex {
    state: ExactState,
    newest: Option<EdgeId>,
}

#[derive(Default)]
pub(super) struct Stacks {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    /// The nodes of the edges that are not the newest of their vertex.
    older_nodes: HashMap<[VertexId; 2], NodeId>,
}

impl Stacks {
    pub(super) fn clear(&mut self) {
        self.vertices.clear();
        self.edges.clear();
        self.older_nodes.clear();
    }

    pub(super) fn size(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn add_vertex(&mut self, state: ExactState) -> VertexId {
        self.vertices.push(Vertex { state, newest: None });
        VertexId::new(self.vertices.len() - 1)
    }

    pub(super) fn add_edge(&mut self, vertex: VertexId, below: VertexId, node: NodeId) -> EdgeId {
        let id = EdgeId::new(self.edges.len());
        let older = self.vertices[vertex.index()].newest.replace(id);
        if let Some(older) = older.map(|older| self.edge(older)) {
            self.older_nodes.insert([vertex, older.below], older.node);
        }
        self.edges.push(Edge { below, node, older });
        id
    }

    pub(super) fn state(&self, vertex: VertexId) -> ExactState {
        self.vertices[vertex.index()].state
    }

    pub(super) fn edge(&self, id: EdgeId) -> Edge {
        self.edges[id.index()]
    }

    pub(super) fn edges(&self, vertex: VertexId) -> impl Iterator<Item = EdgeId> {
        std::iter::successors(self.vertices[vertex.index()].newest, |&id| self.edge(id).older)
    }

    /// The node on the edge between two vertices, if there is one.
    pub(super) fn node_between(&self, vertex: VertexId, below: VertexId) -> Option<NodeId> {
        let newest = self.edge(self.vertices[vertex.index()].newest?);
        if newest.below == below {
            return Some(newest.node);
        }
        self.older_nodes.get(&[vertex, below]).copied()
    }
}
