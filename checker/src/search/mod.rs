//! Searches that try whole phrases. They suit what is too tangled for the walks.

pub(crate) mod bounded;
pub(crate) mod given;
pub(crate) mod random;
pub(crate) mod shrink;
pub(crate) mod spliced;

use onetree_runtime::NonterminalId;

use crate::jobs::Subject;
use crate::refined::VariantId;

fn variants_of<'a>(
    subject: &'a Subject,
    nonterminal: NonterminalId,
) -> impl Iterator<Item = VariantId> + Clone + 'a {
    let refined = subject.refined;
    (0..refined.variants.len())
        .map(VariantId::new)
        .filter(move |&id| refined.variant(id).nonterminal == nonterminal)
}
