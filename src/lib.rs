//! A GLR parser that gives every input one tree or an alarm, and a checker that says which.

// Parts of the rendering and file handling serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod files;
mod language;
mod render;
mod source;

pub use error::{Error, ErrorKind};
pub use language::{Counts, Language, Loader};
pub use source::{Position, Source};
