//! The horizontal and vertical test of Brabrand, Giegerich and Møller, with unfolding.
//!
//! Two rules are no site if regular supersets of their phrases are disjoint, and a rule is no site
//! with itself if the supersets of its symbols never overlap. A bracketed stretch is one letter,
//! and two such letters match if their insides can. Where the test fails it has a string, which is
//! often a true witness.

mod approximation;
mod brackets;
mod fsa;
mod neighbours;
mod overlap;
mod recursion;
mod skeleton;

use std::collections::BTreeMap;

use onetree_runtime::TokenKind;

use self::approximation::Approximation;
use self::overlap::{Common, Overlaps, Unfolding};
use self::skeleton::Piece;
use crate::RulePair;
use crate::candidates::{Candidates, Instance};
use crate::meter::{Exhausted, Meter};
use crate::refined::{Refined, VariantId};
use crate::shortest::Shortest;
use crate::walk::pool::Tokens;

/// The tiers and bracket depths to try, from cheap to dear.
const LEVELS: [(u8, u8); 5] = [(0, 0), (1, 1), (1, 4), (2, 6), (4, 8)];

/// The test, with the automata that it has built so far.
pub(crate) struct Test(Overlaps);

/// How far a pair of rules has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stage {
    level: usize,
    /// How many of its instances are ruled out.
    cleared: usize,
}

impl Stage {
    /// Whether every level has failed.
    pub(crate) fn is_last(self) -> bool {
        self.level == LEVELS.len()
    }

    pub(crate) fn level(self) -> usize {
        self.level
    }
}

/// A string on which the supersets overlap.
pub(crate) struct Overlap {
    pub(crate) variant: VariantId,
    /// Not known where the overlap lies inside brackets.
    common: Option<Common>,
    unfolding: Unfolding,
}

impl Test {
    pub(crate) fn new(refined: &Refined, meter: &mut Meter) -> Result<Self, Exhausted> {
        Ok(Self(Overlaps::new(Approximation::new(refined, meter)?)))
    }

    /// Tries a pair at its level. Either that rules it out, or the pair moves to the next level.
    pub(crate) fn attempt(
        &mut self,
        refined: &Refined,
        instances: &[Instance],
        stage: &mut Stage,
        meter: &mut Meter,
    ) -> Result<Option<Overlap>, Exhausted> {
        let (tier, brackets) = LEVELS[stage.level];
        let tier = if self.0.approximation.has_tiers() { tier } else { 0 };
        while let Some(&instance) = instances.get(stage.cleared) {
            if let Some(overlap) =
                self.overlap(refined, instance, Unfolding { tier, brackets }, meter)?
            {
                stage.level += 1;
                return Ok(Some(overlap));
            }
            stage.cleared += 1;
        }
        Ok(None)
    }

    pub(crate) fn phrase(
        &self,
        refined: &Refined,
        shortest: &Shortest,
        overlap: &Overlap,
    ) -> Option<Vec<TokenKind>> {
        let mut tokens = vec![];
        self.0.spell(
            (refined, shortest),
            overlap.common.as_ref()?,
            overlap.unfolding,
            &mut tokens,
        )?;
        Some(tokens)
    }

    fn overlap(
        &mut self,
        refined: &Refined,
        instance: Instance,
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<Option<Overlap>, Exhausted> {
        meter.spend(8)?;
        let variant = refined.production(instance[0]).lhs;
        let found = |common| Overlap { variant, common, unfolding };
        let [(one, before), (other, other_before)] = instance.map(|id| {
            let next = refined.production(id).allowed_among(&refined.variant(variant).follow);
            (
                self.0.approximation.skeleton.pieces(id).to_vec(),
                self.0.approximation.pool.add(&next),
            )
        });
        let common = if instance[0] == instance[1] {
            self.0.horizontal(refined, (&one, before), unfolding, meter)?
        } else {
            self.0.vertical(refined, [(&one, before), (&other, other_before)], unfolding, meter)?
        };
        if common.is_some() || instance[0] != instance[1] {
            return Ok(common.map(|common| found(Some(common))));
        }
        // The brackets then lie in the same places, but what is between them may not.
        let mut pending = self.insides(&one);
        while let Some((inside, closing)) = pending.pop() {
            if self.0.horizontal(refined, (&inside, closing), unfolding, meter)?.is_some() {
                return Ok(Some(found(None)));
            }
            pending.extend(self.insides(&inside));
        }
        Ok(None)
    }

    /// The inside of each group among some pieces, with its closing bracket.
    fn insides(&mut self, pieces: &[Piece]) -> Vec<(Vec<Piece>, Tokens)> {
        let Approximation { skeleton, pool, .. } = &mut self.0.approximation;
        let groups = pieces.iter().filter_map(|&piece| match piece {
            Piece::Letter(letter) => skeleton.group(letter),
            Piece::Variant(_) => None,
        });
        groups.map(|group| (group.inside.clone(), pool.of([group.brackets[1]]))).collect()
    }
}

/// Tests every pair of rules, with no help from the tables' conflicts. If the budget runs out,
/// `suspects` holds those that have failed so far at every level.
pub(crate) fn run(
    refined: &Refined,
    suspects: &mut Vec<RulePair>,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let mut pairs: Candidates = BTreeMap::new();
    for variant in &refined.variants {
        for (index, &one) in variant.productions.iter().enumerate() {
            meter.spend(2 * (variant.productions.len() - index))?;
            for &other in &variant.productions[index..] {
                let pair =
                    RulePair::new(refined.production(one).rule, refined.production(other).rule);
                pairs.entry(pair).or_default().push([one, other]);
            }
        }
    }
    let mut test = Test::new(refined, meter)?;
    for (pair, instances) in pairs {
        let mut stage = Stage::default();
        while !stage.is_last() && test.attempt(refined, &instances, &mut stage, meter)?.is_some() {}
        suspects.extend(stage.is_last().then_some(pair));
    }
    Ok(())
}

/// Runs a part of the work, and gives `None` if it needs more than `most` steps.
fn within<T>(
    most: u64,
    meter: &mut Meter,
    part: impl FnOnce(&mut Meter) -> Result<T, Exhausted>,
) -> Result<Option<T>, Exhausted> {
    let result = meter.share(most, part).ok();
    if result.is_none() && meter.left() == 0 { Err(Exhausted) } else { Ok(result) }
}
