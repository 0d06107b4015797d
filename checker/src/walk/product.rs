//! Moves two walkers over the same input.
//!
//! Whenever both face a phrase, they pose a *race*: which of the two phrases can end first, and
//! with what left of the other? Each race is run once, and its outcomes serve all who pose it. So
//! whatever nests alike in both readings is followed exactly, to any depth; a stack grows only
//! where their phrases cross.

use hashbrown::{HashMap, HashSet};
use onetree_runtime::index_type;

use super::agenda::Agenda;
use super::network::{Edge, Network, PhraseId, PlaceId};
use super::pool::Tokens;
use super::stacks::{Frame, GapId, Keep, StackId, Stacks};
use crate::meter::{Exhausted, Meter};
use crate::refined::{Part, ProductionId, Refined};
use crate::rope::{Rope, Ropes};

index_type! {
    /// A race in a [`Product`].
    pub(super) struct RaceId
}

/// Where two walkers stand, after reading the same text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    race: RaceId,
    stacks: [StackId; 2],
    /// The tokens that may come next.
    pub(super) next: Tokens,
    pub(super) text: Rope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Course {
    /// Two phrases. It has an outcome whenever one of them ends.
    Phrases,
    /// The two productions of a site, which must end together. It holds the caller's tag.
    Root(usize),
    /// One production twice, split alike up to a dot. The next race is the next dot's.
    Abreast { production: ProductionId, dot: usize, root: RaceId },
}

struct Race {
    course: Course,
    callers: Vec<Caller>,
    /// Positions with an empty stack. The other stack is empty, or bound to read on.
    outcomes: Vec<Position>,
    /// How much longer than the least possible its first caller's text would be, less its own.
    handicap: i64,
    positions: u32,
    given_up: bool,
}

/// Walkers that wait for the outcomes of a race.
#[derive(Clone, Copy, Debug)]
struct Caller {
    /// Where they go on from, with what is left of a phrase on top.
    resume: Position,
    swapped: bool,
    /// Where they go on if both phrases end together.
    on_tie: RaceId,
}

pub(super) struct Product<'a> {
    refined: &'a Refined,
    network: &'a Network,
    pub(super) stacks: Stacks<'a>,
    pub(super) ropes: Ropes,
    keep: Keep,
    races: Vec<Race>,
    race_of: HashMap<([PhraseId; 2], Tokens), RaceId>,
    visited: HashMap<(RaceId, [StackId; 2]), Tokens>,
    reported: HashMap<(RaceId, [StackId; 2]), Tokens>,
    calls: HashSet<([RaceId; 2], [StackId; 2], bool)>,
    /// For each gap, the positions that had it on top, and on which side.
    inside_gap: HashMap<GapId, Vec<(Position, usize)>>,
    agenda: Agenda<Position>,
    /// Roots whose productions have ended together, by tag.
    arrivals: Vec<(usize, Position)>,
    /// Work that the meter has yet to be paid for.
    steps: usize,
}

impl<'a> Product<'a> {
    pub(super) fn new(refined: &'a Refined, network: &'a Network, keep: Keep, depth: u32) -> Self {
        Self {
            refined,
            network,
            stacks: Stacks::new(network, keep, depth),
            ropes: Ropes::default(),
            keep,
            races: vec![],
            race_of: HashMap::new(),
            visited: HashMap::new(),
            reported: HashMap::new(),
            calls: HashSet::new(),
            inside_gap: HashMap::new(),
            agenda: Agenda::default(),
            arrivals: vec![],
            steps: 0,
        }
    }

    /// Starts two walkers at the left of two productions of one variant.
    pub(super) fn add_root(&mut self, productions: [ProductionId; 2], tag: usize) -> RaceId {
        let production = self.refined.production(productions[0]);
        let follow = self.stacks.pool.add(&self.refined.variant(production.lhs).follow);
        let base = self.stacks.base(follow);
        let stacks =
            productions.map(|id| self.stacks.push(Frame::At(self.network.dot(id, 0)), base));
        let handicap = -i64::from(self.distance(stacks));
        let root = self.add_race(Course::Root(tag), handicap);
        let mut race = root;
        if productions[0] == productions[1] {
            race = RaceId::new(root.index() + 1);
            for dot in 0..=production.rhs.len() {
                self.add_race(Course::Abreast { production: productions[0], dot, root }, handicap);
            }
        }
        self.steps += 4;
        self.visit(Position { race, stacks, next: Tokens::ALL, text: Rope::EMPTY });
        root
    }

    pub(super) fn give_up(&mut self, root: RaceId) {
        self.races[root.index()].given_up = true;
    }

    /// Walks until the productions of some root end together, or nothing is left to try.
    pub(super) fn next_arrival(
        &mut self,
        meter: &mut Meter,
    ) -> Result<Option<(usize, Position)>, Exhausted> {
        loop {
            if let Some(arrival) = self.arrivals.pop() {
                return Ok(Some(arrival));
            }
            meter.spend(std::mem::take(&mut self.steps))?;
            let Some(position) = self.agenda.pop() else { return Ok(None) };
            let stacks_before = self.stacks.len();
            self.step(position);
            self.spread_news();
            self.steps += 1 + 2 * (self.stacks.len() - stacks_before);
        }
    }

    /// For each race, whether it waits, however indirectly, on a position not yet tried.
    pub(super) fn unfinished(&self) -> Vec<bool> {
        let mut unfinished = vec![false; self.races.len()];
        let mut pending: Vec<_> = self.agenda.iter().map(|position| position.race).collect();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut unfinished[id.index()], true) {
                let race = &self.races[id.index()];
                pending.extend(race.callers.iter().map(|caller| caller.resume.race));
                if let Course::Abreast { root, .. } = race.course {
                    pending.push(root);
                }
            }
        }
        unfinished
    }

    fn add_race(&mut self, course: Course, handicap: i64) -> RaceId {
        self.races.push(Race {
            course,
            callers: vec![],
            outcomes: vec![],
            handicap,
            positions: 0,
            given_up: false,
        });
        self.steps += 4;
        RaceId::new(self.races.len() - 1)
    }

    fn distance(&self, stacks: [StackId; 2]) -> u32 {
        self.stacks.get(stacks[0]).distance.max(self.stacks.get(stacks[1]).distance)
    }

    fn likeness(&self, stacks: [StackId; 2]) -> [StackId; 2] {
        stacks.map(|stack| self.stacks.get(stack).likeness)
    }

    fn visit(&mut self, position: Position) {
        self.visit_after(position, Rope::EMPTY);
    }

    /// Puts a position on the agenda, with more text read, unless one like it has been there.
    fn visit_after(&mut self, mut position: Position, more: Rope) {
        let stacks = position.stacks.map(|stack| *self.stacks.get(stack));
        for stack in &stacks {
            position.next = self.stacks.pool.meet(position.next, stack.next);
        }
        self.steps += 1;
        if position.next == Tokens::NONE {
            return;
        }
        let race = &mut self.races[position.race.index()];
        if let (Course::Root(tag), [None, None]) = (race.course, stacks.map(|stack| stack.top)) {
            position.text = self.ropes.join(position.text, more);
            return self.arrivals.push((tag, position));
        }
        let key = (position.race, stacks.map(|stack| stack.likeness));
        if !self.stacks.pool.grow(self.visited.entry(key).or_insert(Tokens::NONE), position.next) {
            return;
        }
        self.steps += 2;
        race.positions += 1;
        position.text = self.ropes.join(position.text, more);
        let urgency = match self.keep {
            // Short texts come first.
            Keep::Whole => {
                let distance = stacks[0].distance.max(stacks[1].distance);
                race.handicap + i64::from(position.text.len()) + i64::from(distance)
            }
            // Small races come first, so that a huge one holds up only the roots that need it.
            Keep::Folded => race.positions.ilog2().into(),
        };
        self.agenda.push(urgency, position);
    }

    fn step(&mut self, position: Position) {
        let race = &self.races[position.race.index()];
        let course = race.course;
        if race.given_up {
            return;
        }
        if let Course::Abreast { production, dot, root } = course {
            return self.step_abreast(position, production, dot, root);
        }
        let tops = position.stacks.map(|stack| self.stacks.get(stack).top);
        let mut places = [None; 2];
        for (side, top) in tops.into_iter().enumerate() {
            match top {
                Some((Frame::Gap(gap), _)) => return self.open_gap(position, side, gap),
                Some((Frame::At(place) | Frame::Leaving(place), below)) => {
                    places[side] = Some((place, below))
                }
                None => {}
            }
        }
        for (side, top) in tops.into_iter().enumerate() {
            if let Some((Frame::At(place), below)) = top {
                let next = self.stacks.pool.meet(position.next, self.network.place(place).exit);
                if next != Tokens::NONE {
                    self.visit(Position { next, ..position.with(side, below) });
                }
            }
        }
        match places {
            [Some(one), Some(other)] => self.read(position, [one, other]),
            _ if course != Course::Phrases => {}
            [None, None] => self.report(position),
            [Some((place, below)), None] | [None, Some((place, below))] => {
                let next = self.stacks.pool.meet(position.next, self.network.place(place).first);
                if next != Tokens::NONE {
                    let rest = self.stacks.push(Frame::Leaving(place), below);
                    self.report(Position {
                        next,
                        ..position.with(usize::from(places[1].is_some()), rest)
                    });
                }
            }
        }
    }

    /// Takes every pair of edges that can begin with the same token.
    fn read(&mut self, position: Position, places: [(PlaceId, StackId); 2]) {
        let [ones, others] = places.map(|(place, _)| &self.network.place(place).edges);
        let next = self.stacks.pool.meet(position.next, self.network.place(places[1].0).first);
        self.steps += ones.len() / 4;
        for one in ones {
            let next = self.stacks.pool.meet(next, one.on);
            if next == Tokens::NONE {
                continue;
            }
            self.steps += others.len() / 4;
            let rest = self.stacks.push(Frame::At(one.target), places[0].1);
            for other in others {
                let on = self.stacks.pool.meet(next, other.on);
                if on != Tokens::NONE {
                    let stacks = [rest, self.stacks.push(Frame::At(other.target), places[1].1)];
                    let resume = Position { stacks, next: Tokens::ALL, ..position };
                    self.pose(
                        [one, other].map(|edge: &Edge| edge.phrase),
                        on,
                        resume,
                        position.race,
                    );
                }
            }
        }
    }

    /// Two splits of a production first differ where one of its parts ends in two places.
    fn step_abreast(
        &mut self,
        position: Position,
        production: ProductionId,
        dot: usize,
        root: RaceId,
    ) {
        let parts = &self.refined.production(production).rhs;
        let Some((_, base)) =
            self.stacks.get(position.stacks[0]).top.filter(|_| dot + 1 < parts.len())
        else {
            return;
        };
        let rest = self.stacks.push(Frame::At(self.network.dot(production, dot + 1)), base);
        let on_tie = RaceId::new(position.race.index() + 1);
        let resume = Position { race: root, stacks: [rest; 2], next: Tokens::ALL, ..position };
        let Part::Variant(id) = parts[dot] else {
            return self.pose([PhraseId::TOKEN; 2], position.next, resume, on_tie);
        };
        let phrase = self.network.phrase_of(id);
        let on = self.stacks.pool.meet(position.next, self.network.first_of(phrase));
        if on != Tokens::NONE {
            self.pose([phrase; 2], on, resume, on_tie);
        }
        let empty_before = self.stacks.pool.add(&self.refined.variant(id).empty_before);
        let skipped =
            Position { next: self.stacks.pool.meet(position.next, empty_before), ..resume };
        self.visit(Position { race: on_tie, ..skipped });
        let reading = self.stacks.push(Frame::At(self.network.phrase(phrase).whole), rest);
        self.visit(skipped.with(0, reading));
    }

    /// Has the walkers read two phrases that begin with one of some tokens.
    fn pose(&mut self, mut phrases: [PhraseId; 2], on: Tokens, resume: Position, on_tie: RaceId) {
        if phrases == [PhraseId::TOKEN; 2] {
            let token = self.stacks.pool.lowest(on).map_or(Rope::EMPTY, Rope::token);
            return self.visit_after(Position { race: on_tie, ..resume }, token);
        }
        let height = |phrase: PhraseId| (self.network.phrase(phrase).rank, phrase);
        let swapped = height(phrases[0]) < height(phrases[1]);
        if swapped {
            phrases.reverse();
        }
        let race = match self.race_of.get(&(phrases, on)) {
            Some(&race) => race,
            None => self.start_race(phrases, on, resume),
        };
        self.steps += 2;
        if self.calls.insert(([race, on_tie], self.likeness(resume.stacks), swapped)) {
            self.steps += 2;
            let caller = Caller { resume, swapped, on_tie };
            self.races[race.index()].callers.push(caller);
            for index in 0..self.races[race.index()].outcomes.len() {
                self.deliver(caller, self.races[race.index()].outcomes[index]);
            }
        }
    }

    /// Only the higher phrase is opened, so that the two come down to the same phrase if they can.
    fn start_race(&mut self, phrases: [PhraseId; 2], on: Tokens, resume: Position) -> RaceId {
        let [one, other] = resume.stacks.map(|stack| self.stacks.get(stack).distance);
        let handicap = self.races[resume.race.index()].handicap
            + i64::from(resume.text.len())
            + i64::from(one.min(other));
        let race = self.add_race(Course::Phrases, handicap);
        self.race_of.insert((phrases, on), race);
        let stacks = phrases.map(|id| {
            let (phrase, opened) = (self.network.phrase(id), id == phrases[0]);
            let base = self.stacks.base(phrase.follow);
            self.stacks.push(Frame::Leaving(if opened { phrase.entry } else { phrase.whole }), base)
        });
        self.visit(Position { race, stacks, next: on, text: Rope::EMPTY });
        race
    }

    fn report(&mut self, outcome: Position) {
        let key = (outcome.race, self.likeness(outcome.stacks));
        if self.stacks.pool.grow(self.reported.entry(key).or_insert(Tokens::NONE), outcome.next) {
            self.steps += 2;
            let race = outcome.race.index();
            self.races[race].outcomes.push(outcome);
            for index in 0..self.races[race].callers.len() {
                self.deliver(self.races[race].callers[index], outcome);
            }
        }
    }

    fn deliver(&mut self, caller: Caller, outcome: Position) {
        let mut position = Position { next: outcome.next, ..caller.resume };
        self.steps += 1;
        match outcome.stacks.iter().position(|&stack| self.stacks.get(stack).top.is_some()) {
            None => position.race = caller.on_tie,
            Some(behind) => {
                let side = behind ^ usize::from(caller.swapped);
                if self
                    .stacks
                    .pool
                    .disjoint(outcome.next, self.stacks.get(position.stacks[1 - side]).next)
                {
                    return;
                }
                position.stacks[side] =
                    self.stacks.graft(outcome.stacks[behind], position.stacks[side]);
                self.steps += 1;
            }
        }
        self.visit_after(position, outcome.text);
    }

    fn open_gap(&mut self, position: Position, side: usize, gap: GapId) {
        self.inside_gap.entry(gap).or_default().push((position, side));
        for index in 0..self.stacks.fillings(gap).len() {
            self.fill_gap(position, side, self.stacks.fillings(gap)[index]);
        }
    }

    fn fill_gap(&mut self, position: Position, side: usize, [upper, lower]: [Frame; 2]) {
        if let Some((_, below)) = self.stacks.get(position.stacks[side]).top {
            let below = self.stacks.push(lower, below);
            let filled = self.stacks.push(upper, below);
            self.steps += 1;
            self.visit(position.with(side, filled));
        }
    }

    fn spread_news(&mut self) {
        while let Some((gap, filling)) = self.stacks.news.pop() {
            for index in 0..self.inside_gap.get(&gap).map_or(0, Vec::len) {
                let (position, side) = self.inside_gap[&gap][index];
                self.fill_gap(position, side, filling);
            }
        }
    }
}

impl Position {
    fn with(mut self, side: usize, stack: StackId) -> Self {
        self.stacks[side] = stack;
        self
    }
}
