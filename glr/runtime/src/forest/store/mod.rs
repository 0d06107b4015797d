//! The flat storage of a shared, packed, binarised forest.
//!
//! A node holds its one alternative inline. Only where readings meet does it point to a [`Packed`]
//! record, which also says what the declarations make of them. An alternative has at most two
//! parts: its first child, and either its second child or a *suffix* node for all the others.
//!
//! A child may be the phrase at the bottom of a [chain of unit rules](crate::tables::UnitChains). A phrase
//! of the plain stack may leave out its tokens, which are then the gaps between its other children.

mod cycles;
mod fragments;
mod labels;
mod longest;
mod nodes;
mod readings;
mod seal;
mod tokens;
mod visit;
mod weights;

use alloc::vec::Vec;
use core::ops::{Deref, Range};

pub(crate) use fragments::{Anchor, Fragments};
pub(crate) use labels::Labels;
use nodes::{Node, Nodes};
pub(crate) use seal::Sealer;
use tokens::Tokens;

use crate::input::Lexeme;
use crate::stack::Frame;
use crate::{RuleId, Span, Symbol, tuning};

/// A bound on indices that leaves room, in the 30 bits of a [`Ref`], to overshoot a limit a little.
pub(crate) const MAX_INDEX: usize = 1_000_000_000;

/// Makes room in one of the arrays that hold nearly all of a forest.
#[cold]
fn reserve<T>(array: &mut Vec<T>, more: usize) {
    if array.capacity() - array.len() < more {
        array.reserve_exact(more.max(tuning::forest_growth(array.len())));
    }
}

#[inline(always)]
fn push<T>(array: &mut Vec<T>, item: T) {
    if array.len() == array.capacity() {
        reserve(array, 1);
    }
    array.push(item);
}

/// Points to a part of the forest, or to nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ref(u32);

/// What a [`Ref`] points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// The node of a nonterminal.
    Phrase(usize),
    /// The node for the last two or more children of one rule.
    Suffix(usize),
    /// The token at a position of the input.
    Token(usize),
    /// An entry of [`Store::leaves`].
    Leaf(usize),
}

impl Ref {
    pub(crate) const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub(crate) const fn to(part: Part) -> Self {
        let (Part::Phrase(index) | Part::Suffix(index) | Part::Token(index) | Part::Leaf(index)) =
            part;
        debug_assert!(index < 1 << 30, "the limits keep an index within 30 bits");
        Self(match part {
            Part::Phrase(index) => index << 2,
            Part::Suffix(index) => index << 2 | 1,
            Part::Token(index) => index << 2 | 2,
            Part::Leaf(index) => index << 2 | 3,
        } as u32)
    }

    #[inline(always)]
    pub(crate) const fn part(self) -> Part {
        let index = self.0 as usize >> 2;
        match self.0 & 3 {
            0 => Part::Phrase(index),
            1 => Part::Suffix(index),
            2 => Part::Token(index),
            _ => Part::Leaf(index),
        }
    }

    #[inline(always)]
    const fn is_token(self) -> bool {
        self.0 & 3 == 2
    }

    /// The index of a leaf. It takes one branch, where matching a [`Part`] takes several.
    #[inline(always)]
    const fn leaf(self) -> Option<usize> {
        // This puts leaves above all else, and `NONE` above them.
        let index = self.0.rotate_right(2).wrapping_sub(3 << 30) as usize;
        if index < (1 << 30) - 1 { Some(index) } else { None }
    }

    /// What moves it along, if nodes move by `nodes` and tokens by `tokens`. Its last two bits alone
    /// decide, and they stay as they are.
    #[inline(always)]
    const fn origin(self, nodes: usize, tokens: u32) -> u32 {
        [nodes as u32, nodes as u32, tokens, 0][self.0 as usize & 3] << 2
    }

    /// The index of a phrase or a suffix.
    #[inline(always)]
    pub(crate) const fn node(self) -> Option<usize> {
        if self.0 & 2 == 0 { Some(self.0 as usize >> 2) } else { None }
    }

    #[inline(always)]
    pub(crate) const fn suffix(self) -> Option<usize> {
        if self.0 & 3 == 1 { Some(self.0 as usize >> 2) } else { None }
    }
}

/// One way to derive a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Alt {
    pub(crate) rule: RuleId,
    pub(crate) first: Ref,
    pub(crate) rest: Ref,
}

impl Alt {
    /// The rule of an inline alternative that only holds, in `first`, the index of a [`Packed`].
    const PACKED: RuleId = RuleId::new(u32::MAX as usize);

    /// A unit rule over a phrase.
    pub(crate) fn unit(rule: RuleId, node: usize) -> Self {
        Self { rule, first: Ref::to(Part::Phrase(node)), rest: Ref::NONE }
    }

    /// The parts that are nodes.
    #[inline]
    pub(crate) fn nodes(self) -> impl Iterator<Item = usize> {
        [self.first, self.rest].into_iter().filter_map(Ref::node)
    }
}

/// Some alternatives of a node, as a slice.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Alts<'s> {
    One(Alt),
    Several(&'s [Alt]),
}

impl Deref for Alts<'_> {
    type Target = [Alt];

    #[inline(always)]
    fn deref(&self) -> &[Alt] {
        match self {
            Self::One(alt) => core::slice::from_ref(alt),
            Self::Several(alts) => alts,
        }
    }
}

impl<'s> Alts<'s> {
    /// Each of them, without borrowing this.
    #[inline]
    pub(crate) fn each(self) -> impl Iterator<Item = Alt> + 's {
        (0..self.len()).map(move |index| self[index])
    }
}

/// What the declarations make of the readings of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    /// One reading is left.
    One,
    /// A function of the user's merges those that are left.
    Merged(u32),
    /// Those that are left raise an alarm.
    Open,
    /// Those that are left lead back to the node, so no declaration can help.
    Looping,
}

/// The alternatives of a node with several readings.
#[derive(Clone, Debug)]
struct Packed {
    /// Where they stand in [`Store::alts`], those that `%dprec` and `%weight` keep first.
    alts: Range<u32>,
    kept: u32,
    /// The reading that a built-in merge function picked. Its suffixes are its own, since those of
    /// the other alternatives are shared.
    chosen: Option<Alt>,
    /// On a cycle, an alternative that leads out of it.
    exit: Option<Alt>,
    decision: Decision,
}

/// A symbol with nothing under it: `error`, a shifted end of input, or what was on the plain stack
/// when a parser with actions forked.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    pub(crate) symbol: Symbol,
    pub(crate) tokens: Range<u32>,
    /// Its depth on the plain stack.
    pub(crate) slot: Option<u32>,
}

/// Which readings a walk follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    All,
    Kept,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub(crate) nodes: Nodes,
    packed: Vec<Packed>,
    alts: Vec<Alt>,
    /// The weight of each node so far, where the grammar has weights.
    weights: Vec<i64>,
    pub(crate) leaves: Vec<Leaf>,
    /// The input from position `first_token` on, with the lookahead.
    pub(crate) tokens: Tokens,
    pub(crate) first_token: u32,
    /// The byte after the token before those.
    previous_end: u32,
    /// Whether some node, reachable or not, is open or looping.
    pub(crate) may_alarm: bool,
    /// Whether some node, reachable or not, needs a merge function of the user's.
    pub(crate) may_merge: bool,
    /// The entries of dead stacks that pasted forks left out. They count, so that the size does not
    /// depend on what a parser remembers.
    left_out: usize,
}

/// The sizes of a store, to go back to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StoreMark {
    pub(crate) nodes: usize,
    wide_nodes: usize,
    packed: usize,
    alts: usize,
    leaves: usize,
}

impl Store {
    /// Empties the store for the input from `position` on.
    pub(crate) fn restart(&mut self, position: u32, previous_end: u32) {
        self.rewind(StoreMark::default());
        self.tokens.clear();
        self.first_token = position;
        self.previous_end = previous_end;
        self.may_alarm = false;
        self.may_merge = false;
        self.left_out = 0;
    }

    #[inline]
    pub(crate) fn mark(&self) -> StoreMark {
        StoreMark {
            nodes: self.nodes.len(),
            wide_nodes: self.nodes.wide_len(),
            packed: self.packed.len(),
            alts: self.alts.len(),
            leaves: self.leaves.len(),
        }
    }

    pub(crate) fn rewind(&mut self, mark: StoreMark) {
        self.nodes.truncate(mark.nodes, mark.wide_nodes);
        self.weights.truncate(mark.nodes);
        self.packed.truncate(mark.packed);
        self.alts.truncate(mark.alts);
        self.leaves.truncate(mark.leaves);
    }

    /// What [`Options::max_forest_size`](crate::Options::max_forest_size) bounds.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.alts.len() + 3 * self.packed.len() + self.left_out
    }

    pub(crate) fn has_packed(&self) -> bool {
        !self.packed.is_empty()
    }

    /// Records the token at `position`, which may have been recorded as a lookahead before.
    #[inline(always)]
    pub(crate) fn set_token(&mut self, position: u32, lexeme: Lexeme) {
        self.forget_lookahead(position);
        self.tokens.push(lexeme);
    }

    /// Drops the token at `position`, if it has been recorded.
    #[inline(always)]
    pub(crate) fn forget_lookahead(&mut self, position: u32) {
        self.tokens.truncate((position - self.first_token) as usize);
    }

    #[inline(always)]
    pub(crate) fn token(&self, position: usize) -> Lexeme {
        self.tokens.get(position - self.first_token as usize)
    }

    #[inline(always)]
    pub(crate) fn add_node(&mut self, alt: Alt, tokens: Range<u32>) -> usize {
        self.nodes.push(Node { alt, start: tokens.start, end: tokens.end })
    }

    /// Moves a node that is not packed, and puts a unit rule over it in its place. Returns its index.
    pub(crate) fn put_above(&mut self, node: usize, rule: RuleId) -> usize {
        let Node { alt, start, end } = self.nodes.get(node);
        let moved = self.add_node(alt, start..end);
        self.nodes.set_alt(node, Alt::unit(rule, moved));
        moved
    }

    #[inline]
    pub(crate) fn add_leaf(&mut self, leaf: Leaf) -> Ref {
        self.leaves.push(leaf);
        Ref::to(Part::Leaf(self.leaves.len() - 1))
    }

    /// The alternative for a rule with these children, with new suffixes where it needs them.
    /// `start` gives the position of a child by its index.
    #[inline(always)]
    pub(crate) fn binarise(
        &mut self,
        rule: RuleId,
        children: &[Ref],
        end: u32,
        start: impl Fn(&Self, usize) -> u32,
    ) -> Alt {
        match *children {
            [] => Alt { rule, first: Ref::NONE, rest: Ref::NONE },
            [first] => Alt { rule, first, rest: Ref::NONE },
            [first, ref middle @ .., mut rest] => {
                for (index, &child) in middle.iter().enumerate().rev() {
                    let alt = Alt { rule, first: child, rest };
                    rest = Ref::to(Part::Suffix(self.add_node(alt, start(self, index + 1)..end)));
                }
                Alt { rule, first, rest }
            }
        }
    }

    #[inline]
    fn packed_index(&self, node: usize) -> Option<usize> {
        let alt = self.nodes.wide(node)?.alt;
        (alt.rule == Alt::PACKED).then_some(alt.first.0 as usize)
    }

    /// A node's alternatives, in no particular order.
    #[inline]
    pub(crate) fn alts(&self, node: usize, scope: Scope) -> Alts<'_> {
        let Some(index) = self.packed_index(node) else {
            return Alts::One(self.nodes.get(node).alt);
        };
        let packed = &self.packed[index];
        let all = &self.alts[packed.alts.start as usize..packed.alts.end as usize];
        Alts::Several(match (scope, &packed.chosen) {
            (Scope::All, _) => all,
            (Scope::Kept, Some(chosen)) => core::slice::from_ref(chosen),
            (Scope::Kept, None) => &all[..packed.kept as usize],
        })
    }

    pub(crate) fn is_packed(&self, node: usize) -> bool {
        self.packed_index(node).is_some()
    }

    #[inline]
    pub(crate) fn decision(&self, node: usize) -> Decision {
        self.packed_index(node).map_or(Decision::One, |index| self.packed[index].decision)
    }

    /// The positions of the tokens under a part.
    pub(crate) fn extent(&self, part: Ref) -> Range<u32> {
        match part.part() {
            Part::Phrase(node) | Part::Suffix(node) => {
                let Node { start, end, .. } = self.nodes.get(node);
                start..end
            }
            Part::Token(position) => position as u32..position as u32 + 1,
            Part::Leaf(leaf) => self.leaves[leaf].tokens.clone(),
        }
    }

    /// The byte after the token before `position`, which is not before `first_token`.
    #[inline]
    pub(crate) fn end_before(&self, position: u32) -> u32 {
        match (position - self.first_token).checked_sub(1) {
            Some(index) => self.tokens.get(index as usize).span.end() as u32,
            None => self.previous_end,
        }
    }

    /// The bytes of a range of tokens. `frames` knows the boundaries before `first_token`.
    pub(crate) fn span(&self, tokens: Range<u32>, frames: &[Frame]) -> Span {
        let frame = |position| frames[frames.partition_point(|frame| frame.position < position)];
        let end = if tokens.end < self.first_token {
            frame(tokens.end).previous_end
        } else {
            self.end_before(tokens.end)
        } as usize;
        let start = if tokens.is_empty() {
            end
        } else if tokens.start < self.first_token {
            frame(tokens.start).start as usize
        } else {
            self.token(tokens.start as usize).span.start()
        };
        Span::new(start, end)
    }
}
