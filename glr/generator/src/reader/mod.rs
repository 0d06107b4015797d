//! Reads `.y` files, in Bison's dialect or grmtools'.
//!
//! [`scanner`] and [`parser`] turn the text into [`syntax`], and [`recovery`] skips its mistakes.
//! [`symbols`] and [`rules`] then give its symbols and rules to the grammar builder, and report
//! every mistake. On the way, [`rules`] expands groups, suffixes and parameterised rules.

mod code;
mod defines;
mod directives;
mod headerless;
mod outline;
mod parser;
mod pasted;
mod recovery;
mod references;
mod rules;
mod scanner;
mod symbols;
mod syntax;
mod terms;

use std::mem;

use self::code::Comments;
use self::parser::Reading;
use crate::Diagnostic;
use crate::diagnostic::Limit;
use crate::grammar::{Builder, Grammar};
use crate::outline::Outline;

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
        lower(text, read(text, max_size)?)
    }

    /// Like [`Self::parse_within`], with an outline even if there are mistakes.
    #[doc(hidden)]
    pub fn survey(text: &str, max_size: usize) -> (Outline, Result<Self, Vec<Diagnostic>>) {
        match read(text, max_size) {
            Ok(reading) => (outline::of(text, &reading), lower(text, reading)),
            Err(errors) => (Outline::default(), Err(errors)),
        }
    }
}

fn read(text: &str, max_size: usize) -> Result<Reading<'_>, Vec<Diagnostic>> {
    if u32::try_from(text.len()).is_err() {
        return Err(vec![Diagnostic::past(Limit::GrammarSize, "the grammar is longer than 4 GiB")]);
    }
    // Nothing in a file names its actions' language. A comment that is read by the wrong
    // rules matters only if it unbalances the braces, and then the other rules get their turn.
    let reading = parser::parse(text, Comments::C, max_size);
    if reading.mistakes.errors.is_empty() {
        return Ok(reading);
    }
    let other = parser::parse(text, Comments::Rust, max_size);
    Ok(if other.mistakes.errors.len() < reading.mistakes.errors.len() { other } else { reading })
}

fn lower(text: &str, reading: Reading<'_>) -> Result<Grammar, Vec<Diagnostic>> {
    let Reading { mut file, mistakes, stop, .. } = reading;
    if stop.is_some() {
        return Err(mistakes.with(text, Vec::new()));
    }
    let mut builder = Builder::new(text, mem::take(&mut file.settings));
    mem::take(&mut file.warnings).into_iter().for_each(|warning| builder.warn(warning));
    let (midrules, mut errors) = symbols::resolve(text, &file, &mut builder);
    errors.extend(rules::lower(text, &file, midrules, &mut builder).err().into_iter().flatten());
    if !(errors.is_empty() && mistakes.errors.is_empty()) {
        return Err(mistakes.with(text, errors));
    }
    pasted::warn(text, &file, &mut builder);
    builder.finish().map_err(|error| vec![error])
}
