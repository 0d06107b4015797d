//! Splits each position of an automaton by a mark, which a finer precision puts on it.
//!
//! A symbol may then lead to several positions. A context is a variant with one mark, and is only
//! left; a child is entered through a context of its own, which lists the starts that fit.

use onetree_runtime::NonterminalId;

use super::{Context, ContextId, EmptyOpenings, Position, PositionId, Positions, Role};
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};

/// What a finer precision knows of a place in a tree, besides its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mark {
    /// What it knows of the rule's surroundings. It is 0 for `$accept`, and stays along a rule.
    pub(crate) frame: u32,
    /// What it knows of the input here. Two parses of one input always agree on it.
    pub(crate) input: u32,
}

/// Why there is no finer automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Exhausted,
    /// It is infinite, since this nonterminal can begin with itself.
    LeftRecursive(NonterminalId),
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

/// A finer precision. Its answers must cover every tree; the positions are the coarse ones.
pub(crate) trait Marking {
    /// The inputs at the start of an `$accept` rule.
    fn at_root(&mut self, root: PositionId, meter: &mut Meter) -> Result<Vec<u32>, Exhausted>;

    /// The inputs after the next symbol, sorted.
    fn over(
        &mut self,
        at: PositionId,
        mark: Mark,
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Exhausted>;

    /// The frame of the next child, if the input after it is `after`.
    fn inside(&mut self, at: PositionId, mark: Mark, after: u32) -> Result<u32, Failure>;

    /// Whether a rule can start with a mark.
    fn fits(&mut self, start: PositionId, mark: Mark, meter: &mut Meter)
    -> Result<bool, Exhausted>;
}

/// What a position has only in an unfolded automaton.
#[derive(Debug, Default)]
pub(super) struct Links {
    pub(super) input: u32,
    /// The positions after its symbol, in the order of their inputs, which differ.
    pub(super) past: Vec<PositionId>,
}

#[derive(PartialEq, Eq, Hash)]
enum Door {
    Exit(Mark),
    Entry { input: u32, frames: Vec<u32> },
}

struct Unfolding<'a> {
    coarse: &'a Positions,
    fine: Positions,
    doors: Interner<(ContextId, Door)>,
    places: Interner<(PositionId, Mark)>,
    /// The fine position of each place.
    ids: Vec<PositionId>,
}

impl Positions {
    pub(crate) fn unfold(
        &self,
        marking: &mut impl Marking,
        meter: &mut Meter,
    ) -> Result<Self, Failure> {
        let fine = Self { sets: self.sets.clone(), ..Self::default() };
        let (doors, places) = Default::default();
        let mut unfolding = Unfolding { coarse: self, fine, doors, places, ids: vec![] };
        for &root in &self.roots {
            for input in marking.at_root(root, meter)? {
                let id = unfolding.place(root, Mark { frame: 0, input });
                unfolding.fine.roots.push(id);
            }
        }
        let mut done = 0;
        while done < unfolding.ids.len() {
            let contexts = unfolding.doors.len();
            unfolding.link(done, marking, meter)?;
            meter.spend(cost::RECORD + cost::TABLES * (unfolding.doors.len() - contexts))?;
            done += 1;
        }
        let mut fine = unfolding.fine;
        for context in &mut fine.contexts {
            context.returns.sort_unstable();
            context.returns.dedup();
        }
        fine.find_openings();
        Ok(fine)
    }
}

impl Unfolding<'_> {
    /// Adds the moves over and into the symbol after a place, and back out of it.
    fn link(
        &mut self,
        place: usize,
        marking: &mut impl Marking,
        meter: &mut Meter,
    ) -> Result<(), Failure> {
        let ((at, mark), id) = (self.places[place as u32], self.ids[place]);
        let role = self.coarse.at(at).role;
        if role == Role::End {
            return Ok(());
        }
        let mut frames = vec![];
        for input in marking.over(at, mark, meter)? {
            meter.spend(cost::RECORD)?;
            let past = self.place(at.advanced(), Mark { input, ..mark });
            self.fine.links[id.index()].past.push(past);
            if let Role::Child(child) = role {
                let frame = marking.inside(at, mark, input)?;
                let left = self.door(child, Door::Exit(Mark { frame, input }));
                self.fine.contexts[left.index()].returns.push(past);
                frames.push(frame);
            }
        }
        let Role::Child(child) = role else { return Ok(()) };
        frames.dedup();
        let known = self.doors.len();
        let entered = self.door(child, Door::Entry { input: mark.input, frames: frames.clone() });
        self.fine.positions[id.index()].role = Role::Child(entered);
        for frame in frames.into_iter().filter(|_| entered.index() == known) {
            let mark = Mark { frame, ..mark };
            for &start in &self.coarse.context(child).starts {
                meter.spend(cost::ENTRY)?;
                if marking.fits(start, mark, meter)? {
                    let start = self.place(start, mark);
                    self.fine.contexts[entered.index()].starts.push(start);
                }
            }
        }
        Ok(())
    }

    fn place(&mut self, at: PositionId, mark: Mark) -> PositionId {
        let index = self.places.intern((at, mark)) as usize;
        if index == self.ids.len() {
            let context = self.door(self.coarse.at(at).context, Door::Exit(mark));
            let id = self.copy(at, context, mark.input);
            self.ids.push(id);
        }
        self.ids[index]
    }

    fn door(&mut self, of: ContextId, door: Door) -> ContextId {
        let (Door::Exit(Mark { input, .. }) | Door::Entry { input, .. }) = door;
        let id = ContextId::new(self.doors.intern((of, door)) as usize);
        if id.index() == self.fine.contexts.len() {
            let coarse = self.coarse.context(of);
            let mut shift_openings = coarse.shift_openings.clone();
            shift_openings.clear();
            let context = Context {
                entry: self.copy(coarse.entry, id, input),
                exit: self.copy(coarse.exit, id, input),
                starts: vec![],
                returns: vec![],
                shift_openings,
                empty_openings: EmptyOpenings::None,
                ..*coarse
            };
            self.fine.contexts.push(context);
        }
        id
    }

    fn copy(&mut self, of: PositionId, context: ContextId, input: u32) -> PositionId {
        self.fine.positions.push(Position { context, ..*self.coarse.at(of) });
        self.fine.links.push(Links { input, past: vec![] });
        PositionId::new(self.fine.positions.len() - 1)
    }
}
