//! A GLR parser that gives every input one tree or an alarm, and a checker that says which.
//!
//! - [`Build`] checks a `.y` file and generates its parser, from a build script.
//! - [`Loader`] reads one at run time, into a [`Language`] whose tables a [`runtime::Parser`] takes.
//! - [`Checker`] finds the places where readings merge, and gives a [`Report`].
//! - `Fixer`, of the feature `fix`, edits a grammar until no proven ambiguity is left.

// Parts of the rendering and file handling serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod build;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod draw;
mod error;
mod files;
#[cfg(feature = "fix")]
mod fix;
mod formats;
mod language;
#[cfg(feature = "cli")]
mod lsp;
mod render;
mod source;
mod stored;

pub use build::{Build, BuildError, Response};
pub use check::{Cause, Checker, Edit, Finding, Fix, Report, Site};
pub use error::{Diagnostic, Error, ErrorKind};
#[cfg(feature = "fix")]
pub use fix::{Decision, Fixed, Fixer};
pub use language::{Counts, Language, Lexer, Loader};
pub use onetree_checker::audit::{Code, Ground, Severity, Verdict};
pub use onetree_checker::linear::LinearParser;
pub use onetree_checker::{Status, Target};
/// Parsers, forests, trees and alarms: the crate that generated parsers depend on.
pub use onetree_runtime as runtime;
pub use source::{Position, Source};
pub use stored::{AlarmLog, Baseline};
