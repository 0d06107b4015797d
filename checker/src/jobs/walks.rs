//! The rooted walk, as a proof and as a search.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::{Job, Round, Subject};
use crate::ledger::Gains;
use crate::meter::Meter;
use crate::walk::{self, Network, Proof};
use crate::{Method, RulePair, Settings};

/// Folding recurses this deep, and costs as much for each frame.
const DEEPEST: u32 = 200;

/// The next depth to try. A grammar that a shallow walk leaves open may need a far deeper one.
fn deeper(depth: u32) -> u32 {
    depth + (depth / 3).max(1)
}

/// Built by the first job to need it, on a budget of its own so that it does not matter which.
pub(super) struct SharedNetwork {
    network: OnceLock<Option<Network>>,
    steps: u64,
    deadline: Option<Instant>,
}

impl SharedNetwork {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            network: OnceLock::new(),
            steps: settings.effort.steps().min(30_000_000),
            deadline: settings.deadline,
        }
    }

    fn get(&self, Subject { refined, shortest, .. }: &Subject) -> Option<&Network> {
        let build =
            || Network::new(refined, shortest, &mut Meter::new(self.steps, self.deadline)).ok();
        self.network.get_or_init(build).as_ref()
    }

    fn has_failed(&self) -> bool {
        self.network.get().is_some_and(Option::is_none)
    }
}

pub(super) struct Proofs {
    network: Arc<SharedNetwork>,
    /// For the pairs that a shallower walk could not rule out.
    depths: BTreeMap<RulePair, u32>,
}

impl Proofs {
    pub(super) fn new(network: Arc<SharedNetwork>) -> Self {
        Self { network, depths: BTreeMap::new() }
    }

    fn depth(&self, pair: RulePair) -> u32 {
        self.depths.get(&pair).copied().unwrap_or(2)
    }
}

impl Job for Proofs {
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
        let Some(network) = self.network.get(round.subject) else { return gains };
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

pub(super) struct Witnesses {
    network: Arc<SharedNetwork>,
    depth: u32,
}

impl Witnesses {
    pub(super) fn new(network: Arc<SharedNetwork>) -> Self {
        Self { network, depth: 1 }
    }
}

impl Job for Witnesses {
    fn weight(&self) -> u64 {
        8
    }

    fn proves(&self) -> bool {
        false
    }

    fn has_work(&self, round: &Round) -> bool {
        !self.network.has_failed() && !round.unproven.is_empty() && self.depth <= DEEPEST
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let Subject { refined, shortest, .. } = round.subject;
        round.search(Method::RootedWalk, |observer| {
            let Some(network) = self.network.get(round.subject) else { return Ok(()) };
            let mut targets = round.unproven.clone();
            for _ in 0..=round.number {
                walk::search(
                    (refined, shortest, network),
                    &targets,
                    self.depth,
                    meter,
                    |pair, sentence, meter| {
                        observer.observe(sentence, meter).map(|()| observer.has_proven(pair))
                    },
                )?;
                self.depth = deeper(self.depth);
                targets.retain(|target| !observer.has_proven(target.pair));
                if targets.is_empty() || self.depth > DEEPEST {
                    break;
                }
            }
            Ok(())
        })
    }
}
