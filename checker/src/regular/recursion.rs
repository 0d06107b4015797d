//! Which variants are recursive together, outside brackets, and where they embed themselves.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::skeleton::{Piece, Skeleton};
use crate::meter::{Exhausted, Meter};
use crate::refined::{ProductionId, Refined, VariantId};

/// A variant in a production, by its position among the pieces.
pub(super) type Occurrence = (ProductionId, usize);

/// The variants, in sets whose members can each hold all the others.
pub(super) struct Families {
    /// A family comes after those that it holds.
    members: Vec<Vec<VariantId>>,
    family_of: Vec<usize>,
}

impl Families {
    fn new(children: &[Vec<VariantId>]) -> Self {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = children.iter().map(|_| graph.add_node(())).collect();
        for (&parent, children) in nodes.iter().zip(children) {
            graph.extend_with_edges(children.iter().map(|child| (parent, nodes[child.index()])));
        }
        let ids =
            |nodes: Vec<NodeIndex>| nodes.iter().map(|node| VariantId::new(node.index())).collect();
        let members: Vec<Vec<_>> = kosaraju_scc(&graph).into_iter().map(ids).collect();
        let mut family_of = vec![0; children.len()];
        for (family, members) in members.iter().enumerate() {
            members.iter().for_each(|member| family_of[member.index()] = family);
        }
        Self { members, family_of }
    }

    pub(super) fn of(&self, variant: VariantId) -> &[VariantId] {
        &self.members[self.family_of[variant.index()]]
    }

    pub(super) fn together(&self, one: VariantId, other: VariantId) -> bool {
        self.family_of[one.index()] == self.family_of[other.index()]
    }
}

pub(super) struct Recursion {
    pub(super) whole: Families,
    /// Enough of the occurrences with input on both sides that no cycle passes through another.
    pub(super) cuts: BTreeSet<Occurrence>,
    /// The families without the cuts.
    pub(super) cut: Families,
    /// The variants that can hold a cut.
    pub(super) above_cut: FixedBitSet,
}

impl Recursion {
    pub(super) fn new(
        refined: &Refined,
        skeleton: &Skeleton,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut occurrences = vec![];
        for (index, production) in refined.productions.iter().enumerate() {
            let id = ProductionId::new(index);
            for (position, piece) in skeleton.pieces(id).iter().enumerate() {
                occurrences
                    .extend(piece.variant().map(|child| (production.lhs, child, (id, position))));
            }
        }
        meter.spend(2 * occurrences.len())?;
        let mut children = vec![vec![]; refined.variants.len()];
        occurrences.iter().for_each(|&(parent, child, _)| children[parent.index()].push(child));
        let whole = Families::new(&children);

        let solid = |piece: &Piece| {
            piece.variant().is_none_or(|id| refined.variant(id).empty_before.is_clear())
        };
        let sides = |(id, position): Occurrence| {
            let pieces = skeleton.pieces(id);
            [&pieces[..position], &pieces[position + 1..]]
        };
        let mut inner = vec![];
        children.iter_mut().for_each(Vec::clear);
        for &(parent, child, at) in &occurrences {
            if whole.together(parent, child) && sides(at).iter().all(|side| side.iter().any(solid))
            {
                inner.push((parent, child, at));
            } else {
                children[parent.index()].push(child);
            }
        }
        // Between two letters a coarse stand-in does least harm, so those are put back last.
        let has_letter = |side: &&&[Piece]| side.iter().any(|piece| piece.variant().is_none());
        inner.sort_by_key(|&(_, _, at)| sides(at).iter().filter(has_letter).count());
        let mut cuts = BTreeSet::new();
        let mut above_cut = FixedBitSet::with_capacity(children.len());
        for (parent, child, at) in inner {
            if reaches(&children, child, parent, meter)? {
                cuts.insert(at);
                above_cut.insert(parent.index());
            } else {
                children[parent.index()].push(child);
            }
        }
        for family in &whole.members {
            let held = family.iter().flat_map(|member| &children[member.index()]);
            if family.iter().chain(held).any(|variant| above_cut[variant.index()]) {
                above_cut.extend(family.iter().map(|member| member.index()));
            }
        }
        Ok(Self { whole, cuts, cut: Families::new(&children), above_cut })
    }
}

fn reaches(
    children: &[Vec<VariantId>],
    from: VariantId,
    to: VariantId,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let mut seen = FixedBitSet::with_capacity(children.len());
    let mut pending = vec![from];
    while let Some(variant) = pending.pop() {
        if variant == to {
            return Ok(true);
        }
        let children = &children[variant.index()];
        meter.spend(1 + children.len() / 16)?;
        pending.extend(children.iter().filter(|child| !seen.put(child.index())));
    }
    Ok(false)
}
