//! Two left-corner parsers on one input, with the difference between their weights.
//!
//! A *contest* is two goals that begin at one position. Its parsers start above the highest phrase
//! that the left edges of both trees have, or above the first token. That phrase weighs the same in
//! both, whatever is inside it, so it is passed unread; and parsers that go on to finish one variant
//! at one position are dropped, since those that started above it stand for them. A contest ends
//! when either goal is reached, and what is left of the other goes onto the stack of each caller.
//!
//! In the contest of a variant with itself, parsers that first meet at that variant show a site.

use std::collections::BTreeSet;

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;
use onetree_runtime::index_type;

use super::amounts::{Amounts, Growing};
use super::exchange::Exchange;
use super::moves::{Move, Mover};
use super::stacks::{Frame, Stack};
use crate::RulePair;
use crate::grammar::refined::{Part, ProductionId, VariantId};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;

/// Keys in the order of their arrival, each with the differences known for it.
type Differences<Key> = IndexMap<Key, Growing, DefaultHashBuilder>;

index_type! {
    /// A position in [`Product::contests`].
    struct ContestId
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Start {
    goals: [VariantId; 2],
    first: Tokens,
    /// Whether it is there to find sites, and has no callers.
    is_root: bool,
}

/// Two stacks, and the tokens that can come next.
type Ending = ([Stack; 2], Tokens);

#[derive(Default)]
struct Contest {
    /// Where each caller goes on, under what the contest leaves.
    callers: Differences<Place>,
    endings: Differences<Ending>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    contest: ContestId,
    stacks: [Stack; 2],
    next: Tokens,
    /// Whether the parsers have ever acted differently. Only a root asks.
    parted: bool,
}

pub(super) struct Product<'a> {
    mover: Mover<'a>,
    exchange: Exchange,
    contests: IndexMap<Start, Contest, DefaultHashBuilder>,
    places: Differences<Place>,
    /// The positions of the places whose differences have grown.
    stale: BTreeSet<usize>,
    /// The pairs for which no tie has been met.
    untied: BTreeSet<RulePair>,
}

impl<'a> Product<'a> {
    pub(super) fn new(mover: Mover<'a>, exchange: Exchange, pairs: BTreeSet<RulePair>) -> Self {
        let (contests, places) = Default::default();
        Self { mover, exchange, contests, places, stale: BTreeSet::new(), untied: pairs }
    }

    /// Those of its pairs whose readings never tie as the heaviest of a phrase that is not empty,
    /// given all the variants of their nonterminal.
    pub(super) fn untied(
        mut self,
        variants: &[VariantId],
        meter: &mut Meter,
    ) -> Result<BTreeSet<RulePair>, Exhausted> {
        for &variant in variants {
            self.open(Start { goals: [variant; 2], first: Tokens::ALL, is_root: true }, meter)?;
        }
        while let Some(index) = self.stale.pop_first().filter(|_| !self.untied.is_empty()) {
            let (&place, difference) = self.places.get_index(index).expect("no place is removed");
            self.leave(place, difference.get(), meter)?;
        }
        Ok(self.untied)
    }

    fn open(&mut self, start: Start, meter: &mut Meter) -> Result<ContestId, Exhausted> {
        if let Some(index) = self.contests.get_index_of(&start) {
            return Ok(ContestId::new(index));
        }
        let contest = ContestId::new(self.contests.insert_full(start, Contest::default()).0);
        let [one, other] = start.goals.map(|goal| self.mover.corners.below(goal));
        meter.spend(cost::TABLES + one.len() + other.len())?;
        for &part in one.intersection(&other) {
            let first = self.mover.first(part);
            if !self.mover.pool.disjoint(first, start.first) {
                let stacks = start
                    .goals
                    .map(|goal| self.mover.push(Stack::EMPTY, &[Frame::Above { goal, part }]));
                self.reach(
                    Place { contest, stacks, next: Tokens::ALL, parted: !start.is_root },
                    Amounts::ZERO,
                    meter,
                )?;
            }
        }
        Ok(contest)
    }

    fn start(&self, contest: ContestId) -> Start {
        *self.contests.get_index(contest.index()).expect("no contest is removed").0
    }

    fn reach(
        &mut self,
        mut place: Place,
        difference: Amounts,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        place.parted |= place.stacks[0] != place.stacks[1];
        let entry = self.places.entry(place);
        let index = entry.index();
        if entry.or_default().grow(difference) {
            self.stale.insert(index);
        }
        meter.spend(cost::ALLOCATION)
    }

    /// Makes every two moves that one token allows.
    fn leave(
        &mut self,
        place: Place,
        difference: Amounts,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let start = self.start(place.contest);
        if start.is_root && self.is_settled(place, start.goals[0]) {
            return Ok(());
        }
        let difference = self.exchange.narrow(
            &mut self.mover,
            start.goals,
            (place.stacks, place.next),
            difference,
            meter,
        )?;
        if difference == Amounts::NONE {
            return Ok(());
        }
        let lefts = self.mover.moves(place.stacks[0], meter)?;
        let rights = self.mover.moves(place.stacks[1], meter)?;
        let alike = |one: &Move, other: &Move| one.finished == other.finished;
        let rights: Vec<_> = rights.chunk_by(alike).collect();
        for lefts in lefts.chunk_by(alike) {
            for &rights in &rights {
                meter.spend(1 + cost::scan(lefts[0].finished.len() * rights[0].finished.len()))?;
                let meeting = self.meeting(&lefts[0].finished, &rights[0].finished);
                let lhs = |id: ProductionId| self.mover.refined.production(id).lhs;
                if meeting.is_some_and(|[id, _]| !start.is_root || lhs(id) != start.goals[0]) {
                    continue;
                }
                for left in lefts.iter().filter(|left| meeting.is_none() || left.next.is_none()) {
                    let allowed = self.mover.pool.meet(place.next, left.terms.before);
                    meter.spend(1)?;
                    if allowed == Tokens::NONE {
                        continue;
                    }
                    meter.spend(cost::test(rights.len()))?;
                    for right in
                        rights.iter().filter(|right| meeting.is_none() || right.next.is_none())
                    {
                        let next = self.mover.pool.meet(allowed, right.terms.before);
                        if next == Tokens::NONE {
                            continue;
                        }
                        let place = Place {
                            next,
                            parted: place.parted || !std::ptr::eq(left, right),
                            ..place
                        };
                        let difference = difference + (left.terms.weight - right.terms.weight);
                        match meeting {
                            None => self.advance(place, [left, right], difference, meter)?,
                            Some(productions) if place.parted && difference.has_zero() => {
                                self.untied.remove(&self.pair(productions));
                            }
                            Some(_) => {}
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn pair(&self, productions: [ProductionId; 2]) -> RulePair {
        let [one, other] = productions.map(|id| self.mover.refined.production(id).rule);
        RulePair::new(one, other)
    }

    /// Whether the parsers of a root are in their top productions, and nobody asks about those.
    fn is_settled(&mut self, place: Place, goal: VariantId) -> bool {
        let top = |stack| match self.mover.stacks.frames(stack)[0] {
            Frame::Within { production, .. }
                if self.mover.refined.production(production).lhs == goal =>
            {
                Some(production)
            }
            _ => None,
        };
        let [Some(one), Some(other)] = place.stacks.map(top) else { return false };
        !self.untied.contains(&self.pair([one, other]))
            && self.mover.is_inert(Frame::Above { goal, part: Part::Variant(goal) })
    }

    /// The lowest productions of one variant in two lists.
    fn meeting(
        &self,
        lefts: &[ProductionId],
        rights: &[ProductionId],
    ) -> Option<[ProductionId; 2]> {
        let lhs = |id: ProductionId| self.mover.refined.production(id).lhs;
        lefts
            .iter()
            .find_map(|&left| Some([left, *rights.iter().find(|&&right| lhs(right) == lhs(left))?]))
    }

    fn advance(
        &mut self,
        place: Place,
        moves: [&Move; 2],
        difference: Amounts,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut after = Place { stacks: moves.map(|own| own.rest), next: Tokens::ALL, ..place };
        match moves.map(|own| own.next) {
            [Some(Part::Variant(one)), Some(Part::Variant(other))] => {
                let start = Start { goals: [one, other], first: place.next, is_root: false };
                let contest = self.open(start, meter)?;
                let Contest { callers, endings } = &mut self.contests[contest.index()];
                let known = callers.entry(after).or_default();
                if known.grow(difference) {
                    let outer = known.get();
                    for (ending, inner) in
                        Vec::from_iter(endings.iter().map(|(&key, it)| (key, it.get())))
                    {
                        self.resume(after, ending, outer + inner, meter)?;
                    }
                }
                meter.spend(cost::ALLOCATION)
            }
            [Some(part @ Part::Token(_)), Some(_)] | [Some(_), Some(part @ Part::Token(_))] => {
                for (stack, own) in after.stacks.iter_mut().zip(moves) {
                    if let Some(Part::Variant(goal)) = own.next {
                        *stack = self.mover.push(*stack, &[Frame::Above { goal, part }]);
                    }
                }
                self.reach(after, difference, meter)
            }
            _ => {
                let stacks = moves
                    .map(|own| self.mover.push(own.rest, own.next.map(Frame::Begin).as_slice()));
                let Contest { callers, endings } = &mut self.contests[place.contest.index()];
                let known = endings.entry((stacks, place.next)).or_default();
                if known.grow(difference) {
                    let inner = known.get();
                    for (caller, outer) in
                        Vec::from_iter(callers.iter().map(|(&key, it)| (key, it.get())))
                    {
                        self.resume(caller, (stacks, place.next), outer + inner, meter)?;
                    }
                }
                meter.spend(cost::ALLOCATION)
            }
        }
    }

    fn resume(
        &mut self,
        caller: Place,
        (left, next): Ending,
        difference: Amounts,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        // Most endings are of a parser that stopped before a token that its caller cannot take.
        for side in (0..2).filter(|&side| left[side] == Stack::EMPTY) {
            let moves = self.mover.moves(caller.stacks[side], meter)?;
            meter.spend(1 + cost::scan(moves.len()))?;
            if moves.iter().all(|own| self.mover.pool.disjoint(own.terms.before, next)) {
                return Ok(());
            }
        }
        let stacks = [0, 1].map(|side| {
            let frames = self.mover.stacks.frames(left[side]).to_vec();
            self.mover.push(caller.stacks[side], &frames)
        });
        self.reach(Place { stacks, next, ..caller }, difference, meter)
    }
}
