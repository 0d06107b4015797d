//! Sets of tokens by number, so that the walk compares and combines them without allocating.

use hashbrown::HashMap;
use onetree_generator::TokenSet;
use onetree_runtime::TokenKind;

use crate::collections::Interner;

/// A set in a [`Pool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Tokens(u32);

impl Tokens {
    pub(super) const NONE: Self = Self(0);
    pub(super) const ALL: Self = Self(1);
}

#[derive(Clone, Debug)]
pub(super) struct Pool {
    sets: Interner<TokenSet>,
    meets: HashMap<[Tokens; 2], Tokens>,
    joins: HashMap<[Tokens; 2], Tokens>,
}

impl Pool {
    pub(super) fn new(token_count: usize) -> Self {
        let mut sets = Interner::default();
        let mut set = TokenSet::with_capacity(token_count);
        sets.intern(set.clone());
        set.insert_range(..);
        sets.intern(set);
        Self { sets, meets: HashMap::new(), joins: HashMap::new() }
    }

    pub(super) fn add(&mut self, set: &TokenSet) -> Tokens {
        Tokens(self.sets.intern(set.clone()))
    }

    pub(super) fn of(&mut self, tokens: impl IntoIterator<Item = TokenKind>) -> Tokens {
        let mut set = self.get(Tokens::NONE).clone();
        set.extend(tokens.into_iter().map(TokenKind::index));
        Tokens(self.sets.intern(set))
    }

    pub(super) fn get(&self, tokens: Tokens) -> &TokenSet {
        &self.sets[tokens.0]
    }

    pub(super) fn lowest(&self, tokens: Tokens) -> Option<TokenKind> {
        self.get(tokens).minimum().map(TokenKind::new)
    }

    #[inline]
    pub(super) fn disjoint(&self, one: Tokens, other: Tokens) -> bool {
        let (one, other) = (self.get(one).as_slice(), self.get(other).as_slice());
        one.iter().zip(other).all(|(one, other)| one & other == 0)
    }

    #[inline]
    pub(super) fn meet(&mut self, one: Tokens, other: Tokens) -> Tokens {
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
    pub(super) fn join(&mut self, one: Tokens, other: Tokens) -> Tokens {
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
    pub(super) fn grow(&mut self, set: &mut Tokens, more: Tokens) -> bool {
        let joined = self.join(*set, more);
        std::mem::replace(set, joined) != joined
    }
}
