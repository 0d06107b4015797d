//! The search outward from the conflicts.

use super::{Job, Round};
use crate::ledger::Gains;
use crate::meter::Meter;
use crate::{Method, outward};

pub(super) struct Outward;

impl Job for Outward {
    fn weight(&self) -> u64 {
        1
    }

    fn proves(&self) -> bool {
        false
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let open = round.unproven.iter().map(|target| target.pair).collect();
        round.search(Method::Outward, |observer| {
            outward::search(round.subject, &open, observer, meter)
        })
    }
}
