//! `%weight`: of the readings that `%dprec` keeps, only the heaviest stay.
//!
//! Weights add up, so the heaviest reading through a node uses that node's heaviest alternative,
//! and a suffix can drop its lighter splits by itself. Every reading of a node covers the same
//! symbols of the plain stack, so those count as nothing. So does the phrase of a nonterminal that
//! can derive itself, which may have no heaviest tree; that also makes the order of weighing exist.

use alloc::vec::Vec;

use super::seal::keep_highest;
use super::{Alt, Scope, Store};
use crate::tables::{RuleData, TableData};

/// The weight of a node that is yet to be weighed. Sums stop short of it.
const UNKNOWN: i64 = i64::MIN;

impl Store {
    /// Weighs every node that is new since the last time, and drops its lighter alternatives.
    /// `waiting` is scratch space.
    #[inline(never)]
    pub(super) fn weigh(&mut self, tables: &TableData, waiting: &mut Vec<usize>) {
        let first = self.weights.len();
        self.weights.resize(self.nodes.len(), UNKNOWN);
        for root in first..self.nodes.len() {
            waiting.push(root);
            while let Some(&node) = waiting.last() {
                if self.weights[node] != UNKNOWN {
                    waiting.pop();
                } else if tables.has_flag(self.alts(node, Scope::All)[0].rule, RuleData::CYCLIC) {
                    self.weights[node] = 0;
                } else {
                    let before = waiting.len();
                    let children = self.alts(node, Scope::All).each().flat_map(|alt| alt.nodes());
                    waiting.extend(children.filter(|&child| self.weights[child] == UNKNOWN));
                    if waiting.len() == before {
                        self.weights[node] = self.keep_heaviest(node, tables);
                    }
                }
            }
        }
    }

    /// Moves the alternatives that are dropped to the back, and gives the weight of the others.
    fn keep_heaviest(&mut self, node: usize, tables: &TableData) -> i64 {
        let weights = &self.weights;
        let weight = |alt: Alt| {
            // A rule counts once, in the alternative that holds its last child.
            let own = if alt.rest.suffix().is_some() { 0 } else { tables.weight(alt.rule).into() };
            alt.nodes()
                .fold(own, |sum: i64, child| sum.saturating_add(weights[child]))
                .max(UNKNOWN + 1)
        };
        let Some(index) = self.packed_index(node) else { return weight(self.nodes.get(node).alt) };
        let packed = &mut self.packed[index];
        let alts = &mut self.alts[packed.alts.start as usize..packed.alts.end as usize];
        let (mut most, mut kept) = (UNKNOWN, 0);
        for position in 0..keep_highest(alts, tables) {
            let own = weight(alts[position]);
            if own > most {
                (most, kept) = (own, 0);
            }
            if own == most {
                alts.swap(kept, position);
                kept += 1;
            }
        }
        packed.kept = kept as u32;
        most
    }
}
