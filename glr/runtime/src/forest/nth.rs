//! Trees by index.
//!
//! An index is split over a node's alternatives by their counts, and over an alternative's two
//! parts as digits. Counts saturate: an index never reaches the largest, so it cannot tell a huge
//! count from an infinite one.

use alloc::vec;
use alloc::vec::Vec;

use super::Forest;
use crate::Tree;
use crate::forest::store::{Alt, Ref, Scope};

/// The trees of a [`Forest`]. Where they are infinite, so is this.
#[derive(Clone, Debug)]
pub struct Trees<'f> {
    forest: &'f Forest,
    counts: Vec<u128>,
    next: u128,
}

impl<'f> Trees<'f> {
    pub(super) fn new(forest: &'f Forest) -> Self {
        let store = &forest.store;
        // A child that has not been counted before its parent is on a cycle, and stays saturated.
        let mut trees = Self { forest, counts: vec![u128::MAX; store.nodes.len()], next: 0 };
        for node in store.post_order(&[forest.root], Scope::Kept).into_iter().filter_map(Ref::node)
        {
            let counts = store.alts(node, Scope::Kept).each().map(|alt| trees.count_alt(alt));
            trees.counts[node] = counts.fold(0, u128::saturating_add);
        }
        trees
    }

    fn count_part(&self, part: Ref) -> u128 {
        part.node().map_or(1, |node| self.counts[node])
    }

    fn count_alt(&self, alt: Alt) -> u128 {
        self.count_part(alt.first).saturating_mul(self.count_part(alt.rest))
    }

    pub(super) fn get(&self, index: u128) -> Option<Tree> {
        let mut alts = Vec::new();
        let choose = |node, mut index| {
            self.forest.store.sorted_alts(node, &mut alts);
            let mut chosen = 0;
            while index >= self.count_alt(alts[chosen]) {
                index -= self.count_alt(alts[chosen]);
                chosen += 1;
            }
            let radix = self.count_part(alts[chosen].rest);
            (alts[chosen], [index / radix, index % radix])
        };
        let Forest { root, start, .. } = *self.forest;
        (index < self.count_part(root))
            .then(|| self.forest.source().tree((root, start), index, choose))
    }
}

impl Iterator for Trees<'_> {
    type Item = Tree;

    fn next(&mut self) -> Option<Tree> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<Tree> {
        let index = self.next.saturating_add(skipped as u128);
        self.next = index.saturating_add(1);
        self.get(index)
    }
}
