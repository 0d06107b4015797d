//! The searches that enumerate or generate phrases.

use super::{Job, Round};
use crate::Method;
use crate::ledger::Gains;
use crate::meter::Meter;
use crate::search::{bounded, random};

pub(super) struct Bounded;

impl Job for Bounded {
    fn weight(&self) -> u64 {
        1
    }

    fn proves(&self) -> bool {
        false
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let mut least_lengths = vec![];
        let gains = round.search(Method::Bounded, |observer| {
            bounded::search(round.subject, &round.unproven, observer, &mut least_lengths, meter)
        });
        Gains { least_lengths, ..gains }
    }
}

pub(super) struct Random;

impl Job for Random {
    fn weight(&self) -> u64 {
        1
    }

    fn proves(&self) -> bool {
        false
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        round.search(Method::Random, |observer| {
            random::search(round.subject, &round.unproven, round.number, observer, meter)
        })
    }
}
