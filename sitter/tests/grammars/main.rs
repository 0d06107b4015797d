//! Tests on small grammars: by hand, and random ones against an enumeration of their trees.

mod declarations;
mod lexing;
mod random;
mod reading;
mod reference;
mod scripts;
mod support;
