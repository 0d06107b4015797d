//! The NU test on positions that know more than an item: `item:K` and `prefix:M`.
//!
//! The equivalences are from Schmitz's 2007 paper. The automata grow exponentially with K and M.

mod lookahead;
mod prefix;

use std::collections::BTreeSet;

use onetree_runtime::TokenKind;

use self::lookahead::Lookahead;
use self::prefix::Prefix;
use super::walk::Moves;
use super::{Suspects, Tester};
use crate::Precision;
use crate::grammar::items::forks::{self, Rivals};
use crate::grammar::items::positions::{Failure, Followers, PositionId, Positions, Role};
use crate::tuning::cost;
use crate::util::collections::Worklist;
use crate::util::meter::{Exhausted, Meter};

impl Tester<'_> {
    /// Runs the NU test at any precision. If the budget runs out, `suspects` holds those found so far.
    pub(crate) fn run_noncanonical(
        &self,
        precision: Precision,
        suspects: &mut Suspects,
        meter: &mut Meter,
    ) -> Result<(), Failure> {
        let items =
            |meter: &mut _| Positions::new(self.grammar, self.refined, Followers::Any, meter);
        let (positions, conflicts) = match precision {
            Precision::Item(length) => {
                // Parses that agree on the next token can part only at a conflict of the tables.
                let conflicts = (length > 0).then_some(self.conflicts.as_slice());
                if conflicts.is_some_and(<[_]>::is_empty) {
                    return Ok(());
                }
                let items = items(meter)?;
                (items.unfold(&mut Lookahead::new(&items, length, meter)?, meter)?, conflicts)
            }
            Precision::Prefix(length) => {
                let items = items(meter)?;
                (items.unfold(&mut Prefix::new(&items, length, meter)?, meter)?, None)
            }
            _ => return Ok(self.run(super::Test::Noncanonical, precision, suspects, meter)?),
        };
        let tables = (self.grammar, self.automaton);
        let forks = forks::find(tables, &positions, conflicts, Rivals::Kernel, meter)?;
        let mut walk = self.walk(&positions, &forks.list, Moves::Noncanonical);
        let finished = walk.finish(meter);
        suspects.append(&mut walk.meetings);
        Ok(finished?)
    }
}

/// Sorts strings of tokens into finitely many classes, by their beginnings. Class 0 is the empty
/// string's.
trait Classes {
    fn of(&mut self, token: TokenKind) -> u32;

    /// Whether nothing that follows can change a class.
    fn is_full(&self, class: u32) -> bool;

    fn join(&mut self, head: u32, tail: u32) -> u32;

    /// The steps that [`Self::join`] takes.
    fn cost(&self) -> usize;

    /// The classes of one string after another, sorted.
    fn product(
        &mut self,
        heads: &[u32],
        tails: &[u32],
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Exhausted> {
        let mut all = vec![];
        for &head in heads {
            let tails = if self.is_full(head) { &tails[..tails.len().min(1)] } else { tails };
            meter.spend(1 + self.cost() * tails.len())?;
            all.extend(tails.iter().map(|&tail| self.join(head, tail)));
        }
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }
}

/// The classes of each context's phrases.
struct Phrases(Vec<Vec<u32>>);

impl Phrases {
    fn new(
        positions: &Positions,
        classes: &mut impl Classes,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut this = Self(vec![vec![]; positions.contexts.len()]);
        let mut stale = Worklist::full(positions.contexts.len());
        while let Some(index) = stale.pop() {
            let context = &positions.contexts[index];
            let mut all = BTreeSet::new();
            for &start in &context.starts {
                let mut heads = vec![0];
                for at in positions.onward(start) {
                    let tails = this.after(positions, at, classes);
                    heads = classes.product(&heads, &tails, meter)?;
                }
                meter.spend(cost::ALLOCATION + heads.len())?;
                all.extend(heads);
            }
            if all.len() > this.0[index].len() {
                this.0[index] = all.into_iter().collect();
                stale.extend(context.returns.iter().map(|&id| positions.at(id).context.index()));
            }
        }
        Ok(this)
    }

    /// The classes of the symbol after a position, sorted. The end of the input is no token.
    fn after(&self, positions: &Positions, at: PositionId, classes: &mut impl Classes) -> Vec<u32> {
        match positions.at(at).role {
            Role::Child(child) => self.0[child.index()].clone(),
            Role::Token(token) if token != TokenKind::END => vec![classes.of(token)],
            _ => vec![0],
        }
    }
}
