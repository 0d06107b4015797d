//! A front end for Lua 5.4, from `grammars/lua`.

pub mod ast;
mod builder;
mod escapes;
mod scope;

mod grammar {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

use example_support::Problem;
use onetree_runtime::Options;

use crate::ast::{Arena, Block};
use crate::builder::Builder;

/// The block that a file is, if `luac` would take it.
pub fn parse<'a>(source: &'a str, arena: &'a Arena<'a>) -> Result<&'a Block<'a>, Vec<Problem>> {
    let chunk = grammar::Parser::with_options(Options::new().repair(true))
        .parse_text(source, &Builder { source, arena })
        .map_err(|errors| example_support::problems(errors, source))?;
    scope::check(chunk).map_err(|problem| vec![problem])?;
    Ok(chunk)
}
