//! The walk with whole stacks, which finds witnesses, short ones first.

use super::network::Network;
use super::product::Product;
use super::whole::WholeStacks;
use crate::RulePair;
use crate::grammar::refined::Instance;
use crate::grammar::refined::Refined;
use crate::problem::candidates::Target;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::Observer;
use crate::witness::shortest::Shortest;

struct Goal {
    pair: RulePair,
    /// Empty once the goal is dropped.
    instances: Vec<Instance>,
}

/// A search that can be taken up again.
pub(crate) struct WitnessWalk<'a> {
    product: Product<'a, WholeStacks<'a>>,
    /// By tag.
    goals: Vec<Goal>,
    spent: u64,
}

impl<'a> WitnessWalk<'a> {
    pub(crate) fn new(
        refined: &'a Refined,
        network: &'a Network,
        targets: &[Target],
        depth: u32,
    ) -> Self {
        let mut product = Product::new(refined, network, WholeStacks::new(network, depth));
        let mut goals = vec![];
        for &Target { pair, instances } in targets {
            instances.iter().for_each(|&instance| product.want(instance, goals.len()));
            goals.push(Goal { pair, instances: instances.to_vec() });
        }
        Self { product, goals, spent: 0 }
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Drops the goals that are not among some sorted targets, and says whether to go on. If few
    /// are left, most of its queries serve no one, and it is better to start afresh.
    pub(crate) fn narrow_to(&mut self, targets: &[Target]) -> bool {
        for tag in 0..self.goals.len() {
            if targets.binary_search_by_key(&self.goals[tag].pair, |target| target.pair).is_err() {
                self.drop_goal(tag);
            }
        }
        4 * self.wanted() > self.goals.len()
    }

    fn wanted(&self) -> usize {
        self.goals.iter().filter(|goal| !goal.instances.is_empty()).count()
    }

    fn drop_goal(&mut self, tag: usize) {
        self.goals[tag].instances.drain(..).for_each(|instance| self.product.give_up(instance));
    }

    /// Goes on until every goal is proven, or nothing is left to try.
    pub(crate) fn run(
        &mut self,
        shortest: &Shortest,
        observer: &mut Observer,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let before = meter.spent();
        let result = self.walk(shortest, observer, meter);
        self.spent += meter.spent() - before;
        result
    }

    fn walk(
        &mut self,
        shortest: &Shortest,
        observer: &mut Observer,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut wanted = self.wanted();
        while wanted > 0
            && let Some(arrival) = self.product.next_arrival(meter)?
        {
            let Goal { pair, ref instances } = self.goals[arrival.tag];
            let spelt = self.product.spell(&arrival).filter(|_| !instances.is_empty());
            let Some((phrase, next)) = spelt else { continue };
            for sentence in shortest.sentences(arrival.variant, &phrase, Some(next)) {
                observer.observe(&sentence, meter)?;
                if observer.has_proven(pair) {
                    break;
                }
            }
            if observer.has_proven(pair) {
                self.drop_goal(arrival.tag);
                wanted -= 1;
            }
        }
        Ok(())
    }
}
