//! The pairs of productions that a walk is after.

use std::collections::BTreeMap;

use crate::grammar::refined::Instance;
use crate::methods::walk::dots::{Dots, Leaf};
use crate::methods::walk::network::PlaceId;

/// Each pair in both orders, with its caller's tag.
#[derive(Clone, Default)]
pub(super) struct Wanted {
    pairs: BTreeMap<[Leaf; 2], usize>,
    /// How often a pair has been dropped.
    pub(super) version: u32,
}

impl Wanted {
    pub(super) fn insert(&mut self, dots: &Dots, instance: Instance, tag: usize) {
        let [one, other] = instance.map(|id| dots.leaf(id));
        self.pairs.extend([([one, other], tag), ([other, one], tag)]);
    }

    pub(super) fn remove(&mut self, dots: &Dots, instance: Instance) {
        let [one, other] = instance.map(|id| dots.leaf(id));
        self.pairs.remove(&[one, other]);
        self.pairs.remove(&[other, one]);
        self.version += 1;
    }

    /// The tags of the pairs that walkers at two dots can still end in.
    pub(super) fn behind(&self, dots: &Dots, places: [PlaceId; 2]) -> impl Iterator<Item = usize> {
        let [mut few, mut many] = places.map(|place| dots.get(place).leaves.clone());
        if few.end.index() - few.start.index() > many.end.index() - many.start.index() {
            std::mem::swap(&mut few, &mut many);
        }
        let rows = (few.start.index()..few.end.index()).map(Leaf::new);
        rows.flat_map(move |row| self.pairs.range([row, many.start]..[row, many.end]))
            .map(|(_, &tag)| tag)
    }
}
