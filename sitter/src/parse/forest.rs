//! Every reading of one input, with shared parts stored once.

use std::ops::Range;

use onetree_runtime::{RuleId, Symbol, index_type};

use crate::tables::RulingId;

index_type! {
    /// A token or a phrase of a [`Forest`].
    pub(crate) struct NodeId
}

index_type! {
    /// One way to build a phrase.
    pub(crate) struct AltId
}

/// Some nodes in a row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Run {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) symbol: Symbol,
    start: u32,
    end: u32,
    /// The extras before its first token. They belong to the lowest node that it does not begin.
    pub(crate) extras: Run,
    pub(crate) has_one_token: bool,
    /// The alternative that was added last. A token has none.
    newest: Option<AltId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Alt {
    pub(crate) rule: RuleId,
    pub(crate) children: Run,
    /// What it adds to the scores of its children.
    pub(crate) score: i32,
    /// The cell of the tables that called for it.
    pub(crate) ruling: RulingId,
    pub(crate) older: Option<AltId>,
}

#[derive(Debug, Default)]
pub(crate) struct Forest {
    nodes: Vec<Node>,
    alts: Vec<Alt>,
    runs: Vec<NodeId>,
    /// Whether any node has several alternatives.
    pub(crate) is_packed: bool,
}

impl Node {
    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Forest {
    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.alts.clear();
        self.runs.clear();
        self.is_packed = false;
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.alts.len() + self.runs.len()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub(crate) fn alt(&self, id: AltId) -> &Alt {
        &self.alts[id.index()]
    }

    pub(crate) fn alts(&self, id: NodeId) -> impl Iterator<Item = AltId> + Clone {
        std::iter::successors(self.node(id).newest, |&alt| self.alt(alt).older)
    }

    pub(crate) fn run(&self, run: Run) -> &[NodeId] {
        &self.runs[run.start as usize..run.end as usize]
    }

    pub(crate) fn children(&self, alt: AltId) -> &[NodeId] {
        self.run(self.alt(alt).children)
    }

    pub(super) fn add_run(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> Run {
        let start = self.runs.len() as u32;
        self.runs.extend(nodes);
        Run { start, end: self.runs.len() as u32 }
    }

    /// Adds a token, or a phrase that is yet to get its alternatives.
    pub(super) fn add_node(&mut self, symbol: Symbol, range: Range<usize>, extras: Run) -> NodeId {
        let (start, end) = (range.start as u32, range.end as u32);
        self.nodes.push(Node { symbol, start, end, extras, has_one_token: true, newest: None });
        NodeId::new(self.nodes.len() - 1)
    }

    /// A phrase takes its place from its first alternative, unless that is empty.
    pub(super) fn add_alt(&mut self, id: NodeId, alt: Alt) {
        let older = self.node(id).newest;
        let children = self.run(alt.children);
        if let (None, Some(&first), Some(&last)) = (older, children.first(), children.last()) {
            let Node { start, extras, has_one_token, .. } = *self.node(first);
            let (end, has_one_token) = (self.node(last).end, has_one_token && children.len() == 1);
            let node = &mut self.nodes[id.index()];
            *node = Node { start, end, extras, has_one_token, ..*node };
        }
        self.is_packed |= older.is_some();
        self.nodes[id.index()].newest = Some(AltId::new(self.alts.len()));
        self.alts.push(Alt { older, ..alt });
    }

    /// The nodes under a root, each after all that are under it.
    pub(crate) fn post_order(&self, root: NodeId) -> Vec<NodeId> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.nodes.len()]);
        let mut pending = vec![(root, false)];
        while let Some((id, is_finished)) = pending.pop() {
            if is_finished {
                order.push(id);
            } else if !std::mem::replace(&mut seen[id.index()], true) {
                pending.push((id, true));
                let children = self.alts(id).flat_map(|alt| self.children(alt));
                pending.extend(children.chain(self.own_extras(id)).map(|&child| (child, false)));
            }
        }
        order
    }

    /// The extras before a token, and none for a phrase.
    pub(crate) fn own_extras(&self, id: NodeId) -> &[NodeId] {
        let node = self.node(id);
        if matches!(node.symbol, Symbol::Token(_)) { self.run(node.extras) } else { &[] }
    }
}
