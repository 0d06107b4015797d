//! Looking up actions and gotos.
//!
//! A small grammar has one dense array. A large one is packed by row displacement: every state has
//! a default action, which the cells of its row override. In both, a default reduction may run on a
//! token that turns out to be wrong, but it never lets that token be shifted.

use alloc::borrow::Cow;

use super::TableData;
use crate::{NonterminalId, RuleId, StateId, TokenKind};

/// What a cell of the tables asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Shift the token and go to a state.
    Shift(StateId),
    /// Reduce a rule.
    Reduce(RuleId),
    /// Take every action of the list at this offset in `forks`, on the graph-structured stack.
    Fork(u32),
    /// The input is a sentence.
    Accept,
    /// The token is wrong.
    Error,
}

impl Action {
    /// The action as it is stored.
    pub const fn encode(self) -> u32 {
        match self {
            Self::Shift(state) => (state.index() as u32) << 2,
            Self::Reduce(rule) => (rule.index() as u32) << 2 | 1,
            Self::Fork(offset) => offset << 2 | 2,
            Self::Error => 3,
            Self::Accept => 7,
        }
    }

    #[inline(always)]
    pub(crate) const fn decode(bits: u32) -> Self {
        match bits & 3 {
            0 => Self::Shift(StateId::new(bits as usize >> 2)),
            1 => Self::Reduce(RuleId::new(bits as usize >> 2)),
            2 => Self::Fork(bits >> 2),
            _ if bits == 3 => Self::Error,
            _ => Self::Accept,
        }
    }
}

/// An action as it is stored. The plain loop tests its bits, since decoding compiles to an indirect
/// jump, which processors predict worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell(u32);

impl Cell {
    pub(crate) const ERROR: Self = Self(Action::Error.encode());

    /// Its bits, if there are only 16.
    pub(crate) fn narrow(self) -> Option<u16> {
        self.0.try_into().ok()
    }

    #[inline(always)]
    pub(crate) fn widen(bits: u16) -> Self {
        Self(bits.into())
    }

    #[inline(always)]
    pub(crate) fn action(self) -> Action {
        Action::decode(self.0)
    }

    #[inline(always)]
    pub(crate) fn shift(self) -> Option<StateId> {
        (self.0 & 3 == 0).then_some(StateId::new(self.0 as usize >> 2))
    }

    #[inline(always)]
    pub(crate) fn reduction(self) -> Option<RuleId> {
        (self.0 & 3 == 1).then_some(RuleId::new(self.0 as usize >> 2))
    }

    #[inline(always)]
    pub(crate) fn is_fork(self) -> bool {
        self.0 & 3 == 2
    }
}

/// The arrays that every step reads, borrowed once. In a generated parser they are constants.
#[derive(Clone, Copy)]
pub struct Rows<'t> {
    states: &'t [[u32; 4]],
    dense: &'t [u16],
    row_bits: u32,
    token_count: usize,
    actions: &'t [[u32; 2]],
    gotos: &'t [u32],
    shapes: &'t [[u32; 2]],
}

#[expect(clippy::ptr_arg, reason = "a constant cannot dereference a `Cow`")]
const fn slice<'t, T: Clone>(array: &'t Cow<'static, [T]>) -> &'t [T] {
    match array {
        Cow::Borrowed(slice) => slice,
        Cow::Owned(vector) => vector.as_slice(),
    }
}

impl TableData {
    /// The arrays that every step reads.
    #[inline(always)]
    pub const fn rows(&self) -> Rows<'_> {
        Rows {
            states: slice(&self.states),
            dense: slice(&self.dense),
            row_bits: self.row_bits,
            token_count: self.token_count as usize,
            actions: slice(&self.actions),
            gotos: slice(&self.gotos),
            shapes: slice(&self.shapes),
        }
    }
}

impl Rows<'_> {
    #[inline(always)]
    pub(crate) fn action(&self, state: StateId, token: TokenKind) -> Action {
        self.cell(state, token).action()
    }

    #[inline(always)]
    pub(crate) fn cell(&self, state: StateId, token: TokenKind) -> Cell {
        if !self.dense.is_empty() {
            return Cell(self.dense[(state.index() << self.row_bits) + token.index()].into());
        }
        let [row, _, default, _] = self.states[state.index()];
        let cell = self.actions.get(row as usize + token.index());
        let [owner, action] = cell.copied().unwrap_or([0, default]);
        let is_own = owner as usize == token.index();
        Cell(core::hint::select_unpredictable(is_own, action, default))
    }

    #[inline(always)]
    pub(crate) fn goto(&self, state: StateId, nonterminal: NonterminalId) -> StateId {
        StateId::new(if self.dense.is_empty() {
            self.gotos[self.states[state.index()][1] as usize + nonterminal.index()] as usize
        } else {
            self.dense[(state.index() << self.row_bits) + self.token_count + nonterminal.index()]
                .into()
        })
    }

    /// The rule that a state reduces on every token, if there is one.
    pub(crate) fn only_reduction(&self, state: StateId) -> Option<RuleId> {
        let [row, _, default, _] = self.states[state.index()];
        match Action::decode(default) {
            Action::Reduce(rule) if row == 0 => Some(rule),
            _ => None,
        }
    }

    /// A rule's left side and length.
    #[inline(always)]
    pub(crate) fn shape(&self, rule: RuleId) -> (NonterminalId, usize) {
        let [lhs, length] = self.shapes[rule.index()];
        (NonterminalId::new(lhs as usize), length as usize)
    }
}
