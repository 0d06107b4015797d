//! The built-in merge functions, `longest_first` and `longest_last`.
//!
//! Both orders are lexicographic, so the best reading through a suffix uses that suffix's best
//! alternative. A suffix belongs to one rule, and so to one function; its choice is made once.

use alloc::vec::Vec;

use super::{Alt, Ref, Scope, Store};

#[derive(Debug, Default)]
pub(super) struct Longest {
    /// The first node of the level.
    first: usize,
    /// The best alternative of each node of the level, once it is known.
    best: Vec<Option<Alt>>,
    unknown: Vec<usize>,
    children: Vec<Ref>,
    lengths: Vec<usize>,
    best_lengths: Vec<usize>,
}

impl Longest {
    pub(super) fn restart(&mut self, first: usize) {
        self.first = first;
        self.best.clear();
    }

    /// The one reading of a node that is kept, with suffixes of its own.
    pub(super) fn choose(&mut self, store: &mut Store, node: usize, from_left: bool) -> Alt {
        self.best.resize(store.nodes.len() - self.first, None);
        self.unknown.push(node);
        let mut winner = store.alts(node, Scope::Kept)[0];
        while let Some(&top) = self.unknown.last() {
            let alts = store.alts(top, Scope::Kept);
            let waiting = self.unknown.len();
            let suffixes = alts.iter().filter_map(|alt| alt.rest.suffix());
            self.unknown.extend(suffixes.filter(|suffix| self.best[suffix - self.first].is_none()));
            if self.unknown.len() == waiting {
                self.unknown.pop();
                if self.best[top - self.first].is_none() {
                    winner = self.best_of(store, &alts, from_left);
                    self.best[top - self.first] = Some(winner);
                }
            }
        }
        self.list_children(winner);
        let start = |store: &Store, index: usize| store.extent(self.children[index]).start;
        store.binarise(winner.rule, &self.children, store.nodes.get(node).end, start)
    }

    fn best_of(&mut self, store: &Store, alts: &[Alt], from_left: bool) -> Alt {
        let mut best = alts[0];
        for (index, &alt) in alts.iter().enumerate() {
            self.list_children(alt);
            self.lengths.clear();
            self.lengths.extend(self.children.iter().map(|&child| store.extent(child).len()));
            if !from_left {
                self.lengths.reverse();
            }
            // A child that a shorter rule lacks counts as empty.
            while self.lengths.pop_if(|length| *length == 0).is_some() {}
            let order = self.lengths.cmp(&self.best_lengths).then(best.rule.cmp(&alt.rule));
            if index == 0 || order.is_gt() {
                best = alt;
                core::mem::swap(&mut self.lengths, &mut self.best_lengths);
            }
        }
        best
    }

    /// Lists the children of the best reading that starts with `alt`.
    fn list_children(&mut self, mut alt: Alt) {
        self.children.clear();
        while let Some(next) = alt.rest.suffix().and_then(|suffix| self.best[suffix - self.first]) {
            self.children.push(alt.first);
            alt = next;
        }
        self.children.extend([alt.first, alt.rest].into_iter().filter(|&part| part != Ref::NONE));
    }
}
