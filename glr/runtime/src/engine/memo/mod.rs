//! Remembers how forks ended, so that the next of the same shape needs no graph-structured stack.
//!
//! What a fork does depends only on the kinds of its tokens and, as far down as its reductions
//! reach, on the states of the plain stack and on which of its symbols are empty. These form a path
//! in a decision tree. At its end is the stack that was left, with the fork's part of the forest or
//! the steps that run its actions.
//!
//! A look-up ends on the very token on which the fork did, and counts the same work and size. It
//! is used only far from the limits, so nothing but time tells it from parsing the fork again.

mod recording;
mod trie;

use alloc::vec::Vec;
use core::ops::Range;

use self::recording::Recording;
use self::trie::{Node, Question, Trie};
use super::gss::Path;
use super::plan::Step;
use crate::forest::store::{Anchor, Fragments, Ref, Store};
use crate::stack::{Cursor, Frame};
use crate::{StateId, TokenKind};

crate::index_type! {
    /// An entry of [`Memo::results`].
    pub(crate) struct ResultId
}

/// How a fork ended. The ranges are of the memo's arrays.
#[derive(Clone, Debug)]
struct ForkResult {
    work: u32,
    /// What it added to the size of the forest, dead branches included.
    size: u32,
    /// How many symbols of the plain stack it replaced.
    popped: u32,
    /// The state under the symbols that replaced them.
    bottom: StateId,
    symbols: Range<u32>,
    /// Its steps, or its nodes.
    product: Range<u32>,
}

/// A symbol that a fork left on the stack.
#[derive(Clone, Copy, Debug)]
struct Pushed {
    state: StateId,
    /// How many of the fork's tokens stand before its end.
    end: u32,
    /// Its part of a fragment, where a forest is built.
    label: Ref,
}

/// What one more token makes of a look-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// The fork goes on.
    Pending,
    Known(ResultId),
    Unknown,
}

#[derive(Clone, Copy, Debug)]
struct Lookup {
    /// The top of the plain stack.
    origin: Cursor,
    node: Node,
    /// The lowest frame that has been looked at.
    lowest: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Memo {
    trie: Trie,
    results: Vec<ForkResult>,
    symbols: Vec<Pushed>,
    steps: Vec<Step>,
    fragments: Fragments,
    lookup: Option<Lookup>,
    recording: Recording,
    /// How many forks have been recalled.
    hits: u64,
}

impl Memo {
    pub(crate) fn hits(&self) -> u64 {
        self.hits
    }

    /// Forgets every fork, and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.trie.clear();
        self.results.clear();
        self.symbols.clear();
        self.steps.clear();
        self.fragments.clear();
    }

    /// Whether a look-up is open.
    #[inline(always)]
    pub(crate) fn is_open(&self) -> bool {
        self.lookup.is_some()
    }

    #[inline(always)]
    pub(crate) fn open(&mut self, origin: Cursor) {
        self.lookup = Some(Lookup { origin, node: Node::root(origin.state), lowest: origin.depth });
    }

    /// Ends the look-up, and returns where it began.
    #[inline(always)]
    pub(crate) fn close(&mut self) -> Option<Cursor> {
        self.lookup.take().map(|lookup| lookup.origin)
    }

    /// Takes the look-up over a token.
    #[inline(always)]
    pub(crate) fn advance(&mut self, token: TokenKind, frames: &[Frame]) -> Answer {
        let Some(lookup) = &mut self.lookup else { return Answer::Unknown };
        let mut answer = token.index() as u32;
        while let Some(node) = self.trie.follow(lookup.node, answer) {
            lookup.node = node;
            match node.question() {
                Question::Token => return Answer::Pending,
                Question::None(result) => return Answer::Known(result),
                Question::Symbol => lookup.lowest -= 1,
            }
            answer = describe(frames, lookup.lowest, lookup.origin);
        }
        Answer::Unknown
    }

    /// Writes the stack that a fork left, but for its labels. Returns the work that it took.
    #[inline(always)]
    pub(crate) fn recall_path(
        &mut self,
        id: ResultId,
        origin: Cursor,
        frames: &[Frame],
        path: &mut Path,
    ) -> u64 {
        self.hits += 1;
        let result = &self.results[id.index()];
        let bottom = origin.depth - result.popped as usize;
        let start = if result.popped == 0 { origin.position } else { frames[bottom].position };
        let above = slice(&self.symbols, &result.symbols).iter();
        let above = above.map(|symbol| (symbol.state, origin.position + symbol.end));
        path.set_places(bottom, (result.bottom, start), above);
        result.work.into()
    }

    #[inline(always)]
    pub(crate) fn recall_steps(&self, id: ResultId, steps: &mut Vec<Step>) {
        steps.clear();
        steps.extend_from_slice(slice(&self.steps, &self.results[id.index()].product));
    }

    /// Adds a fork's nodes to the forest, and writes the labels of its path.
    #[inline(always)]
    pub(crate) fn recall_forest(
        &self,
        id: ResultId,
        anchor: Anchor<'_>,
        store: &mut Store,
        labels: &mut Vec<Ref>,
    ) {
        let result = &self.results[id.index()];
        self.fragments.paste(result.product.clone(), result.size as usize, anchor, store);
        labels.clear();
        labels.extend(slice(&self.symbols, &result.symbols).iter().map(|it| anchor.part(it.label)));
    }
}

/// All that a fork can tell about the symbol at a depth: the state under it, and whether it is empty.
#[inline(always)]
fn describe(frames: &[Frame], depth: usize, top: Cursor) -> u32 {
    let end = if depth + 1 == top.depth { top.position } else { frames[depth + 1].position };
    (frames[depth].below.index() as u32) << 1 | u32::from(frames[depth].position == end)
}

#[inline(always)]
fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}
