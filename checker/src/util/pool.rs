//! Sets by number, so that a search compares and combines them without allocating.

use std::marker::PhantomData;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use onetree_runtime::TokenKind;

use crate::util::collections::Interner;

/// A set of `T`s in a [`Pool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetOf<T>(u32, PhantomData<T>);

pub(crate) type Tokens = SetOf<TokenKind>;

const NONE: u32 = 0;
const ALL: u32 = 1;

impl<T> SetOf<T> {
    pub(crate) const NONE: Self = Self(NONE, PhantomData);
    pub(crate) const ALL: Self = Self(ALL, PhantomData);
}

#[derive(Clone, Debug)]
pub(crate) struct Pool<T = TokenKind> {
    sets: Interner<FixedBitSet>,
    meets: HashMap<[u32; 2], u32>,
    joins: HashMap<[u32; 2], u32>,
    differences: HashMap<[u32; 2], u32>,
    members: PhantomData<T>,
}

impl Pool<TokenKind> {
    /// The tokens that a guard allows, which are all if there is none.
    pub(crate) fn allowed_by(&mut self, guard: Option<&FixedBitSet>) -> Tokens {
        guard.map_or(Tokens::ALL, |set| self.add(set))
    }

    pub(crate) fn of(&mut self, tokens: impl IntoIterator<Item = TokenKind>) -> Tokens {
        self.of_indexes(tokens.into_iter().map(TokenKind::index))
    }

    pub(crate) fn lowest(&self, tokens: Tokens) -> Option<TokenKind> {
        self.get(tokens).minimum().map(TokenKind::new)
    }
}

impl<T: Copy + Eq> Pool<T> {
    /// A pool for subsets of the indexes below `count`.
    pub(crate) fn new(count: usize) -> Self {
        assert!(count > 0, "the empty set and the full one must differ");
        let mut sets = Interner::default();
        let mut set = FixedBitSet::with_capacity(count);
        sets.intern(set.clone());
        set.insert_range(..);
        sets.intern(set);
        let [meets, joins, differences] = Default::default();
        Self { sets, meets, joins, differences, members: PhantomData }
    }

    pub(crate) fn add(&mut self, set: &FixedBitSet) -> SetOf<T> {
        SetOf(self.sets.intern(set.clone()), PhantomData)
    }

    pub(crate) fn of_indexes(&mut self, indexes: impl IntoIterator<Item = usize>) -> SetOf<T> {
        let mut set = self.sets[NONE].clone();
        set.extend(indexes);
        SetOf(self.sets.intern(set), PhantomData)
    }

    pub(crate) fn get(&self, set: SetOf<T>) -> &FixedBitSet {
        &self.sets[set.0]
    }

    /// About how many bytes it takes.
    pub(crate) fn bytes(&self) -> usize {
        let results = self.meets.len() + self.joins.len() + self.differences.len();
        self.sets.len() * (64 + size_of_val(self.sets[NONE].as_slice())) + 24 * results
    }

    #[inline]
    pub(crate) fn disjoint(&self, one: SetOf<T>, other: SetOf<T>) -> bool {
        let (one, other) = (self.get(one).as_slice(), self.get(other).as_slice());
        one.iter().zip(other).all(|(one, other)| one & other == 0)
    }

    #[inline]
    pub(crate) fn includes(&self, wide: SetOf<T>, narrow: SetOf<T>) -> bool {
        wide == narrow || {
            let (wide, narrow) = (self.get(wide).as_slice(), self.get(narrow).as_slice());
            wide.iter().zip(narrow).all(|(wide, narrow)| narrow & !wide == 0)
        }
    }

    #[inline]
    pub(crate) fn meet(&mut self, one: SetOf<T>, other: SetOf<T>) -> SetOf<T> {
        let result = match [one.0.min(other.0), one.0.max(other.0)] {
            [NONE, _] => NONE,
            [ALL, other] => other,
            _ if one == other => one.0,
            _ if self.disjoint(one, other) => NONE,
            key => *(self.meets.entry(key))
                .or_insert_with(|| self.sets.intern(&self.sets[one.0] & &self.sets[other.0])),
        };
        SetOf(result, PhantomData)
    }

    #[inline]
    pub(crate) fn join(&mut self, one: SetOf<T>, other: SetOf<T>) -> SetOf<T> {
        let result = match [one.0.min(other.0), one.0.max(other.0)] {
            [NONE, other] => other,
            [ALL, _] => ALL,
            _ if one == other => one.0,
            key => *(self.joins.entry(key))
                .or_insert_with(|| self.sets.intern(&self.sets[one.0] | &self.sets[other.0])),
        };
        SetOf(result, PhantomData)
    }

    /// The members of one set that another lacks.
    #[inline]
    pub(crate) fn without(&mut self, set: SetOf<T>, gone: SetOf<T>) -> SetOf<T> {
        if self.includes(gone, set) {
            return SetOf::NONE;
        }
        let result = self.differences.entry([set.0, gone.0]).or_insert_with(|| {
            let mut rest = self.sets[set.0].clone();
            rest.difference_with(&self.sets[gone.0]);
            self.sets.intern(rest)
        });
        SetOf(*result, PhantomData)
    }

    /// Adds to a set, and says whether that changed it.
    #[inline]
    pub(crate) fn grow(&mut self, set: &mut SetOf<T>, more: SetOf<T>) -> bool {
        let joined = self.join(*set, more);
        std::mem::replace(set, joined) != joined
    }
}
