//! A recogniser whose earlier stacks stay valid, so that a search can try many inputs from each.
//!
//! It is a graph-structured stack of states alone. As in the engine, a reduction crosses one edge at
//! a time, and waits at a new vertex for the edges that come later. Only the vertices that one token
//! has made gain edges, so cutting them off undoes that token.

use alloc::vec::Vec;
use core::ops::Range;

use crate::tables::{Action, TableData};
use crate::{NonterminalId, RuleId, StateId, Symbol, TokenKind, tuning};

/// The end of a linked list, and what lies below the initial state.
const NIL: u32 = u32::MAX;

/// The steps ran out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exhausted;

/// The stacks that some tokens leave. Their tops are neighbours among the vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stacks {
    first: u32,
    end: u32,
}

/// What becomes of a token.
#[derive(Clone, Copy, Debug)]
pub(super) enum Taken {
    Shifted(Stacks),
    Accepted,
    Refused,
}

/// The size of the graph, to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    vertices: usize,
    edges: usize,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    below: u32,
    next: u32,
}

#[derive(Clone, Copy, Debug)]
struct Vertex {
    state: StateId,
    /// Its oldest edge, which leads to an older vertex.
    edge: Edge,
    /// The first of the reductions that have come here on the current token.
    visits: u32,
    /// The position in the input of the token that it was made on, unless that is an inserted one.
    position: u32,
    /// The length of its shortest stack.
    height: u32,
    /// A hash of all its stacks.
    print: u64,
}

/// A reduction that has so many edges yet to cross.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Reduction {
    remaining: u32,
    left: NonterminalId,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Act(u32),
    Reduce(u32, Reduction),
}

#[derive(Debug)]
pub(super) struct Scout {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    pub(super) steps: u64,
    /// The value of `steps` at which it gives up.
    pub(super) limit: u64,

    // The rest is the work on one token.
    tasks: Vec<Task>,
    /// The linked lists of [`Vertex::visits`], with the vertex of each entry.
    visits: Vec<(Reduction, u32, u32)>,
    /// The vertices that may gain edges.
    level: Vec<u32>,
    /// Vertices, each with the state that it shifts to.
    shifts: Vec<(StateId, u32)>,
    /// Whether the work has branched. Until then nothing can come twice, and nothing is noted.
    has_branched: bool,
}

impl Scout {
    /// A scout, and its stack before any token.
    pub(super) fn new(initial: StateId) -> (Self, Stacks) {
        let edge = Edge { below: NIL, next: NIL };
        let bottom =
            Vertex { state: initial, edge, visits: NIL, position: NIL, height: 0, print: 0 };
        let scout = Self {
            vertices: alloc::vec![bottom],
            edges: Vec::new(),
            steps: 0,
            limit: 0,
            tasks: Vec::new(),
            visits: Vec::new(),
            level: Vec::new(),
            shifts: Vec::new(),
            has_branched: false,
        };
        (scout, Stacks { first: 0, end: 1 })
    }

    pub(super) fn size(&self) -> usize {
        self.vertices.len() + self.edges.len()
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { vertices: self.vertices.len(), edges: self.edges.len() }
    }

    /// Forgets the stacks that were made after a mark.
    pub(super) fn rewind(&mut self, mark: Mark) {
        self.vertices.truncate(mark.vertices);
        self.edges.truncate(mark.edges);
    }

    /// A hash. Stacks that have the same one take the same tokens.
    pub(super) fn print(&self, stacks: Stacks) -> u64 {
        self.tops(stacks).iter().fold(0, |sum, top| sum.wrapping_add(top.print))
    }

    pub(super) fn height(&self, stacks: Stacks) -> usize {
        self.tops(stacks).iter().map(|top| top.height as usize).min().unwrap_or(0)
    }

    /// The states that shifted the last token.
    pub(super) fn shifters(&self) -> impl Iterator<Item = StateId> {
        self.shifts.iter().map(|&(_, vertex)| self.vertices[vertex as usize].state)
    }

    /// The tokens on the first of some stacks, from the top down, with their positions in the input.
    pub(super) fn tokens(
        &self,
        tables: &TableData,
        stacks: Stacks,
    ) -> impl Iterator<Item = (TokenKind, Option<usize>)> {
        let below = |vertex: &&Vertex| self.vertices.get(vertex.edge.below as usize);
        let stack = core::iter::successors(self.tops(stacks).first(), below);
        let stack = stack.take_while(|vertex| vertex.edge.below != NIL);
        stack.take(tuning::DEEPEST_BRACKET).filter_map(|vertex| {
            let Symbol::Token(kind) = tables.symbol_before(vertex.state) else { return None };
            Some((kind, (vertex.position != NIL).then_some(vertex.position as usize)))
        })
    }

    /// Gives some stacks a token, which has a `position` if it is one of the input.
    pub(super) fn take(
        &mut self,
        tables: &TableData,
        stacks: Stacks,
        token: TokenKind,
        position: Option<usize>,
    ) -> Result<Taken, Exhausted> {
        let mark = self.mark();
        self.shifts.clear();
        self.level.clear();
        self.tasks.clear();
        self.tasks.extend((stacks.first..stacks.end).map(Task::Act));
        self.has_branched = self.tasks.len() > 1;
        let accepts = self.reduce(tables, token);
        for (_, _, vertex) in self.visits.drain(..) {
            self.vertices[vertex as usize].visits = NIL;
        }
        if matches!(accepts, Ok(false)) && !self.shifts.is_empty() {
            let shifted = self.shift(position.map_or(NIL, |position| position as u32));
            self.seal(mark.vertices..self.vertices.len());
            return Ok(Taken::Shifted(shifted));
        }
        self.shifts.clear();
        self.rewind(mark);
        Ok(if accepts? { Taken::Accepted } else { Taken::Refused })
    }

    /// Takes every action short of a shift, and says whether one of them accepts.
    fn reduce(&mut self, tables: &TableData, token: TokenKind) -> Result<bool, Exhausted> {
        let rows = tables.rows();
        let reduction = |rule: RuleId| {
            let (left, length) = rows.shape(rule);
            Reduction { remaining: length as u32, left }
        };
        while let Some(task) = self.tasks.pop() {
            self.steps += 1;
            if self.steps > self.limit {
                return Err(Exhausted);
            }
            match task {
                Task::Act(vertex) => {
                    let (one, several) = match rows.action(self.state(vertex), token) {
                        Action::Fork(offset) => (None, Some(tables.fork(offset))),
                        action => (Some(action), None),
                    };
                    self.has_branched |= several.is_some();
                    for action in one.into_iter().chain(several.into_iter().flatten()) {
                        match action {
                            // A rule may name the end of the input, which has no width.
                            Action::Shift(target) if token == TokenKind::END => {
                                self.link(target, vertex)
                            }
                            Action::Shift(target) => self.shifts.push((target, vertex)),
                            Action::Reduce(rule) => {
                                self.tasks.push(Task::Reduce(vertex, reduction(rule)))
                            }
                            Action::Accept => return Ok(true),
                            Action::Fork(_) | Action::Error => {}
                        }
                    }
                }
                Task::Reduce(vertex, begun) if self.has_branched && !self.visit(vertex, begun) => {}
                Task::Reduce(vertex, Reduction { remaining: 0, left }) => {
                    // A state that only goes on reducing needs no vertex.
                    let state = rows.goto(self.state(vertex), left);
                    match rows.action(state, token) {
                        Action::Error => {}
                        Action::Reduce(rule) if reduction(rule).remaining > 0 => {
                            self.tasks.push(Task::Reduce(vertex, reduction(rule).crossed()))
                        }
                        _ => self.link(state, vertex),
                    }
                }
                Task::Reduce(vertex, begun) => {
                    let first = self.vertices[vertex as usize].edge;
                    self.has_branched |= first.next != NIL;
                    let belows = belows(&self.edges, first);
                    self.tasks.extend(belows.map(|below| Task::Reduce(below, begun.crossed())));
                }
            }
        }
        Ok(false)
    }

    /// Notes that a reduction has come to a vertex, and says whether that is new.
    fn visit(&mut self, vertex: u32, reduction: Reduction) -> bool {
        let first = self.vertices[vertex as usize].visits;
        let (mut next, mut searched) = (first, 0);
        while let Some(&(_, after, _)) =
            self.visits.get(next as usize).filter(|it| it.0 != reduction)
        {
            (next, searched) = (after, searched + 1);
        }
        self.steps += searched / tuning::NODES_SEARCHED_PER_STEP;
        if next == NIL {
            self.vertices[vertex as usize].visits = self.visits.len() as u32;
            self.visits.push((reduction, first, vertex));
        }
        next == NIL
    }

    /// Adds an edge from the current token's vertex for `state`.
    fn link(&mut self, state: StateId, below: u32) {
        self.steps += self.level.len() as u64 / tuning::NODES_SEARCHED_PER_STEP;
        let Some(&vertex) = self.level.iter().find(|&&vertex| self.state(vertex) == state) else {
            let vertex = self.add_vertex(state, below, NIL);
            self.level.extend(self.has_branched.then_some(vertex));
            return self.tasks.push(Task::Act(vertex));
        };
        self.add_edge(vertex, below);
        let mut next = self.vertices[vertex as usize].visits;
        while let Some(&(waiting, after, _)) = self.visits.get(next as usize) {
            self.tasks
                .extend((waiting.remaining > 0).then(|| Task::Reduce(below, waiting.crossed())));
            next = after;
        }
    }

    fn shift(&mut self, position: u32) -> Stacks {
        let first = self.vertices.len() as u32;
        self.shifts.sort_unstable_by_key(|&(state, below)| (state.index(), below));
        for index in 0..self.shifts.len() {
            let (state, below) = self.shifts[index];
            if index > 0 && self.shifts[index - 1].0 == state {
                self.add_edge(self.vertices.len() as u32 - 1, below);
            } else {
                self.add_vertex(state, below, position);
            }
        }
        Stacks { first, end: self.vertices.len() as u32 }
    }

    /// Works out the heights and hashes of vertices that will gain no more edges.
    fn seal(&mut self, vertices: Range<usize>) {
        for index in vertices {
            let Vertex { state, edge, .. } = self.vertices[index];
            let (mut height, mut sum) = (u32::MAX, state.index() as u64);
            for below in belows(&self.edges, edge).map(|below| below as usize) {
                // Empty phrases can make a loop. Such a stack is like no other.
                let (its_height, its_print) = match below < index {
                    true => (self.vertices[below].height + 1, self.vertices[below].print),
                    false => (u32::MAX, self.steps),
                };
                (height, sum) = (height.min(its_height), sum.wrapping_add(mixed(its_print)));
            }
            (self.vertices[index].height, self.vertices[index].print) = (height, mixed(sum));
        }
    }

    fn add_vertex(&mut self, state: StateId, below: u32, position: u32) -> u32 {
        let edge = Edge { below, next: NIL };
        self.vertices.push(Vertex { state, edge, visits: NIL, position, height: 0, print: 0 });
        self.vertices.len() as u32 - 1
    }

    fn add_edge(&mut self, vertex: u32, below: u32) {
        let first = &mut self.vertices[vertex as usize].edge;
        let next = core::mem::replace(&mut first.next, self.edges.len() as u32);
        self.edges.push(Edge { below, next });
    }

    fn state(&self, vertex: u32) -> StateId {
        self.vertices[vertex as usize].state
    }

    fn tops(&self, Stacks { first, end }: Stacks) -> &[Vertex] {
        &self.vertices[first as usize..end as usize]
    }
}

impl Reduction {
    fn crossed(self) -> Self {
        Self { remaining: self.remaining - 1, ..self }
    }
}

fn belows(edges: &[Edge], first: Edge) -> impl Iterator<Item = u32> {
    let next = |edge: &Edge| edges.get(edge.next as usize).copied();
    core::iter::successors(Some(first), next).map(|edge| edge.below)
}

fn mixed(value: u64) -> u64 {
    let spread = (value ^ value >> 32).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    spread ^ spread >> 29
}
