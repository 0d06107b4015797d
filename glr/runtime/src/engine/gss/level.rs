//! Every reduction at one position of the input.
//!
//! A reduction crosses one edge at a time. Those that reach the same vertex with the same part of
//! the same rule go on as one, under a suffix node, so the worst case is cubic. A reduction that
//! passes a vertex of the current level waits there for the edges that come later, so empty rules
//! and hidden left recursion need no special tables.

use alloc::vec::Vec;

use super::nodes::Entry;
use super::{Base, Edge, Fork, Mark, NIL, VertexId};
use crate::engine::moves::Moves;
use crate::forest::store::{Alt, Leaf, Ref, Sealer, Store};
use crate::stack::Frame;
use crate::tables::{Action, Rows, RuleData, TableData};
use crate::{NonterminalId, RuleId, StateId, Symbol, TokenKind};

/// Evaluates the predicate of a rule, given the forest and the base.
pub(crate) type Guard<'g> = &'g mut dyn FnMut(RuleId, &Store, &[Frame]) -> bool;

/// How a level ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LevelEnd {
    /// Some stack can shift the token.
    Shift,
    /// This vertex accepts the input.
    Accept(VertexId),
    /// Every stack died.
    Dead,
    /// The steps ran out.
    Exhausted,
}

/// A reduction on its way down.
#[derive(Clone, Copy, Debug)]
struct Partial {
    rule: RuleId,
    /// How many edges it has yet to cross.
    remaining: u32,
    /// What it has crossed.
    rest: Ref,
}

/// A value that holds only in the level that wrote it, so that nothing has to be cleared.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stamped {
    pub(super) stamp: u32,
    pub(super) value: u32,
}

#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub(super) stamp: u32,
    /// The vertex of this level for each state.
    by_state: Vec<Stamped>,
    /// The first entry for each vertex id.
    pub(super) by_vertex: Vec<Stamped>,
    pub(super) entries: Vec<Entry>,
    /// The nonterminals of a chain.
    pub(super) chain: Vec<NonterminalId>,
    /// Reductions, each with the vertex that it has reached.
    pending: Vec<(Partial, VertexId)>,
    /// Reductions, each with an edge that came after it.
    late: Vec<(Partial, Edge)>,
    /// The linked lists of [`Vertex::waiting`](super::Vertex::waiting).
    waiting: Vec<(Partial, u32)>,
    /// Vertices, each with the state that it shifts to.
    pub(super) shifts: Vec<(VertexId, StateId)>,
    pub(super) sealer: Sealer,
}

impl Scratch {
    #[inline]
    fn next_stamp(&mut self) {
        if self.stamp == u32::MAX {
            self.by_state.fill(Stamped::default());
            self.by_vertex.fill(Stamped::default());
            self.stamp = 0;
        }
        self.stamp += 1;
    }
}

/// The work on one level.
pub(crate) struct Level<'l> {
    pub(super) fork: &'l mut Fork,
    pub(super) store: &'l mut Store,
    tables: &'l TableData,
    pub(super) rows: Rows<'l>,
    /// Without them, every state that a stack passes gets a vertex.
    pub(super) moves: Option<&'l mut Moves>,
    pub(super) base: Base<'l>,
    pub(super) token: TokenKind,
    pub(super) position: u32,
    pub(super) steps: u64,
}

impl Level<'_> {
    /// How many steps have been taken.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Takes every action on the token, short of shifting it, in about `allowance` steps at most.
    pub(crate) fn reduce(&mut self, guard: Guard<'_>, allowance: u64) -> LevelEnd {
        self.prepare();
        let mut accepted = None;
        let mut next = self.fork.level_start;
        loop {
            if let Some((partial, id)) = self.fork.scratch.pending.pop() {
                self.descend(partial, id);
            } else if let Some((partial, edge)) = self.fork.scratch.late.pop() {
                self.cross(partial, edge);
            } else if let Some(vertex) = self.fork.vertices.get(next) {
                let id = self.fork.id(next);
                next += 1;
                match self.rows.action(vertex.state, self.token) {
                    Action::Fork(offset) => {
                        for action in self.tables.fork(offset) {
                            if self.is_allowed(action, guard) {
                                self.take(action, id, &mut accepted);
                            }
                        }
                    }
                    action => self.take(action, id, &mut accepted),
                }
            } else {
                break;
            }
            if self.steps > allowance {
                self.fork.scratch.pending.clear();
                self.fork.scratch.late.clear();
                return LevelEnd::Exhausted;
            }
        }
        match accepted {
            Some(id) => LevelEnd::Accept(id),
            None if self.fork.scratch.shifts.is_empty() => LevelEnd::Dead,
            None => LevelEnd::Shift,
        }
    }

    #[inline]
    fn prepare(&mut self) {
        let fork = &mut *self.fork;
        fork.unreduced = Mark {
            vertices: fork.vertices.len(),
            edges: fork.edges.len(),
            store: self.store.mark(),
        };
        let scratch = &mut fork.scratch;
        scratch.next_stamp();
        if scratch.by_state.is_empty() {
            scratch.by_state.resize(self.tables.states.len(), Stamped::default());
        }
        scratch.entries.clear();
        scratch.waiting.clear();
        scratch.shifts.clear();
        scratch.sealer.clear();
    }

    #[inline]
    fn is_allowed(&self, action: Action, guard: Guard<'_>) -> bool {
        match action {
            Action::Reduce(rule) if self.tables.has_flag(rule, RuleData::GUARDED) => {
                guard(rule, self.store, &self.base.frames[..self.fork.depth])
            }
            _ => true,
        }
    }

    #[inline(always)]
    fn take(&mut self, action: Action, id: VertexId, accepted: &mut Option<VertexId>) {
        self.steps += 1;
        match action {
            // A rule may name the end of the input, any number of times: it has no width.
            Action::Shift(target) if self.token == TokenKind::END => {
                let tokens = self.position..self.position;
                let leaf = Leaf { symbol: Symbol::Token(TokenKind::END), tokens, slot: None };
                let label = self.store.add_leaf(leaf);
                self.link(target, id, label);
            }
            Action::Shift(target) => self.fork.scratch.shifts.push((id, target)),
            Action::Reduce(rule) => match self.rows.shape(rule).1 as u32 {
                0 => self.complete(Alt { rule, first: Ref::NONE, rest: Ref::NONE }, id),
                remaining => {
                    let partial = Partial { rule, remaining, rest: Ref::NONE };
                    self.fork.scratch.pending.push((partial, id));
                }
            },
            Action::Accept => *accepted = Some(id),
            Action::Fork(_) | Action::Error => {}
        }
    }

    /// Takes a reduction across every edge of a vertex.
    #[inline(always)]
    fn descend(&mut self, partial: Partial, id: VertexId) {
        let mut edge = match self.fork.index(id) {
            Some(index) => {
                let vertex = &mut self.fork.vertices[index];
                if index >= self.fork.unreduced.vertices {
                    let waiting = &mut self.fork.scratch.waiting;
                    waiting.push((partial, vertex.waiting));
                    vertex.waiting = waiting.len() as u32 - 1;
                }
                vertex.edge
            }
            None => {
                let frame = self.base.frames[id.index()];
                self.base.edge(id.index(), frame.below, frame.position, self.store, self.tables)
            }
        };
        // New edges go in front of `edge.next`, so this loop meets none of them.
        loop {
            self.cross(partial, edge);
            match self.fork.edges.get(edge.next as usize) {
                Some(&next) => edge = next,
                None => return,
            }
        }
    }

    #[inline(always)]
    fn cross(&mut self, Partial { rule, remaining, rest }: Partial, edge: Edge) {
        self.steps += 1;
        self.fork.lowest = self.fork.lowest.min(edge.below.index());
        let remaining = remaining - 1;
        let alt = Alt { rule, first: edge.label, rest };
        if remaining == 0 {
            return self.complete(alt, edge.below);
        }
        let rest = if rest == Ref::NONE {
            edge.label
        } else {
            let Some(suffix) = self.add_suffix(alt, remaining, edge.below) else { return };
            suffix
        };
        self.fork.scratch.pending.push((Partial { rule, remaining, rest }, edge.below));
    }

    /// Ends a reduction at the vertex `id`.
    #[inline(always)]
    fn complete(&mut self, alt: Alt, id: VertexId) {
        if let Some((state, label)) = self.add_phrase(alt, id) {
            self.link(state, id, label);
        }
    }

    /// Adds an edge to this level's vertex for `state`.
    #[inline(always)]
    fn link(&mut self, state: StateId, below: VertexId, label: Ref) {
        let Some(index) = self.fork.join(state, self.position, below, label) else { return };
        let scratch = &mut self.fork.scratch;
        let mut next = self.fork.vertices[index].waiting;
        while let Some(&(partial, after)) = scratch.waiting.get(next as usize) {
            scratch.late.push((partial, Edge { below, label, next: NIL }));
            next = after;
        }
    }
}

impl Fork {
    /// Gets ready to reduce the current level, which is at `position`, on `token`.
    #[inline]
    pub(crate) fn level<'l>(
        &'l mut self,
        store: &'l mut Store,
        tables: &'l TableData,
        moves: Option<&'l mut Moves>,
        base: Base<'l>,
        token: TokenKind,
        position: u32,
    ) -> Level<'l> {
        debug_assert!(self.is_open());
        Level {
            fork: self,
            store,
            tables,
            rows: tables.rows(),
            moves,
            base,
            token,
            position,
            steps: 0,
        }
    }

    /// Adds an edge to the vertex for `state`, and returns that vertex's index unless it is new.
    #[inline(always)]
    fn join(
        &mut self,
        state: StateId,
        position: u32,
        below: VertexId,
        label: Ref,
    ) -> Option<usize> {
        let known = &mut self.scratch.by_state[state.index()];
        if known.stamp == self.scratch.stamp {
            let index = known.value as usize;
            self.add_edge(index, below, label);
            return Some(index);
        }
        *known = Stamped { stamp: self.scratch.stamp, value: self.vertices.len() as u32 };
        self.add_vertex(state, position, Edge { below, label, next: NIL });
        None
    }

    /// Packs the nodes of a level that has been reduced.
    #[inline]
    pub(crate) fn seal(&mut self, store: &mut Store, tables: &TableData) {
        let Scratch { sealer, entries, .. } = &mut self.scratch;
        if sealer.pending() > 0 {
            sealer.locate(|entry| entries[entry].node);
            let phrases = entries.iter().filter(|entry| entry.key.is_phrase());
            let phrases = phrases.map(|entry| entry.node as usize);
            sealer.seal(store, tables, self.unreduced.store.nodes, phrases);
        }
    }

    /// Starts the level at `position`, by taking the shifts over `label`.
    #[inline]
    pub(crate) fn advance(&mut self, position: u32, label: Ref) {
        self.level_start = self.vertices.len();
        self.scratch.next_stamp();
        for index in 0..self.scratch.shifts.len() {
            let (below, state) = self.scratch.shifts[index];
            self.join(state, position, below, label);
        }
    }
}
