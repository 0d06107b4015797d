//! The forest of each symbol on the plain stack.
//!
//! A token's part follows from its position, so it needs no label. A phrase leaves such tokens out
//! too, which spares most rules their suffix nodes.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::{Part, Ref, Store};
use crate::RuleId;
use crate::stack::Frame;

#[derive(Clone, Copy, Debug)]
struct Label {
    /// One more than its depth.
    height: u32,
    part: Ref,
}

/// How many labels lie under the lowest symbol's, so that a reduction can always look at so many.
const PADDING: usize = 3;

#[derive(Debug)]
pub(crate) struct Labels {
    /// By height.
    stack: Vec<Label>,
    /// Whether tokens have labels too.
    names_tokens: bool,
    children: Vec<Ref>,
}

impl Labels {
    pub(crate) fn new(names_tokens: bool) -> Self {
        let stack = vec![Label { height: 0, part: Ref::to(Part::Phrase(0)) }; PADDING];
        Self { stack, names_tokens, children: Vec::new() }
    }

    /// The label of the symbol at a depth, which starts at `position`.
    #[inline]
    pub(crate) fn get(&self, depth: usize, position: u32) -> Ref {
        let found = self.stack.binary_search_by_key(&(depth as u32 + 1), |label| label.height);
        found.map_or(Ref::to(Part::Token(position as usize)), |index| self.stack[index].part)
    }

    /// Drops the labels from `depth` up.
    #[inline]
    pub(crate) fn truncate(&mut self, depth: usize) {
        while self.stack.pop_if(|label| label.height as usize > depth).is_some() {}
    }

    /// Labels the symbol on top.
    #[inline(always)]
    pub(crate) fn push(&mut self, depth: usize, part: Ref) {
        if self.names_tokens || !part.is_token() {
            self.stack.push(Label { height: depth as u32 + 1, part });
        }
    }

    /// Replaces the symbols from `depth` up by a phrase over `start..end`, and gives its node.
    /// Nothing branches on the number of its children, which a processor would guess wrong.
    #[inline(always)]
    pub(crate) fn reduce(
        &mut self,
        rule: RuleId,
        depth: usize,
        (start, end): (u32, u32),
        store: &mut Store,
        frames: &[Frame],
    ) -> usize {
        let top: &[Label; PADDING] = self.stack.last_chunk().expect("the padding stays");
        let [has_three, has_two, has_one] = top.map(|label| label.height as usize > depth);
        let mut node = store.nodes.len();
        let [lower, upper] = [top[1].part.0, top[2].part.0];
        let [to_lower, to_upper] = [lower, upper].map(|bits| bits.wrapping_sub((node as u32) << 2));
        let to_only = select_unpredictable(has_one, to_upper, u32::MAX);
        let first = select_unpredictable(has_two, to_lower, to_only);
        let rest = select_unpredictable(has_two, to_upper, u32::MAX);
        let are_phrases = (lower | upper) & 3 == 0;
        if has_three || !are_phrases || !store.nodes.push_near(rule, [first, rest], start, end) {
            node = self.reduce_any(rule, depth, (start, end), store, frames);
        } else {
            self.stack.truncate(self.stack.len() - usize::from(has_one) - usize::from(has_two));
        }
        self.stack.push(Label { height: depth as u32 + 1, part: Ref::to(Part::Phrase(node)) });
        node
    }

    #[inline(never)]
    fn reduce_any(
        &mut self,
        rule: RuleId,
        depth: usize,
        (start, end): (u32, u32),
        store: &mut Store,
        frames: &[Frame],
    ) -> usize {
        let kept = self.stack.iter().rposition(|label| label.height as usize <= depth);
        let kept = kept.expect("the padding stays") + 1;
        let named = &self.stack[kept..];
        self.children.clear();
        self.children.extend(named.iter().map(|label| label.part));
        let position = |_: &Store, child: usize| frames[named[child].height as usize - 1].position;
        let alt = store.binarise(rule, &self.children, end, position);
        self.stack.truncate(kept);
        store.add_node(alt, start..end)
    }
}
