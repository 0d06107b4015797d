//! Finds the edit for one syntax error.
//!
//! An edit deletes some tokens at one place and inserts others, each at a cost of one. It *passes*
//! if the parser then takes a few more tokens. The cheapest that passes is often wrong, and causes
//! a second error soon after. So the search goes on to those that cost a little more, and keeps the
//! one after which the parser gets furthest.

use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::scout::{Exhausted, Scout, Stacks, Taken};
use crate::TokenKind;
use crate::input::Lexeme;
use crate::tables::TableData;
use crate::tuning::repair::{BACKING_UP, DEARER, HORIZON, LONGEST_SKIP, STRIDE, TO_PASS};

/// The reach of an edit after which no error is in sight.
const BEYOND: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(super) struct Edit {
    /// The position of the first token that it deletes, or that it inserts before.
    pub(super) position: usize,
    pub(super) deleted: usize,
    pub(super) inserted: Vec<TokenKind>,
}

/// A token that may be inserted. Of two edits that are equally good, the lower `oddness` wins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Insertable {
    pub(super) kind: TokenKind,
    pub(super) oddness: u8,
}

/// The oddness of an edit that only deletes.
pub(super) const DELETION: u8 = 2;

/// A string of inserted tokens, as one more than an earlier string.
#[derive(Clone, Copy)]
struct Insertion {
    position: usize,
    length: usize,
    stacks: Stacks,
    /// The index of the shorter string, and the last token.
    last: Option<(usize, Insertable)>,
}

/// The less the better: how far the parser gets, the cost, the distance from the error, the oddness.
type Score = (Reverse<usize>, usize, usize, u8);

pub(super) struct Search<'s> {
    tables: &'s TableData,
    scout: &'s mut Scout,
    /// The whole input, with its end.
    tokens: &'s [Lexeme],
    insertable: &'s [Insertable],
    /// The position of the token that was refused.
    error: usize,
    insertions: Vec<Insertion>,
    /// The place and the stacks of each of them.
    seen: BTreeSet<(usize, u64)>,
    /// How far some stacks get from a position. Most edits soon lead to the same stacks.
    reaches: BTreeMap<(usize, u64), usize>,
    /// With its insertion, and the number of tokens that it deletes.
    best: Option<(Score, usize, usize)>,
}

impl<'s> Search<'s> {
    pub(super) fn new(
        tables: &'s TableData,
        scout: &'s mut Scout,
        tokens: &'s [Lexeme],
        insertable: &'s [Insertable],
        error: usize,
    ) -> Self {
        let (insertions, seen, reaches) = Default::default();
        Self { tables, scout, tokens, insertable, error, insertions, seen, reaches, best: None }
    }

    /// `recent` has the stacks before each token since the last edit, up to the one refused.
    pub(super) fn run(mut self, recent: &[Stacks], budget: u64) -> Option<Edit> {
        let (mark, start) = (self.scout.mark(), self.scout.steps);
        self.scout.limit = start.saturating_add(budget / 2);
        if self.by_cost(recent).is_err() && self.best.is_none() {
            self.scout.limit = start.saturating_add(budget);
            _ = self.by_height(*recent.last()?);
        }
        self.scout.rewind(mark);
        let (_, index, deleted) = self.best?;
        let mut inserted = Vec::from_iter(self.string(index).map(|token| token.kind));
        inserted.reverse();
        Some(Edit { position: self.insertions[index].position, deleted, inserted })
    }

    /// Tries every edit at the error, the cheapest first, and those of one token before it.
    fn by_cost(&mut self, recent: &[Stacks]) -> Result<(), Exhausted> {
        let places = (0..=self.error).rev().zip(recent.iter().rev()).take(1 + BACKING_UP);
        let roots = Vec::from_iter(places.map(|(position, &stacks)| self.root(position, stacks)));
        // The strings that can be inserted at the error, by their length.
        let mut layers = vec![vec![roots[0]]];
        let mut earlier = Vec::new();
        let mut last_cost = usize::MAX;
        for cost in 1.. {
            for (length, layer) in layers.iter().enumerate() {
                layer.iter().try_for_each(|&index| self.judge(index, cost - length))?;
            }
            if cost == 2 && !self.is_settled() {
                earlier.iter().try_for_each(|&index| self.judge(index, 1))?;
            }
            let mut longer = Vec::new();
            for &index in layers.get(cost - 1).into_iter().flatten() {
                longer.extend(self.extend(index)?);
            }
            layers.push(longer);
            for &root in roots[1..].iter().filter(|_| cost == 1) {
                if !self.is_settled() {
                    self.judge(root, 1)?;
                    earlier.extend(self.extend(root)?);
                }
            }
            if self.best.is_some() {
                last_cost = last_cost.min(cost + DEARER);
            }
            layers.pop_if(|longest| longest.is_empty());
            let is_spent = cost > self.tokens.len() - self.error + layers.len();
            if self.is_settled() || cost >= last_cost || is_spent {
                break;
            }
        }
        Ok(())
    }

    /// For a mistake of many tokens: skips them, or closes what is open by the strings that leave
    /// the lowest stacks. The first edit that passes will do.
    fn by_height(&mut self, stacks: Stacks) -> Result<(), Exhausted> {
        self.seen.clear();
        self.reaches.clear();
        let (root, rest) = (self.root(self.error, stacks), self.tokens.len() - 1 - self.error);
        let mut pending = BinaryHeap::from([Reverse((0, root))]);
        while let Some(Reverse((_, index))) = pending.pop() {
            let most = if index == root { rest } else { rest.min(LONGEST_SKIP) };
            for deleted in (0..=most).chain([rest]) {
                self.judge(index, deleted)?;
                if self.best.is_some() {
                    return Ok(());
                }
            }
            for longer in self.extend(index)? {
                let Insertion { stacks, length, .. } = self.insertions[longer];
                pending.push(Reverse((2 * self.scout.height(stacks) + length, longer)));
            }
        }
        Ok(())
    }

    fn is_settled(&self) -> bool {
        self.best.is_some_and(|((Reverse(reach), ..), ..)| reach == BEYOND)
    }

    /// Adds the empty string at a position.
    fn root(&mut self, position: usize, stacks: Stacks) -> usize {
        self.insertions.push(Insertion { position, length: 0, stacks, last: None });
        self.insertions.len() - 1
    }

    /// Adds and judges the strings with one more token, and gives their indices.
    fn extend(&mut self, index: usize) -> Result<Range<usize>, Exhausted> {
        let (shorter, first) = (self.insertions[index], self.insertions.len());
        for &token in self.insertable {
            let mark = self.scout.mark();
            let taken = self.scout.take(self.tables, shorter.stacks, token.kind, None)?;
            let Taken::Shifted(stacks) = taken else { continue };
            if self.seen.insert((shorter.position, self.scout.print(stacks))) {
                let (length, last) = (shorter.length + 1, Some((index, token)));
                self.insertions.push(Insertion { length, stacks, last, ..shorter });
                self.judge(self.insertions.len() - 1, 0)?;
            } else {
                self.scout.rewind(mark);
            }
        }
        Ok(first..self.insertions.len())
    }

    /// The tokens of an insertion, the last first.
    fn string(&self, index: usize) -> impl Iterator<Item = Insertable> {
        let last = |index: usize| self.insertions[index].last;
        core::iter::successors(last(index), move |&(index, _)| last(index)).map(|(_, token)| token)
    }

    /// Keeps an insertion with some deletions, if that is the best edit yet.
    fn judge(&mut self, index: usize, deleted: usize) -> Result<(), Exhausted> {
        let Insertion { position, length, stacks, .. } = self.insertions[index];
        let resumed = position + deleted;
        if resumed >= self.tokens.len() {
            return Ok(());
        }
        let reach = self.reach(stacks, resumed);
        if reach >= resumed.max(self.error) + TO_PASS {
            let oddness = self.string(index).map(|token| token.oddness).max().unwrap_or(DELETION);
            let score = (Reverse(reach), length + deleted, self.error - position, oddness);
            if self.best.is_none_or(|(best, ..)| score < best) {
                self.best = Some((score, index, deleted));
            }
        }
        if self.scout.steps > self.scout.limit { Err(Exhausted) } else { Ok(()) }
    }

    /// The position of the first token from `start` on that some stacks refuse, or at which the
    /// steps run out.
    fn reach(&mut self, mut stacks: Stacks, start: usize) -> usize {
        let (mark, mut passed, mut reach) = (self.scout.mark(), Vec::new(), BEYOND);
        for position in start..(self.error + HORIZON).max(start + TO_PASS) {
            match self.scout.take(self.tables, stacks, self.tokens[position].kind, None) {
                Ok(Taken::Shifted(next)) => stacks = next,
                Ok(Taken::Accepted) => break,
                Ok(Taken::Refused) | Err(Exhausted) => {
                    reach = position;
                    break;
                }
            }
            if position < start + STRIDE || position % STRIDE == 0 {
                let key = (position, self.scout.print(stacks));
                if let Some(&known) = self.reaches.get(&key) {
                    reach = known;
                    break;
                }
                passed.push(key);
            }
        }
        self.scout.rewind(mark);
        self.reaches.extend(passed.into_iter().map(|key| (key, reach)));
        reach
    }
}
