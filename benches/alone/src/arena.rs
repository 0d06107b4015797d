//! The tree that every parser builds: 16-byte nodes in one vector.

/// A node's index, or a token's first byte with the top bit set.
pub type Id = u32;

/// A child that is not there.
pub const NOTHING: Id = 1 << 31;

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

    /// Forgets the nodes, and keeps the memory.
    pub fn cleared(&mut self) -> &mut Self {
        self.0.clear();
        self
    }

    /// A hash of the tree under `root`, which does not depend on the order of the nodes.
    pub fn hash(&self, root: Id) -> u32 {
        let mut hashes: Vec<u32> = Vec::with_capacity(self.0.len());
        for &[kind, ref children @ ..] in &self.0 {
            let of = |child: Id| if child >= NOTHING { child } else { hashes[child as usize] };
            let mix = |hash: u32, &child: &Id| {
                (hash.rotate_left(5) ^ of(child)).wrapping_mul(0x9e37_79b1)
            };
            hashes.push(children.iter().fold(kind, mix));
        }
        hashes[root as usize]
    }
}
