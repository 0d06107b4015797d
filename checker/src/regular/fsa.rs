//! Finite automata over letters. Precedence lets a phrase end only before some tokens, so a state
//! accepts before a set of them.

use super::skeleton::{Letter, Skeleton};
use crate::collections::Interner;
use crate::meter::{Exhausted, Meter};
use crate::walk::pool::{Pool, Tokens};

/// An automaton that starts in its state 0.
#[derive(Clone, Debug)]
pub(super) struct Fsa {
    pub(super) states: Vec<State>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) ends_before: Tokens,
    /// Sorted.
    pub(super) moves: Vec<(Letter, u32)>,
}

impl Fsa {
    pub(super) fn of_letter(letter: Letter) -> Self {
        let before = State { ends_before: Tokens::NONE, moves: vec![(letter, 1)] };
        Self { states: vec![before, State { ends_before: Tokens::ALL, moves: vec![] }] }
    }

    /// What one pass over it costs.
    pub(super) fn steps(&self) -> usize {
        self.states.iter().map(|state| 2 + state.moves.len() / 8).sum()
    }

    /// Drops the moves to states from which no phrase ends.
    fn trim(&mut self) {
        let mut sources = vec![vec![]; self.states.len()];
        for (index, state) in self.states.iter().enumerate() {
            for &(_, target) in &state.moves {
                let sources = &mut sources[target as usize];
                if sources.last() != Some(&index) {
                    sources.push(index);
                }
            }
        }
        let mut alive: Vec<_> =
            self.states.iter().map(|one| one.ends_before != Tokens::NONE).collect();
        let mut pending: Vec<_> = (0..alive.len()).filter(|&index| alive[index]).collect();
        while let Some(index) = pending.pop() {
            let sources = sources[index].iter();
            pending.extend(sources.filter(|&&source| !std::mem::replace(&mut alive[source], true)));
        }
        for state in &mut self.states {
            state.moves.retain(|&(_, target)| alive[target as usize]);
        }
    }

    /// Moore's algorithm. The letters of a state are compared once, and then only its targets.
    fn minimised(mut self, meter: &mut Meter) -> Result<Self, Exhausted> {
        meter.spend(3 * self.steps())?;
        self.trim();
        let mut outlines = Interner::default();
        let outline = |state: &State| {
            outlines
                .intern((state.ends_before, state.moves.iter().map(|on| on.0).collect::<Vec<_>>()))
        };
        let mut classes: Vec<u32> = self.states.iter().map(outline).collect();
        let (mut count, steps) = (outlines.len(), self.steps());
        let mut signature = vec![];
        loop {
            meter.spend(steps / 2)?;
            let mut signatures = Interner::default();
            let refine = |(state, &class): (&State, &u32)| {
                signature.clear();
                signature.push(class);
                signature.extend(state.moves.iter().map(|&(_, target)| classes[target as usize]));
                signatures.find(&signature).unwrap_or_else(|| signatures.intern(signature.clone()))
            };
            classes = self.states.iter().zip(&classes).map(refine).collect();
            if std::mem::replace(&mut count, signatures.len()) == count {
                break;
            }
        }
        let mut states = vec![];
        for (mut state, &class) in self.states.into_iter().zip(&classes) {
            if class as usize == states.len() {
                state.moves.iter_mut().for_each(|(_, target)| *target = classes[*target as usize]);
                states.push(state);
            }
        }
        Ok(Self { states })
    }
}

/// Other automata, joined by jumps that read nothing and may limit the next token.
#[derive(Default)]
pub(super) struct Assembly<'a> {
    nodes: Vec<Node<'a>>,
}

#[derive(Default)]
struct Node<'a> {
    /// Its moves, whose targets count from `base`.
    moves: &'a [(Letter, u32)],
    base: u32,
    jumps: Vec<(Tokens, u32)>,
}

impl<'a> Assembly<'a> {
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn add_node(&mut self) -> u32 {
        self.nodes.push(Node::default());
        self.nodes.len() as u32 - 1
    }

    pub(super) fn add_jump(&mut self, from: u32, before: Tokens, to: u32) {
        self.nodes[from as usize].jumps.push((before, to));
    }

    /// Puts an automaton before a node, and gives its first state.
    pub(super) fn embed(&mut self, inner: &'a Fsa, then: u32) -> u32 {
        let base = self.nodes.len() as u32;
        self.nodes.extend(inner.states.iter().map(|state| {
            let exit = (state.ends_before != Tokens::NONE).then_some((state.ends_before, then));
            Node { moves: &state.moves, base, jumps: exit.into_iter().collect() }
        }));
        base
    }

    /// The smallest deterministic automaton for the paths between two nodes.
    pub(super) fn minimal(
        &self,
        [from, to]: [u32; 2],
        skeleton: &Skeleton,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let mut subsets = Interner::default();
        subsets.intern(vec![from]);
        let mut closure = Closure::new(self, to, skeleton);
        let mut targets = vec![vec![]; skeleton.letter_count()];
        let (mut states, mut letters) = (vec![], vec![]);
        while states.len() < subsets.len() {
            let mut work = 0;
            let ends_before =
                closure.visit(&subsets[states.len() as u32], pool, |letter, target| {
                    if targets[letter.index()].is_empty() {
                        letters.push(letter);
                    }
                    targets[letter.index()].push(target);
                    work += 1;
                });
            meter.spend(4 + closure.reached.len() + work / 6 + letters.len() / 2)?;
            letters.sort_unstable();
            let moves = letters.drain(..).map(|letter| {
                let subset = &mut targets[letter.index()];
                subset.sort_unstable();
                subset.dedup();
                let target = subsets.find(subset).unwrap_or_else(|| subsets.intern(subset.clone()));
                subset.clear();
                (letter, target)
            });
            states.push(State { ends_before, moves: moves.collect() });
        }
        Fsa { states }.minimised(meter)
    }

    /// An automaton for the paths between two nodes, with no jumps and no subsets. Its state 0 is
    /// `from`, and its state `n + 1` is node `n`.
    pub(super) fn flattened(
        &self,
        [from, to]: [u32; 2],
        skeleton: &Skeleton,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let mut closure = Closure::new(self, to, skeleton);
        let mut states = vec![];
        for node in [from].into_iter().chain(0..self.nodes.len() as u32) {
            let mut moves = vec![];
            let ends_before =
                closure.visit(&[node], pool, |on, target| moves.push((on, target + 1)));
            meter.spend(2 + closure.reached.len() + moves.len() / 3)?;
            moves.sort();
            states.push(State { ends_before, moves });
        }
        let mut flat = Fsa { states };
        flat.trim();
        Ok(flat)
    }
}

/// Follows the jumps of an assembly.
struct Closure<'a> {
    nodes: &'a [Node<'a>],
    goal: u32,
    skeleton: &'a Skeleton,
    /// For each node, the tokens before which the last visit reached it.
    before: Vec<Tokens>,
    reached: Vec<u32>,
}

impl<'a> Closure<'a> {
    fn new(assembly: &'a Assembly<'a>, goal: u32, skeleton: &'a Skeleton) -> Self {
        let before = vec![Tokens::NONE; assembly.len()];
        Self { nodes: &assembly.nodes, goal, skeleton, before, reached: vec![] }
    }

    /// Gives each move that can come next after some nodes, and the tokens before which they end.
    fn visit(
        &mut self,
        seeds: &[u32],
        pool: &mut Pool,
        mut each: impl FnMut(Letter, u32),
    ) -> Tokens {
        self.reached.drain(..).for_each(|node| self.before[node as usize] = Tokens::NONE);
        let mut pending: Vec<_> = seeds.iter().map(|&seed| (Tokens::ALL, seed)).collect();
        while let Some((tokens, node)) = pending.pop() {
            let known = &mut self.before[node as usize];
            let is_new = *known == Tokens::NONE;
            if pool.grow(known, tokens) {
                self.reached.extend(is_new.then_some(node));
                let jumps = self.nodes[node as usize].jumps.iter();
                pending.extend(jumps.map(|&(guard, to)| (pool.meet(tokens, guard), to)));
            }
        }
        for &index in &self.reached {
            let (node, before) = (&self.nodes[index as usize], self.before[index as usize]);
            let allowed = pool.get(before);
            for &(letter, target) in node.moves {
                if before == Tokens::ALL || allowed[self.skeleton.first_token(letter).index()] {
                    each(letter, node.base + target);
                }
            }
        }
        self.before[self.goal as usize]
    }
}
