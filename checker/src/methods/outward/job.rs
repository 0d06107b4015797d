//! The search outward from the conflicts.

use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::shares;
use crate::util::meter::Meter;
use crate::{Method, Settings};

pub(crate) fn jobs<'a>(_: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    if !settings.runs(Method::Outward) {
        return vec![];
    }
    vec![Box::new(Outward)]
}

struct Outward;

impl Job for Outward {
    fn weight(&self) -> u64 {
        shares::SMALL
    }

    fn proves(&self) -> bool {
        false
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let open = round.unproven.iter().map(|target| target.pair).collect();
        round.search(Method::Outward, |observer| {
            super::search(round.subject, &open, observer, meter)
        })
    }
}
