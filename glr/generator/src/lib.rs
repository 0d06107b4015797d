//! Grammar and lexer readers, LR automata and Rust output for Onetree.
//!
//! This crate is a part of `onetree`, which re-exports what is stable. The rest may change in any
//! release.
//!
//! Imports run down this list:
//!
//! | Module | Job |
//! |---|---|
//! | [`codegen`] | Rust output |
//! | [`pack`], [`lexer`] | The tables of a parser, and of a lexer |
//! | [`lr`] | LR automata and their conflicts |
//! | `reader` | The `.y` front end. Another front end belongs beside it |
//! | [`outline`] | Where a file names its symbols |
//! | [`grammar`] | The model, and the one builder through which every front end makes it |
//! | [`cancel`], [`diagnostic`], [`graph`], [`hash`], `lines` | Cancellation, messages, components, stored ids and line numbers |

pub mod cancel;
pub mod codegen;
pub mod diagnostic;
pub mod grammar;
pub mod graph;
pub mod hash;
pub mod lexer;
mod lines;
pub mod lr;
pub mod outline;
pub mod pack;
mod reader;

pub use diagnostic::Diagnostic;

/// A set of tokens, indexed by [`TokenKind::index`](onetree_runtime::TokenKind::index).
pub type TokenSet = fixedbitset::FixedBitSet;
