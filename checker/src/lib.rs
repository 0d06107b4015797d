//! Finds where the readings of a GLR grammar merge, and audits its declarations.
//!
//! This crate is a part of `onetree`, which re-exports what is stable. The rest may change in any
//! release.

mod analysis;
pub mod audit;
mod candidates;
mod collections;
pub mod conflicts;
mod counts;
mod derivation;
mod filters;
mod inclusion;
mod jobs;
mod ledger;
pub mod lost;
mod meter;
mod method;
mod outward;
mod pairs;
mod pipeline;
mod refined;
mod regular;
mod replay;
mod rope;
mod schedule;
mod search;
mod shortest;
mod site;
pub mod trial;
mod walk;

pub use analysis::{Analysis, Cutoff, Effort, LoggedPhrase, Progress, Settings, Tally};
pub use method::{Method, Precision};
pub use pipeline::analyse;
pub use site::{Reading, ReadingNode, RulePair, Sentence, Site, Status, Witness};
