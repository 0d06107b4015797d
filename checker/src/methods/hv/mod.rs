//! The horizontal and vertical test of Brabrand, Giegerich and Møller, with unfolding.
//!
//! Two rules are no site if regular supersets of their phrases are disjoint, and a rule is no site
//! with itself if the supersets of its symbols never overlap. A bracketed stretch is one letter,
//! and two such letters match if their insides can. Where the test fails it has a string, which is
//! often a true witness.
//!
//! Brabrand, Giegerich and Møller, [Analyzing Ambiguity of Context-Free
//! Grammars](https://doi.org/10.1016/j.scico.2009.11.002), 2010. Mohri and Nederhof, [Regular
//! Approximation of Context-Free Grammars through
//! Transformation](https://doi.org/10.1007/978-94-015-9719-7_6), 2001.

mod approximation;
mod enclosures;
mod fsa;
mod job;
mod neighbours;
mod overlap;
mod recursion;
mod skeleton;
mod views;

use std::collections::{BTreeMap, BTreeSet};

use onetree_runtime::TokenKind;

use self::approximation::{Approximation, Tier};
pub(super) use self::job::jobs;
use self::overlap::{Common, Overlaps, Unfolding};
use self::skeleton::Skeleton;
use self::views::Precedence;
use crate::RulePair;
use crate::grammar::refined::Instance;
use crate::grammar::refined::{ProductionId, Refined, VariantId};
use crate::problem::candidates::Candidates;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::shortest::Shortest;

/// What to try, from cheap to dear.
const LEVELS: [(Precedence, Unfolding); 7] = [
    (Precedence::Roughly, Unfolding { tier: Tier::Neighbours, brackets: 1 }),
    (Precedence::Roughly, Unfolding { tier: Tier::Folded, brackets: 1 }),
    (Precedence::Roughly, Unfolding { tier: Tier::Unfolded(1), brackets: 2 }),
    (Precedence::Exactly, Unfolding { tier: Tier::Folded, brackets: 2 }),
    (Precedence::Exactly, Unfolding { tier: Tier::Unfolded(1), brackets: 4 }),
    (Precedence::Exactly, Unfolding { tier: Tier::Unfolded(2), brackets: 6 }),
    (Precedence::Exactly, Unfolding { tier: Tier::Unfolded(4), brackets: 8 }),
];

/// The test, with the automata that it has built so far.
pub(crate) struct Test {
    whole: Skeleton,
    roots: BTreeSet<ProductionId>,
    /// Each is made when a level first needs it. Without precedence, the first serves all.
    overlaps: [Option<Overlaps>; 2],
    has_precedence: bool,
}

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
    level: usize,
}

impl Test {
    /// Prepares to test some instances.
    pub(crate) fn new<'a>(
        refined: &Refined,
        instances: impl Iterator<Item = &'a Instance>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut whole = Skeleton::new(refined, meter)?;
        enclosures::add(&mut whole, meter)?;
        let roots = instances.flatten().copied().collect();
        Ok(Self { whole, roots, overlaps: [None, None], has_precedence: false })
    }

    /// Tries a pair at its level. Either that rules it out, or the pair moves to the next level.
    pub(crate) fn attempt(
        &mut self,
        refined: &Refined,
        instances: &[Instance],
        stage: &mut Stage,
        meter: &mut Meter,
    ) -> Result<Option<Overlap>, Exhausted> {
        let level = stage.level;
        let overlaps = self.overlaps(refined, level, meter)?;
        while let Some(&instance) = instances.get(stage.cleared) {
            if let Some(common) = overlaps.of(instance, LEVELS[level].1, meter)? {
                stage.level += 1;
                return Ok(Some(Overlap {
                    variant: refined.production(instance[0]).lhs,
                    common,
                    level,
                }));
            }
            stage.cleared += 1;
        }
        Ok(None)
    }

    pub(crate) fn phrase(&self, shortest: &Shortest, overlap: &Overlap) -> Option<Vec<TokenKind>> {
        let overlaps = self.overlaps[self.slot(overlap.level)].as_ref()?;
        let mut tokens = Vec::from_iter(self.whole.hoisted[overlap.variant.index()]);
        overlaps.spell(shortest, overlap.common.as_ref()?, LEVELS[overlap.level].1, &mut tokens)?;
        Some(tokens)
    }

    fn slot(&self, level: usize) -> usize {
        usize::from(self.has_precedence && LEVELS[level].0 == Precedence::Exactly)
    }

    fn overlaps(
        &mut self,
        refined: &Refined,
        level: usize,
        meter: &mut Meter,
    ) -> Result<&mut Overlaps, Exhausted> {
        Ok(match &mut self.overlaps[self.slot(level)] {
            Some(overlaps) => overlaps,
            none => {
                let views =
                    views::skeleton(refined, &self.whole, &self.roots, LEVELS[level].0, meter)?;
                self.has_precedence = views.is_some();
                let skeleton = views.unwrap_or_else(|| self.whole.clone());
                none.insert(Overlaps::new(Approximation::new(skeleton, meter)?))
            }
        })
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
            meter.spend(cost::LOOKUP * (variant.productions.len() - index))?;
            for &other in &variant.productions[index..] {
                let pair =
                    RulePair::new(refined.production(one).rule, refined.production(other).rule);
                pairs.entry(pair).or_default().push([one, other]);
            }
        }
    }
    let mut test = Test::new(refined, pairs.values().flatten(), meter)?;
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
