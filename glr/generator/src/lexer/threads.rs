//! Sets of NFA states, which are the DFA's states.
//!
//! regex-automata's own DFAs have one kind of match for all patterns. A lexer needs the longest
//! match among its rules, yet `/\*.*?\*/` must stop at the first `*/`; so only its NFA is used.

use onetree_runtime::scan::Neighbour;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;

/// A place in one rule's pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Thread {
    pub(super) rule: u32,
    pub(super) at: StateID,
}

/// Follows the NFA's empty moves.
pub(super) struct Closer<'a> {
    nfa: &'a NFA,
    /// By rule: whether a match ends the threads of lower priority.
    lazy: Vec<bool>,
    /// By NFA state: the last round that saw it.
    seen: Vec<u64>,
    round: u64,
    pending: Vec<StateID>,
    /// The NFA states visited so far, in all rounds.
    pub(super) work: usize,
}

impl<'a> Closer<'a> {
    pub(super) fn new(nfa: &'a NFA, lazy: Vec<bool>) -> Self {
        let seen = vec![0; nfa.states().len()];
        Self { nfa, lazy, seen, round: 0, pending: Vec::new(), work: 0 }
    }

    /// The threads that read a byte or have matched, by rule. Without `sides`, the neighbours of
    /// the position, those that wait at an assertion are kept too.
    pub(super) fn close(&mut self, seeds: &[Thread], sides: Option<[Neighbour; 2]>) -> Vec<Thread> {
        self.round += 1;
        let mut closed = Vec::new();
        let mut finished_rule = None;
        for &Thread { rule, at } in seeds {
            self.pending.push(at);
            while let Some(at) = self.pending.pop() {
                self.work += 1;
                let seen = std::mem::replace(&mut self.seen[at.as_usize()], self.round);
                if seen == self.round || finished_rule == Some(rule) {
                    continue;
                }
                match (self.nfa.state(at), sides) {
                    (State::Union { alternates }, _) => {
                        self.pending.extend(alternates.iter().rev());
                    }
                    (State::BinaryUnion { alt1, alt2 }, _) => self.pending.extend([alt2, alt1]),
                    (State::Capture { next, .. }, _) => self.pending.push(*next),
                    (State::Look { look, next }, Some(sides)) => {
                        self.pending.extend(holds(*look, sides).then_some(next));
                    }
                    (State::Fail, _) => {}
                    (state, _) => {
                        if matches!(state, State::Match { .. }) && self.lazy[rule as usize] {
                            finished_rule = Some(rule);
                        }
                        closed.push(Thread { rule, at });
                    }
                }
            }
        }
        // Only a lazy rule's order has meaning, and forgetting the others' saves states.
        closed
            .sort_by_key(|&Thread { rule, at }| (rule, (!self.lazy[rule as usize]).then_some(at)));
        closed
    }

    /// Replaces `seeds` by the threads after a byte, before their empty moves.
    pub(super) fn step(&mut self, threads: &[Thread], byte: u8, seeds: &mut Vec<Thread>) {
        self.work += threads.len();
        let moved = threads.iter().filter_map(|&Thread { rule, at }| {
            let at = match self.nfa.state(at) {
                State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
                State::Sparse(sparse) => sparse.matches_byte(byte),
                State::Dense(dense) => dense.matches_byte(byte),
                _ => None,
            };
            at.map(|at| Thread { rule, at })
        });
        seeds.clear();
        seeds.extend(moved);
    }

    pub(super) fn waits_at_assertion(&self, threads: &[Thread]) -> bool {
        threads.iter().any(|thread| matches!(self.nfa.state(thread.at), State::Look { .. }))
    }

    /// The rules that have matched, best first.
    pub(super) fn matched(&self, threads: &[Thread]) -> Vec<usize> {
        let has_matched =
            |thread: &&Thread| matches!(self.nfa.state(thread.at), State::Match { .. });
        threads.iter().filter(has_matched).map(|thread| thread.rule as usize).collect()
    }
}

fn holds(look: Look, [before, after]: [Neighbour; 2]) -> bool {
    use Neighbour::{Edge, Newline, Word};
    match look {
        Look::Start => before == Edge,
        Look::End => after == Edge,
        Look::StartLF | Look::StartCRLF => matches!(before, Edge | Newline),
        Look::EndLF | Look::EndCRLF => matches!(after, Edge | Newline),
        Look::WordAscii | Look::WordUnicode => (before == Word) != (after == Word),
        Look::WordAsciiNegate | Look::WordUnicodeNegate => (before == Word) == (after == Word),
        Look::WordStartAscii | Look::WordStartUnicode => before != Word && after == Word,
        Look::WordEndAscii | Look::WordEndUnicode => before == Word && after != Word,
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => before != Word,
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => after != Word,
    }
}
