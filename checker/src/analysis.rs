//! What the search for sites is given, and what it gives back.

use std::sync::Arc;
use std::time::Duration;

use crate::{Method, Precision, Sentence, Site};

/// How much a check may spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// The work that an ordinary machine does in this time, and never longer than this time.
    Time(Duration),
    /// This many steps, however long they take. The result is the same on every machine.
    Work(u64),
}

/// How to search for sites.
#[derive(Clone)]
pub struct Settings {
    /// The budget for the whole search.
    pub effort: Effort,
    /// The only proof to use, or the only search. By default all run, from cheap to dear.
    pub method: Option<Method>,
    /// The only precision for the tests on item pairs.
    pub precision: Option<Precision>,
    /// Inputs that may be ambiguous. They are replayed first, and shrunk.
    pub given: Vec<Sentence>,
    /// Told of each step forward.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The method that has just run.
    pub method: Method,
    /// How many sites have a witness.
    pub shown: usize,
    /// How many are neither shown nor ruled out.
    pub open: usize,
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
