//! Finite automata over letters. Precedence lets a phrase end only before some tokens, so a state
//! accepts before a set of them.

use hashbrown::HashMap;

use super::skeleton::{Letter, Skeleton};
use super::within;
use crate::tuning::cost;
use crate::tuning::hv::MOST_STEPS_FOR_SUBSETS;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::util::partition;
use crate::util::pool::{Pool, Tokens};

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

    fn minimised(mut self, meter: &mut Meter) -> Result<Self, Exhausted> {
        meter.spend(cost::ENTRY * self.steps())?;
        self.trim();
        let outline = |state: &State| {
            (state.ends_before, state.moves.iter().map(|on| on.0).collect::<Vec<_>>())
        };
        let targets = |state: usize| self.states[state].moves.iter().map(|on| on.1);
        let steps = cost::copy(self.steps());
        let classes = partition::coarsest(self.states.iter().map(outline), targets, steps, meter)?;
        let mut states = partition::representatives(self.states, &classes);
        for state in &mut states {
            state.moves.iter_mut().for_each(|(_, target)| *target = classes[*target as usize]);
            state.moves.sort();
            state.moves.dedup();
        }
        Ok(Self { states })
    }
}

/// Other automata, joined by jumps that read nothing and may limit the next token.
#[derive(Default)]
pub(super) struct Assembly<'a> {
    joints: Vec<Joint<'a>>,
}

#[derive(Default)]
struct Joint<'a> {
    /// Its moves, whose targets count from `base`.
    moves: &'a [(Letter, u32)],
    base: u32,
    jumps: Vec<(Tokens, u32)>,
}

impl<'a> Assembly<'a> {
    pub(super) fn len(&self) -> usize {
        self.joints.len()
    }

    pub(super) fn add_joint(&mut self) -> u32 {
        self.joints.push(Joint::default());
        self.joints.len() as u32 - 1
    }

    pub(super) fn add_jump(&mut self, from: u32, before: Tokens, to: u32) {
        self.joints[from as usize].jumps.push((before, to));
    }

    /// Puts an automaton before a joint, and gives its first state.
    pub(super) fn embed(&mut self, inner: &'a Fsa, then: u32) -> u32 {
        let base = self.joints.len() as u32;
        self.joints.extend(inner.states.iter().map(|state| {
            let exit = (state.ends_before != Tokens::NONE).then_some((state.ends_before, then));
            Joint { moves: &state.moves, base, jumps: exit.into_iter().collect() }
        }));
        base
    }

    /// An automaton for the paths between two joints: deterministic, if that comes cheap enough.
    pub(super) fn compiled(
        &self,
        ends: [u32; 2],
        skeleton: &mut Skeleton,
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let minimal =
            within(MOST_STEPS_FOR_SUBSETS, meter, |meter| self.minimal(ends, skeleton, meter))?;
        match minimal {
            Some(minimal) => Ok(minimal),
            None => self.flattened(ends, skeleton, meter)?.minimised(meter),
        }
    }

    fn minimal(
        &self,
        [from, to]: [u32; 2],
        skeleton: &mut Skeleton,
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let mut closure = Closure::new(self, to);
        let mut subsets = Interner::default();
        subsets.intern(closure.of(&[from], &mut skeleton.pool));
        let mut by_seeds: HashMap<Vec<u32>, u32> = HashMap::new();
        let mut targets = vec![vec![]; skeleton.letter_count()];
        let (mut states, mut letters) = (vec![], vec![]);
        while states.len() < subsets.len() {
            let subset: &Subset = &subsets[states.len() as u32];
            let (ends_before, mut work) = (subset.ends_before, 0);
            self.each_move(subset, skeleton, |letter, target| {
                if targets[letter.index()].is_empty() {
                    letters.push(letter);
                }
                targets[letter.index()].push(target);
                work += 1;
            });
            work += 3 * letters.len();
            letters.sort_unstable();
            let moves = letters.drain(..).map(|letter| {
                let seeds = &mut targets[letter.index()];
                seeds.sort_unstable();
                seeds.dedup();
                let target = *by_seeds.entry_ref(seeds.as_slice()).or_insert_with(|| {
                    let subset = closure.of(seeds, &mut skeleton.pool);
                    work += 24 + 6 * closure.reached.len();
                    subsets.intern(subset)
                });
                seeds.clear();
                (letter, target)
            });
            states.push(State { ends_before, moves: moves.collect() });
            meter.spend(cost::RECORD + work / 6)?;
        }
        Fsa { states }.minimised(meter)
    }

    fn each_move(&self, subset: &Subset, skeleton: &Skeleton, mut each: impl FnMut(Letter, u32)) {
        for &(index, before) in &subset.readers {
            let (joint, allowed) = (&self.joints[index as usize], skeleton.pool.get(before));
            for &(letter, target) in joint.moves {
                if before == Tokens::ALL || allowed[skeleton.first_token(letter).index()] {
                    each(letter, joint.base + target);
                }
            }
        }
    }

    /// An automaton for the paths between two joints, with no jumps and no subsets. Its state 0 is
    /// `from`, and its state `n + 1` is joint `n`.
    pub(super) fn flattened(
        &self,
        [from, to]: [u32; 2],
        skeleton: &mut Skeleton,
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let mut closure = Closure::new(self, to);
        let mut states = vec![];
        for joint in [from].into_iter().chain(0..self.joints.len() as u32) {
            let mut moves = vec![];
            let subset = closure.of(&[joint], &mut skeleton.pool);
            self.each_move(&subset, skeleton, |letter, target| moves.push((letter, target + 1)));
            meter.spend(cost::LOOKUP + closure.reached.len() + moves.len() / 3)?;
            moves.sort();
            states.push(State { ends_before: subset.ends_before, moves });
        }
        let mut flat = Fsa { states };
        flat.trim();
        Ok(flat)
    }
}

/// Where the jumps lead from some joints.
#[derive(PartialEq, Eq, Hash)]
struct Subset {
    /// The joints that have moves, each with the tokens that may come next there.
    readers: Vec<(u32, Tokens)>,
    ends_before: Tokens,
}

/// Follows the jumps of an assembly.
struct Closure<'a> {
    joints: &'a [Joint<'a>],
    goal: u32,
    /// For each joint, the tokens before which the last visit reached it.
    before: Vec<Tokens>,
    reached: Vec<u32>,
}

impl<'a> Closure<'a> {
    fn new(assembly: &'a Assembly<'a>, goal: u32) -> Self {
        let before = vec![Tokens::NONE; assembly.len()];
        Self { joints: &assembly.joints, goal, before, reached: vec![] }
    }

    fn of(&mut self, seeds: &[u32], pool: &mut Pool) -> Subset {
        self.reached.drain(..).for_each(|joint| self.before[joint as usize] = Tokens::NONE);
        let mut pending: Vec<_> = seeds.iter().map(|&seed| (Tokens::ALL, seed)).collect();
        while let Some((tokens, joint)) = pending.pop() {
            let known = &mut self.before[joint as usize];
            let is_new = *known == Tokens::NONE;
            if pool.grow(known, tokens) {
                self.reached.extend(is_new.then_some(joint));
                let jumps = self.joints[joint as usize].jumps.iter();
                pending.extend(jumps.map(|&(guard, to)| (pool.meet(tokens, guard), to)));
            }
        }
        let reads = |&&joint: &&u32| !self.joints[joint as usize].moves.is_empty();
        let readers = self.reached.iter().filter(reads).map(|&at| (at, self.before[at as usize]));
        let mut readers: Vec<_> = readers.collect();
        readers.sort_unstable();
        Subset { readers, ends_before: self.before[self.goal as usize] }
    }
}
