//! Each method as a job: something that the pipeline runs again and again, with more steps.

mod counting;
mod items;
mod outward;
mod regular;
mod searches;
mod walks;

use std::sync::OnceLock;

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_runtime::Tables;

use crate::candidates::Target;
use crate::filters::Filters;
use crate::ledger::{Gains, Ledger};
use crate::meter::{Exhausted, Meter};
use crate::refined::Refined;
use crate::replay::{Observer, Sightings};
use crate::shortest::Shortest;
use crate::walk::Network;
use crate::{Method, Settings, Status};

/// A grammar, with all that the methods share.
pub(crate) struct Subject<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) automaton: &'a Automaton,
    pub(crate) refined: &'a Refined,
    pub(crate) filters: Filters<'a>,
    pub(crate) shortest: Shortest,
    pub(crate) tables: Tables,
    /// For the rooted walk, unless it took too long to build.
    pub(crate) network: OnceLock<Option<Network>>,
}

/// What is known at the start of a round.
pub(crate) struct Round<'a> {
    pub(crate) subject: &'a Subject<'a>,
    pub(crate) number: u64,
    /// The pairs for a proof to rule out.
    pub(crate) possible: Vec<Target<'a>>,
    /// The pairs for a search to show: the possible and the masked.
    pub(crate) unproven: Vec<Target<'a>>,
    sightings: &'a Sightings,
}

impl<'a> Round<'a> {
    pub(crate) fn new(subject: &'a Subject<'a>, ledger: &'a Ledger, number: u64) -> Self {
        let possible = ledger.targets(&[Status::Possible]);
        let unproven = ledger.targets(&[Status::Possible, Status::Masked]);
        Self { subject, number, possible, unproven, sightings: &ledger.sightings }
    }

    /// Runs a search until it ends or its budget does, and gives what it showed.
    fn search(
        &self,
        method: Method,
        search: impl FnOnce(&mut Observer) -> Result<(), Exhausted>,
    ) -> Gains {
        let Subject { grammar, tables, .. } = self.subject;
        let mut observer = Observer::new(grammar, tables, method, self.sightings);
        let _ = search(&mut observer);
        Gains { sightings: observer.found, ..Gains::none(method) }
    }
}

pub(crate) trait Job: Send {
    /// Its share of a round's steps, against the other jobs'.
    fn weight(&self) -> u64;

    /// Whether it rules pairs out, and does not look for witnesses.
    fn proves(&self) -> bool;

    /// Whether a run goes on from the last, or starts afresh.
    fn resumes(&self) -> bool {
        false
    }

    /// Once this is false, the job is not run again.
    fn has_work(&self, round: &Round) -> bool {
        !if self.proves() { &round.possible } else { &round.unproven }.is_empty()
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains;
}

pub(crate) fn is_search(method: Method) -> bool {
    matches!(method, Method::Outward | Method::Bounded | Method::Random | Method::Given)
}

/// Choosing a proof turns off the other proofs, and choosing a search the other searches.
pub(crate) fn is_chosen(method: Method, settings: &Settings) -> bool {
    settings.method.is_none_or(|only| only == method || is_search(only) != is_search(method))
}

/// The jobs to run. Of two that settle a pair in the same round, the earlier gets the credit.
pub(crate) fn chosen<'a>(subject: &'a Subject<'a>, settings: &Settings) -> Vec<Box<dyn Job + 'a>> {
    let network = walks::LazyNetwork::new(subject, settings);
    let mut jobs: Vec<Box<dyn Job>> = vec![];
    if is_chosen(Method::Filters, settings) {
        jobs.push(Box::new(counting::Counting::new(subject.refined)));
    }
    if let Some(tests) = items::ItemTests::new(settings) {
        jobs.push(Box::new(tests));
    }
    if is_chosen(Method::RootedWalk, settings) {
        jobs.push(Box::new(walks::Proofs::new(network)));
    }
    if !settings.method.is_some_and(is_search) {
        jobs.push(Box::new(walks::Witnesses::new(network)));
    }
    if is_chosen(Method::HorizontalVertical, settings) {
        jobs.push(Box::new(regular::HorizontalVertical::new(
            !settings.method.is_some_and(is_search),
        )));
    }
    if settings.method == Some(Method::RootedWalk) {
        return jobs;
    }
    if is_chosen(Method::Outward, settings) {
        jobs.push(Box::new(outward::Outward));
    }
    if is_chosen(Method::Bounded, settings) {
        jobs.push(Box::new(searches::Bounded { may_prove: settings.method.is_none_or(is_search) }));
    }
    if is_chosen(Method::Random, settings) {
        jobs.push(Box::new(searches::Random::Fresh));
        jobs.push(Box::new(searches::Random::Spliced));
    }
    jobs
}
