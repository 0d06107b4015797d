//! Searches that try whole phrases. They suit what is too tangled for the walks.

mod families;
mod fresh;
pub(crate) mod given;
mod job;
mod renaming;
pub(crate) mod writable;

use fastrand::Rng;

pub(super) use self::job::jobs;
use crate::grammar::refined::Production;
use crate::problem::Subject;
use crate::problem::candidates::Target;

/// The index of a random target, and one of its productions.
fn pick<'a>(
    subject: &Subject<'a>,
    targets: &[Target],
    random: &mut Rng,
) -> (usize, &'a Production) {
    let index = random.usize(..targets.len());
    let instances = targets[index].instances;
    let instance = instances[random.usize(..instances.len())];
    (index, subject.refined.production(instance[random.usize(..2)]))
}
