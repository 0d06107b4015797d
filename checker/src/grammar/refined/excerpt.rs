//! The part of a grammar that one variant needs for its phrases over a few tokens.

use fixedbitset::FixedBitSet;
use onetree_generator::TokenSet;
use onetree_runtime::TokenKind;

use super::{Part, ProductionId, Refined, VariantId};

/// The productions that have each part, once for each time.
pub(crate) struct Uses {
    of_tokens: Vec<Vec<usize>>,
    of_variants: Vec<Vec<usize>>,
}

/// Some tokens, and what can be spelt with them.
pub(crate) struct Alphabet<'a> {
    whole: &'a Refined,
    uses: &'a Uses,
    tokens: TokenSet,
    variants: FixedBitSet,
    /// By production, how many of its parts cannot be spelt.
    lacks: Vec<usize>,
}

/// Its variants keep their numbers and their followers, so its phrases fit the whole's contexts.
pub(crate) struct Excerpt {
    pub(crate) refined: Refined,
    /// By production, the whole's number for it. They ascend.
    origins: Vec<ProductionId>,
}

impl Uses {
    pub(crate) fn new(refined: &Refined) -> Self {
        let mut of_tokens = vec![vec![]; refined.token_count];
        for (index, production) in refined.productions.iter().enumerate() {
            let tokens = production.rhs.iter().filter_map(|part| part.token());
            tokens.for_each(|token| of_tokens[token.index()].push(index));
        }
        Self { of_tokens, of_variants: refined.uses() }
    }
}

impl<'a> Alphabet<'a> {
    pub(crate) fn empty(whole: &'a Refined, uses: &'a Uses) -> Self {
        let lacks = whole.productions.iter().map(|it| it.rhs.len()).collect();
        let variants = FixedBitSet::with_capacity(whole.variants.len());
        let mut alphabet = Self { whole, uses, tokens: whole.no_tokens(), variants, lacks };
        let empty = whole.productions.iter().filter(|it| it.rhs.is_empty());
        empty.for_each(|it| alphabet.admit(Part::Variant(it.lhs)));
        alphabet
    }

    pub(crate) fn tokens(&self) -> &TokenSet {
        &self.tokens
    }

    pub(crate) fn can_spell(&self, part: Part) -> bool {
        match part {
            Part::Token(token) => self.tokens.contains(token.index()),
            Part::Variant(id) => self.variants.contains(id.index()),
        }
    }

    pub(crate) fn add(&mut self, tokens: impl IntoIterator<Item = TokenKind>) {
        tokens.into_iter().for_each(|token| self.admit(Part::Token(token)));
    }

    fn admit(&mut self, part: Part) {
        let mut pending = vec![part];
        while let Some(part) = pending.pop() {
            let (was_known, users) = match part {
                Part::Token(it) => (self.tokens.put(it.index()), &self.uses.of_tokens[it.index()]),
                Part::Variant(it) => {
                    (self.variants.put(it.index()), &self.uses.of_variants[it.index()])
                }
            };
            for &user in if was_known { &[][..] } else { users } {
                self.lacks[user] -= 1;
                let lhs = Part::Variant(self.whole.productions[user].lhs);
                pending.extend((self.lacks[user] == 0).then_some(lhs));
            }
        }
    }

    pub(crate) fn excerpt(&self, root: VariantId) -> Excerpt {
        let whole = self.whole;
        let (mut origins, mut pending) = (vec![], vec![root]);
        let mut reached = FixedBitSet::with_capacity(whole.variants.len());
        while let Some(variant) = pending.pop() {
            if !reached.put(variant.index()) {
                let productions = whole.variant(variant).productions.iter();
                for &id in productions.filter(|id| self.lacks[id.index()] == 0) {
                    origins.push(id);
                    pending.extend(whole.production(id).children());
                }
            }
        }
        origins.sort_unstable();
        let mut refined = Refined {
            token_count: whole.token_count,
            variants: whole.variants.clone(),
            productions: origins.iter().map(|&id| whole.production(id).clone()).collect(),
            starts: vec![],
        };
        for variant in &mut refined.variants {
            variant.first.clear();
            variant.empty_before.clear();
        }
        refined.list_productions();
        refined.find_beginnings();
        Excerpt { refined, origins }
    }
}

impl Excerpt {
    /// Its own number for a production of the whole, if it has that.
    pub(crate) fn find(&self, id: ProductionId) -> Option<ProductionId> {
        self.origins.binary_search(&id).ok().map(ProductionId::new)
    }
}

#[cfg(test)]
mod tests {
    use onetree_testkit::{Style, samples};

    use super::*;

    #[test]
    fn an_alphabet_spells_what_a_plain_fixpoint_does() {
        for (seed, sample) in samples(Style::PRECEDENCE).take(300).enumerate() {
            let whole = Refined::new(&sample.grammar, &sample.automaton);
            let uses = Uses::new(&whole);
            let mut alphabet = Alphabet::empty(&whole, &uses);
            let tokens = (0..whole.token_count).filter(|token| seed >> (token % 8) & 1 == 1);
            let mut spelt = Vec::from_iter(tokens.map(TokenKind::new).map(Part::Token));
            alphabet.add(spelt.iter().filter_map(|part| part.token()));
            while let Some(new) = whole.productions.iter().find(|it| {
                !spelt.contains(&Part::Variant(it.lhs))
                    && it.rhs.iter().all(|it| spelt.contains(it))
            }) {
                spelt.push(Part::Variant(new.lhs));
            }
            for id in whole.variant_ids() {
                let is_spelt = spelt.contains(&Part::Variant(id));
                assert_eq!(alphabet.can_spell(Part::Variant(id)), is_spelt);
                let excerpt = alphabet.excerpt(id).refined;
                assert_eq!(excerpt.productions_of(id).next().is_some(), is_spelt);
                assert!(
                    excerpt.productions.iter().flat_map(|it| &it.rhs).all(|it| spelt.contains(it))
                );
            }
        }
    }
}
