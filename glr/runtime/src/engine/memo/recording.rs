//! Watches a fork on the graph-structured stack, and enters it in the memo when it ends.

use alloc::vec::Vec;
use core::ops::Range;

use super::trie::{Node, Question};
use super::{ForkResult, Memo, Pushed, ResultId, describe};
use crate::engine::gss::{Base, Path};
use crate::engine::plan::Step;
use crate::forest::store::{Anchor, Ref, Store};
use crate::stack::Cursor;
use crate::tuning;

/// The parser as it was when it forked.
#[derive(Clone, Copy, Debug)]
struct Start {
    top: Cursor,
    work: u64,
    size: usize,
    nodes: usize,
}

#[derive(Debug, Default)]
pub(super) struct Recording {
    start: Option<Start>,
    /// After each token, the lowest vertex that a reduction has reached.
    reached: Vec<usize>,
    /// The fork's way through the tree.
    answers: Vec<(Question, u32)>,
    labels: Vec<Ref>,
}

impl Memo {
    pub(crate) fn start_recording(&mut self, top: Cursor, work: u64, store: &Store) {
        self.recording.start =
            Some(Start { top, work, size: store.size(), nodes: store.nodes.len() });
        self.recording.reached.clear();
    }

    /// The open fork is not to be remembered.
    #[inline]
    pub(crate) fn stop_recording(&mut self) {
        self.recording.start = None;
    }

    /// Notes that the fork has shifted a token, and has reached down to this depth.
    #[inline]
    pub(crate) fn record_level(&mut self, lowest: usize) {
        if let Some(start) = &self.recording.start {
            self.recording.reached.push(lowest);
            if self.recording.reached.len() + start.top.depth - lowest > tuning::LONGEST_MEMO_PATH {
                self.stop_recording();
            }
        }
    }

    /// Enters the fork that has just ended in `path`. The plain stack must still be as it forked.
    #[inline(never)]
    pub(crate) fn remember(
        &mut self,
        (path, steps): (&Path, &[Step]),
        base: Base<'_>,
        store: &Store,
        work: u64,
        states: usize,
    ) {
        let Some(start) = self.recording.start.take() else { return };
        let (work, size) = (work - start.work, store.size() - start.size);
        if work.max(size as u64) > tuning::MOST_MEMO_WORK {
            return;
        }
        if self.trie.len() + (self.steps.len() + self.fragments.size()) / tuning::ITEMS_PER_EDGE
            > tuning::memo_edges(states)
        {
            self.clear();
        }
        let Some((node, answer)) = self.extend_trie(start.top, base, store) else { return };

        let labels = &mut self.recording.labels;
        labels.clone_from(&path.labels);
        let product = match base.labels {
            None => append(&mut self.steps, steps.iter().copied()),
            Some(base_labels) => {
                let lowest = self.recording.reached.last().map_or(0, |&lowest| lowest);
                let frames = &base.frames[..start.top.depth];
                let anchor = Anchor::new(start.nodes, start.top.position, frames, base_labels);
                let Some(nodes) = self.fragments.copy(store, anchor, lowest, labels) else {
                    return;
                };
                nodes
            }
        };
        let [(bottom, _), ref above @ ..] = *path.places() else { return };
        let symbols = above.iter().zip(labels).map(|(&(state, position), &mut label)| Pushed {
            state,
            end: position - start.top.position,
            label,
        });
        self.trie.add(node, answer, Question::None(ResultId::new(self.results.len())));
        self.results.push(ForkResult {
            work: work as u32,
            size: size as u32,
            popped: (start.top.depth - path.bottom) as u32,
            bottom,
            symbols: append(&mut self.symbols, symbols),
            product,
        });
    }

    /// Adds some of the fork's way to the tree. If only its last edge is then missing, gives that.
    fn extend_trie(&mut self, top: Cursor, base: Base<'_>, store: &Store) -> Option<(Node, u32)> {
        let Recording { reached, answers, .. } = &mut self.recording;
        answers.clear();
        let mut seen = top.depth;
        for (position, &lowest) in (top.position as usize..).zip(&*reached) {
            answers.push((Question::Token, store.token(position).kind.index() as u32));
            let describe = |depth| (Question::Symbol, describe(base.frames, depth, top));
            answers.extend((lowest..seen).rev().map(describe));
            seen = lowest;
        }
        let (mut node, mut added) = (Node::root(top.state), 0);
        for (&(_, answer), &(next, _)) in answers.iter().zip(&answers[1..]) {
            node = match self.trie.follow(node, answer) {
                Some(known) => known,
                None if added == tuning::NEW_EDGES_PER_FORK => return None,
                None => {
                    added += 1;
                    self.trie.add(node, answer, next)
                }
            };
            debug_assert_eq!(node.question(), next, "forks with one past ask the same");
        }
        let &(_, answer) = answers.last()?;
        self.trie.follow(node, answer).is_none().then_some((node, answer))
    }
}

fn append<T>(array: &mut Vec<T>, items: impl Iterator<Item = T>) -> Range<u32> {
    let start = array.len() as u32;
    array.extend(items);
    start..array.len() as u32
}
