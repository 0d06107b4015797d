//! Whether a phrase can be the whole of another phrase of the same nonterminal.

use fixedbitset::FixedBitSet;
use onetree_generator::graph;
use onetree_runtime::NonterminalId;

use super::refined::{Part, Refined};

/// An order of the nonterminals in which each comes after all that can be the whole of it, but for
/// those on a cycle with it.
pub(crate) struct Ranks {
    ranks: Vec<u32>,
    on_cycle: FixedBitSet,
}

impl Ranks {
    pub(crate) fn new(refined: &Refined) -> Self {
        let count = refined.variants.iter().map(|it| it.nonterminal.index() + 1).max().unwrap_or(0);
        let edges = wholes(refined);
        let components = graph::components(count, edges.iter().copied());
        let mut ranks = vec![0; count];
        for (rank, &member) in (0..).zip(components.iter().flatten()) {
            ranks[member] = rank;
        }
        let mut on_cycle = FixedBitSet::with_capacity(count);
        on_cycle.extend(components.into_iter().filter(|members| members.len() > 1).flatten());
        on_cycle.extend(edges.iter().filter(|(outer, inner)| outer == inner).map(|edge| edge.0));
        Self { ranks, on_cycle }
    }

    /// No two nonterminals have the same.
    pub(crate) fn of(&self, nonterminal: NonterminalId) -> u32 {
        self.ranks[nonterminal.index()]
    }

    pub(crate) fn is_on_cycle(&self, nonterminal: NonterminalId) -> bool {
        self.on_cycle.contains(nonterminal.index())
    }

    pub(crate) fn has_cycles(&self) -> bool {
        !self.on_cycle.is_clear()
    }
}

/// An edge from each nonterminal to those that can be the whole of it.
fn wholes(refined: &Refined) -> Vec<(usize, usize)> {
    let mut edges = Vec::new();
    let node = |variant| refined.variant(variant).nonterminal.index();
    let is_solid =
        |part: &&Part| part.variant().is_none_or(|id| refined.variant(id).empty_before.is_clear());
    for production in &refined.productions {
        let mut solid = production.rhs.iter().filter(is_solid);
        let wholes = match (solid.next(), solid.next()) {
            (None, _) => &production.rhs[..],
            (Some(only), None) => std::slice::from_ref(only),
            _ => &[],
        };
        edges.extend(
            wholes.iter().filter_map(|part| Some((node(production.lhs), node(part.variant()?)))),
        );
    }
    edges
}
