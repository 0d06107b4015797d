//! The speed workloads, and Onetree's parsers for them.

mod arena;
pub mod inputs;
mod tokens;

pub use arena::{Arena, Id, NOTHING, leaf};
pub use tokens::{CToken, JsonToken};

macro_rules! parsers {
    ($($name:ident)*) => {$(
        /// A generated parser.
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}

parsers!(c_like json right_list sums triples);

use logos::Logos;
use onetree_runtime::{Options, Policy, TokenKind};

/// Options under which a parse returns its whole forest.
pub fn keep() -> Options {
    Options::new().on_ambiguity(Policy::Keep)
}

/// The tokens of a JSON text, for a parser that builds a forest.
pub fn json_kinds(
    text: &str,
) -> impl Iterator<Item = (Result<TokenKind, ()>, std::ops::Range<usize>)> {
    let tokens = JsonToken::lexer(text).spanned();
    tokens.map(|(token, span)| (token.map(|token| json::token_kind(&token)), span))
}
