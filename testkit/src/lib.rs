//! Random grammars and a brute-force parser, for Onetree's property tests.

mod build_step;
mod chart;
mod ebnf;
mod random;
mod resolve;
mod slips;

pub use build_step::{generate_parser, generate_parsers};
pub use chart::{Chart, Occurrence};
pub use ebnf::twins;
pub use random::{Random, Sample, Style, random_grammar, sample_count, samples};
pub use resolve::Resolution;
pub use slips::slipped;
