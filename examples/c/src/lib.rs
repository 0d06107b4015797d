//! A front end for preprocessed C11 with GNU extensions, from `grammars/c`.
//!
//! The lexer and the parser know nothing of typedef names. Where that leaves two readings, the tree
//! holds an [`ast::Merge`], which a walk with a symbol table then settles.

pub mod ast;
mod builder;
mod scope;
mod settle;

mod grammar {
    include!(concat!(env!("OUT_DIR"), "/c.rs"));
}

use bumpalo::Bump;
use example_support::Problem;

use crate::ast::{External, List};
use crate::builder::Builder;

/// A translation unit whose merges are settled.
#[derive(Debug)]
pub struct Unit<'a> {
    pub externals: List<'a, External<'a>>,
    /// How many merges the symbol table settled.
    pub merges: usize,
}

/// Parses a translation unit, and settles its merges.
pub fn parse<'a>(source: &'a str, arena: &'a Bump) -> Result<Unit<'a>, Vec<Problem>> {
    let externals = grammar::Parser::new()
        .parse_text(source, &Builder { source, arena })
        .map_err(|errors| example_support::problems(errors, source))?;
    let merges = settle::settle(&externals).map_err(|problem| vec![problem])?;
    Ok(Unit { externals, merges })
}
