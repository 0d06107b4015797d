//! The parsers of `grammars/`. That this crate builds shows that generated code needs no `std`,
//! nothing but the runtime, and draws no warning.

#![no_std]
#![deny(warnings)]

extern crate alloc;

macro_rules! parsers {
    ($($name:ident)*) => {$(
        /// A generated parser.
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}

parsers!(bare borrowed context ebnf merged odd_names predicates recipes recovery repaired statements weighted);
