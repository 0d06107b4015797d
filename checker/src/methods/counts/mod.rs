//! Counts tokens: two productions share no phrase if, say, one always has more `a` than `b` and
//! the other never has, or one has an odd number of `a` and the other an even one.

mod job;

use onetree_runtime::TokenKind;

pub(super) use self::job::jobs;
use crate::grammar::refined::Instance;
use crate::grammar::refined::{Part, Production, Refined};
use crate::tuning::cost;
use crate::tuning::counts::MOST_MOVES;
use crate::util::collections::Worklist;
use crate::util::meter::{Exhausted, Meter};

/// What to count in a phrase.
#[derive(Clone, Copy, Debug)]
enum Measure {
    Length,
    Token(TokenKind),
    /// The first token, less the second.
    Difference(TokenKind, TokenKind),
}

impl Measure {
    /// Every measure over the tokens that the productions use, the simple ones first.
    fn all(refined: &Refined) -> impl Iterator<Item = Self> {
        let mut used = refined.no_tokens();
        for part in refined.productions.iter().flat_map(|production| &production.rhs) {
            if let Part::Token(token) = part {
                used.insert(token.index());
            }
        }
        let tokens: Vec<_> = used.ones().map(TokenKind::new).collect();
        let singles = tokens.clone().into_iter().map(Self::Token);
        let count = tokens.len();
        let pairs = (0..count).flat_map(|one| (0..one).map(move |other| (one, other)));
        let differences =
            pairs.map(move |(one, other)| Self::Difference(tokens[one], tokens[other]));
        [Self::Length].into_iter().chain(singles).chain(differences)
    }

    fn of(self, token: TokenKind) -> i64 {
        match self {
            Self::Length => 1,
            Self::Token(counted) => (token == counted).into(),
            Self::Difference(one, other) => i64::from(token == one) - i64::from(token == other),
        }
    }
}

/// Some numbers: those between two bounds that differ from one of them by multiples of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Values {
    least: Option<i64>,
    most: Option<i64>,
    sample: i64,
    step: u64,
}

fn gcd(mut one: u64, mut other: u64) -> u64 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}

impl Values {
    fn exactly(value: i64) -> Self {
        Self { least: Some(value), most: Some(value), sample: value, step: 0 }
    }

    fn plus(self, other: Self) -> Self {
        let add = |one: Option<i64>, other: Option<i64>| one?.checked_add(other?);
        let (sample, step) = match self.sample.checked_add(other.sample) {
            Some(sample) => (sample, gcd(self.step, other.step)),
            None => (0, 1),
        };
        Self { least: add(self.least, other.least), most: add(self.most, other.most), sample, step }
    }

    fn or(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.zip(other.most).map(|(one, other)| one.max(other)),
            sample: self.sample,
            step: gcd(gcd(self.step, other.step), self.sample.abs_diff(other.sample)),
        }
    }

    fn can_equal(self, other: Self) -> bool {
        let is_below = |low: Self, high: Self| {
            low.most.zip(high.least).is_some_and(|(most, least)| most < least)
        };
        let in_step = self.sample.abs_diff(other.sample).is_multiple_of(gcd(self.step, other.step));
        in_step && !is_below(self, other) && !is_below(other, self)
    }
}

/// The values of one measure, for each variant that has a phrase.
struct Counts<'a> {
    refined: &'a Refined,
    measure: Measure,
    variants: Vec<Option<Values>>,
}

impl<'a> Counts<'a> {
    fn new(
        refined: &'a Refined,
        uses: &[Vec<usize>],
        measure: Measure,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut counts = Self { refined, measure, variants: vec![None; refined.variants.len()] };
        let mut moves = vec![0; refined.variants.len()];
        let mut stale = Worklist::full(refined.productions.len());
        while let Some(index) = stale.pop() {
            let production = &refined.productions[index];
            meter.spend(1 + cost::test(production.rhs.len()))?;
            let Some(more) = counts.of(production) else { continue };
            let lhs = production.lhs.index();
            let old = counts.variants[lhs];
            let mut new = old.map_or(more, |old| old.or(more));
            if old == Some(new) {
                continue;
            }
            moves[lhs] += 1;
            if let Some(old) = old.filter(|_| moves[lhs] > MOST_MOVES) {
                new.least = new.least.filter(|_| new.least == old.least);
                new.most = new.most.filter(|_| new.most == old.most);
            }
            counts.variants[lhs] = Some(new);
            stale.extend(uses[lhs].iter().copied());
        }
        Ok(counts)
    }

    fn of(&self, production: &Production) -> Option<Values> {
        production.rhs.iter().try_fold(Values::exactly(0), |sum, part| match *part {
            Part::Token(token) => Some(sum.plus(Values::exactly(self.measure.of(token)))),
            Part::Variant(id) => Some(sum.plus(self.variants[id.index()]?)),
        })
    }

    fn can_agree(&self, instance: Instance) -> bool {
        let [one, other] = instance.map(|id| self.of(self.refined.production(id)));
        one.zip(other).is_some_and(|(one, other)| one.can_equal(other))
    }
}
