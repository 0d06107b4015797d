//! Reads flex files, as flex 2.6.4 does.
//!
//! `sections` cuts a file into rules, whose patterns `pattern` reads. `c` follows their actions,
//! `meaning` settles what each gives, and `lower` makes a `Spec` of them, with the `hooks` around
//! them and the `keywords` that they may look up.

mod c;
mod class;
mod hooks;
mod keywords;
mod lexemes;
mod lower;
mod meaning;
mod options;
mod pattern;
mod sections;

pub(super) use c::{action_length, words};
use class::Units;
use sections::File;

use super::names::Names;
use super::spec::Spec;
use super::text::Piece;
use crate::Diagnostic;

pub(super) fn read(text: Piece<'_>, names: &Names<'_>, limit: usize) -> Result<Spec, Diagnostic> {
    let mut file = File::read(text, Units::Characters, limit)?;
    if file.patterns.names_bytes {
        file = File::read(text, Units::Bytes, limit)?;
    }
    Ok(lower::lower(file, names))
}
