//! Skips chains of unit rules, by a cache of moves.
//!
//! A unit reduction pops one symbol and pushes one, so a whole chain of them depends only on the
//! state below, the symbol and the lookahead. A table of all such triples would be huge, but an
//! input uses few. One look-up here stands for a goto, a chain of any length and the next action.

use alloc::vec;
use alloc::vec::Vec;

use crate::tables::{Cell, RuleData};
use crate::{NonterminalId, RuleId, StateId, Tables, TokenKind, tuning};

/// Tables with this many states or nonterminals are not cached, since a slot is too small.
const TOO_MANY: usize = 1 << 14;

/// A symbol on the stack and the state below it: all of a key but the lookahead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Context {
    pub(crate) below: StateId,
    /// Twice the state after the symbol, or twice its nonterminal plus one.
    symbol: u32,
}

impl Context {
    /// A state that lies on `below`.
    #[inline(always)]
    pub(crate) fn of_state(below: StateId, state: StateId) -> Self {
        Self { below, symbol: (state.index() as u32) << 1 }
    }

    /// A phrase that starts in the state `below`.
    #[inline(always)]
    pub(crate) fn of_phrase(below: StateId, phrase: NonterminalId) -> Self {
        Self { below, symbol: (phrase.index() as u32) << 1 | 1 }
    }

    #[inline(always)]
    fn tag(self) -> Tag {
        Tag((self.below.index() as u32) << 15 ^ self.symbol)
    }
}

/// Names a row of slots, one for each token. Rows overlap, and wrap around. A context has two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Tag(u32);

impl Tag {
    const VACANT: Self = Self(u32::MAX);
    const SECOND: u32 = 1 << 30;

    fn first(self) -> Self {
        Self(self.0 & !Self::SECOND)
    }

    fn second(self) -> Self {
        Self(self.0 | Self::SECOND)
    }

    #[inline(always)]
    fn row(self) -> usize {
        tuning::move_row(self.0)
    }
}

/// The state at the top of a chain, which may be empty, and what that state does on the lookahead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) state: StateId,
    pub(crate) cell: Cell,
}

/// Its token follows from its place in the row. Waiting for these is much of a parse's time, so
/// they are small.
#[derive(Clone, Copy, Debug)]
#[repr(align(8))]
struct Slot {
    tag: Tag,
    state: u16,
    cell: u16,
}

const VACANT: Slot = Slot { tag: Tag::VACANT, state: 0, cell: 0 };

/// The first move to come keeps a slot of its first row, since common moves come early. A later
/// one goes to its second row.
#[derive(Debug)]
pub(crate) struct Moves {
    tables: Tables,
    /// Whether a rule has no action to run.
    is_silent: fn(RuleId) -> bool,
    /// Their number is zero, or a power of two and at least that of the tokens.
    slots: Vec<Slot>,
    /// How many moves have been worked out.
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

    /// The move from the top of a stack.
    #[inline(always)]
    pub(crate) fn get(&mut self, context: Context, token: TokenKind) -> Move {
        self.find(context.tag(), token).unwrap_or_else(|| self.look_further(context, token))
    }

    #[inline(always)]
    fn index(&self, tag: Tag, token: usize) -> usize {
        (tag.row() + token) & self.slots.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn find(&self, tag: Tag, token: TokenKind) -> Option<Move> {
        let slot = self.slots.get(self.index(tag, token.index())).filter(|it| it.tag == tag)?;
        Some(Move { state: StateId::new(slot.state.into()), cell: Cell::widen(slot.cell) })
    }

    #[cold]
    fn look_further(&mut self, context: Context, token: TokenKind) -> Move {
        if let Some(found) = self.find(context.tag().second(), token) {
            return found;
        }
        let found = self.work_out(context, token);
        self.misses += 1;
        if self.misses > self.slots.len() / tuning::SLOTS_PER_MISS {
            self.grow();
        }
        if let Some(cell) = found.cell.narrow().filter(|_| !self.slots.is_empty()) {
            let state = found.state.index() as u16;
            self.store(Slot { tag: context.tag(), state, cell }, token.index());
        }
        found
    }

    fn work_out(&self, Context { below, symbol }: Context, token: TokenKind) -> Move {
        let (rows, index) = (self.tables.data().rows(), symbol as usize >> 1);
        let mut state = match symbol & 1 {
            0 => StateId::new(index),
            _ => rows.goto(below, NonterminalId::new(index)),
        };
        let mut cell = rows.cell(state, token);
        while let Some(rule) = cell.reduction().filter(|&rule| self.skips(rule)) {
            state = rows.goto(below, rows.shape(rule).0);
            cell = rows.cell(state, token);
        }
        Move { state, cell }
    }

    fn store(&mut self, slot: Slot, token: usize) {
        let is_free = self.slots[self.index(slot.tag.first(), token)].tag == Tag::VACANT;
        let tag = if is_free { slot.tag.first() } else { slot.tag.second() };
        let index = self.index(tag, token);
        self.slots[index] = Slot { tag, ..slot };
    }

    fn grow(&mut self) {
        let data = self.tables.data();
        let length = tuning::move_slots(self.slots.len(), data.states.len())
            .max((data.token_count as usize).next_power_of_two());
        let largest = data.states.len().max(data.nonterminal_count as usize);
        if largest >= TOO_MANY || length <= self.slots.len() {
            return;
        }
        let old = core::mem::replace(&mut self.slots, vec![VACANT; length]);
        for row in [Tag::first, Tag::second] {
            for (index, &slot) in old.iter().enumerate() {
                if slot.tag != Tag::VACANT && slot.tag == row(slot.tag) {
                    self.store(slot, index.wrapping_sub(slot.tag.row()) % old.len());
                }
            }
        }
    }
}
