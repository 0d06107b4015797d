//! Gathers things under few headings, where each could stand under several.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// Takes the heading whose members that are left weigh the most, again and again. Of two such, the
/// lesser goes first. Members keep their order, and one without a heading is left out.
pub(super) fn greedy_cover<K: Copy + Ord>(
    memberships: impl IntoIterator<Item = (usize, K)>,
    weight: impl Fn(usize) -> usize,
) -> Vec<(K, Vec<usize>)> {
    let mut members = BTreeMap::<K, Vec<usize>>::new();
    let mut is_taken = Vec::new();
    for (member, heading) in memberships {
        is_taken.resize(is_taken.len().max(member + 1), false);
        members.entry(heading).or_default().push(member);
    }
    let total = |list: &[usize]| list.iter().map(|&member| weight(member)).sum::<usize>();
    let mut queue: BinaryHeap<_> =
        members.into_iter().map(|(key, list)| (total(&list), Reverse(key), list)).collect();
    let mut cover = Vec::new();
    while let Some((count, Reverse(key), mut list)) = queue.pop() {
        list.retain(|&member| !is_taken[member]);
        if total(&list) == count {
            list.iter().for_each(|&member| is_taken[member] = true);
            cover.push((key, list));
        } else if !list.is_empty() {
            queue.push((total(&list), Reverse(key), list));
        }
    }
    cover
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_counts_only_the_members_that_are_left() {
        let memberships = [(0, 'a'), (1, 'a'), (2, 'a'), (1, 'b'), (2, 'b'), (3, 'b')];
        let cover = greedy_cover(memberships.into_iter().chain([(3, 'c'), (4, 'c')]), |_| 1);
        assert_eq!(cover, [('a', vec![0, 1, 2]), ('c', vec![3, 4])]);
    }
}
