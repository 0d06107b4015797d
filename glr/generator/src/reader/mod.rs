//! Reads `.y` files, in Bison's dialect or grmtools'.
//!
//! [`scanner`] and [`parser`] turn the text into [`syntax`], and stop at the first mistake.
//! [`symbols`] and [`rules`] then give its symbols and rules to the grammar builder, and report
//! every mistake. On the way, [`rules`] expands groups, suffixes and parameterised rules.

mod code;
mod defines;
mod directives;
mod headerless;
mod parser;
mod pasted;
mod references;
mod rules;
mod scanner;
mod symbols;
mod syntax;
mod terms;

use std::mem;

use self::code::Comments;
use crate::Diagnostic;
use crate::diagnostic::Limit;
use crate::grammar::{Builder, Grammar};

impl Grammar {
    /// The default limit on a grammar's size: its rules, plus the symbols written in its rules
    /// and declarations.
    pub const MAX_SIZE: usize = 250_000;

    /// Reads the text of a `.y` file. The errors are in the order of the text.
    pub fn parse(text: &str) -> Result<Self, Vec<Diagnostic>> {
        Self::parse_within(text, Self::MAX_SIZE)
    }

    /// Like [`Self::parse`], with another limit than [`Self::MAX_SIZE`].
    pub fn parse_within(text: &str, max_size: usize) -> Result<Self, Vec<Diagnostic>> {
        if u32::try_from(text.len()).is_err() {
            let error = Diagnostic::past(Limit::GrammarSize, "the grammar is longer than 4 GiB");
            return Err(vec![error]);
        }
        // Nothing in a file names its actions' language. A comment that is read by the wrong
        // rules matters only if it unbalances the braces, and then the other rules get their turn.
        let file = parser::parse(text, Comments::C, max_size)
            .or_else(|error| parser::parse(text, Comments::Rust, max_size).map_err(|_| error))
            .map_err(|error| vec![error])?;
        lower(text, file).map_err(|mut errors| {
            errors.sort_by_key(Diagnostic::span);
            errors
        })
    }
}

fn lower(text: &str, mut file: syntax::File<'_>) -> Result<Grammar, Vec<Diagnostic>> {
    let mut builder = Builder::new(text, mem::take(&mut file.settings));
    mem::take(&mut file.warnings).into_iter().for_each(|warning| builder.warn(warning));
    let midrules = symbols::resolve(text, &file, &mut builder)?;
    rules::lower(text, &file, midrules, &mut builder)?;
    pasted::warn(text, &file, &mut builder);
    builder.finish().map_err(|error| vec![error])
}
