//! Finds where the readings of a GLR grammar merge, and audits its declarations.
//!
//! This crate is a part of `onetree`, which re-exports what is stable. The rest may change in any
//! release.

mod analysis;
pub mod audit;
mod collections;
mod meter;
mod method;
mod pairs;
mod refined;
mod rope;
mod shortest;
mod site;
pub mod trial;

pub use analysis::{Analysis, Cutoff, Effort, Progress, Settings, Tally};
pub use method::{Method, Precision};
pub use site::{Reading, ReadingNode, RulePair, Sentence, Site, Status, Witness};
