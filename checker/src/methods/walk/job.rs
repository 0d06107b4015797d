//! The rooted walk, as a proof and as a search.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::excerpts::Excerpts;
use super::network::Network;
use super::proof::{Proof, prove};
use super::search::WitnessWalk;
use crate::grammar::refined::Refined;
use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::shares;
use crate::tuning::walk::{DEEPEST, LARGEST_NETWORK, LARGEST_SEARCH};
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::Observer;
use crate::{Method, RulePair, Settings};

pub(crate) fn jobs<'a>(subject: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    let network = Arc::new(LazyNetwork::new(subject, settings));
    let mut jobs: Jobs = vec![];
    if settings.runs(Method::RootedWalk) {
        jobs.push(Box::new(Proofs::new(network.clone())));
    }
    if !settings.has_one_search() {
        jobs.push(Box::new(Witnesses::new(network)));
        jobs.push(Box::new(Excerpts::new(subject)));
    }
    jobs
}

/// The next depth to try. A grammar that a shallow walk leaves open may need a far deeper one.
fn deeper(depth: u32) -> u32 {
    depth + (depth / 3).max(1)
}

/// Built by the first job to need it, on a budget of its own so that it does not matter which.
struct LazyNetwork<'a> {
    subject: &'a Subject<'a>,
    steps: u64,
    deadline: Option<Instant>,
    /// `None` if it took too long to build.
    built: OnceLock<Option<Arc<Network>>>,
}

impl<'a> LazyNetwork<'a> {
    fn new(subject: &'a Subject<'a>, settings: &Settings) -> Self {
        Self {
            subject,
            steps: settings.effort.steps().min(LARGEST_NETWORK),
            deadline: settings.deadline,
            built: OnceLock::new(),
        }
    }

    /// Tells `meter` if the clock ran out meanwhile.
    fn get(&self, meter: &mut Meter) -> Option<Arc<Network>> {
        let Subject { refined, shortest, .. } = self.subject;
        let build = || {
            Network::new(
                refined,
                shortest,
                &mut Meter::new(self.steps, self.deadline).until(meter.cancel()),
            )
            .ok()
            .map(Arc::new)
        };
        let network = self.built.get_or_init(build).clone();
        meter.spend(0).ok().and(network)
    }

    fn has_failed(&self) -> bool {
        self.built.get().is_some_and(Option::is_none)
    }
}

struct Proofs<'a> {
    network: Arc<LazyNetwork<'a>>,
    /// For the pairs that a shallower walk could not rule out.
    depths: BTreeMap<RulePair, u32>,
}

impl<'a> Proofs<'a> {
    fn new(network: Arc<LazyNetwork<'a>>) -> Self {
        Self { network, depths: BTreeMap::new() }
    }

    fn depth(&self, pair: RulePair) -> u32 {
        self.depths.get(&pair).copied().unwrap_or(2)
    }
}

impl Job for Proofs<'_> {
    fn weight(&self) -> u64 {
        shares::WALK_PROOF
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
                prove(round.subject.refined, &network, targets, depth, meter)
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

self_cell::self_cell! {
    /// A search that lasts from round to round, with what it walks through.
    struct Resumable<'a> {
        owner: (&'a Refined, Arc<Network>),
        #[covariant]
        dependent: WitnessWalk,
    }
}

struct Witnesses<'a> {
    network: Arc<LazyNetwork<'a>>,
    depth: u32,
    search: Option<Resumable<'a>>,
    /// How many searches have grown too large. Each later one takes a smaller part of the pairs.
    overgrown: usize,
}

impl<'a> Witnesses<'a> {
    fn new(network: Arc<LazyNetwork<'a>>) -> Self {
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
            let narrow = |_: &_, search: &mut WitnessWalk| search.narrow_to(&targets);
            let search = self.search.take_if(|search| search.with_dependent_mut(narrow));
            let search = self.search.insert(search.unwrap_or_else(|| {
                let parts = (self.overgrown + 1).ilog2();
                let size = targets.len().div_ceil(1 << parts);
                let part = targets.chunks(size).cycle().nth(self.overgrown).unwrap_or_default();
                let ground = (self.network.subject.refined, network.clone());
                Resumable::new(ground, |(refined, network)| {
                    WitnessWalk::new(refined, network, part, self.depth)
                })
            }));
            let room = LARGEST_SEARCH.saturating_sub(search.borrow_dependent().spent());
            let shortest = &round.subject.shortest;
            let run = |_: &_, search: &mut WitnessWalk| {
                meter.share(room, |meter| search.run(shortest, observer, meter))
            };
            match search.with_dependent_mut(run) {
                Ok(()) => self.depth = deeper(self.depth),
                Err(Exhausted) if search.borrow_dependent().spent() >= LARGEST_SEARCH => {
                    self.overgrown += 1
                }
                Err(Exhausted) => return Err(Exhausted),
            }
            self.search = None;
        }
        Ok(())
    }
}

impl Job for Witnesses<'_> {
    fn weight(&self) -> u64 {
        shares::WALK_SEARCH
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
