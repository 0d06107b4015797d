//! Gathers sites that have one root cause, so that a reader meets each cause once.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use onetree_generator::graph::UnionFind;
use onetree_runtime::{NonterminalId, RuleId};

use super::{Difference, Fork};
use crate::Site;

/// What ties one site to another.
#[derive(PartialEq, Eq, Hash)]
enum Tie {
    /// The declarations of a rule must suit all of its sites at once.
    Rule(RuleId),
    /// One conflict can surface as merges at several nonterminals.
    Fork(Fork),
    /// Without a witness, no nearer cause is known.
    Nonterminal(NonterminalId),
}

/// Divides the `chosen` sites into groups of one status, tied by a rule or by the conflict at
/// which their readings part. Proven groups come first; then, as within a group, the shortest
/// witness.
pub fn group_by_cause(sites: &[Site], chosen: &[usize]) -> Vec<Vec<usize>> {
    let ordered = shortest_first(sites, chosen);
    let mut classes = UnionFind::new(ordered.len());
    let mut first_with = HashMap::new();
    for (position, &index) in ordered.iter().enumerate() {
        let site = &sites[index];
        let cause = match site.witness() {
            Some(witness) => Difference::of(witness).fork().map(Tie::Fork),
            None => Some(Tie::Nonterminal(site.nonterminal)),
        };
        for tie in site.rules().map(Tie::Rule).into_iter().chain(cause) {
            classes.union(position, *first_with.entry((site.status, tie)).or_insert(position));
        }
    }
    let mut leaders = HashMap::new();
    let mut groups = BTreeMap::<usize, Vec<usize>>::new();
    for (position, index) in ordered.into_iter().enumerate() {
        let leader = *leaders.entry(classes.find_mut(position)).or_insert(position);
        groups.entry(leader).or_default().push(index);
    }
    groups.into_values().collect()
}

/// Some sites in the order of their status, and then of the length of their witness.
pub(super) fn shortest_first(sites: &[Site], chosen: &[usize]) -> Vec<usize> {
    let mut ordered = chosen.to_vec();
    ordered.sort_by_key(|&index| {
        let site = &sites[index];
        (site.status, site.witness().map(|witness| witness.sentence.tokens.len()), index)
    });
    ordered
}
