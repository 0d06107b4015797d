//! The filter on token counts, one measure after another.

use std::iter::Peekable;

use super::{Counts, Measure};
use crate::grammar::refined::Refined;
use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::counts::MOST_MEASURES;
use crate::tuning::shares;
use crate::util::meter::Meter;
use crate::{Method, Settings};

pub(crate) fn jobs<'a>(subject: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    if !settings.runs(Method::Filters) {
        return vec![];
    }
    vec![Box::new(Counting::new(subject.refined))]
}

struct Counting {
    measures: Peekable<std::vec::IntoIter<Measure>>,
}

impl Counting {
    fn new(refined: &Refined) -> Self {
        let measures: Vec<_> = Measure::all(refined).take(MOST_MEASURES).collect();
        Self { measures: measures.into_iter().peekable() }
    }
}

impl Job for Counting {
    fn weight(&self) -> u64 {
        shares::SMALL
    }

    fn proves(&self) -> bool {
        true
    }

    fn resumes(&self) -> bool {
        true
    }

    fn has_work(&self, round: &Round) -> bool {
        !round.possible.is_empty() && self.measures.len() > 0
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let refined = round.subject.refined;
        let uses = refined.uses();
        let mut gains = Gains::none(Method::Filters);
        while let Some(&measure) = self.measures.peek()
            && meter.spend(round.possible.len()).is_ok()
            && let Ok(counts) = Counts::new(refined, &uses, measure, meter)
        {
            self.measures.next();
            let agrees = |&instance| counts.can_agree(instance);
            let apart = round.possible.iter().filter(|target| !target.instances.iter().any(agrees));
            gains.ruled_out.extend(apart.map(|target| target.pair));
        }
        gains
    }
}
