//! A priority queue for small priorities.

use std::collections::VecDeque;

const LEVELS: usize = 256;

/// Gives the lowest priority first, and among equals the oldest.
pub(super) struct Agenda<T> {
    levels: Vec<VecDeque<T>>,
    lowest: usize,
}

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        Self { levels: (0..LEVELS).map(|_| VecDeque::new()).collect(), lowest: LEVELS }
    }
}

impl<T> Agenda<T> {
    pub(super) fn push(&mut self, priority: i64, item: T) {
        let level = priority.clamp(0, LEVELS as i64 - 1) as usize;
        self.lowest = self.lowest.min(level);
        self.levels[level].push_back(item);
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        loop {
            match self.levels.get_mut(self.lowest)?.pop_front() {
                None => self.lowest += 1,
                item => return item,
            }
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.levels.iter().flatten()
    }
}
