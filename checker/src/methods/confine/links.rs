//! Which facts of the shared frames follow from which, and so which conflicts lead to a fact.
//!
//! A call is one link, from the caller to what it becomes. The conflicts inside the call are not
//! where the two runs first parted.

use fixedbitset::FixedBitSet;

use super::facts::FactId;
use crate::grammar::reach::ConflictId;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::{Pool, Tokens};

/// What a fact follows from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Conflict(ConflictId),
    /// A fact with the same next token.
    Fact(FactId),
    /// A fact that shifted one of some tokens.
    Shift(FactId, Tokens),
}

/// A log, since links are made far more often than they are read.
#[derive(Default)]
pub(super) struct Links {
    /// Each with the place of its first consequence.
    origins: Vec<(Origin, u32)>,
    consequences: Vec<(FactId, Tokens)>,
}

impl Links {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.origins[..]) + size_of_val(&self.consequences[..])
    }

    pub(super) fn add(&mut self, origin: Origin, fact: FactId, tokens: Tokens) {
        if self.origins.last().is_none_or(|last| last.0 != origin) {
            self.origins.push((origin, self.consequences.len() as u32));
        }
        self.consequences.push((fact, tokens));
    }

    /// The conflicts that lead to some facts. `leading` has, by fact, the next tokens that count.
    pub(super) fn conflicts_behind(
        &self,
        mut leading: Vec<Tokens>,
        conflict_count: usize,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Result<FixedBitSet, Exhausted> {
        let mut conflicts = FixedBitSet::with_capacity(conflict_count);
        // A fact mostly comes after its origins, so a few passes from the end will do.
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            meter.spend(cost::test(self.origins.len()) + cost::scan(self.consequences.len()))?;
            let mut rest = &self.consequences[..];
            for &(origin, first) in self.origins.iter().rev() {
                let own;
                (rest, own) = rest.split_at(first as usize);
                let leads =
                    |&(fact, tokens): &(FactId, Tokens), pool: &Pool, leading: &[Tokens]| {
                        let wanted = leading[fact.index()];
                        wanted != Tokens::NONE && !pool.disjoint(tokens, wanted)
                    };
                match origin {
                    Origin::Conflict(id) if own.iter().any(|it| leads(it, pool, &leading)) => {
                        conflicts.insert(id.index());
                    }
                    Origin::Shift(before, shifted)
                        if !pool.includes(leading[before.index()], shifted)
                            && own.iter().any(|it| leads(it, pool, &leading)) =>
                    {
                        has_grown |= pool.grow(&mut leading[before.index()], shifted);
                    }
                    Origin::Fact(before) => {
                        for &(fact, tokens) in own {
                            let tokens = pool.meet(tokens, leading[fact.index()]);
                            has_grown |= pool.grow(&mut leading[before.index()], tokens);
                        }
                    }
                    Origin::Conflict(_) | Origin::Shift(..) => {}
                }
            }
        }
        Ok(conflicts)
    }
}
