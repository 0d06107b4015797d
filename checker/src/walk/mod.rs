//! The rooted walk: two walkers start at the left of a site's productions, read the same input,
//! and try to reach the right ends together.
//!
//! With folded stacks the walk is finite and covers every input, so a root that it never
//! finishes is no site. With whole stacks every arrival is a true common phrase. A greater depth
//! makes the first more exact, and lets the second tell more positions apart.

mod agenda;
mod flatten;
mod folded;
mod machine;
mod network;
pub(crate) mod pool;
mod product;
mod race;
mod stacks;
mod whole;

use folded::FoldedStacks;
pub(crate) use network::Network;
use product::Product;
use race::RaceId;
use stacks::Stacks;
use whole::WholeStacks;

use crate::candidates::{Instance, Target};
use crate::meter::{Exhausted, Meter};
use crate::refined::Refined;
use crate::shortest::Shortest;
use crate::{RulePair, Sentence};

/// What a walk with folded stacks says of a pair of rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    RuledOut,
    /// The walkers arrived. Only a greater depth could rule the pair out.
    Failed,
    Unfinished,
}

struct Roots {
    /// The target and the instance of each tag.
    tags: Vec<(usize, Instance)>,
    /// The races of each target whose roots were all added.
    races: Vec<Vec<RaceId>>,
}

impl Roots {
    fn add(product: &mut Product<impl Stacks>, targets: &[Target], meter: &mut Meter) -> Self {
        let mut roots = Self { tags: vec![], races: vec![] };
        for (target, &Target { instances, .. }) in targets.iter().enumerate() {
            if meter.spend(16 * instances.len()).is_err() {
                break;
            }
            let add = |&instance| {
                roots.tags.push((target, instance));
                product.add_root(instance, roots.tags.len() - 1)
            };
            let races = instances.iter().map(add).collect();
            roots.races.push(races);
        }
        roots
    }

    fn give_up(&self, product: &mut Product<impl Stacks>, target: usize) {
        self.races[target].iter().for_each(|&root| product.give_up(root));
    }
}

pub(crate) fn prove(
    refined: &Refined,
    network: &Network,
    targets: &[Target],
    depth: u32,
    meter: &mut Meter,
) -> Vec<Proof> {
    let mut product = Product::new(refined, network, FoldedStacks::new(network, depth));
    let roots = Roots::add(&mut product, targets, meter);
    let mut proofs = vec![Proof::Unfinished; targets.len()];
    let mut open = roots.races.len();
    while open > 0
        && let Ok(Some((tag, _))) = product.next_arrival(meter)
    {
        let (target, _) = roots.tags[tag];
        if std::mem::replace(&mut proofs[target], Proof::Failed) != Proof::Failed {
            roots.give_up(&mut product, target);
            open -= 1;
        }
    }
    let unfinished = product.unfinished();
    for (proof, races) in proofs.iter_mut().zip(&roots.races) {
        if *proof == Proof::Unfinished && races.iter().all(|root| !unfinished[root.index()]) {
            *proof = Proof::RuledOut;
        }
    }
    proofs
}

/// Offers sentences in which a target's productions share a phrase, short ones first, until
/// `offer` says that it has enough for that target.
pub(crate) fn search(
    (refined, shortest, network): (&Refined, &Shortest, &Network),
    targets: &[Target],
    depth: u32,
    meter: &mut Meter,
    mut offer: impl FnMut(RulePair, &Sentence, &mut Meter) -> Result<bool, Exhausted>,
) -> Result<(), Exhausted> {
    let mut product = Product::new(refined, network, WholeStacks::new(network, depth));
    let roots = Roots::add(&mut product, targets, meter);
    let mut satisfied = vec![false; targets.len()];
    let mut open = roots.races.len();
    while open > 0
        && let Some((tag, arrival)) = product.next_arrival(meter)?
    {
        let (target, [production, _]) = roots.tags[tag];
        let mut phrase = vec![];
        if satisfied[target] || product.ropes.spell(arrival.text, &mut phrase).is_none() {
            continue;
        }
        let next = product.pool.get(arrival.next).clone();
        for sentence in shortest.sentences(refined.production(production).lhs, &phrase, Some(&next))
        {
            if offer(targets[target].pair, &sentence, meter)? {
                satisfied[target] = true;
                roots.give_up(&mut product, target);
                open -= 1;
                break;
            }
        }
    }
    meter.spend(0)
}
