//! Drops the instances of a pair that another instance stands for.
//!
//! Under precedence a nonterminal has a variant for each level, and the phrases of each are among
//! those of the next. Two productions that overlap in a narrow variant then overlap in a wide one.

use hashbrown::HashSet;

use crate::grammar::refined::Instance;
use crate::grammar::refined::{Part, Production, Refined, VariantId};
use crate::problem::candidates::Candidates;
use crate::util::meter::{Exhausted, Meter};

/// Pairs of variants of one nonterminal such that every tree of the first is one of the second.
struct Inclusions<'a> {
    refined: &'a Refined,
    pairs: HashSet<[VariantId; 2]>,
}

pub(crate) fn keep_widest(
    refined: &Refined,
    candidates: &mut Candidates,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    if candidates.values().all(|instances| instances.len() == 1) {
        return Ok(());
    }
    let inclusions = Inclusions::new(refined, meter)?;
    for instances in candidates.values_mut() {
        let mut widest: Vec<Instance> = vec![];
        for &instance in instances.iter() {
            meter.spend(1 + widest.len())?;
            if !widest.iter().any(|&wide| inclusions.stands_for(wide, instance)) {
                widest.retain(|&narrow| !inclusions.stands_for(instance, narrow));
                widest.push(instance);
            }
        }
        *instances = widest;
    }
    Ok(())
}

impl<'a> Inclusions<'a> {
    /// Starts from all pairs, and drops those that fail until none does.
    fn new(refined: &'a Refined, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut variants: Vec<_> = refined.variant_ids().collect();
        variants.sort_by_key(|&id| refined.variant(id).nonterminal);
        let mut left = vec![];
        for group in variants
            .chunk_by(|&a, &b| refined.variant(a).nonterminal == refined.variant(b).nonterminal)
        {
            meter.spend(group.len() * group.len())?;
            left.extend(
                group.iter().flat_map(|&narrow| group.iter().map(move |&wide| [narrow, wide])),
            );
        }
        left.retain(|[narrow, wide]| narrow != wide);
        let mut inclusions = Self { refined, pairs: left.iter().copied().collect() };
        loop {
            let before = left.len();
            meter.spend(
                left.iter().map(|&[narrow, _]| refined.variant(narrow).productions.len()).sum(),
            )?;
            left.retain(|pair| inclusions.holds(*pair) || !inclusions.pairs.remove(pair));
            if left.len() == before {
                return Ok(inclusions);
            }
        }
    }

    fn holds(&self, [narrow, wide]: [VariantId; 2]) -> bool {
        let mut wider = self.refined.productions_of(wide);
        self.refined.productions_of(narrow).all(|production| {
            wider
                .find(|other| other.rule == production.rule)
                .is_some_and(|other| self.covers(other, production))
        })
    }

    /// For two productions of one rule.
    fn covers(&self, wide: &Production, narrow: &Production) -> bool {
        let follow = &self.refined.variant(narrow.lhs).follow;
        wide.only_before
            .as_ref()
            .is_none_or(|allowed| narrow.allowed_among(follow).is_subset(allowed))
            && wide.rhs.iter().zip(&narrow.rhs).all(|parts| match parts {
                (&Part::Variant(wide), &Part::Variant(narrow)) => {
                    wide == narrow || self.pairs.contains(&[narrow, wide])
                }
                _ => true,
            })
    }

    fn stands_for(&self, wide: Instance, narrow: Instance) -> bool {
        let [wide, narrow] =
            [wide, narrow].map(|instance| instance.map(|id| self.refined.production(id)));
        let follow = |production: &Production| &self.refined.variant(production.lhs).follow;
        follow(narrow[0]).is_subset(follow(wide[0]))
            && self.covers(wide[0], narrow[0])
            && self.covers(wide[1], narrow[1])
    }
}
