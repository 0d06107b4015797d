//! The searches that enumerate or generate phrases.

use super::{Job, Round};
use crate::Method;
use crate::ledger::Gains;
use crate::meter::Meter;
use crate::search::{bounded, random, spliced};

pub(super) struct Bounded {
    /// Whether to rule out a pair for which the search runs dry.
    pub(super) may_prove: bool,
}

impl Job for Bounded {
    fn weight(&self) -> u64 {
        2
    }

    fn proves(&self) -> bool {
        false
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let (mut least_lengths, mut ruled_out) = (vec![], vec![]);
        let gains = round.search(Method::Bounded, |observer| {
            for (done, &target) in round.unproven.iter().enumerate() {
                if observer.has_proven(target.pair) {
                    continue;
                }
                let share = meter.left() / (round.unproven.len() - done) as u64;
                match meter
                    .share(share, |meter| bounded::search(round.subject, target, observer, meter))
                {
                    Some(length) => least_lengths.push((target.pair, length)),
                    None => ruled_out.extend(self.may_prove.then_some(target.pair)),
                }
            }
            Ok(())
        });
        Gains { least_lengths, ruled_out, ..gains }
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

    fn resumes(&self) -> bool {
        true
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        round.search(Method::Random, |observer| {
            random::search(round.subject, &round.unproven, round.number, observer, meter)
        })
    }
}

pub(super) struct Spliced;

impl Job for Spliced {
    fn weight(&self) -> u64 {
        4
    }

    fn proves(&self) -> bool {
        false
    }

    fn resumes(&self) -> bool {
        true
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let Round { subject, sightings, unproven, number, .. } = round;
        round.search(Method::Random, |observer| {
            spliced::search(subject, sightings, unproven, *number, observer, meter)
        })
    }
}
