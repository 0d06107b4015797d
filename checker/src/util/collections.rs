//! Small containers that the passes share. None lets hash order reach its results.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::{DefaultHashBuilder, HashTable};

/// Numbers distinct values in the order in which they come.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: vec![], table: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub(crate) fn intern(&mut self, value: T) -> u32 {
        let Self { values, table, hasher } = self;
        let hash = hasher.hash_one(&value);
        if let Some(&id) = table.find(hash, |&id| values[id as usize] == value) {
            return id;
        }
        let id = values.len() as u32;
        values.push(value);
        table.insert_unique(hash, id, |&id| hasher.hash_one(&values[id as usize]));
        id
    }

    pub(crate) fn find(&self, value: &T) -> Option<u32> {
        let hash = self.hasher.hash_one(value);
        self.table.find(hash, |&id| self.values[id as usize] == *value).copied()
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.values[id as usize]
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
