//! A method as a job: something that the pipeline runs again and again, with more steps.

use super::Subject;
use super::candidates::Target;
use super::ledger::{Gains, Ledger};
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::{Observer, Sightings};
use crate::{Method, Status};

/// What is known at the start of a round.
pub(crate) struct Round<'a> {
    pub(crate) subject: &'a Subject<'a>,
    pub(crate) number: u64,
    /// The pairs for a proof to rule out.
    pub(crate) possible: Vec<Target<'a>>,
    /// The pairs for a search to show: the possible and the masked.
    pub(crate) unproven: Vec<Target<'a>>,
    pub(crate) sightings: &'a Sightings,
}

impl<'a> Round<'a> {
    pub(crate) fn new(subject: &'a Subject<'a>, ledger: &'a Ledger, number: u64) -> Self {
        let possible = ledger.targets(&[Status::Possible]);
        let unproven = ledger.targets(&[Status::Possible, Status::Masked]);
        Self { subject, number, possible, unproven, sightings: &ledger.sightings }
    }

    /// Runs a search until it ends or its budget does, and gives what it showed.
    pub(crate) fn search(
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

    /// Whether it settles nothing only because it pays at its end, and that is in sight.
    fn is_on_its_way(&self) -> bool {
        false
    }

    /// Once this is false, the job is not run again.
    fn has_work(&self, round: &Round) -> bool {
        !if self.proves() { &round.possible } else { &round.unproven }.is_empty()
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains;
}

pub(crate) type Jobs<'a> = Vec<Box<dyn Job + 'a>>;
