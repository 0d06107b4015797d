//! Cheap facts about a production's phrases. Two productions that disagree in one share no phrase.

use onetree_generator::TokenSet;

use crate::grammar::refined::Instance;
use crate::grammar::refined::{Part, Production, ProductionId, Refined};
use crate::util::collections::Worklist;

/// Lengths from here on count as one.
const LONG: u32 = 63;

/// What holds of every phrase in a set.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Profile {
    /// Bit `n` is set if a phrase can have `n` tokens.
    lengths: u64,
    first: TokenSet,
    last: TokenSet,
    /// The tokens that are in some phrase.
    sometimes: TokenSet,
    /// The tokens that are in every phrase.
    always: TokenSet,
}

impl Profile {
    fn of_nothing(refined: &Refined) -> Self {
        let none = refined.no_tokens();
        Self {
            lengths: 0,
            first: none.clone(),
            last: none.clone(),
            sometimes: none,
            always: refined.all_tokens(),
        }
    }

    fn at(&self, end: End) -> &TokenSet {
        if end == End::Left { &self.first } else { &self.last }
    }

    fn can_be_empty(&self) -> bool {
        self.lengths & 1 == 1
    }

    fn of(refined: &Refined, production: &Production, variants: &[Self]) -> Self {
        let mut profile =
            Self { lengths: 1, always: refined.no_tokens(), ..Self::of_nothing(refined) };
        for &part in &production.rhs {
            match part {
                Part::Variant(id) => profile.append(&variants[id.index()]),
                Part::Token(token) => {
                    let mut set = refined.no_tokens();
                    set.insert(token.index());
                    let [first, last, sometimes] = [set.clone(), set.clone(), set.clone()];
                    profile.append(&Self { lengths: 0b10, first, last, sometimes, always: set });
                }
            }
        }
        profile
    }

    fn append(&mut self, next: &Self) {
        if self.can_be_empty() {
            self.first.union_with(&next.first);
        }
        if !next.can_be_empty() {
            self.last.clear();
        }
        self.last.union_with(&next.last);
        self.sometimes.union_with(&next.sometimes);
        self.always.union_with(&next.always);
        let added = (0..=LONG).filter(|length| next.lengths >> length & 1 == 1);
        let sums = added.fold(0, |sums, length| sums | u128::from(self.lengths) << length);
        self.lengths = sums as u64 | u64::from(sums >> LONG != 0) << LONG;
    }

    fn admit(&mut self, other: &Self) {
        self.lengths |= other.lengths;
        self.first.union_with(&other.first);
        self.last.union_with(&other.last);
        self.sometimes.union_with(&other.sometimes);
        self.always.intersect_with(&other.always);
    }

    fn can_share_a_phrase(&self, other: &Self) -> bool {
        self.can_be_empty() && other.can_be_empty()
            || self.lengths & other.lengths != 0
                && !self.first.is_disjoint(&other.first)
                && !self.last.is_disjoint(&other.last)
                && self.always.is_subset(&other.sometimes)
                && other.always.is_subset(&self.sometimes)
    }
}

/// An end of a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Left,
    Right,
}

pub(crate) struct Filters<'a> {
    refined: &'a Refined,
    variants: Vec<Profile>,
    productions: Vec<Profile>,
}

impl<'a> Filters<'a> {
    pub(crate) fn new(refined: &'a Refined) -> Self {
        let mut variants = vec![Profile::of_nothing(refined); refined.variants.len()];
        let mut productions = vec![Profile::of_nothing(refined); refined.productions.len()];
        let uses = refined.uses();
        let mut stale = Worklist::full(productions.len());
        while let Some(index) = stale.pop() {
            let production = &refined.productions[index];
            if production.children().any(|child| variants[child.index()].lengths == 0) {
                continue;
            }
            productions[index] = Profile::of(refined, production, &variants);
            let lhs = &mut variants[production.lhs.index()];
            let before = lhs.clone();
            lhs.admit(&productions[index]);
            if *lhs != before {
                stale.extend(uses[production.lhs.index()].iter().copied());
            }
        }
        Self { refined, variants, productions }
    }

    /// Whether two parts can have the same token at one end.
    pub(crate) fn can_agree_at(&self, end: End, one: Part, other: Part) -> bool {
        match (one, other) {
            (Part::Variant(id), part) | (part, Part::Variant(id)) => {
                self.admits(&self.variants[id.index()], end, part)
            }
            _ => one == other,
        }
    }

    /// Whether a production and a part can have the same token at one end.
    pub(crate) fn can_face(&self, end: End, production: ProductionId, part: Part) -> bool {
        self.admits(&self.productions[production.index()], end, part)
    }

    fn admits(&self, profile: &Profile, end: End, part: Part) -> bool {
        match part {
            Part::Token(token) => profile.at(end).contains(token.index()),
            Part::Variant(id) => !profile.at(end).is_disjoint(self.variants[id.index()].at(end)),
        }
    }

    /// No phrase with fewer tokens than this is common to both productions.
    pub(crate) fn least_length(&self, instance: Instance) -> usize {
        let [one, other] = instance.map(|id| self.productions[id.index()].lengths);
        (one & other).trailing_zeros().min(LONG) as usize
    }

    pub(crate) fn let_through(&self, [one, other]: Instance) -> bool {
        if one != other {
            return self.productions[one.index()]
                .can_share_a_phrase(&self.productions[other.index()]);
        }
        // For a split to move, one part must grow and another shrink.
        let stretches = |lengths: u64| lengths.count_ones() > 1 || lengths >> LONG == 1;
        let children = self.refined.production(one).children();
        children.filter(|child| stretches(self.variants[child.index()].lengths)).count() > 1
    }
}
