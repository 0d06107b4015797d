//! A grammar, ready for the methods.

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_runtime::{NonterminalId, Tables};

use crate::grammar::filters::Filters;
use crate::grammar::refined::{Refined, VariantId};
use crate::witness::shortest::Shortest;

/// A grammar, with all that the methods share.
pub(crate) struct Subject<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) automaton: &'a Automaton,
    pub(crate) refined: &'a Refined,
    pub(crate) filters: Filters<'a>,
    pub(crate) shortest: Shortest,
    pub(crate) tables: Tables,
}

impl Subject<'_> {
    pub(crate) fn variants_of(
        &self,
        nonterminal: NonterminalId,
    ) -> impl Iterator<Item = VariantId> + Clone {
        let refined = self.refined;
        refined.variant_ids().filter(move |&id| refined.variant(id).nonterminal == nonterminal)
    }
}
