//! The walk with folded stacks, which rules pairs out.

use super::folded::FoldedStacks;
use super::network::Network;
use super::product::{Arrival, Product};
use crate::grammar::refined::Refined;
use crate::problem::candidates::Target;
use crate::util::meter::Meter;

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
    for (tag, target) in targets.iter().enumerate() {
        if product.pay(meter).is_err() {
            return vec![Proof::Unfinished; targets.len()];
        }
        target.instances.iter().for_each(|&instance| product.want(instance, tag));
    }
    let mut proofs = vec![Proof::RuledOut; targets.len()];
    let mut open = targets.len();
    while open > 0
        && let Ok(Some(Arrival { tag, .. })) = product.next_arrival(meter)
    {
        if std::mem::replace(&mut proofs[tag], Proof::Failed) != Proof::Failed {
            targets[tag].instances.iter().for_each(|&instance| product.give_up(instance));
            open -= 1;
        }
    }
    product.unfinished().for_each(|tag| proofs[tag] = Proof::Unfinished);
    proofs
}
