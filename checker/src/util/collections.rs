//! Small containers that the passes share. None lets hash order reach its results.

use std::collections::VecDeque;
use std::hash::Hash;
use std::ops::Index;

use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;

/// Numbers distinct values in the order in which they come, in 32 bits.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T>(IndexSet<T, DefaultHashBuilder>);

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self(IndexSet::default())
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub(crate) fn intern(&mut self, value: T) -> u32 {
        self.0.insert_full(value).0 as u32
    }

    pub(crate) fn find(&self, value: &T) -> Option<u32> {
        self.0.get_index_of(value).map(|index| index as u32)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn into_values(self) -> Vec<T> {
        self.0.into_iter().collect()
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.0[id as usize]
    }
}

/// A queue of indexes that holds each at most once.
#[derive(Clone, Debug)]
pub(crate) struct Worklist {
    queue: VecDeque<usize>,
    queued: Vec<bool>,
}

impl Worklist {
    pub(crate) fn empty(count: usize) -> Self {
        Self { queue: VecDeque::new(), queued: vec![false; count] }
    }

    pub(crate) fn full(count: usize) -> Self {
        Self { queue: (0..count).collect(), queued: vec![true; count] }
    }

    pub(crate) fn push(&mut self, index: usize) {
        if !std::mem::replace(&mut self.queued[index], true) {
            self.queue.push_back(index);
        }
    }

    pub(crate) fn pop(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|&index| self.queued[index] = false)
    }
}

impl Extend<usize> for Worklist {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, indexes: I) {
        indexes.into_iter().for_each(|index| self.push(index));
    }
}

/// A random place in a list that grows at its end. The last two places are as likely as the two
/// before them, and as the four before those: what is older has had its chances.
pub(crate) fn recent(len: usize, random: &mut fastrand::Rng) -> Option<usize> {
    let halvings = random.u32(..=len.checked_ilog2()?);
    Some(len - 1 - random.usize(..len >> halvings))
}
