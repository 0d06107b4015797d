//! The peers' parsers, and the race between them and Onetree's.

mod race;

pub use race::{Entrant, Races, run_process, timed};

lalrpop_util::lalrpop_mod!(pub json);
rustemo::rustemo_mod!(#[allow(unused_imports, clippy::all)] pub sums, "/grammars");

/// The program of Bison's GLR parser for the C-like language.
pub const BISON_GLR: &str = concat!(env!("OUT_DIR"), "/bison-glr");
