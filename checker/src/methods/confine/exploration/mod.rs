//! Draws facts from facts, by the five rules, until none is new.

mod findings;

use std::collections::BTreeMap;

use onetree_runtime::TokenKind;

use super::branch::{Branch, Branches, Choice, Choices};
use super::facts::{FactId, Facts, FrameId, Piece};
use super::frames::{Caller, Frames, Shift};
use super::links::{Links, Origin};
use super::quotient::{Debt, Label, Quotient};
use super::trail::{Trail, TrailId, Trails};
use crate::grammar::reach::ConflictId;
use crate::problem::Subject;
use crate::tuning::confine::{GUIDES_A_MEETING, MOST_BYTES};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;

/// Where two branches are put, and what they follow from.
#[derive(Clone, Copy)]
struct Place {
    frame: FrameId,
    origin: Option<Origin>,
    trail: Trail,
}

pub(super) struct Exploration {
    branches: Branches,
    facts: Facts,
    frames: Frames,
    links: Links,
    trails: Trails,
    /// By labels, the lower first.
    meetings: BTreeMap<[Label; 2], Vec<(FactId, Tokens)>>,
    /// The ways to meetings that have yet to be tried as witnesses.
    guides: Vec<([Label; 2], TrailId, Tokens)>,
    conflict_count: usize,
}

impl Exploration {
    /// Rule 1.
    pub(super) fn new(subject: &Subject, branches: Branches) -> Self {
        let mut this = Self {
            frames: Frames::new(branches.quotient.len()),
            branches,
            facts: Facts::default(),
            links: Links::default(),
            trails: Trails::default(),
            meetings: BTreeMap::new(),
            guides: vec![],
            conflict_count: subject.conflicts.len(),
        };
        for (index, conflict) in subject.conflicts.iter().enumerate() {
            let frame = Frames::shared(this.quotient().class_of(conflict.state));
            let origin = Some(Origin::Conflict(ConflictId::new(index)));
            let token = this.branches.tokens.of([conflict.token]);
            let mut moves: Vec<Choice> = vec![];
            for &made in &conflict.moves {
                let own = match this.quotient().debt_of(subject, made, conflict.token) {
                    None => this.branches.bare(token),
                    Some(debt) => this.branches.owing(debt, token),
                };
                // A third move that is like two others makes no pair that they do not.
                if moves.iter().filter(|rival| rival.branch == own.branch).count() < 2 {
                    for &rival in &moves {
                        this.put(Place { frame, origin, trail: Trail::Empty }, [rival, own], token);
                    }
                    moves.push(own);
                }
            }
        }
        this
    }

    pub(super) fn quotient(&self) -> &Quotient {
        &self.branches.quotient
    }

    pub(super) fn has_folded(&self) -> bool {
        self.branches.has_folded()
    }

    /// Whether it can be gone on with.
    pub(super) fn has_room(&self) -> bool {
        let found = self.branches.bytes() + self.facts.bytes() + self.frames.bytes();
        found + self.links.bytes() + self.trails.bytes() < MOST_BYTES
            && !self.branches.has_overflowed()
    }

    /// How many in a hundred of the facts wait to be followed.
    pub(super) fn percent_waiting(&self) -> usize {
        100 * self.facts.waiting().len() / self.facts.len().max(1)
    }

    /// Goes on until no fact is new, or there is no room. It can be taken up again.
    pub(super) fn run(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        while self.has_room() {
            meter.spend(std::mem::take(&mut self.branches.steps))?;
            let Some((fact, pieces)) = self.facts.take(&mut self.branches) else { return Ok(()) };
            pieces.into_iter().for_each(|piece| self.follow(fact, piece));
        }
        Err(Exhausted)
    }

    fn follow(&mut self, fact: FactId, piece: Piece) {
        let (frame, branches) = (self.facts.frame(fact), self.facts.branches(fact, piece));
        match branches.map(|branch| self.branches.debt(branch.shape)) {
            [None, None] => self.call(fact, piece),
            [Some(Debt { label: one, pops: 0 }), Some(Debt { label: other, pops: 0 })] => {
                self.compare(fact, piece, [one, other]);
            }
            _ => {
                for place in 0..self.frames[frame].callers.len() {
                    let caller = self.frames[frame].callers[place];
                    self.resume(caller, branches, piece.tokens, piece.trail);
                }
                if self.frames.is_shared(frame) {
                    self.descend(fact, piece);
                }
            }
        }
    }

    /// Rule 2.
    fn call(&mut self, fact: FactId, piece: Piece) {
        let own = self.facts.branches(fact, piece).map(|branch| self.branches.top(branch.shape));
        // What follows depends on the tops alone, so it is found once for all that lies under them.
        // But a run that has pushed nothing may yet meet the other on this frame's state.
        if let [Some(one), Some(other)] = own {
            let shift = self.frames.before_shift([one, other], piece.tokens);
            return self.enter(fact, piece, shift);
        }
        let states = self.frames[self.facts.frame(fact)].states;
        let tops = [0, 1].map(|side| own[side].unwrap_or(states[side]));
        let shifts = self.frames.shifts(tops, &mut self.branches);
        self.branches.steps += 1 + cost::test(shifts.len());
        for &shift in shifts.iter() {
            let tokens = self.branches.tokens.meet(shift.tokens, piece.tokens);
            if tokens != Tokens::NONE {
                self.enter(fact, piece, Shift { tokens, ..shift });
            }
        }
    }

    /// Gives a new caller the exits known so far. The first caller of a frame sets it going.
    fn enter(&mut self, fact: FactId, piece: Piece, shift: Shift) {
        let branches = self.facts.branches(fact, piece);
        let new = Caller { fact, branches, shift, trail: piece.trail };
        let Some(caller) = self.frames.enter(new, &mut self.branches) else { return };
        let (frame, states) = (shift.frame, self.frames[shift.frame].states);
        if self.frames.is_shared(frame) {
            for place in 0..self.quotient().class(states[0]).completions.len() {
                let completion = self.quotient().class(states[0]).completions[place];
                let both = [self.branches.owing(completion.debt, completion.tokens).branch; 2];
                let trail = self.trails.add(Trail::Completion(states[0], place as u32));
                self.resume(caller, both, completion.tokens, trail);
            }
        } else if self.frames[frame].callers.len() == 1 {
            let place = Place { frame, origin: None, trail: Trail::Empty };
            if shift.is_made {
                let choices = states.map(|state| self.branches.start(state));
                self.put_all(place, choices, Tokens::ALL);
            } else {
                let bare = self.branches.bare(shift.tokens);
                self.put(place, [bare; 2], shift.tokens);
            }
        }
        for place in 0..self.frames[frame].exits.len() {
            let exit = self.frames[frame].exits[place];
            // The pieces that wait will come to every caller in their turn.
            for piece in self.facts.pieces(exit).clone().into_iter().filter(|piece| piece.is_done) {
                self.resume(caller, self.facts.branches(exit, piece), piece.tokens, piece.trail);
            }
        }
    }

    /// Rule 3. The facts of a shared frame have their branches in either order.
    fn resume(&mut self, caller: Caller, exit: [Branch; 2], tokens: Tokens, trail: TrailId) {
        let Caller { fact, branches, shift, .. } = caller;
        let place = Place {
            frame: self.facts.frame(fact),
            origin: Some(Origin::Shift(fact, shift.tokens)),
            trail: Trail::Call(caller.trail, shift.is_made.then_some(shift.tokens), trail),
        };
        let states = self.frames[shift.frame].states;
        let both_ways = self.frames.is_shared(shift.frame) && exit[0] != exit[1];
        for flip in [Some(shift.is_swapped), both_ways.then_some(true)].into_iter().flatten() {
            let choices = [0, 1].map(|side| {
                let inner = side ^ usize::from(flip);
                let pushed = shift.is_made.then_some(states[inner]);
                self.branches.returned(branches[side], pushed, exit[inner])
            });
            self.put_all(place, choices, tokens);
        }
    }

    /// Rule 4.
    fn descend(&mut self, fact: FactId, piece: Piece) {
        let state = self.frames[self.facts.frame(fact)].states[0];
        let (bare, exit) = (self.branches.bare(Tokens::ALL), self.facts.branches(fact, piece));
        let choices = exit.map(|it| self.branches.returned(bare.branch, Some(state), it));
        for place in 0..self.quotient().class(state).sources.len() {
            let (source, symbol) = self.quotient().class(state).sources[place];
            let (frame, trail) = (Frames::shared(source), Trail::Under(symbol, piece.trail));
            let place = Place { frame, origin: Some(Origin::Fact(fact)), trail };
            self.put_all(place, choices.clone(), piece.tokens);
        }
    }

    /// Rule 5.
    fn compare(&mut self, fact: FactId, piece: Piece, labels: [Label; 2]) {
        let frame = self.facts.frame(fact);
        assert!(self.frames.is_shared(frame), "elsewhere a branch takes its gotos at once");
        let base = self.frames[frame].states[0];
        let both = labels.map(|label| self.branches.owing(Debt { label, pops: 0 }, piece.tokens));
        let ranks = labels.map(|label| self.quotient().rank(label));
        if ranks[0] != ranks[1] {
            let first = usize::from(ranks[1] < ranks[0]);
            let (origin, trail) = (Some(Origin::Fact(fact)), Trail::Same(piece.trail));
            for choice in self.branches.after_goto(base, both[first].branch.shape) {
                let moved = self.branches.choice(choice);
                let tokens = self.branches.tokens.meet(moved.tokens, piece.tokens);
                self.put(Place { frame, origin, trail }, [moved, both[1 - first]], tokens);
            }
            return;
        }
        // The lookaheads of a reduction are those of all its contexts. This one may allow fewer.
        let mut following = self.branches.tokens.of([TokenKind::END]);
        for choice in self.branches.after_gotos(base, both[0].branch.shape) {
            let tokens = self.branches.choice(choice).tokens;
            self.branches.tokens.grow(&mut following, tokens);
        }
        let tokens = self.branches.tokens.meet(following, piece.tokens);
        if tokens != Tokens::NONE && self.quotient().goto(base, labels[0]).is_some() {
            let labels = [labels[0].min(labels[1]), labels[0].max(labels[1])];
            let meetings = self.meetings.entry(labels).or_default();
            meetings.push((fact, tokens));
            if meetings.len() <= GUIDES_A_MEETING || meetings.len().is_power_of_two() {
                self.guides.push((labels, piece.trail, tokens));
            }
        }
    }

    fn put_all(&mut self, place: Place, [ones, others]: [Choices; 2], tokens: Tokens) {
        self.branches.steps += cost::scan(ones.len());
        for one in ones {
            let one = self.branches.choice(one);
            let tokens = self.branches.tokens.meet(tokens, one.tokens);
            if tokens == Tokens::NONE {
                continue;
            }
            self.branches.steps += cost::scan(others.len());
            for other in others.clone() {
                let other = self.branches.choice(other);
                let tokens = self.branches.tokens.meet(tokens, other.tokens);
                if tokens != Tokens::NONE {
                    self.put(place, [one, other], tokens);
                }
            }
        }
    }

    /// Makes a fact of two branches. One that owes no pops first takes its gotos, unless it could
    /// pass a meeting with the other.
    fn put(&mut self, place: Place, mut both: [Choice; 2], tokens: Tokens) {
        if tokens == Tokens::NONE {
            return;
        }
        let is_shared = self.frames.is_shared(place.frame);
        let is_down = both.map(|choice| choice.pops == Some(0));
        let may_meet = is_shared && is_down == [true; 2];
        if let Some(side) = is_down.iter().position(|&it| it && !may_meet) {
            let base = self.frames[place.frame].states[side];
            let choices = self.branches.after_gotos(base, both[side].branch.shape);
            self.branches.steps += cost::scan(choices.len());
            for choice in choices {
                both[side] = self.branches.choice(choice);
                let tokens = self.branches.tokens.meet(tokens, both[side].tokens);
                self.put(place, both, tokens);
            }
            return;
        }
        let exits = both.iter().any(|choice| choice.pops > Some(0));
        let mut branches = both.map(|choice| if exits { choice.leaving } else { choice.branch });
        if is_shared && branches[1].shape < branches[0].shape {
            branches.reverse();
        }
        let (count, trail) = (self.facts.len(), || self.trails.add(place.trail));
        let fact = self.facts.add((place.frame, branches), tokens, trail, &mut self.branches);
        if exits && fact.index() == count {
            self.frames[place.frame].exits.push(fact);
        }
        if let Some(origin) = place.origin.filter(|_| is_shared) {
            self.links.add(origin, fact, tokens);
        }
    }
}
