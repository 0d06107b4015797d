//! The places where a walker can be: the states of all automata, and the dots of all productions.

use std::collections::BTreeMap;

use onetree_runtime::index_type;

use super::dots::Dots;
use super::flatten::flatten;
use super::machine::{Letter, Machine};
use crate::grammar::refined::{Part, Refined, VariantId};
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::{Pool, Tokens};
use crate::witness::shortest::Shortest;

index_type! {
    /// A place in a [`Network`].
    pub(super) struct PlaceId
}

index_type! {
    /// What an edge reads: one token, or a phrase that is not empty.
    pub(super) struct PhraseId
}

impl PlaceId {
    /// Nothing is left to read.
    pub(super) const DONE: Self = Self::new(0);
}

impl PhraseId {
    pub(super) const TOKEN: Self = Self::new(0);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// The tokens that the phrase may begin with.
    pub(super) on: Tokens,
    pub(super) phrase: PhraseId,
    pub(super) target: PlaceId,
}

#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) edges: Vec<Edge>,
    /// The tokens that its edges begin with.
    pub(super) first: Tokens,
    /// The tokens before which a walker can stop here.
    pub(super) exit: Tokens,
    /// About how many tokens it takes to stop.
    pub(super) distance: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Phrase {
    /// The start of its automaton.
    pub(super) entry: PlaceId,
    /// A place that reads it whole, and is then done.
    pub(super) whole: PlaceId,
    pub(super) follow: Tokens,
    pub(super) rank: u32,
    len: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Network {
    pub(super) pool: Pool,
    places: Vec<Place>,
    phrases: Vec<Phrase>,
    phrase_of: Vec<PhraseId>,
    pub(super) dots: Dots,
}

impl Network {
    pub(crate) fn new(
        refined: &Refined,
        shortest: &Shortest,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut pool = Pool::new(refined.token_count);
        let flattened = flatten(refined, &mut pool, meter)?;
        let mut machines = Interner::default();
        let number = |machine| PhraseId::new(1 + machines.intern(machine) as usize);
        let phrase_of = flattened.machines.into_iter().map(number).collect();
        let mut network =
            Self { pool, places: vec![], phrases: vec![], phrase_of, dots: Dots::default() };
        network.add_place(vec![], Tokens::ALL, 0);
        network.add_phrase(Tokens::ALL, 0, 1);
        network.phrases[0].follow = Tokens::ALL;

        for id in refined.variant_ids() {
            let (variant, phrase) = (refined.variant(id), network.phrase_of(id).index());
            if phrase == network.phrases.len() {
                let first = network.pool.add(&variant.first);
                let len = shortest.len(Part::Variant(id)).max(1);
                network.add_phrase(first, flattened.ranks[id.index()], len);
            }
            // Variants with one automaton are one phrase. Their sets may differ in how exact they are.
            let (first, follow) =
                (network.pool.add(&variant.first), network.pool.add(&variant.follow));
            network.pool.grow(&mut network.phrases[phrase].follow, follow);
            let whole = &mut network.places[network.phrases[phrase].whole.index()];
            network.pool.grow(&mut whole.first, first);
            whole.edges[0].on = whole.first;
        }
        for (phrase, machine) in (1..).zip(machines.into_values()) {
            network.phrases[phrase].entry = network.add_machine(&machine, meter)?;
        }
        network.dots = Dots::new(refined, shortest, &mut network, meter)?;
        Ok(network)
    }

    pub(super) fn place(&self, id: PlaceId) -> &Place {
        &self.places[id.index()]
    }

    pub(super) fn phrase(&self, id: PhraseId) -> &Phrase {
        &self.phrases[id.index()]
    }

    pub(super) fn phrase_of(&self, variant: VariantId) -> PhraseId {
        self.phrase_of[variant.index()]
    }

    pub(super) fn place_count(&self) -> usize {
        self.places.len()
    }

    pub(super) fn first_of(&self, phrase: PhraseId) -> Tokens {
        self.place(self.phrase(phrase).whole).first
    }

    pub(super) fn add_place(&mut self, edges: Vec<Edge>, exit: Tokens, distance: u32) -> PlaceId {
        let first = edges.iter().fold(Tokens::NONE, |first, edge| self.pool.join(first, edge.on));
        self.places.push(Place { edges, first, exit, distance });
        PlaceId::new(self.places.len() - 1)
    }

    fn add_phrase(&mut self, first: Tokens, rank: u32, len: u32) {
        let edge =
            Edge { on: first, phrase: PhraseId::new(self.phrases.len()), target: PlaceId::DONE };
        let whole = self.add_place(vec![edge], Tokens::NONE, len);
        self.phrases.push(Phrase { entry: whole, whole, follow: Tokens::NONE, rank, len });
    }

    /// Adds a place for each state, with its guards folded into the edges behind them.
    fn add_machine(&mut self, machine: &Machine, meter: &mut Meter) -> Result<PlaceId, Exhausted> {
        let base = self.places.len();
        let place_of = |state: u32| match &machine.states[state as usize] {
            state if state.accepts && state.moves.is_empty() => PlaceId::DONE,
            _ => PlaceId::new(base + state as usize),
        };
        for from in 0..machine.states.len() as u32 {
            let mut edges = BTreeMap::new();
            let mut exit = Tokens::NONE;
            for (state, guard) in self.behind_guards(machine, from) {
                let state = &machine.states[state as usize];
                meter.spend(1 + state.moves.len())?;
                if state.accepts {
                    self.pool.grow(&mut exit, guard);
                }
                let mut tokens = BTreeMap::<_, Vec<_>>::new();
                let mut moves = vec![];
                for &(letter, target) in &state.moves {
                    match letter {
                        Letter::Token(token) => tokens.entry(target).or_default().push(token),
                        Letter::Call(id) => moves.push((
                            self.phrase_of(id),
                            target,
                            self.first_of(self.phrase_of(id)),
                        )),
                        Letter::Guard(_) => {}
                    }
                }
                moves.extend(
                    tokens
                        .into_iter()
                        .map(|(target, on)| (PhraseId::TOKEN, target, self.pool.of(on))),
                );
                for (phrase, target, on) in moves {
                    let on = self.pool.meet(on, guard);
                    self.pool
                        .grow(edges.entry((phrase, place_of(target))).or_insert(Tokens::NONE), on);
                }
            }
            let edges = edges.into_iter().map(|((phrase, target), on)| Edge { on, phrase, target });
            let distance = if exit == Tokens::NONE { u32::MAX } else { 0 };
            self.add_place(edges.filter(|edge| edge.on != Tokens::NONE).collect(), exit, distance);
        }
        self.find_distances(base, meter)?;
        Ok(PlaceId::new(base))
    }

    /// The states that guards alone lead to, each with the tokens that can then come next.
    fn behind_guards(&mut self, machine: &Machine, from: u32) -> BTreeMap<u32, Tokens> {
        let mut reached = BTreeMap::from([(from, Tokens::ALL)]);
        let mut pending = vec![from];
        while let Some(state) = pending.pop() {
            for &(letter, target) in &machine.states[state as usize].moves {
                let Letter::Guard(guard) = letter else { continue };
                let passed = self.pool.meet(reached[&state], guard);
                if self.pool.grow(reached.entry(target).or_insert(Tokens::NONE), passed) {
                    pending.push(target);
                }
            }
        }
        reached
    }

    fn find_distances(&mut self, base: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for index in (base..self.places.len()).rev() {
                meter.spend(1)?;
                let nearest =
                    self.places[index].edges.iter().map(|edge| self.distance_by(edge)).min();
                if let Some(nearest) =
                    nearest.filter(|&nearest| nearest < self.places[index].distance)
                {
                    self.places[index].distance = nearest;
                    changed = true;
                }
            }
        }
        Ok(())
    }

    fn distance_by(&self, edge: &Edge) -> u32 {
        self.phrase(edge.phrase).len.saturating_add(self.place(edge.target).distance)
    }
}
