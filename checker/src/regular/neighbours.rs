//! The last resort among approximations: which letters can begin, follow each other, and end.

use fixedbitset::FixedBitSet;

use super::fsa::{Fsa, State};
use super::skeleton::{Letter, Piece, Skeleton};
use crate::collections::{Interner, Worklist};
use crate::meter::{Exhausted, Meter};
use crate::refined::{ProductionId, Refined, VariantId};
use crate::walk::pool::{Pool, Tokens};

/// For each variant, the letters that can begin it and those that can end it.
pub(super) struct Neighbours {
    first: Vec<FixedBitSet>,
    last: Vec<FixedBitSet>,
}

impl Neighbours {
    pub(super) fn new(
        refined: &Refined,
        skeleton: &Skeleton,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let none = FixedBitSet::with_capacity(skeleton.letter_count());
        let mut first = vec![none; refined.variants.len()];
        let mut last = first.clone();
        let uses = refined.uses();
        let mut stale = Worklist::full(refined.productions.len());
        while let Some(index) = stale.pop() {
            meter.spend(4)?;
            let pieces = skeleton.pieces(ProductionId::new(index)).iter();
            let lhs = refined.productions[index].lhs.index();
            let more = [
                outermost(refined, &first, pieces.clone()),
                outermost(refined, &last, pieces.rev()),
            ];
            for (known, more) in [&mut first[lhs], &mut last[lhs]].into_iter().zip(more) {
                if !more.is_subset(known) {
                    known.union_with(&more);
                    stale.extend(uses[lhs].iter().copied());
                }
            }
        }
        Ok(Self { first, last })
    }

    /// Accepts each string whose neighbouring letters are neighbours in some phrase of a variant.
    pub(super) fn automaton(
        &self,
        (refined, skeleton): (&Refined, &Skeleton),
        variant: VariantId,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let count = skeleton.letter_count();
        meter.spend(count * (1 + count / 256))?;
        let mut follow = vec![FixedBitSet::with_capacity(count); count];
        let mut seen = FixedBitSet::with_capacity(refined.variants.len());
        let mut pending = vec![variant];
        while let Some(lhs) = pending.pop() {
            if seen.put(lhs.index()) {
                continue;
            }
            for &production in &refined.variant(lhs).productions {
                let pieces = skeleton.pieces(production);
                pending.extend(pieces.iter().filter_map(|piece| piece.variant()));
                for split in 1..pieces.len() {
                    let lasts = outermost(refined, &self.last, pieces[split - 1..split].iter());
                    let firsts = outermost(refined, &self.first, pieces[split..].iter());
                    meter.spend(3 + lasts.count_ones(..) / 4)?;
                    lasts.ones().for_each(|last| follow[last].union_with(&firsts));
                }
            }
        }
        let mut outlooks = Interner::default();
        let empty_before = pool.add(&refined.variant(variant).empty_before);
        outlooks.intern((empty_before, &self.first[variant.index()]));
        let ends =
            |letter| if self.last[variant.index()][letter] { Tokens::ALL } else { Tokens::NONE };
        let after: Vec<_> = (0..count).map(|on| outlooks.intern((ends(on), &follow[on]))).collect();
        let state = |(ends_before, next): (Tokens, &FixedBitSet)| State {
            ends_before,
            moves: next.ones().map(|letter| (Letter::new(letter), after[letter])).collect(),
        };
        Ok(Fsa { states: outlooks.into_values().into_iter().map(state).collect() })
    }
}

/// The letters at one end of some pieces, given those of each variant and the pieces from that end.
fn outermost<'a>(
    refined: &Refined,
    of_variants: &[FixedBitSet],
    pieces: impl Iterator<Item = &'a Piece>,
) -> FixedBitSet {
    let mut letters = FixedBitSet::with_capacity(of_variants[0].len());
    for &piece in pieces {
        match piece {
            Piece::Letter(letter) => letters.insert(letter.index()),
            Piece::Variant(id) => letters.union_with(&of_variants[id.index()]),
        }
        if piece.variant().is_none_or(|id| refined.variant(id).empty_before.is_clear()) {
            break;
        }
    }
    letters
}
