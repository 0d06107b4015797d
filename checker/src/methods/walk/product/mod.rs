//! Moves two walkers over the same input.
//!
//! Whenever both face a phrase, they pose a *query*: which of the two phrases can end first, and
//! with what left of the other? Each query is run once, and its answers serve all who pose it. So
//! whatever nests alike in both readings is followed exactly, to any depth; a stack grows only
//! where their phrases cross.

mod agenda;
mod query;
mod rooting;
mod wanted;

use hashbrown::HashMap;
use onetree_generator::TokenSet;
use onetree_runtime::TokenKind;

use self::agenda::Agenda;
use self::query::{Answer, Caller, Position, Queries, QueryId, Question};
pub(super) use self::rooting::Arrival;
use self::wanted::Wanted;
use super::network::{Network, PhraseId, PlaceId};
use super::stacks::{Frame, GapId, Likeness, StackId, Stacks};
use crate::grammar::refined::Refined;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::{Pool, Tokens};
use crate::util::rope::{Rope, Ropes};

pub(super) struct Product<'a, S> {
    refined: &'a Refined,
    network: &'a Network,
    stacks: S,
    pool: Pool,
    ropes: Ropes,
    queries: Queries,
    wanted: Wanted,
    /// The queries at the top of the readings. It has `None` for those that nothing wanted needs.
    root_of: HashMap<Question, Option<QueryId>>,
    query_of: HashMap<([PhraseId; 2], Tokens), QueryId>,
    /// For each gap, the positions that had it on top, and on which side.
    inside_gap: HashMap<GapId, Vec<(Position, usize)>>,
    agenda: Agenda<Position>,
    arrivals: Vec<Arrival>,
    /// Work that the meter has yet to be paid for.
    steps: usize,
}

impl<'a, S: Stacks> Product<'a, S> {
    pub(super) fn new(refined: &'a Refined, network: &'a Network, stacks: S) -> Self {
        Self {
            refined,
            network,
            stacks,
            pool: network.pool.clone(),
            ropes: Ropes::default(),
            queries: Queries::default(),
            wanted: Wanted::default(),
            root_of: HashMap::new(),
            query_of: HashMap::new(),
            inside_gap: HashMap::new(),
            agenda: Agenda::default(),
            arrivals: vec![],
            steps: 0,
        }
    }

    /// The text of an arrival, unless it is too long, and the tokens that may come after it.
    pub(super) fn spell(&self, arrival: &Arrival) -> Option<(Vec<TokenKind>, &TokenSet)> {
        let mut phrase = vec![];
        self.ropes.spell(arrival.text, &mut phrase)?;
        Some((phrase, self.pool.get(arrival.next)))
    }

    /// Pays for the work done so far.
    pub(super) fn pay(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        meter.spend(std::mem::take(&mut self.steps) + self.stacks.take_steps())
    }

    /// Walks until the productions of some root end together, or nothing is left to try.
    pub(super) fn next_arrival(&mut self, meter: &mut Meter) -> Result<Option<Arrival>, Exhausted> {
        loop {
            if let Some(arrival) = self.arrivals.pop() {
                return Ok(Some(arrival));
            }
            self.pay(meter)?;
            let Some(position) = self.agenda.pop() else { return Ok(None) };
            self.step(position);
            self.spread_news();
        }
    }

    fn push(&mut self, frame: Frame, below: StackId) -> StackId {
        self.stacks.push(frame, below, &mut self.pool)
    }

    fn distances(&self, stacks: [StackId; 2]) -> [i64; 2] {
        stacks.map(|stack| self.stacks.get(stack).distance.into())
    }

    fn likeness(&self, stacks: [StackId; 2]) -> [Likeness; 2] {
        stacks.map(|stack| self.stacks.get(stack).likeness)
    }

    fn visit(&mut self, position: Position) {
        self.visit_after(position, Rope::EMPTY);
    }

    /// Puts a position on the agenda, with more text read, unless one like it has been there.
    fn visit_after(&mut self, mut position: Position, more: Rope) {
        let stacks = position.stacks.map(|stack| *self.stacks.get(stack));
        for stack in &stacks {
            position.next = self.pool.meet(position.next, stack.next);
        }
        self.steps += cost::LOOKUP;
        if position.next == Tokens::NONE {
            return;
        }
        let Some(mut position) = self.rerooted(position) else { return };
        if let Some(arrival) = self.arrival(position) {
            let text = self.ropes.join(arrival.text, more);
            return self.arrivals.push(Arrival { text, ..arrival });
        }
        let query = &mut self.queries[position.query];
        let visited =
            query.visited.entry(stacks.map(|stack| stack.likeness)).or_insert(Tokens::NONE);
        if !self.pool.grow(visited, position.next) {
            return;
        }
        self.steps += cost::RECORD;
        position.text = self.ropes.join(position.text, more);
        let urgency = if S::COVERS_ALL {
            // Small queries come first, so that a huge one holds up only the roots that need it.
            query.visited.len().ilog2().into()
        } else {
            let distance = stacks[0].distance.max(stacks[1].distance);
            query.outside_cost + i64::from(position.text.len()) + i64::from(distance)
        };
        self.agenda.push(urgency, position);
    }

    fn step(&mut self, position: Position) {
        if self.is_given_up(position.query) {
            return;
        }
        let question = self.queries[position.query].question;
        if let Question::Aligned(dot) = question {
            return self.step_aligned(position, dot);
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
        // The second walker stops only for tokens that the first is staying to read, or once the
        // first is done. The other order of the same two moves would lead to the same place.
        let is_dot = |place| question.dots().is_some_and(|dots| dots.contains(&place));
        let staying = match places[0] {
            Some((place, _)) if !is_dot(place) || !self.network.dots.get(place).is_end() => {
                self.network.place(place).first
            }
            _ => Tokens::ALL,
        };
        for (side, allowed) in [(0, Tokens::ALL), (1, staying)] {
            let Some((Frame::At(place), below)) = tops[side] else { continue };
            let next = self.pool.meet(position.next, self.network.place(place).exit);
            if next == Tokens::NONE || self.pool.disjoint(next, allowed) {
                continue;
            }
            if is_dot(place) {
                self.end_production(position, side, (place, below));
            } else {
                self.visit(Position { next, ..position.with(side, below) });
            }
        }
        let Position { query, next, text, .. } = position;
        match places {
            [Some(one), Some(other)] => self.read(position, [one, other]),
            [None, None] => self.report(query, Answer { behind: None, next, text }),
            [Some((place, below)), None] | [None, Some((place, below))] => {
                let next = self.pool.meet(next, self.network.place(place).first);
                if next != Tokens::NONE {
                    let behind =
                        (usize::from(places[1].is_some()), self.push(Frame::Leaving(place), below));
                    self.report(query, Answer { behind: Some(behind), next, text });
                }
            }
        }
    }

    /// Takes every pair of edges that can begin with the same token.
    fn read(&mut self, position: Position, places: [(PlaceId, StackId); 2]) {
        let [ones, others] = places.map(|(place, _)| &self.network.place(place).edges);
        let next = self.pool.meet(position.next, self.network.place(places[1].0).first);
        self.steps += cost::test(ones.len());
        for one in ones {
            let next = self.pool.meet(next, one.on);
            if next == Tokens::NONE {
                continue;
            }
            self.steps += cost::test(others.len());
            let rest = self.push(Frame::At(one.target), places[0].1);
            for other in others {
                let on = self.pool.meet(next, other.on);
                if on != Tokens::NONE {
                    let stacks = [rest, self.push(Frame::At(other.target), places[1].1)];
                    let resume = Position { stacks, next: Tokens::ALL, ..position };
                    self.pose([one.phrase, other.phrase], on, resume, None);
                }
            }
        }
    }

    /// Has the walkers read two phrases that begin with one of some tokens. `on_tie` is for
    /// walkers that are aligned, and stay so if the phrases end together.
    fn pose(
        &mut self,
        mut phrases: [PhraseId; 2],
        on: Tokens,
        resume: Position,
        on_tie: Option<QueryId>,
    ) {
        let Some(resume) = self.rerooted(resume) else { return };
        let on_tie = on_tie.unwrap_or(resume.query);
        if phrases == [PhraseId::TOKEN; 2] {
            let token = self.pool.lowest(on).map_or(Rope::EMPTY, Rope::token);
            return self.visit_after(Position { query: on_tie, ..resume }, token);
        }
        let height = |phrase: PhraseId| (self.network.phrase(phrase).rank, phrase);
        let swapped = height(phrases[0]) < height(phrases[1]);
        if swapped {
            phrases.reverse();
        }
        let query = match self.query_of.get(&(phrases, on)) {
            Some(&query) => query,
            None => self.start_query(phrases, on, resume),
        };
        self.steps += cost::ENTRY;
        let call = (query, self.likeness(resume.stacks), swapped);
        if self.queries[on_tie].posed.insert(call) {
            self.steps += cost::ENTRY;
            let caller = Caller { resume, swapped, on_tie };
            self.queries[query].callers.push(caller);
            for index in 0..self.queries[query].answers.len() {
                self.deliver(caller, self.queries[query].answers[index]);
            }
        }
    }

    /// Only the higher phrase is opened, so that the two come down to the same phrase if they can.
    fn start_query(&mut self, phrases: [PhraseId; 2], on: Tokens, resume: Position) -> QueryId {
        let [one, other] = self.distances(resume.stacks);
        let outside_cost =
            self.queries[resume.query].outside_cost + i64::from(resume.text.len()) + one.min(other);
        let query = self.queries.add(Question::Phrases, outside_cost);
        self.query_of.insert((phrases, on), query);
        self.steps += cost::TABLES;
        let stacks = phrases.map(|id| {
            let (phrase, opened) = (self.network.phrase(id), id == phrases[0]);
            let base = self.stacks.base(phrase.follow);
            self.push(Frame::Leaving(if opened { phrase.entry } else { phrase.whole }), base)
        });
        self.visit(Position { query, stacks, next: on, text: Rope::EMPTY });
        query
    }

    fn report(&mut self, query: QueryId, answer: Answer) {
        let key = answer.behind.map(|(side, left)| (side, self.stacks.likeness_of_answer(left)));
        if self
            .pool
            .grow(self.queries[query].reported.entry(key).or_insert(Tokens::NONE), answer.next)
        {
            self.steps += cost::ENTRY;
            self.queries[query].answers.push(answer);
            for index in 0..self.queries[query].callers.len() {
                self.deliver(self.queries[query].callers[index], answer);
            }
        }
    }

    fn deliver(&mut self, caller: Caller, answer: Answer) {
        let mut position = Position { next: answer.next, ..caller.resume };
        self.steps += 1;
        if self.queries[position.query].given_up {
            return;
        }
        let Some((behind, left)) = answer.behind else {
            return self.visit_after(Position { query: caller.on_tie, ..position }, answer.text);
        };
        let side = behind ^ usize::from(caller.swapped);
        let ahead = self.stacks.get(position.stacks[1 - side]);
        position.next = self.pool.meet(position.next, ahead.next);
        if position.next == Tokens::NONE {
            return;
        }
        // Most deliveries lead to nothing new, so that is checked before a stack is built.
        let mut likeness = [ahead.likeness; 2];
        likeness[side] = self.stacks.likeness_of_graft(left, position.stacks[side], &mut self.pool);
        self.steps += 1;
        let visited = self.queries[position.query].visited.get(&likeness);
        if visited.is_none_or(|&visited| !self.pool.includes(visited, position.next)) {
            let grafted = self.stacks.graft(left, position.stacks[side], &mut self.pool);
            self.visit_after(position.with(side, grafted), answer.text);
        }
    }

    fn open_gap(&mut self, position: Position, side: usize, gap: GapId) {
        self.inside_gap.entry(gap).or_default().push((position, side));
        for index in 0..self.stacks.fillings(gap).len() {
            self.fill_gap(position, side, self.stacks.fillings(gap)[index]);
        }
    }

    fn fill_gap(&mut self, position: Position, side: usize, [upper, lower]: [Frame; 2]) {
        if let Some((_, below)) = self.stacks.get(position.stacks[side]).top {
            let below = self.push(lower, below);
            let filled = self.push(upper, below);
            self.visit(position.with(side, filled));
        }
    }

    fn spread_news(&mut self) {
        while let Some((gap, filling)) = self.stacks.take_news() {
            for index in 0..self.inside_gap.get(&gap).map_or(0, Vec::len) {
                let (position, side) = self.inside_gap[&gap][index];
                self.fill_gap(position, side, filling);
            }
        }
    }
}
