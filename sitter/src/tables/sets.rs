//! Sets of tokens, each kept once, so that two are compared and combined by their ids.

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;
use onetree_generator::TokenSet;
use onetree_runtime::index_type;

index_type! {
    /// A member of [`Sets`].
    pub(crate) struct SetId
}

impl SetId {
    pub(crate) const EMPTY: Self = Self::new(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

#[derive(Clone, Debug)]
pub(crate) struct Sets {
    all: IndexSet<TokenSet, DefaultHashBuilder>,
    results: HashMap<(Operation, SetId, SetId), SetId>,
}

impl Sets {
    pub(crate) fn new(length: usize) -> Self {
        Self {
            all: [TokenSet::with_capacity(length)].into_iter().collect(),
            results: HashMap::new(),
        }
    }

    pub(crate) fn get(&self, id: SetId) -> &TokenSet {
        &self.all[id.index()]
    }

    pub(crate) fn of(&mut self, members: impl IntoIterator<Item = usize>) -> SetId {
        let mut set = self.get(SetId::EMPTY).clone();
        members.into_iter().for_each(|member| set.insert(member));
        SetId::new(self.all.insert_full(set).0)
    }

    pub(crate) fn union(&mut self, one: SetId, other: SetId) -> SetId {
        match (one.min(other), one.max(other)) {
            (low, high) if low == high || low == SetId::EMPTY => high,
            (low, high) => self.combine(Operation::Union, low, high),
        }
    }

    pub(crate) fn intersection(&mut self, one: SetId, other: SetId) -> SetId {
        match (one.min(other), one.max(other)) {
            (low, high) if low == high || low == SetId::EMPTY => low,
            (low, high) => self.combine(Operation::Intersection, low, high),
        }
    }

    pub(crate) fn difference(&mut self, one: SetId, other: SetId) -> SetId {
        if one == SetId::EMPTY || other == SetId::EMPTY {
            return one;
        }
        self.combine(Operation::Difference, one, other)
    }

    /// Adds one set to another, and says whether that changed it.
    pub(crate) fn grow(&mut self, set: &mut SetId, more: SetId) -> bool {
        let union = self.union(*set, more);
        std::mem::replace(set, union) != union
    }

    fn combine(&mut self, operation: Operation, one: SetId, other: SetId) -> SetId {
        *self.results.entry((operation, one, other)).or_insert_with(|| {
            let (mut set, other) = (self.all[one.index()].clone(), &self.all[other.index()]);
            match operation {
                Operation::Union => set.union_with(other),
                Operation::Intersection => set.intersect_with(other),
                Operation::Difference => set.difference_with(other),
            }
            SetId::new(self.all.insert_full(set).0)
        })
    }
}
