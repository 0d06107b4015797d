//! The nodes of Bison's stacks, and how it chooses among their readings when a fork ends.

use std::iter::successors;
use std::ops::{Index, IndexMut};

use onetree_generator::grammar::Grammar;
use onetree_runtime::{Handling, RuleId, StateId, index_type};

use crate::RulePair;

index_type! {
    /// A position in [`Nodes`]. Every stack stands on the first, which holds no symbol.
    pub(super) struct NodeId
}

const BOTTOM: NodeId = NodeId::new(0);

/// One symbol on a stack.
#[derive(Clone)]
pub(super) struct Node {
    pub(super) state: StateId,
    pub(super) under: NodeId,
    /// How many tokens have been read at its end.
    pub(super) position: usize,
    /// The oldest first. There are none once it has a value.
    readings: Vec<Reading>,
}

/// A reduction whose action is waiting.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reading {
    arrival: usize,
    rule: RuleId,
    /// The node of its last child.
    last: NodeId,
}

#[derive(Default)]
pub(super) struct Nodes {
    nodes: Vec<Node>,
    readings: usize,
}

impl Nodes {
    /// Leaves only the bottom, and gives it.
    pub(super) fn restart(&mut self) -> NodeId {
        let bottom = Node { state: StateId::new(0), under: BOTTOM, position: 0, readings: vec![] };
        *self = Self { nodes: vec![bottom], readings: 0 };
        BOTTOM
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn newest(&self) -> NodeId {
        NodeId::new(self.len() - 1)
    }

    /// How many items of Bison's memory are in use.
    pub(super) fn room(&self) -> usize {
        self.len() + self.readings
    }

    /// The symbols of a stack, from its top down.
    pub(super) fn stack(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(top), |&id| Some(self[id].under)).take_while(|&id| id != BOTTOM)
    }

    /// Adds a node that has no width yet.
    pub(super) fn push(&mut self, under: NodeId, state: StateId) -> NodeId {
        self.nodes.push(Node { state, under, position: self[under].position, readings: vec![] });
        self.newest()
    }

    /// Frees what is above a node of the only stack.
    pub(super) fn pop_to(&mut self, node: NodeId) {
        self.nodes.truncate(node.index() + 1);
    }

    pub(super) fn defer(&mut self, node: NodeId, rule: RuleId, last: NodeId) {
        let arrival = self.readings;
        self[node].readings.push(Reading { arrival, rule, last });
        self.readings += 1;
    }

    /// Frees all but one stack, and gives its new top. The first `fork` nodes were in one line.
    pub(super) fn keep_only(&mut self, top: NodeId, fork: usize) -> NodeId {
        let moved = self.stack(top).take_while(|id| id.index() >= fork);
        let moved = Vec::from_iter(moved.map(|id| self[id].clone()));
        self.pop_to(moved.last().map_or(top, |lowest| lowest.under));
        for node in moved.into_iter().rev() {
            self.nodes.push(Node { under: self.newest(), ..node });
        }
        self.readings = 0;
        self.newest()
    }

    /// Gives each node of a stack its value, from the left, unless two readings stop that. What is
    /// only under a loser is never looked at.
    pub(super) fn choose(&mut self, grammar: &Grammar, top: NodeId) -> Result<(), RulePair> {
        let mut pending = Vec::from_iter(self.stack(top));
        while let Some(node) = pending.pop() {
            for reading in self.winners(grammar, node)?.into_iter().rev() {
                pending.extend(self.children(grammar, reading));
            }
        }
        Ok(())
    }

    /// Takes a node's readings, and compares each with the best so far, the newest first.
    fn winners(&mut self, grammar: &Grammar, node: NodeId) -> Result<Vec<Reading>, RulePair> {
        let mut winners = Vec::<Reading>::new();
        for reading in std::mem::take(&mut self[node].readings).into_iter().rev() {
            let Some(&best) = winners.first() else {
                winners.push(reading);
                continue;
            };
            let [held, own] = [best, reading].map(|it| grammar.rule(it.rule).declarations);
            let ends = |it| self.children(grammar, it).map(|child| self[child].position);
            if best.rule == reading.rule && ends(best).eq(ends(reading)) {
                self.pool_children(grammar, [best, reading]);
                continue;
            }
            match held.against(own) {
                None => return Err(RulePair::new(best.rule, reading.rule)),
                Some(Handling::Merge) => winners.push(reading),
                Some(_) if own.dprec > held.dprec => winners = vec![reading],
                Some(_) => {}
            }
        }
        Ok(winners)
    }

    /// Gives the children of two readings with one rule and one split each other's readings.
    fn pool_children(&mut self, grammar: &Grammar, [one, other]: [Reading; 2]) {
        let twins = self.children(grammar, one).zip(self.children(grammar, other));
        for (one, other) in Vec::from_iter(twins.take_while(|(one, other)| one != other)) {
            let lists = [one, other].map(|id| &self[id].readings[..]);
            let mut all =
                if lists.iter().any(|it| it.is_empty()) { vec![] } else { lists.concat() };
            all.sort_unstable();
            all.dedup();
            (self[one].readings, self[other].readings) = (all.clone(), all);
        }
    }

    /// From the last to the first.
    fn children(&self, grammar: &Grammar, reading: Reading) -> impl Iterator<Item = NodeId> {
        self.stack(reading.last).take(grammar.rule(reading.rule).rhs.len())
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl IndexMut<NodeId> for Nodes {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.index()]
    }
}
