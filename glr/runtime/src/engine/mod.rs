//! The memory and the algorithms of a parser, apart from the values of one parse.
//!
//! A parser runs in one of three ways: on the [plain stack](crate::stack), as a [trial], or on the
//! [graph-structured stack](gss). A [`Session`](crate::Session) chooses among them.

pub(crate) mod actions;
pub(crate) mod gss;
pub(crate) mod machine;
pub(crate) mod trial;
pub(crate) mod values;
