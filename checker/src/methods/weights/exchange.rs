//! Drops the pairs of parses of which one is not the heaviest of its phrase.
//!
//! In `(a)-(b)-c`, one reading has a cast at `a`, another at `b`, and they tie; but the reading with
//! both beats them. So suppose that one parser is ahead in weight, and can read whatever the other
//! has yet to read, gaining as much. Its beginning and the other's end then make a heavier tree,
//! and the other's phrase would not have kept the reading that it is making.
//!
//! "Can read whatever" is shown by a simulation: for each move of a *leader*, a *follower* has one
//! that reads the same part. Failing to find one only proves less.

use hashbrown::{HashMap, HashSet};

use super::amounts::Amounts;
use super::moves::{Move, Mover};
use super::stacks::{Frame, Stack};
use crate::grammar::refined::{Part, VariantId};
use crate::tuning::cost;
use crate::tuning::weights::{LONGEST_PLAY, MOST_STEPS_A_SIMULATION};
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    leader: Stack,
    follower: Stack,
    next: Tokens,
    /// At most what the follower has gained on the leader.
    lead: i64,
}

pub(super) struct Exchange {
    /// How far the follower may fall behind for a while, and how much of a lead is remembered.
    /// `None` where a predicate could forbid the tree that an exchange makes.
    leeway: Option<i64>,
    /// Whether the follower can always answer.
    known: HashMap<Position, bool>,
}

impl Exchange {
    pub(super) fn new(leeway: Option<i64>) -> Self {
        Self { leeway, known: HashMap::new() }
    }

    /// The differences that two parsers can have if each makes a heaviest tree of its goal.
    pub(super) fn narrow(
        &mut self,
        mover: &mut Mover,
        goals: [VariantId; 2],
        (stacks, next): ([Stack; 2], Tokens),
        mut difference: Amounts,
        meter: &mut Meter,
    ) -> Result<Amounts, Exhausted> {
        for (ahead, behind) in [(0, 1), (1, 0)] {
            if difference.has_positive() {
                let whole = goals
                    .map(|goal| mover.push(Stack::EMPTY, &[Frame::Begin(Part::Variant(goal))]));
                let rest =
                    Position { leader: stacks[behind], follower: stacks[ahead], next, lead: 0 };
                // The new tree is of the goal of the parser that is ahead.
                let goal = Position {
                    leader: whole[ahead],
                    follower: whole[behind],
                    next: Tokens::ALL,
                    lead: 0,
                };
                if (goals[0] == goals[1] || self.holds(mover, goal, meter)?)
                    && self.holds(mover, rest, meter)?
                {
                    difference = difference.without_positive();
                }
            }
            difference = -difference;
        }
        Ok(difference)
    }

    /// Finds the greatest fixed point: a position that is met again is assumed to hold, and the
    /// search starts over if one that was assumed has failed.
    fn holds(
        &mut self,
        mover: &mut Mover,
        position: Position,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let Some(leeway) = self.leeway else { return Ok(false) };
        let known = &mut self.known;
        let _ = meter.share(MOST_STEPS_A_SIMULATION, |meter| -> Result<(), Exhausted> {
            while !known.contains_key(&position) {
                let mut game =
                    Game { mover, known, leeway, assumed: HashMap::new(), is_misled: false, meter };
                game.holds(position, 0)?;
                if !game.is_misled {
                    let held: HashSet<_> = game.assumed.into_keys().collect();
                    known.extend(held.into_iter().map(|position| (position, true)));
                }
            }
            Ok(())
        });
        meter.spend(1)?;
        Ok(*self.known.entry(position).or_insert(false))
    }
}

/// One pass over the positions that a query leads to.
struct Game<'g, 'a> {
    mover: &'g mut Mover<'a>,
    known: &'g mut HashMap<Position, bool>,
    leeway: i64,
    /// The positions that have not failed, each with whether another has relied on it.
    assumed: HashMap<Position, bool>,
    /// Whether a position that was relied on has failed.
    is_misled: bool,
    meter: &'g mut Meter,
}

impl Game<'_, '_> {
    fn holds(&mut self, position: Position, depth: usize) -> Result<bool, Exhausted> {
        self.meter.spend(cost::LOOKUP)?;
        if let Some(&known) = self.known.get(&position) {
            return Ok(known);
        }
        if let Some(relied_on) = self.assumed.get_mut(&position) {
            *relied_on = true;
            return Ok(true);
        }
        self.assumed.insert(position, false);
        let is_exact = |stack| !self.mover.stacks.has_gap(stack);
        let is_within_reach =
            depth < LONGEST_PLAY && is_exact(position.leader) && is_exact(position.follower);
        let holds = is_within_reach && self.answers_all(position, depth)?;
        if !holds {
            self.is_misled |= self.assumed.remove(&position) == Some(true);
            self.known.insert(position, false);
        }
        Ok(holds)
    }

    fn answers_all(&mut self, position: Position, depth: usize) -> Result<bool, Exhausted> {
        let answers = self.mover.moves(position.follower, self.meter)?;
        let moves = self.mover.moves(position.leader, self.meter)?;
        // Most positions fail at once, for a token that only the leader can take.
        let open = answers
            .iter()
            .fold(Tokens::NONE, |all, answer| self.mover.pool.join(all, answer.terms.surely));
        self.meter.spend(cost::RECORD + moves.len() + answers.len())?;
        let wanted: Vec<_> =
            moves.iter().map(|own| self.mover.pool.meet(own.terms.before, position.next)).collect();
        if !wanted.iter().all(|&next| self.mover.pool.includes(open, next)) {
            return Ok(false);
        }
        for (own, next) in moves.iter().zip(wanted).filter(|&(_, next)| next != Tokens::NONE) {
            let lead = position.lead - own.terms.weight.most();
            for (part, leader, next) in self.readings(own, next, &answers)? {
                if !self.answers(
                    Position { leader, next, lead, ..position },
                    part,
                    &answers,
                    depth,
                )? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The ways in which a move of the leader can begin, as parts that the follower might read
    /// whole. Each comes with the leader's stack after it, and with its first tokens.
    fn readings(
        &mut self,
        own: &Move,
        next: Tokens,
        answers: &[Move],
    ) -> Result<Vec<(Option<Part>, Stack, Tokens)>, Exhausted> {
        let Some(Part::Variant(goal)) = own.next else {
            return Ok(vec![(own.next, own.rest, next)]);
        };
        let goals = answers.iter().filter_map(|answer| answer.next?.variant());
        let edges: Vec<_> = goals.map(|goal| self.mover.corners.below(goal)).collect();
        let frontier =
            self.mover.corners.frontier(goal, |part| edges.iter().any(|edge| edge.contains(&part)));
        self.meter.spend(cost::ALLOCATION * (1 + frontier.len()))?;
        let reading = |part: Part| {
            let above = (part != Part::Variant(goal)).then_some(Frame::Above { goal, part });
            let first = self.mover.first(part);
            (
                Some(part),
                self.mover.push(own.rest, above.as_slice()),
                self.mover.pool.meet(first, next),
            )
        };
        Ok(frontier.into_iter().map(reading).collect())
    }

    /// Whether, for each next token, the follower too can read a part that the leader has read, or
    /// end where it has ended.
    fn answers(
        &mut self,
        after: Position,
        part: Option<Part>,
        answers: &[Move],
        depth: usize,
    ) -> Result<bool, Exhausted> {
        self.meter.spend(1 + cost::test(answers.len()))?;
        let mut answered = Tokens::NONE;
        for answer in answers {
            let lead = (after.lead + answer.terms.weight.least()).min(self.leeway);
            if self.mover.pool.includes(answered, after.next) {
                break;
            }
            if lead < -self.leeway || self.mover.pool.disjoint(answer.terms.surely, after.next) {
                continue;
            }
            let follower = match (part, answer.next) {
                (None, None) if lead >= 0 => None,
                (Some(_), _) if part == answer.next => Some(answer.rest),
                (Some(part), Some(Part::Variant(goal)))
                    if self.mover.corners.below(goal).contains(&part) =>
                {
                    Some(self.mover.push(answer.rest, &[Frame::Above { goal, part }]))
                }
                _ => continue,
            };
            let further =
                follower.map(|follower| Position { follower, next: Tokens::ALL, lead, ..after });
            if further.map_or(Ok(true), |further| self.holds(further, depth + 1))? {
                answered = self.mover.pool.join(answered, answer.terms.surely);
            }
        }
        Ok(self.mover.pool.includes(answered, after.next))
    }
}
