//! Shifts `error` after every stack has died.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::{Edge, Fork, VertexId};
use crate::forest::store::{Leaf, Store};
use crate::stack::Frame;
use crate::tables::{Action, TableData};
use crate::{StateId, Symbol, TokenKind};

impl Fork {
    /// The first vertex of the current level.
    pub(crate) fn first_top(&self) -> VertexId {
        self.id(self.level_start)
    }

    /// The states of a reduced level that shift its token.
    pub(crate) fn shifting_states(&self, frames: &[Frame]) -> impl Iterator<Item = StateId> {
        self.scratch.shifts.iter().map(move |&(id, _)| self.place(id, frames).0)
    }

    /// Starts a level at `position` by shifting `error`, on all the stacks that throw the least
    /// input away for it. Says whether any stack that died on `token` can.
    pub(crate) fn shift_error(
        &mut self,
        token: TokenKind,
        position: u32,
        frames: &[Frame],
        store: &mut Store,
        tables: &TableData,
    ) -> bool {
        let mut points = self.recovery_points(token, frames, tables);
        let start = |&(id, _): &(VertexId, StateId)| self.place(id, frames).1;
        let Some(latest) = points.iter().map(start).max() else { return false };
        points.retain(|point| start(point) == latest);
        let symbol = Symbol::Token(TokenKind::ERROR);
        let label = store.add_leaf(Leaf { symbol, tokens: latest..position, slot: None });
        self.scratch.shifts = points;
        self.advance(position, label);
        true
    }

    /// The highest vertex on each dead stack that can shift `error`, with the state after that.
    fn recovery_points(
        &self,
        token: TokenKind,
        frames: &[Frame],
        tables: &TableData,
    ) -> Vec<(VertexId, StateId)> {
        let level = self.level_start..self.vertices.len();
        let is_stuck = |&index: &usize| {
            tables.rows().action(self.vertices[index].state, token) == Action::Error
        };
        let mut pending: Vec<usize> = level.clone().filter(is_stuck).collect();
        if pending.is_empty() {
            pending.extend(level);
        }
        let point = |id: VertexId| Some((id, tables.error_target(self.place(id, frames).0)?));
        let (mut points, mut seen, mut base_top) = (Vec::new(), BTreeSet::new(), 0);
        while let Some(index) = pending.pop() {
            if !seen.insert(index) {
                continue;
            }
            if let Some(point) = point(self.id(index)) {
                points.push(point);
                continue;
            }
            let next = |edge: &Edge| self.edges.get(edge.next as usize).copied();
            let edges = core::iter::successors(Some(self.vertices[index].edge), next);
            for edge in edges.filter(|edge| edge.below != VertexId::NONE) {
                match self.index(edge.below) {
                    Some(below) => pending.push(below),
                    None => base_top = base_top.max(edge.below.index() + 1),
                }
            }
        }
        if points.is_empty() {
            points.extend((0..base_top).rev().map(VertexId::new).find_map(point));
        }
        points
    }
}
