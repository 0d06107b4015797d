//! What the phrases of each variant can weigh, whatever their tokens.

use onetree_generator::grammar::Grammar;

use super::amounts::{Amounts, Growing};
use crate::grammar::refined::{Part, Production, Refined};
use crate::tuning::cost;
use crate::util::collections::Worklist;
use crate::util::meter::{Exhausted, Meter};

/// The weights of some of the trees of each variant.
pub(super) struct Scales<'a> {
    grammar: &'a Grammar,
    /// What a token weighs: nothing, or no amount at all where only empty trees count.
    token: Amounts,
    variants: Vec<Growing>,
}

impl<'a> Scales<'a> {
    /// For all trees.
    pub(super) fn of_phrases(
        grammar: &'a Grammar,
        refined: &Refined,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        Self::new(grammar, refined, Amounts::ZERO, meter)
    }

    /// For the trees with no token.
    pub(super) fn of_empty_phrases(
        grammar: &'a Grammar,
        refined: &Refined,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        Self::new(grammar, refined, Amounts::NONE, meter)
    }

    fn new(
        grammar: &'a Grammar,
        refined: &Refined,
        token: Amounts,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut this =
            Self { grammar, token, variants: vec![Growing::default(); refined.variants.len()] };
        let uses = refined.uses();
        let mut stale = Worklist::full(refined.productions.len());
        while let Some(index) = stale.pop() {
            let production = &refined.productions[index];
            meter.spend(cost::LOOKUP + production.rhs.len())?;
            let amounts = this.production(production);
            if this.variants[production.lhs.index()].grow(amounts) {
                stale.extend(uses[production.lhs.index()].iter().copied());
            }
        }
        Ok(this)
    }

    pub(super) fn part(&self, part: Part) -> Amounts {
        part.variant().map_or(self.token, |id| self.variants[id.index()].get())
    }

    pub(super) fn production(&self, production: &Production) -> Amounts {
        let own = Amounts::only(self.grammar.rule(production.rule).weight);
        production.rhs.iter().fold(own, |sum, &part| sum + self.part(part))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.variants.iter().all(|amounts| amounts.get().is_bounded())
    }
}
