//! Which nonterminals can begin, end or make up the whole of, another's phrase.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use onetree_generator::grammar::Grammar;
use onetree_runtime::{NonterminalId, Symbol};

use super::positions::{PositionId, Positions, Role};
use crate::grammar::refined::{Part, Refined};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};

/// A relation on nonterminals. Its transitive closure is worked out one row at a time, on demand.
pub(crate) struct Corners {
    children: Vec<Vec<NonterminalId>>,
    descendants: Vec<Option<FixedBitSet>>,
}

impl Corners {
    /// Relates `A` to `B` where `A: B β`.
    fn left(grammar: &Grammar, refined: &Refined) -> Self {
        Self::new(grammar, refined, |_| 0..1)
    }

    /// Relates `A` to `B` where `A: α B β` and `β` can be empty.
    pub(crate) fn right(grammar: &Grammar, refined: &Refined) -> Self {
        Self::new(grammar, refined, |rhs| last_solid(refined, rhs)..rhs.len())
    }

    /// Relates `A` to `B` where `A: α B β` and both `α` and `β` can be empty.
    pub(crate) fn whole(grammar: &Grammar, refined: &Refined) -> Self {
        Self::new(grammar, refined, |rhs| {
            let first_solid = rhs.iter().position(|&part| is_solid(refined, part));
            last_solid(refined, rhs)..first_solid.map_or(rhs.len(), |position| position + 1)
        })
    }

    fn new(grammar: &Grammar, refined: &Refined, places: impl Fn(&[Part]) -> Range<usize>) -> Self {
        let mut children = vec![vec![]; grammar.nonterminals().len()];
        for production in &refined.productions {
            for &part in production.rhs.get(places(&production.rhs)).unwrap_or_default() {
                if let Part::Variant(child) = part {
                    let parent = refined.variant(production.lhs).nonterminal;
                    children[parent.index()].push(refined.variant(child).nonterminal);
                }
            }
        }
        for list in &mut children {
            list.sort_unstable();
            list.dedup();
        }
        Self { descendants: vec![None; children.len()], children }
    }

    /// Whether one step or more lead from `upper` to `lower`.
    pub(crate) fn leads(
        &mut self,
        upper: NonterminalId,
        lower: NonterminalId,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        if let Some(row) = &self.descendants[upper.index()] {
            return Ok(row[lower.index()]);
        }
        let mut row = FixedBitSet::with_capacity(self.children.len());
        meter.spend(row.as_slice().len())?;
        let mut pending = vec![upper];
        while let Some(parent) = pending.pop() {
            let children = &self.children[parent.index()];
            meter.spend(1 + cost::scan(children.len()))?;
            pending.extend(children.iter().filter(|child| !row.put(child.index())));
        }
        Ok(self.descendants[upper.index()].insert(row)[lower.index()])
    }

    /// Adds to a set every nonterminal that leads to one in it.
    pub(crate) fn add_ancestors(&self, set: &mut FixedBitSet) {
        let mut parents = vec![vec![]; self.children.len()];
        for (parent, children) in self.children.iter().enumerate() {
            children.iter().for_each(|child| parents[child.index()].push(parent));
        }
        let mut pending: Vec<_> = set.ones().collect();
        while let Some(child) = pending.pop() {
            pending.extend(parents[child].iter().filter(|&&parent| !set.put(parent)));
        }
    }
}

/// Puts the descents of two parses in order.
///
/// They commute, so the parse that is further up goes first. The two then pass together through
/// any context that both enter, and stand together before any nonterminal that both can read.
pub(crate) struct Descents(Corners);

impl Descents {
    pub(crate) fn new(grammar: &Grammar, refined: &Refined) -> Self {
        Self(Corners::left(grammar, refined))
    }

    /// Whether a parse that stands before a child may enter it now.
    pub(crate) fn is_due(
        &mut self,
        positions: &Positions,
        own: PositionId,
        rival: PositionId,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        Ok(match [own, rival].map(|id| positions.symbol(id)) {
            _ if positions.opens_empty(own) => true,
            [Some(Symbol::Nonterminal(a)), Some(Symbol::Nonterminal(b))] => {
                self.0.leads(a, b, meter)? || a <= b && !self.0.leads(b, a, meter)?
            }
            _ => positions.at(rival).role != Role::End,
        })
    }
}

/// Whether a part is never empty.
fn is_solid(refined: &Refined, part: Part) -> bool {
    match part {
        Part::Token(_) => true,
        Part::Variant(id) => refined.variant(id).empty_before.is_clear(),
    }
}

fn last_solid(refined: &Refined, rhs: &[Part]) -> usize {
    rhs.iter().rposition(|&part| is_solid(refined, part)).unwrap_or(0)
}
