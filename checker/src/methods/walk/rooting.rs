//! The moves of the walkers in the productions of a site, below all their other frames.

use super::dots::Branch;
use super::network::{PhraseId, PlaceId};
use super::product::Product;
use super::race::{Course, Position, RaceId};
use super::stacks::{Frame, StackId, Stacks};
use crate::grammar::refined::Instance;
use crate::grammar::refined::{Part, VariantId};
use crate::util::pool::Tokens;
use crate::util::rope::Rope;

/// Two productions have ended together.
pub(super) struct Arrival {
    pub(super) tag: usize,
    pub(super) variant: VariantId,
    pub(super) text: Rope,
    /// The tokens that may come after the text.
    pub(super) next: Tokens,
}

impl<S: Stacks> Product<'_, S> {
    /// Asks for the arrivals of two productions of one variant. This must come before the walk.
    pub(super) fn want(&mut self, instance: Instance, tag: usize) {
        self.wanted.insert(&self.network.dots, instance, tag);
        self.steps += 8;
        let variant = self.refined.production(instance[0]).lhs;
        if let Some(root) = self.network.dots.root(variant)
            && !self.root_of.contains_key(&Course::Abreast(root))
            && let Some(race) = self.race_for(Course::Abreast(root))
        {
            let base = self.stacks.base(self.pool.add(&self.refined.variant(variant).follow));
            let stacks = [self.push(Frame::At(root), base); 2];
            self.visit(Position { race, stacks, next: Tokens::ALL, text: Rope::EMPTY });
        }
    }

    pub(super) fn give_up(&mut self, instance: Instance) {
        self.wanted.remove(&self.network.dots, instance);
    }

    /// The tags that could still arrive, with repeats.
    pub(super) fn unfinished(&self) -> impl Iterator<Item = usize> {
        let waiting =
            self.races.waiting_on(self.agenda.iter().map(|position| position.race).collect());
        let dots = waiting.into_iter().filter_map(|race| self.races[race].course.dots());
        dots.flat_map(|dots| self.wanted.behind(&self.network.dots, dots))
    }

    /// The race for walkers at two dots, unless nothing behind those is wanted.
    fn race_for(&mut self, course: Course) -> Option<RaceId> {
        self.steps += 1;
        let (dots, places) = (&self.network.dots, course.dots()?);
        *self.root_of.entry(course).or_insert_with(|| {
            self.steps += 16;
            self.wanted.behind(dots, places).next()?;
            let least = dots.get(places[0]).least.max(dots.get(places[1]).least);
            Some(self.races.add(course, -i64::from(least)))
        })
    }

    /// Moves a position whose walkers have come to other dots into the race for those.
    pub(super) fn rerooted(&mut self, position: Position) -> Option<Position> {
        let Course::Apart(old) = self.races[position.race].course else { return Some(position) };
        let new = position.stacks.map(|stack| self.stacks.get(stack).lowest);
        let race = if new == old { position.race } else { self.race_for(Course::Apart(new))? };
        Some(Position { race, ..position })
    }

    /// Whether all that a race could lead to has been given up.
    pub(super) fn is_given_up(&mut self, id: RaceId) -> bool {
        let race = &mut self.races[id];
        if let Some(dots) =
            race.course.dots().filter(|_| !race.given_up && race.judged_at != self.wanted.version)
        {
            race.judged_at = self.wanted.version;
            race.given_up = self.wanted.behind(&self.network.dots, dots).next().is_none();
            self.steps += 4;
        }
        race.given_up
    }

    /// Has a walker that is at a dot, with nothing on top, end a production there.
    pub(super) fn end_production(
        &mut self,
        position: Position,
        side: usize,
        (dot, base): (PlaceId, StackId),
    ) {
        for &(end, allowed) in &self.network.dots.get(dot).ends {
            let next = self.pool.meet(position.next, allowed);
            if end != dot && next != Tokens::NONE {
                let ended = self.push(Frame::At(end), base);
                self.visit(Position { next, ..position.with(side, ended) });
            }
        }
    }

    /// The arrival that a position is, if both walkers have ended a production.
    pub(super) fn arrival(&self, position: Position) -> Option<Arrival> {
        let Course::Apart(dots) = self.races[position.race].course else { return None };
        let has_ended = |side: usize| {
            let top = self.stacks.get(position.stacks[side]).top.map(|(frame, _)| frame);
            top == Some(Frame::At(dots[side])) && self.network.dots.get(dots[side]).is_end()
        };
        let tag = (has_ended(0) && has_ended(1))
            .then(|| self.wanted.behind(&self.network.dots, dots).next())??;
        Some(Arrival {
            tag,
            variant: self.network.dots.get(dots[0]).variant,
            text: position.text,
            next: position.next,
        })
    }

    /// Two readings first differ where they take different branches, or end one part in two places.
    pub(super) fn step_abreast(&mut self, position: Position, dot: PlaceId) {
        let Some((_, base)) = self.stacks.get(position.stacks[0]).top else { return };
        let dots = &self.network.dots;
        let is_wanted =
            |branch: &&Branch| self.wanted.behind(dots, [branch.chosen, dot]).next().is_some();
        let branches: Vec<_> = dots.get(dot).branches.iter().filter(is_wanted).collect();
        let chosen: Vec<_> =
            branches.iter().map(|branch| self.push(Frame::At(branch.chosen), base)).collect();
        for (index, branch) in branches.iter().enumerate() {
            self.steps += 4 + index / 4;
            for (&earlier, rival) in chosen[..index].iter().zip(&branches) {
                let stacks = [earlier, chosen[index]];
                if !self
                    .pool
                    .disjoint(self.stacks.get(stacks[0]).next, self.stacks.get(stacks[1]).next)
                    && let Some(race) = self.race_for(Course::Apart([rival.chosen, branch.chosen]))
                {
                    self.visit(Position { race, stacks, ..position });
                }
            }
            if let Some((part, after)) = branch.step.filter(|&(_, after)| !dots.get(after).is_end())
            {
                self.read_abreast(position, part, (after, base));
            }
        }
    }

    fn read_abreast(&mut self, position: Position, part: Part, (after, base): (PlaceId, StackId)) {
        let races =
            [Course::Abreast(after), Course::Apart([after; 2])].map(|course| self.race_for(course));
        let [Some(on_tie), Some(race)] = races else { return };
        let rest = self.push(Frame::At(after), base);
        let resume = Position { race, stacks: [rest; 2], next: Tokens::ALL, ..position };
        let (phrase, first) = match part {
            Part::Token(token) => (PhraseId::TOKEN, self.pool.of([token])),
            Part::Variant(id) => {
                (self.network.phrase_of(id), self.network.first_of(self.network.phrase_of(id)))
            }
        };
        let on = self.pool.meet(position.next, first);
        if on != Tokens::NONE {
            self.pose([phrase; 2], on, resume, Some(on_tie));
        }
        if let Part::Variant(id) = part {
            let empty_before = self.pool.add(&self.refined.variant(id).empty_before);
            let skipped = Position { next: self.pool.meet(position.next, empty_before), ..resume };
            self.visit(Position { race: on_tie, ..skipped });
            let reading = self.push(Frame::At(self.network.phrase(phrase).whole), rest);
            self.visit(skipped.with(0, reading));
        }
    }
}
