//! The searches that generate phrases.

use super::{fresh, spliced};
use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::util::meter::Meter;
use crate::{Method, Settings};

pub(crate) fn jobs<'a>(_: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    if !settings.runs(Method::Random) {
        return vec![];
    }
    vec![Box::new(Random::Fresh), Box::new(Random::Spliced)]
}

/// Seeded phrases: made from the rules alone, or with parts of the known witnesses.
enum Random {
    Fresh,
    Spliced,
}

impl Job for Random {
    fn weight(&self) -> u64 {
        match self {
            Self::Fresh => 1,
            Self::Spliced => 6,
        }
    }

    fn proves(&self) -> bool {
        false
    }

    fn resumes(&self) -> bool {
        true
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let &Round { subject, sightings, ref unproven, number, .. } = round;
        round.search(Method::Random, |observer| match self {
            Self::Fresh => fresh::search(subject, unproven, number, observer, meter),
            Self::Spliced => spliced::search(subject, sightings, unproven, number, observer, meter),
        })
    }
}
