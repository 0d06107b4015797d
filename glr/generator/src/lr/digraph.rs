//! DeRemer and Pennello's closure of sets over a relation, without recursion.

use fixedbitset::FixedBitSet;

const UNSEEN: usize = 0;
const FINISHED: usize = usize::MAX;

/// Adds to each set those of all the nodes that its node reaches. Follows each edge once.
pub(super) fn close(edges: &[Vec<u32>], sets: &mut [FixedBitSet]) {
    // As in Tarjan's algorithm: the lowest height on `open` that a node is known to reach.
    let mut low = vec![UNSEEN; sets.len()];
    let mut open = Vec::new();
    let mut path = Vec::new();
    for root in 0..sets.len() {
        if low[root] == UNSEEN {
            open.push(root);
            low[root] = open.len();
            path.push((root, open.len(), 0));
        }
        while let Some((node, height, followed)) = path.last_mut() {
            let node = *node;
            match edges[node].get(*followed).map(|&next| next as usize) {
                Some(next) if low[next] == UNSEEN => {
                    open.push(next);
                    low[next] = open.len();
                    path.push((next, open.len(), 0));
                }
                Some(next) => {
                    *followed += 1;
                    low[node] = low[node].min(low[next]);
                    add(sets, node, next);
                }
                None => {
                    if low[node] == *height {
                        for member in open.drain(*height - 1..) {
                            low[member] = FINISHED;
                            add(sets, member, node);
                        }
                    }
                    path.pop();
                }
            }
        }
    }
}

fn add(sets: &mut [FixedBitSet], to: usize, from: usize) {
    if let Ok([to, from]) = sets.get_disjoint_mut([to, from]) {
        to.union_with(from);
    }
}
