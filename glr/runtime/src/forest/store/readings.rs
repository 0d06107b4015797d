//! The readings of one node, in their documented order: by rule number, then by split.

use alloc::vec::Vec;

use super::{Alt, Part, Ref, Scope, Store};
use crate::RuleId;

impl Store {
    /// The sort key of an alternative among those of its node.
    pub(super) fn order(&self, alt: Alt) -> (RuleId, u32) {
        (alt.rule, if alt.rest == Ref::NONE { 0 } else { self.extent(alt.first).end })
    }

    /// The alternative of a node's first tree. Following these always ends.
    #[inline]
    pub(crate) fn first_alt(&self, node: usize) -> Alt {
        let Some(index) = self.packed_index(node) else { return self.nodes.get(node).alt };
        let alts = self.alts(node, Scope::Kept);
        let earlier = |one, &other| if self.order(other) < self.order(one) { other } else { one };
        self.packed[index].exit.unwrap_or_else(|| alts[1..].iter().fold(alts[0], earlier))
    }

    /// Visits the children on top of a node's first tree, in order. A fork made the node, so it
    /// leaves out no token.
    #[inline]
    pub(crate) fn visit_first_children(&self, node: usize, mut visit: impl FnMut(Ref)) {
        let mut alt = self.first_alt(node);
        while let Some(suffix) = alt.rest.suffix() {
            visit(alt.first);
            alt = self.first_alt(suffix);
        }
        [alt.first, alt.rest].into_iter().filter(|&part| part != Ref::NONE).for_each(visit);
    }

    /// Visits the children that one reading of a phrase names, and between them the tokens that it
    /// leaves out.
    pub(crate) fn fill_gaps<T: Default>(
        &self,
        node: usize,
        named: impl Iterator<Item = (Ref, T)>,
        mut visit: impl FnMut(Ref, T),
    ) {
        let token = |position: u32| Ref::to(Part::Token(position as usize));
        let mut reached = self.nodes.get(node).start;
        for (child, extra) in named {
            let extent = self.extent(child);
            (reached..extent.start).for_each(|position| visit(token(position), T::default()));
            visit(child, extra);
            reached = extent.end;
        }
        (reached..self.nodes.get(node).end)
            .for_each(|position| visit(token(position), T::default()));
    }

    /// The kept alternatives in the order of their trees.
    pub(crate) fn sorted_alts(&self, node: usize, sorted: &mut Vec<Alt>) {
        let first = self.first_alt(node);
        sorted.clear();
        sorted.extend_from_slice(&self.alts(node, Scope::Kept));
        sorted.sort_unstable_by_key(|&alt| (alt != first, self.order(alt)));
    }

    pub(crate) fn readings(&self, node: usize, scope: Scope) -> Readings<'_> {
        let mut readings =
            Readings { store: self, node, scope, pending: Vec::new(), children: Vec::new() };
        readings.offer(&self.alts(node, scope));
        readings
    }
}

/// Yields each reading as its rule and its children.
#[derive(Debug)]
pub(crate) struct Readings<'s> {
    store: &'s Store,
    node: usize,
    scope: Scope,
    /// Alternatives to try, each with the number of children before it.
    pending: Vec<(usize, Alt)>,
    children: Vec<Ref>,
}

impl Readings<'_> {
    /// Leaves out the readings by other rules. Call it before the first reading.
    pub(crate) fn by_rule(mut self, rule: RuleId) -> Self {
        self.pending.retain(|(_, alt)| alt.rule == rule);
        self
    }

    fn offer(&mut self, alts: &[Alt]) {
        let start = self.pending.len();
        self.pending.extend(alts.iter().map(|&alt| (self.children.len(), alt)));
        let key = |&(_, alt): &(usize, Alt)| core::cmp::Reverse(self.store.order(alt));
        self.pending[start..].sort_unstable_by_key(key);
    }
}

impl Iterator for Readings<'_> {
    type Item = (RuleId, Vec<Ref>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (before, alt) = self.pending.pop()?;
            self.children.truncate(before);
            self.children.extend((alt.first != Ref::NONE).then_some(alt.first));
            if let Some(suffix) = alt.rest.suffix() {
                self.offer(&self.store.alts(suffix, self.scope));
            } else {
                self.children.extend((alt.rest != Ref::NONE).then_some(alt.rest));
                let mut children = Vec::new();
                let others = self.children.iter().map(|&child| (child, ()));
                self.store.fill_gaps(self.node, others, |child, ()| children.push(child));
                return Some((alt.rule, children));
            }
        }
    }
}
