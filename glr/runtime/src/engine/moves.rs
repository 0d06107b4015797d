//! Skips chains of unit rules, by a cache of moves.
//!
//! A unit reduction pops one symbol and pushes one, so a whole chain of them depends only on the
//! state below, the symbol and the lookahead. A table of all such triples would be huge, but an
//! input uses few. One look-up here stands for a goto, a chain of any length and the next action.

use alloc::vec::Vec;

use crate::stack::Cursor;
use crate::tables::{Cell, RuleData};
use crate::{NonterminalId, RuleId, StateId, Tables, TokenKind, tuning};

/// The state at the top of a chain, which may be empty, and what that state does on the lookahead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) state: StateId,
    pub(crate) cell: Cell,
}

impl Move {
    /// Makes its state that of the top of the stack, and gives its action.
    #[inline(always)]
    pub(crate) fn enter(self, top: &mut Cursor) -> Cell {
        top.state = self.state;
        self.cell
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
struct Slot {
    key: u64,
    found: Move,
}

const VACANT: Slot =
    Slot { key: u64::MAX, found: Move { state: StateId::new(0), cell: Cell::ERROR } };

/// A key holds the lookahead, then the symbol or the state after it, then the state below.
const TOKEN_BITS: u32 = 17;
const STATE_BITS: u32 = 22;

/// Each key has one slot, which the last to come holds.
#[derive(Debug)]
pub(crate) struct Moves {
    tables: Tables,
    /// Whether a rule has no action to run.
    is_silent: fn(RuleId) -> bool,
    /// Their number is a power of two, or zero.
    slots: Vec<Slot>,
    /// The look-ups that have failed since `slots` last grew.
    misses: usize,
}

impl Moves {
    pub(crate) fn new(tables: &Tables, is_silent: fn(RuleId) -> bool) -> Self {
        Self { tables: tables.clone(), is_silent, slots: Vec::new(), misses: 0 }
    }

    /// Whether chains pass through a rule.
    #[inline]
    pub(crate) fn skips(&self, rule: RuleId) -> bool {
        self.tables.data().has_flag(rule, RuleData::CHAINED) && (self.is_silent)(rule)
    }

    /// The move from `state`, which lies on `below`.
    #[inline(always)]
    pub(crate) fn after_state(&mut self, below: StateId, state: StateId, token: TokenKind) -> Move {
        let key = key(below, state.index() << 1, token);
        self.get(key).unwrap_or_else(|| self.work_out(key, below, Ok(state), token))
    }

    /// The move after a phrase that starts in the state `below`.
    #[inline(always)]
    pub(crate) fn after_phrase(
        &mut self,
        below: StateId,
        phrase: NonterminalId,
        token: TokenKind,
    ) -> Move {
        let key = key(below, phrase.index() << 1 | 1, token);
        self.get(key).unwrap_or_else(|| self.work_out(key, below, Err(phrase), token))
    }

    #[inline(always)]
    fn index(&self, key: u64) -> usize {
        tuning::hash(key) & self.slots.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn get(&self, key: u64) -> Option<Move> {
        self.slots.get(self.index(key)).filter(|slot| slot.key == key).map(|slot| slot.found)
    }

    #[cold]
    fn work_out(
        &mut self,
        key: u64,
        below: StateId,
        start: Result<StateId, NonterminalId>,
        token: TokenKind,
    ) -> Move {
        let rows = self.tables.data().rows();
        let mut state = start.unwrap_or_else(|phrase| rows.goto(below, phrase));
        let mut cell = rows.cell(state, token);
        while let Some(rule) = cell.reduction().filter(|&rule| self.skips(rule)) {
            state = rows.goto(below, rows.shape(rule).0);
            cell = rows.cell(state, token);
        }
        let found = Move { state, cell };
        self.misses += 1;
        if self.misses > self.slots.len() / tuning::SLOTS_PER_MISS {
            self.grow();
        }
        self.store(Slot { key, found });
        found
    }

    fn store(&mut self, slot: Slot) {
        let index = self.index(slot.key);
        if let Some(place) = self.slots.get_mut(index) {
            *place = slot;
        }
    }

    fn grow(&mut self) {
        let data = self.tables.data();
        let largest = data.states.len().max(data.nonterminal_count as usize);
        let keys_fit = largest < 1 << STATE_BITS && data.token_count < 1 << TOKEN_BITS;
        let length = tuning::move_slots(self.slots.len(), data.states.len());
        self.misses = 0;
        if keys_fit && length > self.slots.len() {
            let old = core::mem::replace(&mut self.slots, alloc::vec![VACANT; length]);
            old.into_iter().filter(|slot| slot.key != VACANT.key).for_each(|slot| self.store(slot));
        }
    }
}

#[inline(always)]
fn key(below: StateId, symbol: usize, token: TokenKind) -> u64 {
    (below.index() as u64) << (TOKEN_BITS + STATE_BITS + 1)
        | (symbol as u64) << TOKEN_BITS
        | token.index() as u64
}
