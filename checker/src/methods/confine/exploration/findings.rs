//! What an exploration has found, whether or not it has finished.

use fixedbitset::FixedBitSet;

use super::Exploration;
use crate::LoggedPhrase;
use crate::methods::confine::facts::FactId;
use crate::methods::confine::frames::Frames;
use crate::methods::confine::quotient::Label;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;

impl Exploration {
    pub(in crate::methods::confine) fn has_met(&self, labels: [Label; 2]) -> bool {
        self.meetings.contains_key(&labels)
    }

    /// The conflicts from which one of some pairs of labels has met.
    pub(in crate::methods::confine) fn conflicts_of(
        &mut self,
        labels: impl IntoIterator<Item = [Label; 2]>,
        meter: &mut Meter,
    ) -> Result<FixedBitSet, Exhausted> {
        let meetings = labels.into_iter().filter_map(|labels| self.meetings.get(&labels));
        self.conflicts_behind(meetings.flatten().copied().collect(), meter)
    }

    /// The conflicts that may still lead to new meetings: those behind a fact that waits, or that
    /// has called a frame which may get more exits.
    pub(in crate::methods::confine) fn unfinished(
        &mut self,
        meter: &mut Meter,
    ) -> Result<FixedBitSet, Exhausted> {
        if self.branches.has_overflowed() {
            return Err(Exhausted);
        }
        let mut goals: Vec<_> = self.facts.waiting().map(|fact| (fact, Tokens::ALL)).collect();
        let mut pending: Vec<_> = goals.iter().map(|&(fact, _)| self.facts.frame(fact)).collect();
        let mut seen = FixedBitSet::with_capacity(self.frames.len());
        while let Some(id) = pending.pop() {
            if seen.put(id.index()) {
                continue;
            }
            let frame = &self.frames[id];
            goals.extend(frame.callers.iter().map(|caller| (caller.fact, caller.shift.tokens)));
            pending.extend(frame.callers.iter().map(|caller| self.facts.frame(caller.fact)));
            if self.frames.is_shared(id) {
                let sources = &self.quotient().class(frame.states[0]).sources;
                pending.extend(sources.iter().map(|&(source, _)| Frames::shared(source)));
            }
        }
        self.conflicts_behind(goals, meter)
    }

    /// The phrases on the way to the meetings since the last call, for labels that are wanted.
    pub(in crate::methods::confine) fn take_guides(
        &mut self,
        is_wanted: impl Fn([Label; 2]) -> bool,
    ) -> Vec<([Label; 2], LoggedPhrase)> {
        let wanted = std::mem::take(&mut self.guides).into_iter().filter(|it| is_wanted(it.0));
        let phrase = |(labels, trail, tokens): ([Label; 2], _, _)| {
            let phrase = LoggedPhrase {
                nonterminal: self.quotient().left_side(labels[0]),
                symbols: self.trails.spell(trail, &self.branches)?,
                lookahead: self.branches.tokens.lowest(tokens)?,
            };
            Some((labels, phrase))
        };
        wanted.filter_map(phrase).collect()
    }

    fn conflicts_behind(
        &mut self,
        goals: Vec<(FactId, Tokens)>,
        meter: &mut Meter,
    ) -> Result<FixedBitSet, Exhausted> {
        if goals.is_empty() {
            return Ok(FixedBitSet::with_capacity(self.conflict_count));
        }
        meter.spend(cost::copy(goals.len()) + cost::scan(self.facts.len()))?;
        let (mut leading, pool) = (vec![Tokens::NONE; self.facts.len()], &mut self.branches.tokens);
        for (fact, tokens) in goals {
            pool.grow(&mut leading[fact.index()], tokens);
        }
        self.links.conflicts_behind(leading, self.conflict_count, pool, meter)
    }
}
