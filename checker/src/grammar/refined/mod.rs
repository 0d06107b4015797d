//! The grammar whose trees are those that the tables allow.
//!
//! Precedence acts on states, so one nonterminal can mean different phrases in different places.
//! Each such meaning is a *variant*. A shift that is gone takes away a variant's production, and a
//! reduction that is gone forbids some tokens after one. Without precedence, each useful
//! nonterminal has one variant and each rule one production. Rules with `error` are left out.
//!
//! A site is two productions of one variant that derive the same stretch, before the same token.

mod excerpt;
mod sets;
mod split;

use onetree_generator::TokenSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_runtime::{NonterminalId, RuleId, TokenKind, index_type};

pub(crate) use self::excerpt::{Alphabet, Excerpt, Uses};

index_type! {
    /// A variant of a nonterminal.
    pub(crate) struct VariantId
}

index_type! {
    /// A production of a variant.
    pub(crate) struct ProductionId
}

/// Two productions of one variant: one of the ways in which their rules could be a site.
pub(crate) type Instance = [ProductionId; 2];

/// A symbol of the refined grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Part {
    Token(TokenKind),
    Variant(VariantId),
}

/// A nonterminal as some states of the tables see it.
///
/// The end of the input is shifted without being used up. Where a rule names it, it is a variant
/// of `$accept` with one empty production, of rule 0, that only the end can follow.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub(crate) nonterminal: NonterminalId,
    /// In the order of their rules. Empty if no sentence uses the variant.
    pub(crate) productions: Vec<ProductionId>,
    /// At least the tokens that can begin it.
    pub(crate) first: TokenSet,
    /// The tokens before which it can be empty.
    pub(crate) empty_before: TokenSet,
    /// At least the tokens that can come after it, the end of the input among them.
    pub(crate) follow: TokenSet,
}

/// A rule of one variant. Its right side matches the rule's, symbol for symbol.
#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub(crate) lhs: VariantId,
    pub(crate) rule: RuleId,
    pub(crate) rhs: Vec<Part>,
    /// The tokens that may come next, where precedence forbids some.
    pub(crate) only_before: Option<TokenSet>,
}

#[derive(Clone, Debug)]
pub(crate) struct Refined {
    /// The length of every token set.
    pub(crate) token_count: usize,
    pub(crate) variants: Vec<Variant>,
    pub(crate) productions: Vec<Production>,
    /// The variants of the start symbols that have a sentence. The end of the input follows each.
    pub(crate) starts: Vec<VariantId>,
}

impl Refined {
    /// The grammar as the tables restrict it.
    pub(crate) fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        if automaton.states().iter().all(|state| state.removals.is_empty()) {
            return Self::unrestricted(grammar);
        }
        sets::finish(split::by_state(grammar, automaton))
    }

    /// The grammar as it is written, without regard to precedence.
    pub(crate) fn unrestricted(grammar: &Grammar) -> Self {
        sets::finish(split::by_nonterminal(grammar))
    }

    /// Without the productions that have other tokens. Variants keep their numbers and their sets.
    pub(crate) fn with_only(&self, is_kept: impl Fn(TokenKind) -> bool) -> Self {
        let mut narrowed = self.clone();
        let is_allowed = |part: &Part| !matches!(*part, Part::Token(token) if !is_kept(token));
        narrowed.productions.retain(|production| production.rhs.iter().all(is_allowed));
        narrowed.variants.iter_mut().for_each(|variant| variant.productions.clear());
        for (index, production) in narrowed.productions.iter().enumerate() {
            narrowed.variants[production.lhs.index()].productions.push(ProductionId::new(index));
        }
        narrowed
    }

    pub(crate) fn variant(&self, id: VariantId) -> &Variant {
        &self.variants[id.index()]
    }

    pub(crate) fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.index()]
    }

    pub(crate) fn variant_ids(&self) -> impl Iterator<Item = VariantId> + Clone + use<> {
        (0..self.variants.len()).map(VariantId::new)
    }

    pub(crate) fn productions_of(&self, id: VariantId) -> impl Iterator<Item = &Production> {
        self.variant(id).productions.iter().map(|&production| self.production(production))
    }

    pub(crate) fn no_tokens(&self) -> TokenSet {
        TokenSet::with_capacity(self.token_count)
    }

    pub(crate) fn all_tokens(&self) -> TokenSet {
        let mut all = self.no_tokens();
        all.insert_range(..);
        all
    }

    /// Turns the tokens that can come after a part into those that can come at its start.
    pub(crate) fn step_back(&self, part: Part, next: &mut TokenSet) {
        match part {
            Part::Token(token) => {
                next.clear();
                next.insert(token.index());
            }
            Part::Variant(id) => {
                next.intersect_with(&self.variant(id).empty_before);
                next.union_with(&self.variant(id).first);
            }
        }
    }
}

impl Part {
    pub(crate) fn token(self) -> Option<TokenKind> {
        match self {
            Self::Token(token) => Some(token),
            Self::Variant(_) => None,
        }
    }

    pub(crate) fn variant(self) -> Option<VariantId> {
        match self {
            Self::Token(_) => None,
            Self::Variant(id) => Some(id),
        }
    }
}

impl Production {
    /// Those of some tokens that may come after it.
    pub(crate) fn allowed_among(&self, tokens: &TokenSet) -> TokenSet {
        let mut allowed = tokens.clone();
        if let Some(only_before) = &self.only_before {
            allowed.intersect_with(only_before);
        }
        allowed
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = VariantId> {
        self.rhs.iter().filter_map(|part| part.variant())
    }
}
