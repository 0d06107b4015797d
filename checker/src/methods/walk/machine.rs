//! Finite automata over the parts of a grammar.

use onetree_runtime::TokenKind;

use crate::grammar::refined::VariantId;
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::util::partition;
use crate::util::pool::Tokens;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Letter {
    Token(TokenKind),
    /// A phrase of a variant that is not empty.
    Call(VariantId),
    /// Reads nothing, and asks that the next token be one of these. All tokens make a free move.
    Guard(Tokens),
}

pub(super) const FREE: Letter = Letter::Guard(Tokens::ALL);

/// An automaton that starts in its state 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Machine {
    pub(super) states: Vec<MachineState>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct MachineState {
    pub(super) accepts: bool,
    pub(super) moves: Vec<(Letter, u32)>,
}

impl Machine {
    pub(super) fn add_state(&mut self) -> u32 {
        self.states.push(MachineState::default());
        self.states.len() as u32 - 1
    }

    pub(super) fn add_move(&mut self, from: u32, letter: Letter, to: u32) {
        self.states[from as usize].moves.push((letter, to));
    }

    /// Puts a copy of another automaton between two states.
    pub(super) fn splice(&mut self, from: u32, inner: &Self, to: u32) {
        let base = self.states.len() as u32;
        self.add_move(from, FREE, base);
        self.states.extend(inner.states.iter().map(|state| {
            let moves = state.moves.iter().map(|&(letter, target)| (letter, base + target));
            let exit = state.accepts.then_some((FREE, to));
            MachineState { accepts: false, moves: moves.chain(exit).collect() }
        }));
    }

    pub(super) fn size(&self) -> usize {
        self.states.iter().map(|state| 1 + state.moves.len()).sum()
    }

    /// The smallest deterministic automaton for the same strings of letters.
    pub(super) fn minimal(&self, meter: &mut Meter) -> Result<Self, Exhausted> {
        self.determinise(meter)?.minimise(meter)
    }

    fn determinise(&self, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut seeds = Interner::default();
        seeds.intern(vec![0]);
        let mut visited = vec![u32::MAX; self.states.len()];
        let mut states = vec![];
        while states.len() < seeds.len() {
            let number = states.len() as u32;
            let (mut pending, mut moves, mut accepts) = (seeds[number].clone(), vec![], false);
            while let Some(member) = pending.pop() {
                if std::mem::replace(&mut visited[member as usize], number) == number {
                    continue;
                }
                let state = &self.states[member as usize];
                meter.spend(1 + state.moves.len())?;
                accepts |= state.accepts;
                for &(letter, target) in &state.moves {
                    if letter == FREE { pending.push(target) } else { moves.push((letter, target)) }
                }
            }
            moves.sort_unstable();
            moves.dedup();
            let moves = moves.chunk_by(|one, other| one.0 == other.0).map(|group| {
                (group[0].0, seeds.intern(group.iter().map(|&(_, target)| target).collect()))
            });
            states.push(MachineState { accepts, moves: moves.collect() });
        }
        Ok(Self { states })
    }

    /// Classes are numbered by their first state, so the start stays first.
    fn minimise(self, meter: &mut Meter) -> Result<Self, Exhausted> {
        let steps = self.states.len() + cost::test(self.size());
        meter.spend(steps)?;
        let outline = |state: &MachineState| {
            (state.accepts, state.moves.iter().map(|on| on.0).collect::<Vec<_>>())
        };
        let targets = |state: usize| self.states[state].moves.iter().map(|on| on.1);
        let classes = partition::coarsest(self.states.iter().map(outline), targets, steps, meter)?;
        let mut states = partition::representatives(self.states, &classes);
        for (_, target) in states.iter_mut().flat_map(|state| &mut state.moves) {
            *target = classes[*target as usize];
        }
        Ok(Self { states })
    }
}
