//! The coarsest approximation: which letters can begin, follow each other, and end.

use fixedbitset::FixedBitSet;

use super::fsa::{Fsa, State};
use super::skeleton::{Letter, NodeId, Piece, Skeleton};
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;

/// For each node, the letters that can begin it and those that can end it.
pub(super) struct Neighbours {
    first: Vec<FixedBitSet>,
    last: Vec<FixedBitSet>,
}

impl Neighbours {
    pub(super) fn new(skeleton: &Skeleton, meter: &mut Meter) -> Result<Self, Exhausted> {
        let none = FixedBitSet::with_capacity(skeleton.letter_count());
        let mut first = vec![none; skeleton.nodes.len()];
        let mut last = first.clone();
        skeleton.settle(|node| {
            let count = |first: &FixedBitSet, last: &FixedBitSet| {
                first.count_ones(..) + last.count_ones(..)
            };
            let known = count(&first[node], &last[node]);
            for line in &skeleton.nodes[node] {
                let more = outermost(skeleton, &first, line.pieces.iter());
                first[node].union_with(&more);
                let more = outermost(skeleton, &last, line.pieces.iter().rev());
                last[node].union_with(&more);
            }
            meter.spend(cost::LOOKUP * skeleton.nodes[node].len()).is_ok()
                && count(&first[node], &last[node]) > known
        });
        meter.spend(1)?;
        Ok(Self { first, last })
    }

    /// The letters that can end some pieces.
    pub(super) fn last_of(&self, skeleton: &Skeleton, pieces: &[Piece]) -> FixedBitSet {
        outermost(skeleton, &self.last, pieces.iter().rev())
    }

    /// Accepts each string whose neighbouring letters are neighbours in some phrase of a node.
    pub(super) fn automaton(
        &self,
        skeleton: &Skeleton,
        node: NodeId,
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let count = skeleton.letter_count();
        meter.spend(count * (2 + count / 256))?;
        let mut follow = vec![FixedBitSet::with_capacity(count); count];
        let mut seen = FixedBitSet::with_capacity(skeleton.nodes.len());
        let mut pending = vec![node];
        while let Some(lhs) = pending.pop() {
            if seen.put(lhs.index()) {
                continue;
            }
            for line in &skeleton.nodes[lhs.index()] {
                pending.extend(line.nodes());
                for split in 1..line.pieces.len() {
                    let (before, after) = line.pieces.split_at(split);
                    let lasts = outermost(skeleton, &self.last, before.last().into_iter());
                    let firsts = outermost(skeleton, &self.first, after.iter());
                    meter.spend(cost::ENTRY + lasts.count_ones(..) / 4)?;
                    lasts.ones().for_each(|last| follow[last].union_with(&firsts));
                }
            }
        }
        let mut outlooks = Interner::default();
        outlooks.intern((skeleton.can_be_empty(Piece::Node(node)), &self.first[node.index()]));
        let outlook = |letter| outlooks.intern((self.last[node.index()][letter], &follow[letter]));
        let after: Vec<_> = (0..count).map(outlook).collect();
        let state = |(ends, next): (bool, &FixedBitSet)| State {
            ends_before: if ends { Tokens::ALL } else { Tokens::NONE },
            moves: next.ones().map(|letter| (Letter::new(letter), after[letter])).collect(),
        };
        Ok(Fsa { states: outlooks.into_values().into_iter().map(state).collect() })
    }
}

/// The letters at one end of some pieces, given those of each node and the pieces from that end.
fn outermost<'a>(
    skeleton: &Skeleton,
    of_nodes: &[FixedBitSet],
    pieces: impl Iterator<Item = &'a Piece>,
) -> FixedBitSet {
    let mut letters = FixedBitSet::with_capacity(skeleton.letter_count());
    for &piece in pieces {
        match piece {
            Piece::Letter(letter) => letters.insert(letter.index()),
            Piece::Node(id) => letters.union_with(&of_nodes[id.index()]),
        }
        if !skeleton.can_be_empty(piece) {
            break;
        }
    }
    letters
}
