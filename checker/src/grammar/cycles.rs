//! Whether a phrase can be the whole of another phrase of the same variant.

use onetree_generator::graph;

use super::refined::{Part, Refined};

/// For each nonterminal, a rank above that of every nonterminal that can be the whole of it. There
/// is none if the grammar has a cycle.
pub(crate) fn ranks(refined: &Refined) -> Option<Vec<u32>> {
    let count = refined.variants.iter().map(|it| it.nonterminal.index() + 1).max().unwrap_or(0);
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
            wholes.iter().filter_map(|part| Some((node(part.variant()?), node(production.lhs)))),
        );
    }
    let numbers = graph::component_numbers(count, edges.iter().copied());
    let is_acyclic = edges.iter().all(|&(from, to)| numbers[from] != numbers[to]);
    is_acyclic.then(|| numbers.into_iter().map(|number| (count - 1 - number) as u32).collect())
}
