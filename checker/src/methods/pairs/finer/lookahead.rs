//! `item:K`: a position knows the K tokens after its rule, as its frame, and the K after its dot.
//!
//! The paper's equation 15 keeps only the first of these, and so fails even some LALR(1) grammars.

use std::rc::Rc;

use hashbrown::HashMap;
use onetree_runtime::TokenKind;

use super::{Classes, Phrases};
use crate::grammar::items::positions::{Failure, Mark, Marking, PositionId, Positions};
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};

/// Strings cut to a length. A shorter one is whole.
struct Strings {
    length: usize,
    all: Interner<Vec<TokenKind>>,
}

impl Classes for Strings {
    fn of(&mut self, token: TokenKind) -> u32 {
        self.all.intern(vec![token; self.length.min(1)])
    }

    fn is_full(&self, class: u32) -> bool {
        self.all[class].len() == self.length
    }

    fn join(&mut self, head: u32, tail: u32) -> u32 {
        let joined = self.all[head].iter().chain(&self.all[tail]).take(self.length);
        self.all.intern(joined.copied().collect())
    }

    fn cost(&self) -> usize {
        cost::ENTRY + cost::scan(self.length)
    }
}

pub(super) struct Lookahead<'a> {
    positions: &'a Positions,
    strings: Strings,
    phrases: Phrases,
    /// For a position and a frame, the strings that can come next.
    rests: HashMap<(PositionId, u32), Rc<[u32]>>,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(
        positions: &'a Positions,
        length: u8,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut strings = Strings { length: length.into(), all: Interner::default() };
        strings.all.intern(vec![]);
        let phrases = Phrases::new(positions, &mut strings, meter)?;
        Ok(Self { positions, strings, phrases, rests: HashMap::new() })
    }

    fn rest(
        &mut self,
        from: PositionId,
        frame: u32,
        meter: &mut Meter,
    ) -> Result<Rc<[u32]>, Exhausted> {
        if let Some(known) = self.rests.get(&(from, frame)) {
            return Ok(known.clone());
        }
        let mut rest: Rc<[u32]> = Rc::new([frame]);
        for at in Vec::from_iter(self.positions.onward(from)).into_iter().rev() {
            meter.spend(cost::ALLOCATION)?;
            let heads = self.phrases.after(self.positions, at, &mut self.strings);
            let mut all = self.strings.product(&heads, &rest, meter)?;
            // Precedence forbids some tokens after a rule.
            all.retain(|&string| {
                let first = self.strings.all[string].first().unwrap_or(&TokenKind::END);
                self.strings.length == 0 || self.positions.next(at)[first.index()]
            });
            rest = all.into();
            self.rests.insert((at, frame), rest.clone());
        }
        Ok(rest)
    }
}

impl Marking for Lookahead<'_> {
    fn at_root(&mut self, root: PositionId, meter: &mut Meter) -> Result<Vec<u32>, Exhausted> {
        Ok(self.rest(root, 0, meter)?.to_vec())
    }

    fn over(
        &mut self,
        at: PositionId,
        mark: Mark,
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Exhausted> {
        let tails = self.rest(at.advanced(), mark.frame, meter)?;
        let heads = self.phrases.after(self.positions, at, &mut self.strings);
        let Strings { length, all } = &self.strings;
        let next = &all[mark.input];
        // What is left of the next tokens after each phrase that they can begin with.
        let remainders: Vec<_> = (0..=next.len())
            .filter(|&cut| {
                all.find(&next[..cut].to_vec()).is_some_and(|id| heads.binary_search(&id).is_ok())
            })
            .map(|cut| (&next[cut..], length - cut))
            .collect();
        let tests = cost::test(heads.len() + remainders.len() * tails.len());
        meter.spend(self.strings.cost() * (next.len() + 1) + tests)?;
        let fits = |tail: &[TokenKind]| {
            remainders.iter().any(|&(left, room)| *left == tail[..room.min(tail.len())])
        };
        Ok(tails.iter().copied().filter(|&tail| fits(&all[tail])).collect())
    }

    fn inside(&mut self, _: PositionId, _: Mark, after: u32) -> Result<u32, Failure> {
        Ok(after)
    }

    fn fits(
        &mut self,
        start: PositionId,
        mark: Mark,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        Ok(self.rest(start, mark.frame, meter)?.binary_search(&mark.input).is_ok())
    }
}
