//! The searches that generate phrases.

use super::families::Families;
use super::fresh;
use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::shares;
use crate::util::meter::Meter;
use crate::{Method, Settings};

pub(crate) fn jobs<'a>(subject: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    if !settings.runs(Method::Random) {
        return vec![];
    }
    vec![Box::new(Random::Fresh), Box::new(Random::Varied(Box::new(Families::new(subject))))]
}

/// Seeded phrases: made from the rules alone, or with parts of the known witnesses.
enum Random {
    Fresh,
    Varied(Box<Families>),
}

impl Job for Random {
    fn weight(&self) -> u64 {
        match self {
            Self::Fresh => shares::SMALL,
            Self::Varied(_) => shares::FAMILIES,
        }
    }

    fn proves(&self) -> bool {
        false
    }

    fn resumes(&self) -> bool {
        true
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let &Round { subject, ref unproven, number, .. } = round;
        round.search(Method::Random, |observer| match self {
            Self::Fresh => fresh::search(subject, unproven, number, observer, meter),
            Self::Varied(families) => families.search(round, observer, meter),
        })
    }
}
