//! The proofs and the searches. Each folder has a function `jobs`, which gives what the settings
//! ask of it.

mod bounded;
mod confine;
mod counts;
pub(crate) mod hv;
pub(crate) mod outward;
pub(crate) mod pairs;
pub(crate) mod random;
mod walk;
mod weights;

use crate::Settings;
use crate::problem::{Jobs, Subject};

/// Of two methods that settle a pair in the same round, the earlier gets the credit.
const METHODS: &[for<'a> fn(&'a Subject<'a>, &Settings) -> Jobs<'a>] = &[
    counts::jobs,
    pairs::jobs,
    confine::jobs,
    walk::jobs,
    hv::jobs,
    outward::jobs,
    bounded::jobs,
    random::jobs,
    weights::jobs,
];

pub(crate) fn jobs<'a>(subject: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    let jobs = METHODS.iter().flat_map(|jobs| jobs(subject, settings));
    jobs.filter(|job| settings.searches || job.proves()).collect()
}
