//! Searches that try whole phrases. They suit what is too tangled for the walks.

pub(crate) mod bounded;
pub(crate) mod given;
pub(crate) mod random;
pub(crate) mod shrink;
pub(crate) mod spliced;

use fastrand::Rng;
use onetree_runtime::NonterminalId;

use crate::candidates::Target;
use crate::jobs::Subject;
use crate::refined::{Production, VariantId};

fn variants_of<'a>(
    subject: &'a Subject,
    nonterminal: NonterminalId,
) -> impl Iterator<Item = VariantId> + Clone + 'a {
    let refined = subject.refined;
    (0..refined.variants.len())
        .map(VariantId::new)
        .filter(move |&id| refined.variant(id).nonterminal == nonterminal)
}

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
