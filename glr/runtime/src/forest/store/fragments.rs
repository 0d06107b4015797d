//! Copies of the nodes that a fork made, which can be pasted at another place of an input.
//!
//! In a fragment, nodes and tokens count from the fork's first. A leaf stands for a symbol of the
//! plain stack, counted from its top, and a position at which such a symbol starts is the
//! complement of that number.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Alt, Decision, Labels, Node, Packed, Part, Ref, Scope, Store};
use crate::stack::Frame;

/// Where a fork stands in a forest.
#[derive(Clone, Copy)]
pub(crate) struct Anchor<'s> {
    first_node: usize,
    first_token: u32,
    /// The plain stack under it.
    frames: &'s [Frame],
    labels: &'s Labels,
}

impl<'s> Anchor<'s> {
    #[inline(always)]
    pub(crate) fn new(
        first_node: usize,
        first_token: u32,
        frames: &'s [Frame],
        labels: &'s Labels,
    ) -> Self {
        Self { first_node, first_token, frames, labels }
    }

    /// What a part of a fragment becomes here.
    #[inline(always)]
    pub(crate) fn part(self, part: Ref) -> Ref {
        if let Some(above) = part.leaf() {
            return self.label(self.frames.len() - 1 - above);
        }
        Ref(part.0 + part.origin(self.first_node, self.first_token))
    }

    #[inline]
    fn label(self, depth: usize) -> Ref {
        self.labels.get(depth, self.frames[depth].position)
    }

    #[inline(always)]
    fn position(self, position: u32) -> u32 {
        if position.cast_signed() < 0 {
            self.frames[self.frames.len() - 1 - !position as usize].position
        } else {
            self.first_token + position
        }
    }
}

const UNREACHED: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Fragments {
    store: Store,
    /// While copying: the fork's nodes that are reached, and the new number of each of its nodes.
    reached: Vec<usize>,
    numbers: Vec<u32>,
    /// The symbols of the plain stack that its reductions have reached.
    labels: Vec<Ref>,
}

impl Fragments {
    pub(crate) fn size(&self) -> usize {
        self.store.size()
    }

    pub(crate) fn clear(&mut self) {
        self.store.restart(0, 0);
    }

    /// Copies a fork's nodes under `roots`, and makes those refer to the copy. It refuses if one
    /// empty phrase stands twice on the stack from `lowest` up, since a part then does not tell its depth.
    pub(crate) fn copy(
        &mut self,
        from: &Store,
        anchor: Anchor<'_>,
        lowest: usize,
        roots: &mut [Ref],
    ) -> Option<Range<u32>> {
        let Anchor { first_node, first_token, frames, .. } = anchor;
        self.labels.clear();
        self.labels.extend((lowest..frames.len()).map(|depth| anchor.label(depth)));
        self.reach(from, first_node, roots);
        let labels = &self.labels;
        if (1..labels.len()).any(|index| labels[..index].contains(&labels[index])) {
            return None;
        }
        let part = |part: Ref| {
            let number = |node: usize| self.numbers[node - first_node] as usize;
            Ref::to(match part.part() {
                Part::Phrase(node) if node >= first_node => Part::Phrase(number(node)),
                Part::Suffix(node) => Part::Suffix(number(node)),
                Part::Token(at) if at >= first_token as usize => {
                    Part::Token(at - first_token as usize)
                }
                _ => match labels.iter().rev().position(|&label| label == part) {
                    Some(above) => Part::Leaf(above),
                    None => return Ref::NONE,
                },
            })
        };
        let position = |position: u32| {
            position.checked_sub(first_token).unwrap_or_else(|| {
                let above = frames.iter().rev().position(|frame| frame.position == position);
                !(above.expect("a node starts at a vertex") as u32)
            })
        };
        let start = self.store.nodes.len() as u32;
        for &node in &self.reached {
            self.store.append(from, from.nodes.get(node), part, position);
        }
        roots.iter_mut().for_each(|root| *root = part(*root));
        Some(start..self.store.nodes.len() as u32)
    }

    /// Numbers the nodes from `first` on that lie under `roots`. The others were of stacks that died.
    fn reach(&mut self, from: &Store, first: usize, roots: &[Ref]) {
        self.reached.clear();
        self.numbers.clear();
        self.numbers.resize(from.nodes.len() - first, UNREACHED);
        let mut visit = |node: usize, reached: &mut Vec<usize>| {
            if node >= first && self.numbers[node - first] == UNREACHED {
                self.numbers[node - first] = reached.len() as u32;
                reached.push(node);
            }
        };
        roots.iter().filter_map(|root| root.node()).for_each(|it| visit(it, &mut self.reached));
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            let chosen = from.packed_index(node).and_then(|index| from.packed[index].chosen);
            let alts = from.alts(node, Scope::All).each().chain(chosen);
            alts.flat_map(|alt| alt.nodes()).for_each(|child| visit(child, &mut self.reached));
            next += 1;
        }
    }

    /// Adds a fragment to a forest, where it counts as `size` entries.
    #[inline(always)]
    pub(crate) fn paste(&self, nodes: Range<u32>, size: usize, anchor: Anchor<'_>, to: &mut Store) {
        debug_assert_eq!(anchor.first_node, to.nodes.len());
        let wanted = to.size() + size;
        for node in nodes.map(|index| self.store.nodes.get(index as usize)) {
            to.append(&self.store, node, |part| anchor.part(part), |at| anchor.position(at));
        }
        to.left_out += wanted - to.size();
    }
}

impl Store {
    /// Adds a node of another store, with its parts and positions translated.
    #[inline(always)]
    fn append(
        &mut self,
        from: &Self,
        Node { alt, start, end }: Node,
        part: impl Fn(Ref) -> Ref,
        position: impl Fn(u32) -> u32,
    ) {
        let translate = |alt: Alt| Alt { first: part(alt.first), rest: part(alt.rest), ..alt };
        let alt = if alt.rule == Alt::PACKED {
            Alt { first: self.append_packed(from, alt.first.0 as usize, translate), ..alt }
        } else {
            translate(alt)
        };
        self.add_node(alt, position(start)..position(end));
    }

    #[inline(never)]
    fn append_packed(&mut self, from: &Self, index: usize, translate: impl Fn(Alt) -> Alt) -> Ref {
        let packed = &from.packed[index];
        let alts = &from.alts[packed.alts.start as usize..packed.alts.end as usize];
        let start = self.alts.len() as u32;
        alts.iter().for_each(|&alt| super::push(&mut self.alts, translate(alt)));
        self.packed.push(Packed {
            alts: start..self.alts.len() as u32,
            chosen: packed.chosen.map(&translate),
            exit: packed.exit.map(&translate),
            ..*packed
        });
        self.may_alarm |= matches!(packed.decision, Decision::Open | Decision::Looping);
        self.may_merge |= matches!(packed.decision, Decision::Merged(_));
        Ref(self.packed.len() as u32 - 1)
    }
}
