//! The runtime of Onetree's shift-resolve, noncanonical LALR and predictive parsers.
//!
//! A parser that was generated as one of those needs this crate beside `onetree-runtime`, and
//! nothing else should call it.
//!
//! A parse has two passes. The first finds the tree, in whatever order its table allows. The second
//! goes through the tree from left to right with the GLR runtime's own shifts and reductions, so
//! actions, spans and forests are the same by construction.

#![no_std]

extern crate alloc;

mod bottom_up;
mod derivation;
mod driver;
mod top_down;

#[doc(hidden)]
pub use driver::Driver;
