//! Grammar and lexer readers, LR automata and Rust output for Onetree.
//!
//! This crate is a part of `onetree`, which re-exports what is stable. The rest may change in any
//! release.

pub mod codegen;
pub mod diagnostic;
pub mod grammar;
pub mod lexer;
mod lines;
pub mod lr;
pub mod pack;
mod reader;

pub use diagnostic::Diagnostic;

/// A set of tokens, indexed by [`TokenKind::index`](onetree_runtime::TokenKind::index).
pub type TokenSet = fixedbitset::FixedBitSet;
