//! The tables of parsers that take linear time on some grammars that are not LALR(1).
//!
//! All three know nothing of precedence, and leave out the rules with `error`.

mod explain;
mod lost;
mod nlalr;
mod predictive;
mod refusals;
mod shift_resolve;
mod subsets;

use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Limit;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Item};
use onetree_runtime::internal::{LinearAction, LinearTable};
use onetree_runtime::{RuleId, Symbol};

use self::explain::Clash;
use crate::Sentence;
use crate::grammar::items::positions::{Followers, PositionId, Positions};
use crate::grammar::refined::Refined;
use crate::tuning::linear::{FEWEST_STEPS, QUICK_STEPS, STEPS_A_STATE};
use crate::util::meter::{Exhausted, Meter};

/// A way to build a parser that takes linear time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinearParser {
    /// Noncanonical LALR(1): a reduction may wait until the next phrase has been reduced.
    Nlalr,
    /// Shift-resolve: a reduction may wait for a bounded number of phrases.
    ShiftResolve,
    /// Top-down. Where an optional phrase could stand in two places, the first takes it.
    Predictive,
}

/// A parser's table, or why there is none.
#[derive(Clone, Debug, Default)]
pub struct Construction {
    /// The states; for a predictive parser, the nonterminals.
    pub rows: Vec<Row>,
    /// The first few. Unless there are none, rows may be missing.
    pub conflicts: Vec<Conflict>,
    /// The first row for each start symbol.
    starts: Vec<u32>,
    is_top_down: bool,
}

/// One row of a table.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The kernel of a state.
    pub items: Vec<(Item, Option<Pending>)>,
    /// Sorted by symbol.
    pub actions: Vec<(Symbol, LinearAction)>,
}

/// A reduction that has been put off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pending {
    /// Its rule.
    pub rule: RuleId,
    /// How many symbols have been shifted since.
    pub pushback: u32,
}

/// A reason why a grammar has no such parser.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The explanation, with its places in the grammar.
    pub diagnostic: Diagnostic,
    /// The rules at fault.
    pub rules: Vec<RuleId>,
    /// The beginning of an input that reaches it; if `is_lost`, a whole sentence.
    pub input: Option<Sentence>,
    /// Whether the greedy parser would reject that sentence.
    pub is_lost: bool,
}

/// What the constructions start from: the grammar as it is written.
struct Ground<'a> {
    grammar: &'a Grammar,
    refined: Refined,
    positions: Positions,
    max_states: usize,
    /// Whether to look for more conflicts after the first.
    is_thorough: bool,
}

/// A construction whose conflicts are not yet in words.
#[derive(Default)]
struct Draft {
    rows: Vec<Row>,
    starts: Vec<u32>,
    clashes: Vec<Clash>,
    /// Whether some entry chooses among the readings of an ambiguous input.
    is_greedy: bool,
}

impl LinearParser {
    /// All three.
    pub const ALL: &[Self] = &[Self::Nlalr, Self::ShiftResolve, Self::Predictive];

    /// Its name on the command line, such as `shift-resolve`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nlalr => "nlalr",
            Self::ShiftResolve => "shift-resolve",
            Self::Predictive => "predictive",
        }
    }

    /// Builds its table. `automaton` is the GLR parser's, with which it must agree. It fails only
    /// past the limit.
    #[doc(hidden)]
    pub fn construct(
        self,
        grammar: &Grammar,
        automaton: &Automaton,
        max_states: usize,
    ) -> Result<Construction, Diagnostic> {
        let refused = |conflict| Construction { conflicts: vec![conflict], ..Default::default() };
        if let Some(conflict) = refusals::find(self, grammar, automaton) {
            return Ok(refused(conflict));
        }
        let steps = (max_states as u64).saturating_mul(STEPS_A_STATE).max(FEWEST_STEPS);
        let meter = &mut Meter::new(steps, None);
        let too_large = |_| {
            let how = format!("is larger than a limit of {max_states} states allows");
            Diagnostic::past(Limit::States, format!("the {} parser {how}", self.name()))
        };
        let ground = Ground::new(grammar, max_states, true, meter).map_err(too_large)?;
        let draft = self.draft(&ground, meter).map_err(too_large)?;
        let conflicts = explain::conflicts(self, &ground, automaton, &draft);
        if conflicts.is_empty()
            && draft.is_greedy
            && let Some(conflict) = refusals::of_greed(grammar)
        {
            return Ok(refused(conflict));
        }
        let is_top_down = self == Self::Predictive;
        Ok(Construction { rows: draft.rows, conflicts, starts: draft.starts, is_top_down })
    }

    /// The first that accepts a grammar within a few hundredths of a second, with no greedy choice.
    #[doc(hidden)]
    pub fn quickly_accepting(grammar: &Grammar, automaton: &Automaton) -> Option<Self> {
        let meter = || Meter::new(QUICK_STEPS, None);
        let ground = Ground::new(grammar, Automaton::MAX_STATES, false, &mut meter()).ok()?;
        Self::ALL.iter().copied().find(|&parser| {
            let accepts = |draft: Draft| draft.clashes.is_empty() && !draft.is_greedy;
            refusals::find(parser, grammar, automaton).is_none()
                && parser.draft(&ground, &mut meter()).is_ok_and(accepts)
        })
    }

    fn draft(self, ground: &Ground, meter: &mut Meter) -> Result<Draft, Exhausted> {
        match self {
            Self::Nlalr => nlalr::build(ground, meter),
            Self::ShiftResolve => shift_resolve::build(ground, meter),
            Self::Predictive => predictive::build(ground, meter),
        }
    }
}

impl Construction {
    /// The table for the parser, unless there is a conflict.
    pub fn table(&self, grammar: &Grammar) -> Option<LinearTable> {
        let (mut offsets, mut entries) = (vec![0], vec![]);
        let code = |symbol| match symbol {
            Symbol::Token(kind) => kind.index() as u32,
            Symbol::Nonterminal(id) => (grammar.tokens().len() + id.index()) as u32,
        };
        for row in &self.rows {
            entries.extend(row.actions.iter().map(|&(symbol, action)| (code(symbol), action)));
            offsets.push(entries.len() as u32);
        }
        self.conflicts.is_empty().then(|| LinearTable {
            is_top_down: self.is_top_down,
            starts: self.starts.clone().into(),
            offsets: offsets.into(),
            entries: entries.into(),
        })
    }
}

impl<'a> Ground<'a> {
    fn new(
        grammar: &'a Grammar,
        max_states: usize,
        is_thorough: bool,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let refined = Refined::unrestricted(grammar);
        let positions = Positions::new(grammar, &refined, Followers::Any, meter)?;
        Ok(Self { grammar, refined, positions, max_states, is_thorough })
    }

    /// The position before a start symbol, unless all of its sentences need `error`.
    fn root(&self, accept: RuleId) -> Option<PositionId> {
        self.positions.roots.iter().copied().find(|&id| self.positions.at(id).item.rule == accept)
    }
}
