//! A front end for Standard ML '97, from `grammars/sml`.

pub mod ast;
mod builder;
mod fixity;
mod infix;

mod grammar {
    include!(concat!(env!("OUT_DIR"), "/sml.rs"));
}

use example_support::Problem;

use crate::ast::{Arena, Dec};
use crate::builder::Builder;

/// The top-level declarations of a program.
pub fn parse<'a>(source: &'a str, arena: &'a Arena<'a>) -> Result<Vec<&'a Dec<'a>>, Vec<Problem>> {
    grammar::Parser::new()
        .parse_text(source, &mut Builder::new(source, arena))
        .map_err(|errors| example_support::problems(errors, source))
}
