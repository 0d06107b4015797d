//! Whether a phrase can be the whole of another phrase of the same variant.

use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};

use super::refined::{Part, Refined};

/// For each nonterminal, a rank above that of every nonterminal that can be the whole of it. There
/// is none if the grammar has a cycle.
pub(crate) fn ranks(refined: &Refined) -> Option<Vec<u32>> {
    let count = refined.variants.iter().map(|it| it.nonterminal.index() + 1).max().unwrap_or(0);
    let mut graph = DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    let node = |variant| NodeIndex::new(refined.variant(variant).nonterminal.index());
    let is_solid =
        |part: &&Part| part.variant().is_none_or(|id| refined.variant(id).empty_before.is_clear());
    for production in &refined.productions {
        let mut solid = production.rhs.iter().filter(is_solid);
        let wholes = match (solid.next(), solid.next()) {
            (None, _) => &production.rhs[..],
            (Some(only), None) => std::slice::from_ref(only),
            _ => &[],
        };
        graph.extend_with_edges(
            wholes.iter().filter_map(|part| Some((node(part.variant()?), node(production.lhs)))),
        );
    }
    let mut ranks = vec![0; count];
    for (rank, node) in (0..).zip(toposort(&graph, None).ok()?) {
        ranks[node.index()] = rank;
    }
    Some(ranks)
}
