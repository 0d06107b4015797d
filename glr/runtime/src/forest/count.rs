//! Counting trees exactly.

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use crate::forest::store::{Decision, Ref, Scope, Store};

/// A number of trees: a natural number of any size, or infinity. It prints in decimal, or as
/// `infinite`.
#[derive(Clone, PartialEq, Eq)]
pub struct Count {
    /// Digits in base 2⁶⁴, the lowest first, without leading zeros.
    digits: Option<Vec<u64>>,
}

impl Count {
    /// Whether a cycle makes the trees endless.
    pub fn is_infinite(&self) -> bool {
        self.digits.is_none()
    }

    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        let digits = self.digits.as_ref().filter(|digits| digits.len() <= 2)?;
        Some(digits.iter().rev().fold(0, |high, &digit| high << 64 | u128::from(digit)))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const GROUP: u128 = 10_u128.pow(19);
        let Some(mut digits) = self.digits.clone() else { return formatter.write_str("infinite") };
        let mut groups = Vec::new();
        while !digits.is_empty() {
            let mut remainder = 0;
            for digit in digits.iter_mut().rev() {
                let dividend = remainder << 64 | u128::from(*digit);
                *digit = (dividend / GROUP) as u64;
                remainder = dividend % GROUP;
            }
            groups.push(remainder);
            trim(&mut digits);
        }
        write!(formatter, "{}", groups.pop().unwrap_or(0))?;
        groups.iter().rev().try_for_each(|group| write!(formatter, "{group:019}"))
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

pub(super) fn count(store: &Store, root: Ref) -> Count {
    if !store.may_alarm && !store.may_merge {
        return Count { digits: Some(vec![1]) };
    }
    let order: Vec<usize> =
        store.post_order(&[root], Scope::Kept).into_iter().filter_map(Ref::node).collect();
    if order.iter().any(|&node| store.decision(node) == Decision::Looping) {
        return Count { digits: None };
    }
    // Counts along a long list grow with it, so each is freed after its last use.
    let mut uses = vec![0_u32; store.nodes.len()];
    for child in order
        .iter()
        .flat_map(|&node| store.alts(node, Scope::Kept).each())
        .flat_map(|alt| alt.nodes())
    {
        uses[child] += 1;
    }
    // `None` stands for one.
    let mut counts: Vec<Option<Rc<[u64]>>> = vec![None; store.nodes.len()];
    let mut sum = Vec::new();
    for node in order {
        let alts = store.alts(node, Scope::Kept);
        let of = |part: Ref| part.node().and_then(|child| counts[child].as_ref());
        counts[node] = match (alts.len(), of(alts[0].first), of(alts[0].rest)) {
            (1, only, None) | (1, None, only) => only.cloned(),
            _ => {
                sum.clear();
                for alt in alts.each() {
                    let [first, rest] = [alt.first, alt.rest]
                        .map(|part| of(part).map_or(&[1][..], |digits| digits));
                    add_product(&mut sum, first, rest);
                }
                Some(sum.as_slice().into())
            }
        };
        for child in alts.iter().flat_map(|alt| alt.nodes()) {
            uses[child] -= 1;
            if uses[child] == 0 {
                counts[child] = None;
            }
        }
    }
    let total = root.node().and_then(|node| counts[node].as_deref());
    Count { digits: Some(total.unwrap_or(&[1]).to_vec()) }
}

fn add_product(sum: &mut Vec<u64>, one: &[u64], other: &[u64]) {
    let (short, long) = if one.len() < other.len() { (one, other) } else { (other, one) };
    sum.resize(sum.len().max(short.len() + long.len()) + 1, 0);
    for (shift, &factor) in short.iter().enumerate() {
        let (within, above) = sum[shift..].split_at_mut(long.len());
        let mut carry = 0;
        for (digit, &multiplicand) in within.iter_mut().zip(long) {
            carry += u128::from(*digit) + u128::from(factor) * u128::from(multiplicand);
            *digit = carry as u64;
            carry >>= 64;
        }
        for digit in above {
            if carry == 0 {
                break;
            }
            carry += u128::from(*digit);
            *digit = carry as u64;
            carry >>= 64;
        }
    }
    trim(sum);
}

fn trim(digits: &mut Vec<u64>) {
    while digits.pop_if(|digit| *digit == 0).is_some() {}
}
