//! The peers' parsers, and the race between them and Onetree's.

mod race;
pub mod rusty_json;

use std::ops::Range;

pub use race::{Entrant, Races, run_process, timed};

lalrpop_util::lalrpop_mod!(pub json);
rustemo::rustemo_mod!(#[allow(unused_imports, clippy::all)] pub sums, "/grammars");

/// The program of Bison's GLR parser for the C-like language.
pub const BISON_GLR: &str = concat!(env!("OUT_DIR"), "/bison-glr");

/// The bytes of each node of some kinds in a tree of tree-sitter's, parents first.
pub fn places_of(tree: &tree_sitter::Tree, kinds: &[&str]) -> Vec<Range<usize>> {
    let (mut places, mut cursor) = (Vec::new(), tree.walk());
    loop {
        let node = cursor.node();
        places.extend(kinds.contains(&node.kind()).then(|| node.byte_range()));
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return places;
                }
            }
        }
    }
}
