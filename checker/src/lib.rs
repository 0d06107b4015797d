//! Finds where the readings of a GLR grammar merge, and audits its declarations.
//!
//! This crate is a part of `onetree`, which re-exports what is stable. The rest may change in any
//! release.
//!
//! Imports run down this list:
//!
//! | Module | Holds |
//! |---|---|
//! | `audit` | Findings and fixes, explanations of conflicts, lost sentences |
//! | `linear` | The tables of the parsers that take linear time |
//! | `pipeline` | Runs the methods within a budget |
//! | `methods` | The proofs and the searches, a folder for each |
//! | `problem` | What a method is given, and what it gives back |
//! | `witness` | Builds sentences, and replays them through the parser |
//! | `grammar` | The grammar as its tables restrict it |
//! | `util` | The meter, and containers |
//! | `model` | Settings, sites and witnesses, as callers see them |
//! | `tuning` | Limits, and the costs of steps |

pub mod audit;
mod grammar;
pub mod linear;
mod methods;
mod model;
mod pipeline;
mod problem;
mod tuning;
mod util;
mod witness;

pub use audit::{conflicts, lost};
pub use model::analysis::{
    Analysis, Cutoff, Effort, Lexicon, LoggedPhrase, Progress, Settings, Tally,
};
pub use model::method::{Method, Precision};
pub use model::site::{Reading, ReadingNode, RulePair, Sentence, Site, Status, Witness};
pub use model::target::Target;
pub use pipeline::{analyse, trial};
pub use witness::derivation::shortest_phrase;
