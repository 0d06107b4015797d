//! Random grammars and a brute-force parser, for Onetree's property tests.

mod chart;
mod random;
mod resolve;

pub use chart::{Chart, Occurrence};
pub use random::{Random, Sample, Style, random_grammar, samples};
pub use resolve::Resolution;
