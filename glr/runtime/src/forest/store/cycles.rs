//! Nodes that derive themselves.
//!
//! All nodes on a cycle cover the same tokens, so cycles are settled with the level in which they
//! end. Where declarations keep only readings that loop, they are set aside, so that every node has
//! a finite tree. A node that is still on a cycle is [`Decision::Looping`].

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::{Alt, Decision, Scope, Store};

/// Settles the packed nodes of one level whose nonterminals are cyclic.
pub(super) fn settle(store: &mut Store, candidates: &[usize]) {
    loop {
        let looping: Vec<usize> =
            candidates.iter().copied().filter(|&node| is_on_cycle(store, node)).collect();
        let (region, exits) = find_exits(store, &looping);
        let mut restored = false;
        for &node in looping.iter().filter(|node| !exits.contains_key(node)) {
            restored |= store.keep_all(node);
        }
        if restored {
            continue;
        }
        for node in region {
            if let Some(index) = store.packed_index(node).filter(|_| is_on_cycle(store, node)) {
                store.packed[index].exit = exits.get(&node).copied();
            }
        }
        for index in looping.iter().filter_map(|&node| store.packed_index(node)).collect::<Vec<_>>()
        {
            store.packed[index].decision = Decision::Looping;
            store.may_alarm = true;
        }
        return;
    }
}

/// The parts of an alternative that cover all of its node.
fn whole_parts(store: &Store, node: usize, alt: Alt) -> impl Iterator<Item = usize> {
    let extent = |node: usize| (store.nodes.get(node).start, store.nodes.get(node).end);
    alt.nodes().filter(move |&child| extent(child) == extent(node))
}

/// The nodes below `roots` that cover the same tokens.
fn below(store: &Store, roots: &[usize]) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut pending = roots.to_vec();
    while let Some(node) = pending.pop() {
        for alt in store.alts(node, Scope::Kept).each() {
            pending.extend(whole_parts(store, node, alt).filter(|&child| found.insert(child)));
        }
    }
    found
}

fn is_on_cycle(store: &Store, node: usize) -> bool {
    below(store, &[node]).contains(&node)
}

/// The nodes below `looping`, and for each that has a finite tree, the top of a lowest one.
fn find_exits(store: &Store, looping: &[usize]) -> (BTreeSet<usize>, BTreeMap<usize, Alt>) {
    let region = below(store, looping);
    let mut exits = BTreeMap::new();
    loop {
        let exit = |&node: &usize| {
            let alts = store.alts(node, Scope::Kept).each();
            let finite =
                |&alt: &Alt| whole_parts(store, node, alt).all(|part| exits.contains_key(&part));
            Some((node, alts.filter(finite).min_by_key(|&alt| store.order(alt))?))
        };
        let round: Vec<_> =
            region.iter().filter(|&node| !exits.contains_key(node)).filter_map(exit).collect();
        if round.is_empty() {
            return (region, exits);
        }
        exits.extend(round);
    }
}

impl Store {
    /// Takes back what the declarations dropped at a node, and says whether that was anything.
    fn keep_all(&mut self, node: usize) -> bool {
        let Some(index) = self.packed_index(node) else { return false };
        let packed = &mut self.packed[index];
        let all = packed.alts.len() as u32;
        packed.chosen.take().is_some() | (core::mem::replace(&mut packed.kept, all) < all)
    }
}
