//! The moves of a left-corner parser over the refined grammar, which must have no cycle.
//!
//! A move is all that the parser does at one position of the input: it finishes and enters
//! productions and skips empty phrases, until it must read a part or has reached its last goal. A
//! rule's weight counts when its production is entered, so a stack owes none.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use onetree_generator::grammar::Grammar;

use super::amounts::{Amounts, Growing};
use super::corners::{Corner, Corners};
use super::scales::Scales;
use super::stacks::{Frame, Stack, Stacks};
use crate::grammar::refined::{Part, ProductionId, Refined, VariantId};
use crate::tuning::cost;
use crate::tuning::weights::LONGEST_MOVE;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::{Pool, Tokens};

/// What a move, or the beginning of one, asks of the next token and adds to the weight.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// At least the tokens before which a tree of a sentence can make the move.
    pub(super) before: Tokens,
    /// Only tokens before which it can be made, building nothing that `%dprec` could drop.
    pub(super) surely: Tokens,
    pub(super) weight: Amounts,
}

impl Terms {
    const FREE: Self = Self { before: Tokens::ALL, surely: Tokens::ALL, weight: Amounts::ZERO };
}

/// One move. `Rest` is what is left to read after `next`.
#[derive(Clone)]
pub(super) struct Move<Rest = Stack> {
    pub(super) terms: Terms,
    /// The part to read, which is not to be empty; `None` if the goal is reached.
    pub(super) next: Option<Part>,
    pub(super) rest: Rest,
    /// The productions that it finishes on the left edge of the outermost goal, from below.
    pub(super) finished: Rc<[ProductionId]>,
}

type FrameMove = Move<Option<Frame>>;

pub(super) struct Mover<'a> {
    grammar: &'a Grammar,
    pub(super) refined: &'a Refined,
    empty: &'a Scales<'a>,
    /// The rules whose readings may be dropped for another reason than their weight.
    droppable: &'a FixedBitSet,
    pub(super) corners: Corners<'a>,
    pub(super) stacks: Stacks,
    pub(super) pool: Pool,
    by_frame: HashMap<Frame, Rc<[FrameMove]>>,
    by_stack: HashMap<Stack, Rc<[Move]>>,
    inert: HashMap<Frame, bool>,
}

impl<'a> Mover<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        refined: &'a Refined,
        empty: &'a Scales<'a>,
        droppable: &'a FixedBitSet,
    ) -> Self {
        Self {
            grammar,
            refined,
            empty,
            droppable,
            corners: Corners::new(refined),
            stacks: Stacks::new(),
            pool: Pool::new(refined.token_count),
            by_frame: HashMap::new(),
            by_stack: HashMap::new(),
            inert: HashMap::new(),
        }
    }

    /// The tokens that can begin a part.
    pub(super) fn first(&mut self, part: Part) -> Tokens {
        match part {
            Part::Token(token) => self.pool.of([token]),
            Part::Variant(id) => self.pool.add(&self.refined.variant(id).first),
        }
    }

    /// A stack with more frames on it. Only the outermost frame has to say what it finishes, so
    /// the others are simplified, which keeps most right recursion from piling up.
    pub(super) fn push(&mut self, stack: Stack, more: &[Frame]) -> Stack {
        let mut frames = self.stacks.frames(stack).to_vec();
        for &frame in more {
            let Some(&top) = frames.last() else {
                frames.push(frame);
                continue;
            };
            let frame = self.simplified(frame);
            if !(self.is_inert(frame) || (frame == top && self.is_loop(frame))) {
                frames.push(frame);
            }
        }
        self.stacks.add(frames)
    }

    fn finishes_freely(&self, id: ProductionId) -> bool {
        let production = self.refined.production(id);
        production.only_before.is_none() && !self.droppable[production.rule.index()]
    }

    /// One frame for all those that have only to finish a production, on the same terms.
    fn simplified(&self, frame: Frame) -> Frame {
        let Frame::Within { goal, production: id, dot } = frame else { return frame };
        let production = self.refined.production(id);
        if dot < production.rhs.len() {
            return frame;
        }
        if self.finishes_freely(id) {
            return Frame::Above { goal, part: Part::Variant(production.lhs) };
        }
        let terms = |id| {
            let production = self.refined.production(id);
            (&production.only_before, self.droppable[production.rule.index()])
        };
        let mut siblings = self.refined.variant(production.lhs).productions.iter().copied();
        let first = siblings.find(|&sibling| terms(sibling) == terms(id)).unwrap_or(id);
        Frame::Within { goal, production: first, dot: self.refined.production(first).rhs.len() }
    }

    /// Whether a frame has a whole phrase of its goal, so that two of it read no more than one.
    fn is_loop(&self, frame: Frame) -> bool {
        match frame {
            Frame::Within { goal, production, dot } => {
                let production = self.refined.production(production);
                production.lhs == goal && dot == production.rhs.len()
            }
            Frame::Above { goal, part } => part == Part::Variant(goal),
            Frame::Begin(_) | Frame::Gap(_) => false,
        }
    }

    /// Whether a frame can only reach its goal, before any token and at no weight.
    pub(super) fn is_inert(&mut self, frame: Frame) -> bool {
        let Frame::Above { goal, mut part } = frame else { return false };
        if let Some(&known) = self.inert.get(&frame) {
            return known;
        }
        let is_inert = loop {
            match self.corners.places(goal, part)[..] {
                [] => break part == Part::Variant(goal),
                [Corner { production: id, .. }] if part != Part::Variant(goal) => {
                    let production = self.refined.production(id);
                    let weight = self.grammar.rule(production.rule).weight;
                    if production.rhs.len() > 1 || weight != 0 || !self.finishes_freely(id) {
                        break false;
                    }
                    part = Part::Variant(production.lhs);
                }
                _ => break false,
            }
        };
        self.inert.insert(frame, is_inert);
        is_inert
    }

    /// The moves of a stack. Those that finish the same productions stand together.
    pub(super) fn moves(
        &mut self,
        stack: Stack,
        meter: &mut Meter,
    ) -> Result<Rc<[Move]>, Exhausted> {
        if let Some(known) = self.by_stack.get(&stack) {
            return Ok(Rc::clone(known));
        }
        let mut frames = self.stacks.frames(stack).to_vec();
        let (nothing, mut moves) = (Rc::<[_]>::from([]), Vec::new());
        let Some(top) = frames.pop() else {
            let end =
                Move { terms: Terms::FREE, next: None, rest: Stack::EMPTY, finished: nothing };
            return Ok([end].into());
        };
        let is_outermost = frames.is_empty();
        let under = self.stacks.add(frames);
        for own in self.frame_moves(top, meter)?.iter() {
            meter.spend(cost::ALLOCATION)?;
            if own.next.is_some() || is_outermost {
                let finished = Rc::clone(if is_outermost { &own.finished } else { &nothing });
                let rest = match (top, own.rest) {
                    (Frame::Gap(_), rest) => self.push(stack, rest.as_slice()),
                    (_, rest) => self.push(under, rest.as_slice()),
                };
                moves.push(Move { terms: own.terms, next: own.next, rest, finished });
                continue;
            }
            for outer in self.moves(under, meter)?.iter() {
                meter.spend(cost::RECORD)?;
                let terms = self.both(own.terms, outer.terms);
                moves.extend(terms.map(|terms| Move { terms, ..outer.clone() }));
            }
        }
        moves.sort_by(|one, other| one.finished.cmp(&other.finished));
        Ok(Rc::clone(self.by_stack.entry(stack).or_insert(moves.into())))
    }

    fn frame_moves(
        &mut self,
        frame: Frame,
        meter: &mut Meter,
    ) -> Result<Rc<[FrameMove]>, Exhausted> {
        if let Some(known) = self.by_frame.get(&frame) {
            return Ok(Rc::clone(known));
        }
        let moves = match frame {
            Frame::Gap(set) => self.gap_moves(set, meter)?,
            _ => self.search(frame, meter)?,
        };
        Ok(Rc::clone(self.by_frame.entry(frame).or_insert(moves.into())))
    }

    /// Any number of a gap's frames may end before one of them reads, or all are gone.
    fn gap_moves(&mut self, set: u32, meter: &mut Meter) -> Result<Vec<FrameMove>, Exhausted> {
        let mut moves = Vec::new();
        for frame in self.stacks.gap(set).clone() {
            moves.extend_from_slice(&self.frame_moves(frame, meter)?);
        }
        let endings = moves.extract_if(.., |own| own.next.is_none());
        let ending = endings.fold(Amounts::ZERO, |all, own| all | own.terms.weight);
        let mut passed = Growing::default();
        while passed.grow(Amounts::ZERO | (passed.get() + ending)) {}
        moves.push(Move { terms: Terms::FREE, next: None, rest: None, finished: [].into() });
        for Move { terms, .. } in &mut moves {
            (terms.surely, terms.weight) = (Tokens::NONE, terms.weight + passed.get());
        }
        Ok(moves)
    }

    fn search(&mut self, frame: Frame, meter: &mut Meter) -> Result<Vec<FrameMove>, Exhausted> {
        let mut moves = Vec::new();
        let mut pending = vec![(frame, Terms::FREE, Rc::<[ProductionId]>::from([]))];
        while let Some((frame, terms, finished)) = pending.pop() {
            meter.spend(cost::ALLOCATION + cost::copy(finished.len()))?;
            if finished.len() > LONGEST_MOVE {
                return Err(Exhausted);
            }
            let mut stop = |terms: Option<Terms>, next, rest| {
                moves.extend(terms.map(|terms| Move {
                    terms,
                    next,
                    rest,
                    finished: Rc::clone(&finished),
                }));
            };
            match frame {
                Frame::Begin(part) => stop(self.reading(terms, part), Some(part), None),
                Frame::Above { goal, part } => {
                    if part == Part::Variant(goal) {
                        stop(self.following(terms, goal), None, None);
                    }
                    for corner @ Corner { production, position } in self.corners.places(goal, part)
                    {
                        let within = Frame::Within { goal, production, dot: position + 1 };
                        pending.push((within, self.entering(terms, corner), Rc::clone(&finished)));
                    }
                }
                Frame::Within { goal, production, dot } => {
                    let own = self.refined.production(production);
                    if let Some(&part) = own.rhs.get(dot) {
                        let further = Frame::Within { goal, production, dot: dot + 1 };
                        stop(self.reading(terms, part), Some(part), Some(further));
                        pending.extend(
                            self.skipping(terms, part).map(|terms| (further, terms, finished)),
                        );
                    } else if let Some(terms) = self.finishing(terms, production) {
                        let finished = finished.iter().copied().chain([production]).collect();
                        pending.push((
                            Frame::Above { goal, part: Part::Variant(own.lhs) },
                            terms,
                            finished,
                        ));
                    }
                }
                Frame::Gap(_) => unreachable!("a gap holds no gap"),
            }
        }
        Ok(moves)
    }

    /// The terms of one step and then another, unless no token suits both.
    fn both(&mut self, one: Terms, other: Terms) -> Option<Terms> {
        let before = self.pool.meet(one.before, other.before);
        let surely = self.pool.meet(one.surely, other.surely);
        (before != Tokens::NONE).then(|| Terms {
            before,
            surely,
            weight: one.weight + other.weight,
        })
    }

    fn reading(&mut self, terms: Terms, part: Part) -> Option<Terms> {
        let first = self.first(part);
        self.both(terms, Terms { before: first, surely: first, ..Terms::FREE })
    }

    fn skipping(&mut self, terms: Terms, part: Part) -> Option<Terms> {
        let before = self.pool.add(&self.refined.variant(part.variant()?).empty_before);
        self.both(terms, Terms { before, surely: before, weight: self.empty.part(part) })
    }

    fn following(&mut self, terms: Terms, variant: VariantId) -> Option<Terms> {
        let before = self.pool.add(&self.refined.variant(variant).follow);
        self.both(terms, Terms { before, ..Terms::FREE })
    }

    fn finishing(&mut self, terms: Terms, id: ProductionId) -> Option<Terms> {
        let production = self.refined.production(id);
        let before = self.pool.allowed_by(production.only_before.as_ref());
        let surely = if self.droppable[production.rule.index()] { Tokens::NONE } else { before };
        let terms = self.both(terms, Terms { before, surely, ..Terms::FREE })?;
        self.following(terms, production.lhs)
    }

    /// The empty phrases before a corner stand before its first token, which is long forgotten.
    fn entering(&mut self, mut terms: Terms, Corner { production, position }: Corner) -> Terms {
        let production = self.refined.production(production);
        terms.weight = terms.weight + Amounts::only(self.grammar.rule(production.rule).weight);
        for skipped in production.rhs[..position].iter().filter_map(|part| part.variant()) {
            terms.weight = terms.weight + self.empty.part(Part::Variant(skipped));
            let first = self.first(production.rhs[position]);
            if !self.pool.get(first).is_subset(&self.refined.variant(skipped).empty_before) {
                terms.surely = Tokens::NONE;
            }
        }
        terms
    }
}
