//! LR automata, as Bison builds them.
//!
//! State 0 is the initial state. Transitions and lookaheads are those that `%not-before` and
//! precedence leave; what they took away is listed beside them.
//!
//! The lookaheads are from DeRemer and Pennello, *Efficient Computation of LALR(1) Look-Ahead Sets*
//! (1982), and IELR(1) is from Denny and Malloy, *The IELR(1) Algorithm for Generating Minimal
//! LR(1) Parser Tables for Non-LR(1) Grammars with Conflict Resolution* (2010).

mod conflicts;
mod digraph;
mod lalr;
mod limit;
mod lr0;
mod precedence;
mod split;

pub use conflicts::{Conflict, ConflictCounts};
use onetree_runtime::{RuleId, StateId, Symbol, TokenKind};

use self::limit::SizeLimit;
use crate::cancel::Cancel;
use crate::grammar::{Grammar, LrType};
use crate::{Diagnostic, TokenSet};

/// An LR automaton, with the conflicts that precedence leaves.
#[derive(Clone, Debug)]
pub struct Automaton {
    states: Vec<State>,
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
    /// The action that it was compared with; for `%not-before`, which compares none, itself.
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
    /// The `%not-before` of the rule.
    NotBefore,
}

impl Automaton {
    /// The default limit on the number of states.
    pub const MAX_STATES: usize = 200_000;

    /// Builds the automaton that the grammar's `lr.type` asks for.
    pub fn new(grammar: &Grammar) -> Result<Self, Diagnostic> {
        Self::build(grammar, grammar.settings().lr_type, Self::MAX_STATES)
    }

    /// Builds an automaton of a given type and at most `max_states` states.
    pub fn build(
        grammar: &Grammar,
        lr_type: LrType,
        max_states: usize,
    ) -> Result<Self, Diagnostic> {
        Self::build_until(grammar, lr_type, max_states, Cancel::default())
    }

    /// Like [`Self::build`], but it fails soon after it is cancelled.
    pub fn build_until(
        grammar: &Grammar,
        lr_type: LrType,
        max_states: usize,
        cancel: Cancel,
    ) -> Result<Self, Diagnostic> {
        let limit = SizeLimit::new(grammar, lr_type, max_states, cancel);
        let mut automaton = Self::within(grammar, lr_type, limit)?;
        for state in &mut automaton.states {
            precedence::forbid_followers(grammar, state);
            precedence::settle(grammar, state);
        }
        if !grammar.settings().keep_unreachable_states {
            precedence::drop_unreachable(&mut automaton.states);
        }
        debug_assert!(automaton.states.iter().all(State::is_sorted));
        Ok(automaton)
    }

    /// Like [`Self::build`], but with every action that the rules call for. Precedence and
    /// `%not-before` still decide which states IELR(1) splits.
    pub fn without_precedence(
        grammar: &Grammar,
        lr_type: LrType,
        max_states: usize,
    ) -> Result<Self, Diagnostic> {
        Self::within(
            grammar,
            lr_type,
            SizeLimit::new(grammar, lr_type, max_states, Cancel::default()),
        )
    }

    fn within(
        grammar: &Grammar,
        lr_type: LrType,
        mut limit: SizeLimit,
    ) -> Result<Self, Diagnostic> {
        let mut states = lr0::states(grammar, &mut limit)?;
        match lr_type {
            LrType::Lalr => {}
            LrType::Ielr => {
                lalr::add_lookaheads(grammar, &mut states, &mut limit)?;
                // A reduction that is gone in every context is no reason to tell two apart.
                for state in &mut states {
                    precedence::forbid_followers(grammar, state);
                    state.removals.clear();
                }
                states = split::ielr(grammar, &states, &mut limit)?;
            }
            LrType::Canonical => states = split::canonical(grammar, &states, &mut limit)?,
        }
        lalr::add_lookaheads(grammar, &mut states, &mut limit)?;
        Ok(Self { states })
    }

    /// An automaton whose conflicts a front end has settled in its own way. The states that nothing
    /// leads to are dropped.
    #[doc(hidden)]
    pub fn from_states(mut states: Vec<State>) -> Self {
        precedence::drop_unreachable(&mut states);
        debug_assert!(states.iter().all(State::is_sorted));
        Self { states }
    }

    /// Every state, by index.
    #[doc(hidden)]
    pub fn states(&self) -> &[State] {
        &self.states
    }
}

impl Removal {
    /// The rule whose reduction lost, or else the one whose reduction won.
    pub fn rule(&self) -> Option<RuleId> {
        [self.removed, self.rival].into_iter().find_map(|made| match made {
            Move::Shift => None,
            Move::Reduce(rule) => Some(rule),
        })
    }
}

impl Item {
    /// The symbol after the dot.
    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        grammar.rule(self.rule).rhs.get(self.dot as usize).copied()
    }

    /// The item with the dot one symbol further.
    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

impl State {
    /// Lookups search its lists by halves.
    fn is_sorted(&self) -> bool {
        self.kernel.is_sorted()
            && self.transitions.is_sorted()
            && self.reductions.is_sorted_by_key(|reduction| reduction.rule)
    }

    /// The tokens that it shifts, in order.
    pub fn shifts(&self) -> impl Iterator<Item = TokenKind> {
        self.transitions.iter().map_while(|&(symbol, _)| match symbol {
            Symbol::Token(kind) => Some(kind),
            Symbol::Nonterminal(_) => None,
        })
    }

    /// The kernel, then the items that it predicts.
    pub fn items(&self, grammar: &Grammar) -> Vec<Item> {
        let mut items = self.kernel.clone();
        lr0::Closure::new(grammar).complete(&mut items);
        items
    }

    /// The state after a symbol.
    pub fn target(&self, symbol: Symbol) -> Option<StateId> {
        let found = self.transitions.binary_search_by_key(&symbol, |&(on, _)| on);
        found.ok().map(|position| self.transitions[position].1)
    }
}
