//! Walks two parses forward from their forks, to see whether they can meet again.
//!
//! Any two parses of one input can be lined up so that they read each subtree that they share as
//! one symbol (`mas`), enter a production only just before they need it (`mae`), reduce alone only
//! where their next moves differ (`mac`), and else reduce together (`mar`). A production that was
//! entered after the last reduction has only shared children, so it is never reduced together.

use std::collections::{BTreeSet, VecDeque};

use fixedbitset::{Block, FixedBitSet};
use onetree_generator::TokenSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Item;

use super::table::{Pair, Table};
use crate::RulePair;
use crate::grammar::items::corners::{Corners, Descents};
use crate::grammar::items::forks::Fork;
use crate::grammar::items::positions::{
    ContextId, EmptyOpenings, Position, PositionId, Positions, Role,
};
use crate::grammar::refined::Refined;
use crate::util::meter::{Exhausted, Meter};

/// How the two parses move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moves {
    /// By the NU test's relations, until they reach one position.
    Noncanonical,
    /// By those relations and on past each meeting, so that every site is passed.
    ThroughMeetings,
    /// Together over tokens alone, and freely up and down, until they reach one position.
    Regular,
}

pub(crate) struct Walk<'a> {
    refined: &'a Refined,
    positions: &'a Positions,
    moves: Moves,
    descents: Descents,
    right_corners: Corners,
    /// The contexts into which both parses are followed. In the others, they either agree or part
    /// at a fork from which the walk starts anyway.
    entered_together: FixedBitSet,
    reached: Table,
    /// What earlier walks found never to meet.
    hopeless: Table,
    /// Pairs with the index that they have in `reached`.
    queue: VecDeque<u32>,
    queued: FixedBitSet,
    scratch: Vec<Block>,
    /// The work done since the meter was last paid, in quarters of a step.
    owed: usize,
    /// The items from which one reduction brings both to one position.
    pub(super) meetings: BTreeSet<[Item; 2]>,
    /// The rules that two parses have finished at once, for one variant.
    pub(super) finished: BTreeSet<RulePair>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(
        grammar: &Grammar,
        refined: &'a Refined,
        positions: &'a Positions,
        moves: Moves,
    ) -> Self {
        let width = refined.no_tokens().as_slice().len();
        Self {
            refined,
            positions,
            moves,
            descents: Descents::new(grammar, refined),
            right_corners: Corners::right(grammar, refined),
            entered_together: FixedBitSet::new(),
            reached: Table::new(width),
            hopeless: Table::new(width),
            queue: VecDeque::new(),
            queued: FixedBitSet::new(),
            scratch: vec![0; width],
            owed: 0,
            meetings: BTreeSet::new(),
            finished: BTreeSet::new(),
        }
    }

    /// Follows the parses also through the later forks of a list. Without this, a meeting is only
    /// sure to be found from some fork, and not from the one at which the parses first part.
    pub(crate) fn through(mut self, forks: &[Fork]) -> Self {
        let positions = self.positions;
        self.entered_together.grow(positions.contexts.len());
        let mut pending: Vec<_> = forks.iter().map(|fork| fork.positions[0]).collect();
        while let Some(inside) = pending.pop() {
            if !self.entered_together.put(positions.at(inside).context.index()) {
                pending.extend(&positions.around(inside).returns);
            }
        }
        self
    }

    /// Adds a pair to walk from.
    pub(crate) fn start(&mut self, positions: [PositionId; 2], tokens: &TokenSet) {
        self.offer(positions, false, tokens.as_slice());
    }

    /// Walks until nothing is new.
    pub(super) fn finish(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        while self.step(meter)? {}
        Ok(())
    }

    /// Whether the parses can meet from the pairs added since the last call.
    pub(crate) fn meets(&mut self, meter: &mut Meter) -> Result<bool, Exhausted> {
        let mut going = Ok(true);
        while self.meetings.is_empty() && going == Ok(true) {
            going = self.step(meter);
        }
        let met = !std::mem::take(&mut self.meetings).is_empty();
        let reached = std::mem::replace(&mut self.reached, Table::new(self.scratch.len()));
        self.queue.clear();
        self.queued = FixedBitSet::new();
        if !met {
            going?;
            self.hopeless.absorb(&reached);
        }
        Ok(met)
    }

    /// Marks the nonterminals that a parse has been about to reduce.
    pub(super) fn mark_reduced(&self, nonterminals: &mut FixedBitSet) {
        for index in 0..self.reached.pairs.len() as u32 {
            for id in self.reached.pairs[index].positions {
                if self.positions.at(id).role == Role::End {
                    nonterminals.insert(self.positions.around(id).nonterminal.index());
                }
            }
        }
    }

    fn offer(&mut self, [one, other]: [PositionId; 2], descended: bool, tokens: &[Block]) {
        self.owed += 1;
        let fitting = self.positions.next(one).as_slice().iter();
        let fitting = fitting.zip(self.positions.next(other).as_slice()).zip(tokens);
        let mut any = 0;
        for (kept, ((one, other), given)) in self.scratch.iter_mut().zip(fitting) {
            *kept = one & other & given;
            any |= *kept;
        }
        if any == 0 {
            return;
        }
        match self.moves {
            Moves::Regular if self.positions.coincide(one, other) => return self.meet(one, other),
            Moves::Noncanonical if !descended && self.positions.coincide(one, other) => {
                // The reduction that led here has been reported, unless both made it, and only
                // their marks had kept them apart.
                if self.meetings.is_empty() {
                    self.meet(one, other);
                }
                return;
            }
            Moves::Regular => {}
            _ if self.start_alike(one, other) => return,
            _ => {}
        }
        self.owed += 6 + self.scratch.len();
        let pair = Pair { positions: [one.min(other), one.max(other)], descended };
        self.hopeless.subtract(pair, &mut self.scratch);
        if self.scratch.iter().any(|&block| block != 0)
            && let Some(index) = self.reached.add(pair, &self.scratch)
        {
            self.queued.grow((index as usize + 1).next_power_of_two());
            if !self.queued.put(index as usize) {
                self.queue.push_back(index);
            }
        }
    }

    /// Takes both over the symbol that they stand before.
    fn offer_past(&mut self, [one, other]: [PositionId; 2], descended: bool, tokens: &[Block]) {
        let positions = self.positions;
        let mut rivals = positions.past(other).peekable();
        for own in positions.past(one) {
            let input = positions.input(own);
            while rivals.next_if(|&rival| positions.input(rival) < input).is_some() {
                self.owed += 1;
            }
            match rivals.next_if(|&rival| positions.input(rival) == input) {
                Some(rival) => self.offer([own, rival], descended, tokens),
                None => self.owed += 1,
            }
        }
    }

    /// Whether both have just entered one context, and need not be followed there.
    fn start_alike(&self, one: PositionId, other: PositionId) -> bool {
        let (a, b) = (self.positions.at(one), self.positions.at(other));
        let opening = |position: &Position| {
            position.item.dot == 0 && matches!(position.role, Role::Token(_) | Role::Child(_))
        };
        a.context == b.context
            && opening(a)
            && opening(b)
            && !self.entered_together.contains(a.context.index())
    }

    fn meet(&mut self, one: PositionId, other: PositionId) {
        let [one, other] = [one, other].map(|id| self.positions.at(id).item);
        self.meetings.insert([one.min(other), one.max(other)]);
    }

    /// Follows the moves of one pair, and says whether there was one.
    fn step(&mut self, meter: &mut Meter) -> Result<bool, Exhausted> {
        meter.spend(2 + std::mem::take(&mut self.owed) / 4)?;
        let Some(index) = self.queue.pop_front() else { return Ok(false) };
        self.queued.remove(index as usize);
        let Pair { positions: [one, other], descended } = self.reached.pairs[index];
        let tokens = self.reached.tokens(index).to_vec();
        let positions = self.positions;
        for (own, rival) in [(one, other), (other, one)] {
            let choices = match positions.at(own).role {
                Role::Entry => &positions.around(own).starts,
                Role::Exit => &positions.around(own).returns,
                _ => continue,
            };
            // Against a reduction, a descent is needed only on the way to an empty rule.
            let waiting = descended && positions.at(rival).role == Role::End;
            for &choice in choices.iter().filter(|&&id| !waiting || positions.opens_empty(id)) {
                self.offer([choice, rival], descended, &tokens);
            }
            return Ok(true);
        }
        if self.moves == Moves::Regular {
            self.move_freely(one, other, &tokens);
        } else {
            self.move_noncanonically([one, other], descended, &tokens, meter)?;
        }
        Ok(true)
    }

    fn move_freely(&mut self, one: PositionId, other: PositionId, tokens: &[Block]) {
        for (own, rival) in [(one, other), (other, one)] {
            let moved = match self.positions.at(own).role {
                Role::Child(child) => self.positions.context(child).entry,
                Role::End => self.positions.around(own).exit,
                _ => continue,
            };
            return self.offer([moved, rival], false, tokens);
        }
        self.offer_past([one, other], false, &vec![Block::MAX; tokens.len()]);
    }

    fn move_noncanonically(
        &mut self,
        [one, other]: [PositionId; 2],
        descended: bool,
        tokens: &[Block],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let positions = self.positions;
        match (positions.at(one).role, positions.at(other).role) {
            (Role::End, Role::End) => {
                return self.reduce_either(one, other, descended, tokens, meter);
            }
            (Role::Token(_), Role::Token(_)) => {
                self.offer_past([one, other], descended, &vec![Block::MAX; tokens.len()]);
            }
            (Role::Child(a), Role::Child(b))
                if positions.symbol(one) == positions.symbol(other) =>
            {
                self.offer_past([one, other], descended, &self.after_both([a, b], tokens));
            }
            _ => {}
        }
        for (own, rival) in [(one, other), (other, one)] {
            match positions.at(own).role {
                Role::End => self.reduce_alone(own, rival, &self.contested(own, rival, tokens)),
                Role::Child(child) if self.descents.is_due(positions, own, rival, meter)? => {
                    self.offer([positions.context(child).entry, rival], true, tokens);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The tokens that can come after one phrase of two contexts, given those at its start.
    fn after_both(&self, contexts: [ContextId; 2], tokens: &[Block]) -> Vec<Block> {
        let [a, b] = contexts.map(|id| self.refined.variant(self.positions.context(id).variant));
        let common = |a: &TokenSet, b: &TokenSet| -> Vec<Block> {
            let both = a.as_slice().iter().zip(b.as_slice());
            both.zip(tokens).map(|((a, b), given)| a & b & given).collect()
        };
        if common(&a.first, &b.first).iter().any(|&block| block != 0) {
            return vec![Block::MAX; tokens.len()];
        }
        common(&a.empty_before, &b.empty_before)
    }

    /// The tokens on which a rival that is not at its end can do something else than the reducer.
    fn contested(&self, reducer: PositionId, rival: PositionId, tokens: &[Block]) -> Vec<Block> {
        let Role::Child(child) = self.positions.at(rival).role else { return tokens.to_vec() };
        let child = self.positions.context(child);
        let same = EmptyOpenings::One(self.positions.at(reducer).item.rule);
        if ![EmptyOpenings::None, same].contains(&child.empty_openings) {
            return tokens.to_vec();
        }
        tokens.iter().zip(child.shift_openings.as_slice()).map(|(a, b)| a & b).collect()
    }

    /// Both are at an end. Of two rules, the one whose node can lie inside the other's goes first.
    fn reduce_either(
        &mut self,
        one: PositionId,
        other: PositionId,
        descended: bool,
        tokens: &[Block],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let [a, b] = [one, other].map(|id| self.positions.around(id));
        let rules = [one, other].map(|id| self.positions.at(id).item.rule);
        if rules[0] == rules[1] && descended {
            return Ok(());
        }
        if a.variant == b.variant && self.moves == Moves::ThroughMeetings {
            self.finished.insert(RulePair::new(rules[0], rules[1]));
        }
        let above = self.right_corners.leads(a.nonterminal, b.nonterminal, meter)?;
        let below = self.right_corners.leads(b.nonterminal, a.nonterminal, meter)?;
        if rules[0] == rules[1] {
            self.offer([a.exit, b.exit], false, tokens);
            // One may be at the top of a site, and wait there for the other to come up.
            if !(above && self.moves == Moves::ThroughMeetings) {
                return Ok(());
            }
        }
        if below || !above {
            self.reduce_alone(one, other, tokens);
        }
        if above || !below {
            self.reduce_alone(other, one, tokens);
        }
        Ok(())
    }

    fn reduce_alone(&mut self, reducer: PositionId, rival: PositionId, tokens: &[Block]) {
        let (context, other) = (self.positions.at(reducer).context, self.positions.at(rival));
        let side_by_side =
            other.role == Role::End && self.positions.overlap(other.context, context);
        if self.moves == Moves::Noncanonical
            && (side_by_side || self.positions.returns_to(context, rival))
            && tokens.iter().any(|&block| block != 0)
        {
            self.meet(reducer, rival);
            if side_by_side {
                return;
            }
        }
        self.offer([self.positions.context(context).exit, rival], false, tokens);
    }
}
