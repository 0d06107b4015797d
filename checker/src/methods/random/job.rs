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

/// Seeded phrases: made from the rules alone, or with parts of the known witnesses.
pub(super) enum Random {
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
            Self::Fresh => random::search(subject, unproven, number, observer, meter),
            Self::Spliced => spliced::search(subject, sightings, unproven, number, observer, meter),
        })
    }
}
