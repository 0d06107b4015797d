//! Sets of weights, or of differences between weights, rounded outward to a simple form.
//!
//! The question is always whether zero is among them, so each side of zero is kept by itself.

use std::ops::{Add, BitOr, Neg, Sub};

use crate::tuning::weights::EXACT_GROWTHS;

/// Stands for no upper bound. Sums of two stay far from overflow.
const ENDLESS: i64 = 1 << 40;

/// The positive numbers from `low` to `high` that differ from `low` by a multiple of `stride`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    low: i64,
    high: i64,
    /// Zero for a single number.
    stride: i64,
}

fn gcd(one: i64, other: i64) -> i64 {
    if other == 0 { one.abs() } else { gcd(other, one % other) }
}

impl Run {
    fn join(self, other: Self) -> Self {
        let stride = gcd(gcd(self.stride, other.stride), self.low - other.low);
        Self { low: self.low.min(other.low), high: self.high.max(other.high), stride }
    }

    fn plus(self, other: Self) -> Self {
        let (low, high) = (self.low + other.low, (self.high + other.high).min(ENDLESS));
        if low >= ENDLESS / 2 {
            return Self { low: ENDLESS / 2, high: ENDLESS, stride: 1 };
        }
        Self { low, high, stride: gcd(self.stride, other.stride) }
    }

    /// The positive differences.
    fn minus(self, other: Self) -> Option<Self> {
        let stride = gcd(self.stride, other.stride);
        let least = (self.low - other.high).max(1);
        let low = least + (self.low - other.low - least).checked_rem_euclid(stride).unwrap_or(0);
        let high = if self.high == ENDLESS { ENDLESS } else { self.high - other.low };
        (low <= high).then_some(Self { low, high, stride })
    }

    fn may_equal(self, other: Self) -> bool {
        let stride = gcd(self.stride, other.stride);
        self.low <= other.high
            && other.low <= self.high
            && (self.low - other.low).checked_rem(stride).is_none_or(|rest| rest == 0)
    }

    /// Lets each bound that has moved since `old` go as far as it ever could.
    fn widened(mut self, old: Self) -> Self {
        if self.high > old.high {
            self.high = ENDLESS;
        }
        if self.low < old.low {
            self.low = (self.low - 1) % self.stride + 1;
        }
        self
    }
}

fn join(runs: impl IntoIterator<Item = Option<Run>>) -> Option<Run> {
    runs.into_iter().flatten().reduce(Run::join)
}

/// A set of whole numbers. Every operation gives at least the true result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Amounts {
    /// The sizes of the negative ones.
    below: Option<Run>,
    zero: bool,
    above: Option<Run>,
}

impl Amounts {
    pub(super) const NONE: Self = Self { below: None, zero: false, above: None };
    pub(super) const ZERO: Self = Self { zero: true, ..Self::NONE };

    pub(super) fn only(number: i32) -> Self {
        let size = i64::from(number).abs();
        let run = Some(Run { low: size, high: size, stride: 0 });
        Self {
            below: run.filter(|_| number < 0),
            zero: number == 0,
            above: run.filter(|_| number > 0),
        }
    }

    pub(super) fn has_zero(self) -> bool {
        self.zero
    }

    pub(super) fn has_positive(self) -> bool {
        self.above.is_some()
    }

    pub(super) fn without_positive(self) -> Self {
        Self { above: None, ..self }
    }

    /// The greatest, or a number beyond any real weight if there is none.
    pub(super) fn most(self) -> i64 {
        let otherwise = self.below.filter(|_| !self.zero).map_or(0, |run| -run.low);
        self.above.map_or(otherwise, |run| run.high)
    }

    pub(super) fn least(self) -> i64 {
        -(-self).most()
    }

    pub(super) fn is_bounded(self) -> bool {
        self.most() < ENDLESS && self.least() > -ENDLESS
    }

    fn positive_sums(self, other: Self) -> Option<Run> {
        let with = |run: Option<Run>, set: Self| {
            let run = run?;
            let sums = set.above.map(|more| run.plus(more));
            join([sums, set.zero.then_some(run), set.below.and_then(|less| run.minus(less))])
        };
        join([with(self.above, other), with(other.above, self)])
    }
}

impl Neg for Amounts {
    type Output = Self;

    fn neg(self) -> Self {
        Self { below: self.above, zero: self.zero, above: self.below }
    }
}

impl Add for Amounts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if other == Self::ZERO {
            return self;
        }
        let cancel =
            |one: Option<Run>, two| one.zip(two).is_some_and(|(one, two)| one.may_equal(two));
        Self {
            below: (-self).positive_sums(-other),
            zero: (self.zero && other.zero)
                || cancel(self.above, other.below)
                || cancel(self.below, other.above),
            above: self.positive_sums(other),
        }
    }
}

impl Sub for Amounts {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl BitOr for Amounts {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            below: join([self.below, other.below]),
            zero: self.zero || other.zero,
            above: join([self.above, other.above]),
        }
    }
}

/// Amounts on their way to a fixed point, which they reach in a few steps.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Growing {
    amounts: Amounts,
    growths: u32,
}

impl Growing {
    pub(super) fn get(self) -> Amounts {
        self.amounts
    }

    /// Adds amounts, and says whether any was new.
    pub(super) fn grow(&mut self, more: Amounts) -> bool {
        let (old, mut new) = (self.amounts, self.amounts | more);
        if new == old {
            return false;
        }
        self.growths += 1;
        if self.growths > EXACT_GROWTHS {
            let widened = |new: Option<Run>, old: Option<Run>| {
                new.map(|new| old.map_or(new, |old| new.widened(old)))
            };
            (new.below, new.above) = (widened(new.below, old.below), widened(new.above, old.above));
        }
        self.amounts = new;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(amounts: Amounts, number: i32) -> bool {
        amounts | Amounts::only(number) == amounts
    }

    #[test]
    fn sums_and_widenings_lose_no_number() {
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..20_000 {
            let [(one, ones), (other, others)] = [(); 2].map(|()| {
                let (scale, mut set) = (random.i32(1..4), Growing::default());
                let numbers =
                    Vec::from_iter((0..random.usize(1..8)).map(|_| scale * random.i32(-6..7)));
                numbers.iter().for_each(|&number| _ = set.grow(Amounts::only(number)));
                (set.get(), numbers)
            });
            for (&left, &right) in
                ones.iter().flat_map(|left| others.iter().map(move |it| (left, it)))
            {
                assert!(
                    holds(one - other, left - right),
                    "{one:?} - {other:?} lacks {left} - {right}"
                );
                assert!((one.least()..=one.most()).contains(&left.into()));
            }
        }
    }

    #[test]
    fn zero_is_kept_out_by_sign_and_by_parity() {
        let set = |numbers: &[i32]| {
            numbers.iter().fold(Amounts::NONE, |set, &it| set | Amounts::only(it))
        };
        assert!(!set(&[-1, 1, 2]).has_zero());
        assert!(!(set(&[1, 2, 9]) + set(&[0, 4])).has_zero());
        assert!(!(set(&[1, 3, 7]) - set(&[0, 2, 4])).has_zero());
        assert!((set(&[1, 3, 7]) - set(&[0, 3])).has_zero());
    }
}
