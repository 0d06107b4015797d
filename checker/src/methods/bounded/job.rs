//! The bounded search, on each open pair in turn.

use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::shares;
use crate::util::meter::Meter;
use crate::{Method, Settings};

pub(crate) fn jobs<'a>(_: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    if !settings.runs(Method::Bounded) {
        return vec![];
    }
    vec![Box::new(Bounded { may_prove: settings.method.is_none_or(Method::is_search) })]
}

struct Bounded {
    /// Whether to rule out a pair for which the search runs dry.
    may_prove: bool,
}

impl Job for Bounded {
    fn weight(&self) -> u64 {
        shares::BOUNDED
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
                    .share(share, |meter| super::search(round.subject, target, observer, meter))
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
