//! The moves of the walkers in the productions of a site, below all their other frames.

use super::Product;
use super::query::{Position, QueryId, Question};
use crate::grammar::refined::Instance;
use crate::grammar::refined::{Part, VariantId};
use crate::methods::walk::dots::Branch;
use crate::methods::walk::network::{PhraseId, PlaceId};
use crate::methods::walk::stacks::{Frame, StackId, Stacks};
use crate::tuning::cost;
use crate::util::pool::Tokens;
use crate::util::rope::Rope;

/// Two productions have ended together.
pub(crate) struct Arrival {
    pub(crate) tag: usize,
    pub(crate) variant: VariantId,
    pub(super) text: Rope,
    /// The tokens that may come after the text.
    pub(super) next: Tokens,
}

impl<S: Stacks> Product<'_, S> {
    /// Asks for the arrivals of two productions of one variant. This must come before the walk.
    pub(crate) fn want(&mut self, instance: Instance, tag: usize) {
        self.wanted.insert(&self.network.dots, instance, tag);
        self.steps += cost::ALLOCATION;
        let variant = self.refined.production(instance[0]).lhs;
        if let Some(root) = self.network.dots.root(variant)
            && !self.root_of.contains_key(&Question::Aligned(root))
            && let Some(query) = self.query_for(Question::Aligned(root))
        {
            let base = self.stacks.base(self.pool.add(&self.refined.variant(variant).follow));
            let stacks = [self.push(Frame::At(root), base); 2];
            self.visit(Position { query, stacks, next: Tokens::ALL, text: Rope::EMPTY });
        }
    }

    pub(crate) fn give_up(&mut self, instance: Instance) {
        self.wanted.remove(&self.network.dots, instance);
    }

    /// The tags that could still arrive, with repeats.
    pub(crate) fn unfinished(&self) -> impl Iterator<Item = usize> {
        let waiting =
            self.queries.waiting_on(self.agenda.iter().map(|position| position.query).collect());
        let dots = waiting.into_iter().filter_map(|query| self.queries[query].question.dots());
        dots.flat_map(|dots| self.wanted.behind(&self.network.dots, dots))
    }

    /// The query for walkers at two dots, unless nothing behind those is wanted.
    fn query_for(&mut self, question: Question) -> Option<QueryId> {
        self.steps += 1;
        let (dots, places) = (&self.network.dots, question.dots()?);
        *self.root_of.entry(question).or_insert_with(|| {
            self.steps += cost::TABLES;
            self.wanted.behind(dots, places).next()?;
            let least = dots.get(places[0]).least.max(dots.get(places[1]).least);
            Some(self.queries.add(question, -i64::from(least)))
        })
    }

    /// Moves a position whose walkers have come to other dots into the query for those.
    pub(super) fn rerooted(&mut self, position: Position) -> Option<Position> {
        let Question::Apart(old) = self.queries[position.query].question else {
            return Some(position);
        };
        let new = position.stacks.map(|stack| self.stacks.get(stack).lowest);
        let query = if new == old { position.query } else { self.query_for(Question::Apart(new))? };
        Some(Position { query, ..position })
    }

    /// Whether all that a query could lead to has been given up.
    pub(super) fn is_given_up(&mut self, id: QueryId) -> bool {
        let query = &mut self.queries[id];
        if let Some(dots) = query
            .question
            .dots()
            .filter(|_| !query.given_up && query.judged_at != self.wanted.version)
        {
            query.judged_at = self.wanted.version;
            query.given_up = self.wanted.behind(&self.network.dots, dots).next().is_none();
            self.steps += cost::RECORD;
        }
        query.given_up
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
        let Question::Apart(dots) = self.queries[position.query].question else { return None };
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
    pub(super) fn step_aligned(&mut self, position: Position, dot: PlaceId) {
        let Some((_, base)) = self.stacks.get(position.stacks[0]).top else { return };
        let dots = &self.network.dots;
        let is_wanted =
            |branch: &&Branch| self.wanted.behind(dots, [branch.chosen, dot]).next().is_some();
        let branches: Vec<_> = dots.get(dot).branches.iter().filter(is_wanted).collect();
        let chosen: Vec<_> =
            branches.iter().map(|branch| self.push(Frame::At(branch.chosen), base)).collect();
        for (index, branch) in branches.iter().enumerate() {
            self.steps += cost::RECORD + cost::test(index);
            for (&earlier, rival) in chosen[..index].iter().zip(&branches) {
                let stacks = [earlier, chosen[index]];
                if !self
                    .pool
                    .disjoint(self.stacks.get(stacks[0]).next, self.stacks.get(stacks[1]).next)
                    && let Some(query) =
                        self.query_for(Question::Apart([rival.chosen, branch.chosen]))
                {
                    self.visit(Position { query, stacks, ..position });
                }
            }
            if let Some((part, after)) = branch.step.filter(|&(_, after)| !dots.get(after).is_end())
            {
                self.read_aligned(position, part, (after, base));
            }
        }
    }

    fn read_aligned(&mut self, position: Position, part: Part, (after, base): (PlaceId, StackId)) {
        let queries = [Question::Aligned(after), Question::Apart([after; 2])]
            .map(|question| self.query_for(question));
        let [Some(on_tie), Some(query)] = queries else { return };
        let rest = self.push(Frame::At(after), base);
        let resume = Position { query, stacks: [rest; 2], next: Tokens::ALL, ..position };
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
            self.visit(Position { query: on_tie, ..skipped });
            let reading = self.push(Frame::At(self.network.phrase(phrase).whole), rest);
            self.visit(skipped.with(0, reading));
        }
    }
}
