//! The rooted walk, as a proof and as a search.

use std::collections::BTreeMap;
use std::time::Instant;

use super::{Job, Round, Subject};
use crate::ledger::Gains;
use crate::meter::{Exhausted, Meter};
use crate::replay::Observer;
use crate::walk::{self, Network, Proof, Search};
use crate::{Method, RulePair, Settings};

/// Folding recurses this deep, and costs as much for each frame.
const DEEPEST: u32 = 200;

const LARGEST_NETWORK: u64 = 20_000_000;

/// A search starts afresh after this many steps, which bounds its memory.
const LARGEST_SEARCH: u64 = 32_000_000;

/// The next depth to try. A grammar that a shallow walk leaves open may need a far deeper one.
fn deeper(depth: u32) -> u32 {
    depth + (depth / 3).max(1)
}

/// Built by the first job to need it, on a budget of its own so that it does not matter which.
#[derive(Clone, Copy)]
pub(super) struct LazyNetwork<'a> {
    subject: &'a Subject<'a>,
    steps: u64,
    deadline: Option<Instant>,
}

impl<'a> LazyNetwork<'a> {
    pub(super) fn new(subject: &'a Subject<'a>, settings: &Settings) -> Self {
        Self {
            subject,
            steps: settings.effort.steps().min(LARGEST_NETWORK),
            deadline: settings.deadline,
        }
    }

    /// Tells `meter` if the clock ran out meanwhile.
    fn get(self, meter: &mut Meter) -> Option<&'a Network> {
        let Subject { refined, shortest, network, .. } = self.subject;
        let build =
            || Network::new(refined, shortest, &mut Meter::new(self.steps, self.deadline)).ok();
        let network = network.get_or_init(build).as_ref();
        meter.spend(0).ok().and(network)
    }

    fn has_failed(self) -> bool {
        self.subject.network.get().is_some_and(Option::is_none)
    }
}

pub(super) struct Proofs<'a> {
    network: LazyNetwork<'a>,
    /// For the pairs that a shallower walk could not rule out.
    depths: BTreeMap<RulePair, u32>,
}

impl<'a> Proofs<'a> {
    pub(super) fn new(network: LazyNetwork<'a>) -> Self {
        Self { network, depths: BTreeMap::new() }
    }

    fn depth(&self, pair: RulePair) -> u32 {
        self.depths.get(&pair).copied().unwrap_or(2)
    }
}

impl Job for Proofs<'_> {
    fn weight(&self) -> u64 {
        6
    }

    fn proves(&self) -> bool {
        true
    }

    fn has_work(&self, round: &Round) -> bool {
        !self.network.has_failed()
            && round.possible.iter().any(|target| self.depth(target.pair) <= DEEPEST)
    }

    /// Each run goes one depth further at most, since most pairs that fail are true sites, which
    /// the search shows in the same round.
    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let mut gains = Gains::none(Method::RootedWalk);
        let Some(network) = self.network.get(meter) else { return gains };
        let mut by_depth = BTreeMap::<_, Vec<_>>::new();
        for &target in &round.possible {
            by_depth.entry(self.depth(target.pair)).or_default().push(target);
        }
        let mut waiting = round.possible.len() as u64;
        for (&depth, targets) in by_depth.range(..=DEEPEST).rev() {
            let share = meter.left() * targets.len() as u64 / waiting;
            waiting -= targets.len() as u64;
            let proofs = meter.share(share, |meter| {
                walk::prove(round.subject.refined, network, targets, depth, meter)
            });
            for (target, proof) in targets.iter().zip(proofs) {
                match proof {
                    Proof::RuledOut => gains.ruled_out.push(target.pair),
                    Proof::Failed => _ = self.depths.insert(target.pair, deeper(depth)),
                    Proof::Unfinished => {}
                }
            }
        }
        gains
    }
}

pub(super) struct Witnesses<'a> {
    network: LazyNetwork<'a>,
    depth: u32,
    search: Option<Search<'a>>,
    /// How many searches have grown too large. Each later one takes a smaller part of the pairs.
    overgrown: usize,
}

impl<'a> Witnesses<'a> {
    pub(super) fn new(network: LazyNetwork<'a>) -> Self {
        Self { network, depth: 1, search: None, overgrown: 0 }
    }

    fn advance(
        &mut self,
        round: &Round,
        observer: &mut Observer,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Some(network) = self.network.get(meter) else { return Ok(()) };
        // A search that is done soon goes deeper in the same round, but leaves the proofs time to work.
        for _ in 0..=round.number {
            let mut targets = round.unproven.clone();
            targets.retain(|target| !observer.has_proven(target.pair));
            if targets.is_empty() || self.depth > DEEPEST {
                break;
            }
            let search = self.search.take().and_then(|search| search.narrowed_to(&targets));
            let search = self.search.insert(search.unwrap_or_else(|| {
                let parts = (self.overgrown + 1).ilog2();
                let size = targets.len().div_ceil(1 << parts);
                let part = targets.chunks(size).cycle().nth(self.overgrown).unwrap_or_default();
                Search::new(self.network.subject.refined, network, part, self.depth)
            }));
            let room = LARGEST_SEARCH.saturating_sub(search.spent());
            match meter.share(room, |meter| search.run(&round.subject.shortest, observer, meter)) {
                Ok(()) => self.depth = deeper(self.depth),
                Err(Exhausted) if search.spent() >= LARGEST_SEARCH => self.overgrown += 1,
                Err(Exhausted) => return Err(Exhausted),
            }
            self.search = None;
        }
        Ok(())
    }
}

impl Job for Witnesses<'_> {
    fn weight(&self) -> u64 {
        6
    }

    fn proves(&self) -> bool {
        false
    }

    fn resumes(&self) -> bool {
        true
    }

    fn has_work(&self, round: &Round) -> bool {
        !self.network.has_failed() && !round.unproven.is_empty() && self.depth <= DEEPEST
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        round.search(Method::RootedWalk, |observer| self.advance(round, observer, meter))
    }
}
