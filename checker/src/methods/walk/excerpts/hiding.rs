//! Where one reading can hide a token that the other has at its top.
//!
//! If `a = b` is also a name, some rule that names reach has a `=`, and no brackets lie around it
//! on the way: both readings would have those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use onetree_runtime::TokenKind;

use crate::grammar::brackets::{self, Bracket};
use crate::grammar::refined::{Part, Production, ProductionId, Refined};
use crate::problem::Subject;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};

pub(super) struct Hiding {
    /// By production, its parts that no brackets enclose.
    exposed: Vec<Vec<Part>>,
}

impl Hiding {
    pub(super) fn new(refined: &Refined, meter: &mut Meter) -> Result<Self, Exhausted> {
        meter.spend(2 * cost::ALLOCATION * refined.productions.len())?;
        let tokens = |it: &Production| it.rhs.iter().filter_map(|part| part.token()).collect();
        let strings = refined.productions.iter().map(tokens).collect();
        let roles = brackets::find(&strings, refined.token_count, meter)?;
        let exposed = |production: &Production| {
            let mut depth = 0;
            let is_exposed = |part: &Part| {
                let role = part.token().and_then(|token| roles[token.index()]);
                depth += i32::from(role == Some(Bracket::Opening));
                depth -= i32::from(role == Some(Bracket::Closing));
                depth == i32::from(role == Some(Bracket::Opening))
            };
            production.rhs.iter().copied().filter(is_exposed).collect()
        };
        Ok(Self { exposed: refined.productions.iter().map(exposed).collect() })
    }

    /// A random production with a token, and those on a short way to it from below another.
    pub(super) fn way(
        &self,
        subject: &Subject,
        (top, token): (ProductionId, TokenKind),
        random: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Vec<ProductionId>, Exhausted> {
        let Subject { refined, shortest, .. } = subject;
        let children =
            |id: ProductionId| self.exposed[id.index()].iter().filter_map(|it| it.variant());
        let mut parents = vec![None; refined.variants.len()];
        let mut queue: BinaryHeap<_> = children(top).map(|it| Reverse((0_u32, it, None))).collect();
        let mut hosts = vec![];
        while let Some(Reverse((padding, variant, parent))) = queue.pop() {
            if parents[variant.index()].is_some() {
                continue;
            }
            parents[variant.index()] = Some(parent);
            let productions = &refined.variant(variant).productions;
            meter.spend(cost::LOOKUP * productions.len())?;
            for &id in productions {
                hosts.extend(self.exposed[id.index()].contains(&Part::Token(token)).then_some(id));
                let len = shortest.total_len(&refined.production(id).rhs);
                for child in children(id).filter(|child| parents[child.index()].is_none()) {
                    let beside = len.saturating_sub(shortest.len(Part::Variant(child)));
                    let more = beside.saturating_mul(random.u32(1..4));
                    queue.push(Reverse((padding.saturating_add(more), child, Some(id))));
                }
            }
        }
        let parent = |&id: &ProductionId| parents[refined.production(id).lhs.index()].flatten();
        Ok(std::iter::successors(random.choice(hosts), parent).collect())
    }
}
