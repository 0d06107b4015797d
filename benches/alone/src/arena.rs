//! The tree that every parser builds: 16-byte nodes in one vector.

use std::array;

/// A node's index, or a token's first byte with the top bit set.
pub type Id = u32;

/// A child that is not there.
pub const NOTHING: Id = 1 << 31;

/// The kind of a node that holds two readings.
const MERGE: u32 = 0;

/// The token that starts at a byte.
#[inline]
pub fn leaf(start: usize) -> Id {
    start as Id | NOTHING
}

/// Nodes, each a kind and three children.
#[derive(Debug, Default)]
pub struct Arena(Vec<[u32; 4]>);

impl Arena {
    /// Adds a node.
    #[inline]
    pub fn node(&mut self, kind: u32, first: Id, second: Id, third: Id) -> Id {
        self.0.push([kind, first, second, third]);
        self.0.len() as Id - 1
    }

    /// Adds a node for two readings of one phrase.
    #[inline]
    pub fn merge(&mut self, one: Id, other: Id) -> Id {
        self.node(MERGE, one, other, NOTHING)
    }

    /// Forgets the nodes, and keeps the memory.
    pub fn cleared(&mut self) -> &mut Self {
        self.0.clear();
        self
    }

    /// A hash of the trees under `root`. It is a product of matrices over each tree in pre-order,
    /// summed over the trees, so it does not depend on where their readings are merged.
    pub fn hash(&self, root: Id) -> u32 {
        let mut hashes: Vec<Matrix> = Vec::with_capacity(self.0.len());
        for &[kind, first, second, third] in &self.0 {
            let of = |child| if child >= NOTHING { matrix(child) } else { hashes[child as usize] };
            hashes.push(match kind {
                MERGE => array::from_fn(|cell| (of(first)[cell] + of(second)[cell]) % PRIME),
                _ => [first, second, third].map(of).into_iter().fold(matrix(kind), product),
            });
        }
        hashes[root as usize][0] as u32
    }
}

/// Two rows of two numbers below [`PRIME`].
type Matrix = [u64; 4];

const PRIME: u64 = (1 << 31) - 1;

fn matrix(label: u32) -> Matrix {
    let mixed = [label.wrapping_mul(0x9e37_79b1), label.wrapping_mul(0x85eb_ca6b).wrapping_add(1)];
    let [one, other] = mixed.map(|bits| u64::from(bits) % PRIME);
    [(1 + one * other) % PRIME, one, other, 1]
}

fn product([a, b, c, d]: Matrix, [e, f, g, h]: Matrix) -> Matrix {
    [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h].map(|cell| cell % PRIME)
}
