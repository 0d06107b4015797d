//! What the search for sites is given, and what it gives back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use onetree_generator::cancel::Cancel;
use onetree_runtime::{NonterminalId, Symbol, TokenKind};

use crate::tuning::steps::NANOSECONDS_A_STEP;
use crate::{Method, Precision, Site};

/// How much a check may spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// The work that an ordinary machine does in this time, and never longer than this time.
    Time(Duration),
    /// This many steps, however long they take. The result is the same on every machine.
    Work(u64),
}

impl Effort {
    /// The steps that it stands for.
    pub fn steps(self) -> u64 {
        match self {
            Self::Work(steps) => steps,
            Self::Time(time) => {
                (time.as_nanos() / NANOSECONDS_A_STEP).try_into().unwrap_or(u64::MAX)
            }
        }
    }

    /// When it ends by the clock, if it starts now.
    pub fn deadline(self) -> Option<Instant> {
        match self {
            Self::Work(_) => None,
            Self::Time(time) => Instant::now().checked_add(time),
        }
    }
}

/// A phrase that raised an alarm, as a log has it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LoggedPhrase {
    /// Where its readings met.
    pub nonterminal: NonterminalId,
    /// Its tokens, with nonterminals for what was settled before the fork.
    pub symbols: Vec<Symbol>,
    /// The token after it.
    pub lookahead: TokenKind,
}

/// What a lexer can make of text.
pub trait Lexicon: Send + Sync {
    /// Whether any text gives this token.
    fn can_give(&self, token: TokenKind) -> bool;

    /// The token for a plain name, such as `a`.
    fn name(&self) -> Option<TokenKind>;

    /// Whether a text is known that gives just these tokens.
    fn can_write(&self, tokens: &[TokenKind]) -> bool;
}

/// How to search for sites.
#[derive(Clone)]
pub struct Settings {
    /// The budget for the whole search.
    pub effort: Effort,
    /// When to stop, whatever is left of the budget.
    pub deadline: Option<Instant>,
    /// Stops it as the clock does.
    pub cancel: Cancel,
    /// The most pairs of rules that the cheap tests may leave.
    pub max_pairs: usize,
    /// The only proof to use, or the only search. By default all run, from cheap to dear.
    pub method: Option<Method>,
    /// The only precision for the tests on item pairs.
    pub precision: Option<Precision>,
    /// Whether to look for witnesses. If not, the sites are all that the proofs leave.
    pub searches: bool,
    /// Phrases that may be ambiguous. They are replayed first, and shrunk.
    pub given: Vec<LoggedPhrase>,
    /// Witnesses that have a text by this are preferred. No status depends on it.
    pub lexicon: Option<Arc<dyn Lexicon>>,
    /// Told of each step forward.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Settings {
    /// The default of `max_pairs`.
    pub const MAX_PAIRS: usize = 1_000_000;

    /// Every method, and nothing given.
    pub fn new(effort: Effort) -> Self {
        Self {
            effort,
            deadline: None,
            cancel: Cancel::default(),
            max_pairs: Self::MAX_PAIRS,
            method: None,
            precision: None,
            searches: true,
            given: vec![],
            lexicon: None,
            progress: None,
        }
    }

    /// Choosing a proof turns off the other proofs, and choosing a search the other searches. The
    /// rooted walk is both.
    pub(crate) fn runs(&self, method: Method) -> bool {
        self.method.is_none_or(|only| {
            let is_rival = only.is_search() == method.is_search() || only == Method::RootedWalk;
            only == method || !is_rival
        })
    }

    /// Whether a proof may try the strings on which it fails as witnesses.
    pub(crate) fn proofs_may_search(&self) -> bool {
        self.searches && !self.has_one_search()
    }

    /// Whether one search was chosen, so that nothing else may look for witnesses.
    pub(crate) fn has_one_search(&self) -> bool {
        self.method.is_some_and(Method::is_search)
    }
}

/// How far a search has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The method that has just run.
    pub method: Method,
    /// How many sites have a witness.
    pub shown: usize,
    /// How many are neither shown nor ruled out.
    pub open: usize,
    /// Given once, as soon as there is one: a site that is proven and unhandled.
    pub first_alarm: Option<Site>,
}

/// Every site of a grammar.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The sites, in the order of their rules. One that is not here never occurs.
    pub sites: Vec<Site>,
    /// What each method settled, for those that settled anything.
    pub tallies: Vec<Tally>,
    /// Why the search ended with a site still possible, if it did.
    pub cutoff: Option<Cutoff>,
    /// Some conflicts at which no two parses of one input first part, as sorted indexes.
    pub(crate) harmless: Vec<usize>,
}

impl Analysis {
    /// The result of another front end's search, which says nothing of conflicts.
    pub fn of_sites(sites: Vec<Site>, tallies: Vec<Tally>, cutoff: Option<Cutoff>) -> Self {
        Self { sites, tallies, cutoff, harmless: Vec::new() }
    }
}

/// What one method settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The method.
    pub method: Method,
    /// Its precision, for a test on item pairs.
    pub precision: Option<Precision>,
    /// How many pairs of rules it ruled out.
    pub ruled_out: usize,
    /// For how many sites it found the witness.
    pub shown: usize,
}

/// What ended a search early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cutoff {
    /// The work that the budget stands for is spent. Another run gives the same result.
    Work,
    /// The clock ran out. Another run may give another result.
    Clock,
}
