//! Which nodes are recursive together, outside brackets, and where they embed themselves.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use onetree_generator::graph;

use super::skeleton::{NodeId, Piece, Skeleton};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};

/// A place in a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Occurrence {
    pub(super) node: NodeId,
    pub(super) line: usize,
    pub(super) position: usize,
}

impl Occurrence {
    /// The nodes in the productions of one, with their places.
    pub(super) fn all(skeleton: &Skeleton, node: NodeId) -> impl Iterator<Item = (Self, NodeId)> {
        skeleton.nodes[node.index()].iter().enumerate().flat_map(move |(line, own)| {
            let pieces = own.pieces.iter().enumerate();
            pieces.filter_map(move |(position, piece)| {
                Some((Self { node, line, position }, piece.node()?))
            })
        })
    }

    /// The pieces before it, and those after it.
    fn sides(self, skeleton: &Skeleton) -> [&[Piece]; 2] {
        let pieces = &skeleton.nodes[self.node.index()][self.line].pieces;
        [&pieces[..self.position], &pieces[self.position + 1..]]
    }
}

/// The nodes, in sets whose members can each hold all the others.
pub(super) struct Families {
    /// A family comes after those that it holds.
    pub(super) members: Vec<Vec<NodeId>>,
    family_of: Vec<usize>,
}

impl Families {
    pub(super) fn new(children: &[Vec<NodeId>]) -> Self {
        let edges = (0..)
            .zip(children)
            .flat_map(|(parent, children)| children.iter().map(move |it| (parent, it.index())));
        let ids = |nodes: Vec<usize>| nodes.into_iter().map(NodeId::new).collect();
        let members: Vec<Vec<_>> =
            graph::components(children.len(), edges).into_iter().map(ids).collect();
        let mut family_of = vec![0; children.len()];
        for (family, members) in members.iter().enumerate() {
            members.iter().for_each(|member| family_of[member.index()] = family);
        }
        Self { members, family_of }
    }

    pub(super) fn of(&self, node: NodeId) -> &[NodeId] {
        &self.members[self.family_of[node.index()]]
    }

    pub(super) fn together(&self, one: NodeId, other: NodeId) -> bool {
        self.family_of[one.index()] == self.family_of[other.index()]
    }
}

pub(super) struct Recursion {
    pub(super) whole: Families,
    /// Enough of the occurrences with input on both sides that no cycle passes through another.
    pub(super) cuts: BTreeSet<Occurrence>,
    /// The families without the cuts.
    pub(super) cut: Families,
    /// The nodes that can hold a cut.
    pub(super) above_cut: FixedBitSet,
}

impl Recursion {
    pub(super) fn new(skeleton: &Skeleton, meter: &mut Meter) -> Result<Self, Exhausted> {
        let nodes = (0..skeleton.nodes.len()).map(NodeId::new);
        let occurrences: Vec<_> = nodes.flat_map(|node| Occurrence::all(skeleton, node)).collect();
        meter.spend(cost::LOOKUP * occurrences.len())?;
        let mut children = vec![vec![]; skeleton.nodes.len()];
        occurrences.iter().for_each(|&(at, child)| children[at.node.index()].push(child));
        let whole = Families::new(&children);

        let is_solid = |side: &&[Piece]| !side.iter().all(|&piece| skeleton.can_be_empty(piece));
        let mut inner = vec![];
        children.iter_mut().for_each(Vec::clear);
        for (at, child) in occurrences {
            if whole.together(at.node, child) && at.sides(skeleton).iter().all(is_solid) {
                inner.push((at, child));
            } else {
                children[at.node.index()].push(child);
            }
        }
        // Between two letters a coarse stand-in does least harm, so those are put back last.
        let has_letter = |side: &&&[Piece]| side.iter().any(|piece| piece.node().is_none());
        inner.sort_by_key(|(at, _)| at.sides(skeleton).iter().filter(has_letter).count());
        let mut cuts = BTreeSet::new();
        let mut above_cut = FixedBitSet::with_capacity(children.len());
        for (at, child) in inner {
            if reaches(&children, child, at.node, meter)? {
                cuts.insert(at);
                above_cut.insert(at.node.index());
            } else {
                children[at.node.index()].push(child);
            }
        }
        for family in &whole.members {
            let held = family.iter().flat_map(|member| &children[member.index()]);
            if family.iter().chain(held).any(|node| above_cut[node.index()]) {
                above_cut.extend(family.iter().map(|member| member.index()));
            }
        }
        Ok(Self { whole, cuts, cut: Families::new(&children), above_cut })
    }
}

fn reaches(
    children: &[Vec<NodeId>],
    from: NodeId,
    to: NodeId,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let mut seen = FixedBitSet::with_capacity(children.len());
    let mut pending = vec![from];
    while let Some(node) = pending.pop() {
        if node == to {
            return Ok(true);
        }
        let children = &children[node.index()];
        meter.spend(1 + children.len() / 16)?;
        pending.extend(children.iter().filter(|child| !seen.put(child.index())));
    }
    Ok(false)
}
