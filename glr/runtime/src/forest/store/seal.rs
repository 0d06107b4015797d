//! Packs the nodes that end at one position, and applies the declarations to them.
//!
//! A node gains alternatives only while its end is the current position. Deciding after that, on
//! the whole set, makes the result independent of the order in which readings arrive.

use alloc::vec::Vec;

use super::longest::Longest;
use super::{Alt, Decision, Packed, Ref, Scope, Store, cycles};
use crate::tables::{RuleData, TableData};
use crate::{Merge, RuleId};

/// Collects the alternatives that a node gains after its first.
#[derive(Debug, Default)]
pub(crate) struct Sealer {
    pending: Vec<(u32, Alt)>,
    /// For each node of the level: its number of extra alternatives, then where the next one goes.
    slots: Vec<u32>,
    cyclic: Vec<usize>,
    longest: Longest,
    unweighed: Vec<usize>,
}

impl Sealer {
    /// Nodes may still move, so until [`Self::locate`] they go by numbers of the caller's.
    #[inline(always)]
    pub(crate) fn add(&mut self, number: usize, alt: Alt) {
        self.pending.push((number as u32, alt));
    }

    #[inline]
    pub(crate) fn locate(&mut self, node: impl Fn(usize) -> u32) {
        self.pending.iter_mut().for_each(|(number, _)| *number = node(*number as usize));
    }

    #[inline]
    pub(crate) fn pending(&self) -> usize {
        self.pending.len()
    }

    pub(crate) fn clear(&mut self) {
        self.pending.clear();
    }

    /// Seals the nodes from `first` on. `phrases` are those among them that are not suffixes.
    pub(crate) fn seal(
        &mut self,
        store: &mut Store,
        tables: &TableData,
        first: usize,
        phrases: impl Iterator<Item = usize>,
    ) {
        self.pack(store, first);
        if tables.has_weights() {
            store.weigh(tables, &mut self.unweighed);
        }
        self.longest.restart(first);
        self.cyclic.clear();
        for node in phrases {
            let alt = store.nodes.get(node).alt;
            if alt.rule != Alt::PACKED {
                if !store.splits_again(alt, Scope::All) {
                    continue;
                }
                store.make_packed(node, 0);
            }
            if tables.has_flag(store.alts(node, Scope::All)[0].rule, RuleData::CYCLIC) {
                self.cyclic.push(node);
            }
            self.decide(store, tables, node);
        }
        if !self.cyclic.is_empty() {
            cycles::settle(store, &self.cyclic);
        }
    }

    /// Gathers each node's alternatives by a counting sort.
    fn pack(&mut self, store: &mut Store, first: usize) {
        super::reserve(&mut store.alts, self.pending.len() + store.nodes.len() - first);
        self.slots.clear();
        self.slots.resize(store.nodes.len() - first, 0);
        for &(node, _) in &self.pending {
            self.slots[node as usize - first] += 1;
        }
        for (index, slot) in self.slots.iter_mut().enumerate() {
            if *slot > 0 {
                *slot = store.make_packed(first + index, *slot);
            }
        }
        for (node, alt) in self.pending.drain(..) {
            let slot = &mut self.slots[node as usize - first];
            store.alts[*slot as usize] = alt;
            *slot += 1;
        }
    }

    fn decide(&mut self, store: &mut Store, tables: &TableData, node: usize) {
        let Some(index) = store.packed_index(node) else { return };
        let packed = &store.packed[index];
        let alts = &mut store.alts[packed.alts.start as usize..][..packed.kept as usize];
        let kept = keep_highest(alts, tables);
        store.packed[index].kept = kept as u32;

        let alts = store.alts(node, Scope::Kept);
        if kept == 1 && !store.splits_again(alts[0], Scope::Kept) {
            return;
        }
        let declared = tables.declarations(alts[0].rule);
        let handled = |alt: &Alt| declared.against(tables.declarations(alt.rule)).is_some();
        match declared.merge.filter(|_| alts.iter().all(handled)) {
            None => {
                store.packed[index].decision = Decision::Open;
                store.may_alarm = true;
            }
            Some(Merge::User(function)) => {
                store.packed[index].decision = Decision::Merged(function);
                store.may_merge = true;
            }
            Some(built_in) => {
                let chosen = self.longest.choose(store, node, built_in == Merge::LongestFirst);
                store.packed[index].chosen = Some(chosen);
            }
        }
    }
}

/// Moves the alternatives that `%dprec` drops to the back, and counts the others.
pub(super) fn keep_highest(alts: &mut [Alt], tables: &TableData) -> usize {
    let rank = |rule: RuleId| tables.declarations(rule).dprec;
    let Some(highest) = alts.iter().filter_map(|alt| rank(alt.rule)).max() else {
        return alts.len();
    };
    let mut kept = 0;
    for index in 0..alts.len() {
        if rank(alts[index].rule).is_none_or(|rank| rank == highest) {
            alts.swap(kept, index);
            kept += 1;
        }
    }
    kept
}

impl Store {
    /// Moves a node's alternative out of line, with room for `extra` more, and says where they go.
    fn make_packed(&mut self, node: usize, extra: u32) -> u32 {
        let start = self.alts.len() as u32;
        let end = start + 1 + extra;
        self.alts.resize(end as usize, self.nodes.get(node).alt);
        let first = Ref(self.packed.len() as u32);
        self.nodes.set_alt(node, Alt { rule: Alt::PACKED, first, rest: Ref::NONE });
        self.packed.push(Packed {
            alts: start..end,
            kept: 1 + extra,
            chosen: None,
            exit: None,
            decision: Decision::One,
        });
        start + 1
    }

    /// Whether an alternative stands for several splits of its rule.
    pub(crate) fn splits_again(&self, mut alt: Alt, scope: Scope) -> bool {
        while let Some(suffix) = alt.rest.suffix() {
            let [only] = *self.alts(suffix, scope) else { return true };
            alt = only;
        }
        false
    }
}
