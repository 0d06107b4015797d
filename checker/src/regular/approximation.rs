//! A regular superset of each variant's phrases, built bottom-up and only when it is asked for.
//!
//! Tier 0 is Mohri and Nederhof's: inside a family, a variant may return to any of its callers.
//! That is exact for left or right recursion. Each later tier unfolds self-embedding once more, by
//! putting the tier before it at the cuts. An automaton that grows too large gives way to the tier
//! before, and at last to [`Neighbours`].

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::fsa::{Assembly, Fsa};
use super::neighbours::Neighbours;
use super::recursion::{Occurrence, Recursion};
use super::skeleton::{Letter, Piece, Skeleton};
use super::within;
use crate::meter::{Exhausted, Meter};
use crate::refined::{Refined, VariantId};
use crate::walk::pool::{Pool, Tokens};

pub(super) type Tier = u8;

/// What one deterministic automaton may cost.
pub(super) const MOST_STEPS_AN_AUTOMATON: u64 = 600_000;
/// Each member of a family needs an automaton of the whole family's size.
const LARGEST_FAMILY: usize = 48;

pub(super) struct Approximation {
    pub(super) skeleton: Skeleton,
    pub(super) pool: Pool,
    recursion: Recursion,
    neighbours: Neighbours,
    letters: Vec<Arc<Fsa>>,
    variants: HashMap<(VariantId, Tier), Arc<Fsa>>,
    /// The families, by their first member, whose automata grow too large.
    too_large: HashSet<(VariantId, Tier)>,
}

impl Approximation {
    pub(super) fn new(refined: &Refined, meter: &mut Meter) -> Result<Self, Exhausted> {
        let skeleton = Skeleton::new(refined, meter)?;
        let letter = |index| Arc::new(Fsa::of_letter(Letter::new(index)));
        Ok(Self {
            pool: Pool::new(refined.token_count),
            recursion: Recursion::new(refined, &skeleton, meter)?,
            neighbours: Neighbours::new(refined, &skeleton, meter)?,
            letters: (0..skeleton.letter_count()).map(letter).collect(),
            variants: HashMap::new(),
            too_large: HashSet::new(),
            skeleton,
        })
    }

    /// Whether later tiers can differ from the first.
    pub(super) fn has_tiers(&self) -> bool {
        !self.recursion.cuts.is_empty()
    }

    pub(super) fn of(
        &mut self,
        refined: &Refined,
        piece: Piece,
        tier: Tier,
        meter: &mut Meter,
    ) -> Result<Arc<Fsa>, Exhausted> {
        let wanted = match piece {
            Piece::Letter(letter) => return Ok(self.letters[letter.index()].clone()),
            Piece::Variant(id) => self.key(id, tier),
        };
        let mut pending = vec![wanted];
        while let Some(&key) = pending.last() {
            if self.variants.contains_key(&key) {
                pending.pop();
                continue;
            }
            let mut missing = self.ingredients(refined, key);
            meter.spend(1 + missing.len())?;
            missing.retain(|key| !self.variants.contains_key(key));
            if missing.is_empty() {
                self.build(refined, key, meter)?;
            }
            pending.extend(missing);
        }
        Ok(self.variants[&wanted].clone())
    }

    fn key(&self, variant: VariantId, tier: Tier) -> (VariantId, Tier) {
        (variant, if self.recursion.above_cut[variant.index()] { tier } else { 0 })
    }

    /// The family of a variant, unless its automata are too large.
    fn family(&self, (variant, tier): (VariantId, Tier)) -> Option<&[VariantId]> {
        let family =
            if tier == 0 { &self.recursion.whole } else { &self.recursion.cut }.of(variant);
        (family.len() <= LARGEST_FAMILY && !self.too_large.contains(&(family[0], tier)))
            .then_some(family)
    }

    /// The automaton that stands for an occurrence, or `None` for a member of the same family.
    fn stand_in(
        &self,
        (lhs, tier): (VariantId, Tier),
        child: VariantId,
        at: Occurrence,
    ) -> Option<(VariantId, Tier)> {
        if tier > 0 && self.recursion.cuts.contains(&at) {
            return Some(self.key(child, tier - 1));
        }
        let families = if tier == 0 { &self.recursion.whole } else { &self.recursion.cut };
        (!families.together(lhs, child)).then(|| self.key(child, tier))
    }

    fn ingredients(
        &self,
        refined: &Refined,
        key @ (variant, tier): (VariantId, Tier),
    ) -> Vec<(VariantId, Tier)> {
        let Some(family) = self.family(key) else {
            return tier.checked_sub(1).map(|coarser| (variant, coarser)).into_iter().collect();
        };
        let mut ingredients = vec![];
        for &id in family.iter().flat_map(|&member| &refined.variant(member).productions) {
            for (position, piece) in self.skeleton.pieces(id).iter().enumerate() {
                ingredients.extend(
                    piece.variant().and_then(|child| self.stand_in(key, child, (id, position))),
                );
            }
        }
        ingredients
    }

    /// Builds an automaton whose ingredients are there, or else marks its family as too large.
    fn build(
        &mut self,
        refined: &Refined,
        key @ (variant, tier): (VariantId, Tier),
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let built = match self.family(key).map(<[_]>::to_vec) {
            None if tier > 0 => self.variants[&(variant, tier - 1)].clone(),
            None => Arc::new(self.neighbours.automaton(
                (refined, &self.skeleton),
                variant,
                &mut self.pool,
                meter,
            )?),
            Some(family) => {
                let assemble = |meter: &mut Meter| self.assemble(refined, key, &family, meter);
                let Some(built) = within(MOST_STEPS_AN_AUTOMATON, meter, assemble)? else {
                    self.too_large.insert((family[0], tier));
                    return Ok(());
                };
                Arc::new(built)
            }
        };
        self.variants.insert(key, built);
        Ok(())
    }

    fn assemble(
        &mut self,
        refined: &Refined,
        key: (VariantId, Tier),
        family: &[VariantId],
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let mut assembly = Assembly::default();
        let ends = |&member: &VariantId| (member, [assembly.add_node(), assembly.add_node()]);
        let ends: HashMap<_, _> = family.iter().map(ends).collect();
        // Productions that end alike share their ends, or each would have a copy of its operand.
        let (mut guards, mut suffixes) = (HashMap::new(), HashMap::new());
        for &id in family.iter().flat_map(|&member| &refined.variant(member).productions) {
            let production = refined.production(id);
            let [entry, exit] = ends[&production.lhs];
            let guard =
                production.only_before.as_ref().map_or(Tokens::ALL, |set| self.pool.add(set));
            let mut node = *guards.entry((guard, exit)).or_insert_with(|| {
                let node = assembly.add_node();
                assembly.add_jump(node, guard, exit);
                node
            });
            for (position, &piece) in self.skeleton.pieces(id).iter().enumerate().rev() {
                let inner = match piece {
                    Piece::Letter(letter) => &self.letters[letter.index()],
                    Piece::Variant(child) => match self.stand_in(key, child, (id, position)) {
                        Some(stand_in) => &self.variants[&stand_in],
                        None => {
                            assembly.add_jump(ends[&child][1], Tokens::ALL, node);
                            node = ends[&child][0];
                            continue;
                        }
                    },
                };
                let known = assembly.len();
                let suffix = suffixes.entry((Arc::as_ptr(inner), node));
                node = *suffix.or_insert_with(|| assembly.embed(inner, node));
                meter.spend(2 + 2 * (assembly.len() - known))?;
            }
            assembly.add_jump(entry, Tokens::ALL, node);
        }
        assembly.minimal(ends[&key.0], &self.skeleton, &mut self.pool, meter)
    }
}
