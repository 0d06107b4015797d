//! The walk with folded stacks, which rules pairs out.

use super::folded::FoldedStacks;
use super::network::Network;
use super::product::Product;
use crate::candidates::Target;
use crate::meter::Meter;
use crate::refined::Refined;

/// What the walk says of a pair of rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    RuledOut,
    /// The walkers arrived. Only a greater depth could rule the pair out.
    Failed,
    Unfinished,
}

pub(crate) fn prove(
    refined: &Refined,
    network: &Network,
    targets: &[Target],
    depth: u32,
    meter: &mut Meter,
) -> Vec<Proof> {
    let mut product = Product::new(refined, network, FoldedStacks::new(network, depth));
    let mut proofs = vec![Proof::Unfinished; targets.len()];
    let mut roots = vec![];
    for (tag, target) in targets.iter().enumerate() {
        if product.pay(meter).is_err() {
            return proofs;
        }
        roots.push(
            target
                .instances
                .iter()
                .map(|&instance| product.add_root(instance, tag))
                .collect::<Vec<_>>(),
        );
    }
    let mut open = targets.len();
    while open > 0
        && let Ok(Some(arrival)) = product.next_arrival(meter)
    {
        if std::mem::replace(&mut proofs[arrival.tag], Proof::Failed) != Proof::Failed {
            roots[arrival.tag].iter().for_each(|&root| product.give_up(root));
            open -= 1;
        }
    }
    let unfinished = product.unfinished();
    for (proof, roots) in proofs.iter_mut().zip(&roots) {
        if *proof == Proof::Unfinished && roots.iter().all(|root| !unfinished[root.index()]) {
            *proof = Proof::RuledOut;
        }
    }
    proofs
}
