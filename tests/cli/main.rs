//! Runs the `onetree` command as a user does.

#![cfg(feature = "cli")]

mod check;
mod expand;
mod fix;
mod generate;
mod lexers;
mod limits;
mod linear;
mod lsp;
#[cfg(unix)]
mod manual;
mod parse;
mod repair;
mod saved_files;
mod sitter;
mod support;
mod tables;
