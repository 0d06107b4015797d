//! A grammar, ready for the methods.

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict};
use onetree_runtime::{NonterminalId, Symbol, Tables, TokenKind};

use crate::LoggedPhrase;
use crate::grammar::filters::Filters;
use crate::grammar::refined::{Part, Refined, VariantId};
use crate::witness::shortest::Shortest;

/// A grammar, with all that the methods share.
pub(crate) struct Subject<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) automaton: &'a Automaton,
    pub(crate) conflicts: &'a [Conflict],
    pub(crate) refined: &'a Refined,
    pub(crate) filters: Filters<'a>,
    pub(crate) shortest: Shortest,
    pub(crate) tables: Tables,
}

impl Subject<'_> {
    /// The tokens of a phrase, with a short phrase for each nonterminal in it.
    pub(crate) fn spell(&self, logged: &LoggedPhrase) -> Option<Vec<TokenKind>> {
        let mut reversed = vec![];
        for &symbol in logged.symbols.iter().rev() {
            let next = reversed.last().copied().unwrap_or(logged.lookahead);
            match symbol {
                Symbol::Token(TokenKind::END) => {}
                Symbol::Token(token) => reversed.push(token),
                Symbol::Nonterminal(id) => {
                    let phrase =
                        |variant| self.shortest.phrase(&[Part::Variant(variant)], Some(next));
                    reversed.extend(
                        self.variants_of(id).filter_map(phrase).min_by_key(Vec::len)?.iter().rev(),
                    );
                }
            }
        }
        reversed.reverse();
        Some(reversed)
    }

    pub(crate) fn variants_of(
        &self,
        nonterminal: NonterminalId,
    ) -> impl Iterator<Item = VariantId> + Clone {
        let refined = self.refined;
        refined.variant_ids().filter(move |&id| refined.variant(id).nonterminal == nonterminal)
    }
}
