//! Sets of tokens by number, so that the walk compares and combines them without allocating.

use hashbrown::HashMap;
use onetree_generator::TokenSet;
use onetree_runtime::TokenKind;

use crate::util::collections::Interner;

/// A set in a [`Pool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tokens(u32);

impl Tokens {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(1);
}

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    sets: Interner<TokenSet>,
    meets: HashMap<[Tokens; 2], Tokens>,
    joins: HashMap<[Tokens; 2], Tokens>,
}

impl Pool {
    pub(crate) fn new(token_count: usize) -> Self {
        let mut sets = Interner::default();
        let mut set = TokenSet::with_capacity(token_count);
        sets.intern(set.clone());
        set.insert_range(..);
        sets.intern(set);
        Self { sets, meets: HashMap::new(), joins: HashMap::new() }
    }

    pub(crate) fn add(&mut self, set: &TokenSet) -> Tokens {
        Tokens(self.sets.intern(set.clone()))
    }

    /// The tokens that a guard allows, which are all if there is none.
    pub(crate) fn allowed_by(&mut self, guard: Option<&TokenSet>) -> Tokens {
        guard.map_or(Tokens::ALL, |set| self.add(set))
    }

    pub(crate) fn of(&mut self, tokens: impl IntoIterator<Item = TokenKind>) -> Tokens {
        let mut set = self.get(Tokens::NONE).clone();
        set.extend(tokens.into_iter().map(TokenKind::index));
        Tokens(self.sets.intern(set))
    }

    pub(crate) fn get(&self, tokens: Tokens) -> &TokenSet {
        &self.sets[tokens.0]
    }

    pub(crate) fn lowest(&self, tokens: Tokens) -> Option<TokenKind> {
        self.get(tokens).minimum().map(TokenKind::new)
    }

    #[inline]
    pub(crate) fn disjoint(&self, one: Tokens, other: Tokens) -> bool {
        let (one, other) = (self.get(one).as_slice(), self.get(other).as_slice());
        one.iter().zip(other).all(|(one, other)| one & other == 0)
    }

    #[inline]
    pub(crate) fn includes(&self, wide: Tokens, narrow: Tokens) -> bool {
        wide == narrow || self.get(narrow).is_subset(self.get(wide))
    }

    #[inline]
    pub(crate) fn meet(&mut self, one: Tokens, other: Tokens) -> Tokens {
        match [one.min(other), one.max(other)] {
            [Tokens::NONE, _] => Tokens::NONE,
            [Tokens::ALL, other] => other,
            _ if one == other => one,
            _ if self.disjoint(one, other) => Tokens::NONE,
            key => *self.meets.entry(key).or_insert_with(|| {
                Tokens(self.sets.intern(&self.sets[one.0] & &self.sets[other.0]))
            }),
        }
    }

    #[inline]
    pub(crate) fn join(&mut self, one: Tokens, other: Tokens) -> Tokens {
        match [one.min(other), one.max(other)] {
            [Tokens::NONE, other] => other,
            [Tokens::ALL, _] => Tokens::ALL,
            _ if one == other => one,
            key => *self.joins.entry(key).or_insert_with(|| {
                Tokens(self.sets.intern(&self.sets[one.0] | &self.sets[other.0]))
            }),
        }
    }

    /// Adds tokens to a set, and says whether that changed it.
    #[inline]
    pub(crate) fn grow(&mut self, set: &mut Tokens, more: Tokens) -> bool {
        let joined = self.join(*set, more);
        std::mem::replace(set, joined) != joined
    }
}
