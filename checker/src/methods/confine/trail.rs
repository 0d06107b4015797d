//! How each fact was reached. The way to a meeting spells a phrase, which is often a true witness.

use onetree_runtime::{Symbol, index_type};

use super::branch::Branches;
use super::quotient::ClassId;
use crate::tuning::confine::LONGEST_GUIDE;
use crate::util::pool::Tokens;

index_type! {
    /// A trail in some [`Trails`].
    pub(super) struct TrailId
}

/// The symbols that two runs have read since the states of their frame.
#[derive(Clone, Copy, Debug)]
pub(super) enum Trail {
    Empty,
    /// Those of another trail.
    Same(TrailId),
    /// A symbol that both had on their stacks, and then another trail.
    Under(Symbol, TrailId),
    /// A caller's trail, the tokens if it shifted one of some, and the trail of an exit.
    Call(TrailId, Option<Tokens>, TrailId),
    /// The rest of a rule: a state, and a place among its completions.
    Completion(ClassId, u32),
}

#[derive(Default)]
pub(super) struct Trails(Vec<Trail>);

impl Trails {
    pub(super) fn add(&mut self, trail: Trail) -> TrailId {
        if let Trail::Same(id) = trail {
            return id;
        }
        self.0.push(trail);
        TrailId::new(self.0.len() - 1)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Trail>() * self.0.capacity()
    }

    /// The symbols of a trail, unless they are too many.
    pub(super) fn spell(&self, id: TrailId, branches: &Branches) -> Option<Vec<Symbol>> {
        let Branches { quotient, tokens: pool, .. } = branches;
        let mut symbols = vec![];
        let mut pending = vec![Trail::Same(id)];
        while let Some(trail) = pending.pop() {
            if symbols.len() + pending.len() > LONGEST_GUIDE {
                return None;
            }
            match trail {
                Trail::Empty => {}
                Trail::Same(id) => pending.push(self.0[id.index()]),
                Trail::Under(symbol, rest) => {
                    symbols.push(symbol);
                    pending.push(Trail::Same(rest));
                }
                Trail::Call(caller, tokens, exit) => {
                    let token = tokens.and_then(|tokens| pool.lowest(tokens));
                    let rest =
                        token.map_or(Trail::Same(exit), |it| Trail::Under(Symbol::Token(it), exit));
                    pending.extend([rest, Trail::Same(caller)]);
                }
                Trail::Completion(state, place) => {
                    if let Some((symbol, next, place)) =
                        quotient.class(state).completions[place as usize].by
                    {
                        symbols.push(symbol);
                        pending.push(Trail::Completion(next, place as u32));
                    }
                }
            }
        }
        Some(symbols)
    }
}
