//! LR automata, as Bison builds them.
//!
//! State 0 is the initial state. Transitions and lookaheads are those that precedence leaves; what
//! it took away is listed beside them.

use onetree_runtime::{RuleId, StateId, Symbol, TokenKind};

use crate::TokenSet;

/// An LR automaton, with the conflicts that precedence leaves.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) states: Vec<State>,
}

/// A rule with a position in its right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The rule.
    pub rule: RuleId,
    /// How many symbols stand before the dot.
    pub dot: u32,
}

/// One state and its actions.
#[derive(Clone, Debug)]
pub struct State {
    /// The items that are not predictions, sorted.
    pub kernel: Vec<Item>,
    /// Shifts, then gotos, sorted by symbol.
    pub transitions: Vec<(Symbol, StateId)>,
    /// Every finished rule but `$accept`'s, sorted.
    pub reductions: Vec<Reduction>,
    /// The actions that were taken away.
    pub removals: Vec<Removal>,
}

/// A finished rule.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// The rule.
    pub rule: RuleId,
    /// The tokens on which it is reduced. It is exact even in a state with nothing else to do.
    pub lookahead: TokenSet,
}

/// What a parser can do on a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Move {
    /// Shift it.
    Shift,
    /// Reduce a rule.
    Reduce(RuleId),
}

/// An action that the tables lack, though the grammar calls for it.
#[derive(Clone, Copy, Debug)]
pub struct Removal {
    /// The lookahead.
    pub token: TokenKind,
    /// The action that is gone.
    pub removed: Move,
    /// The action that it was compared with.
    pub rival: Move,
    /// Why it is gone.
    pub cause: Cause,
}

/// Why an action was taken away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A higher level, `%left` or `%right`.
    Precedence,
    /// `%nonassoc`, which leaves no action on the token.
    Nonassoc,
    /// A deterministic yacc's defaults: shift, else the earlier rule.
    YaccDefault,
}

impl Automaton {
    /// Every state, by index.
    #[doc(hidden)]
    pub fn states(&self) -> &[State] {
        &self.states
    }
}

impl State {
    /// The state after a symbol.
    pub fn target(&self, symbol: Symbol) -> Option<StateId> {
        let found = self.transitions.binary_search_by_key(&symbol, |&(on, _)| on);
        found.ok().map(|position| self.transitions[position].1)
    }
}
