//! The memory and the algorithms of a parser, apart from the values of one parse.
//!
//! A parser runs in one of three ways: on the [plain stack](crate::stack), on the
//! [graph-structured stack](gss), or through the [memo] of forks that it has met before.
//! A [`Session`](crate::Session) chooses among them.

pub(crate) mod actions;
pub(crate) mod gss;
pub(crate) mod machine;
pub(crate) mod memo;
pub(crate) mod moves;
pub(crate) mod plan;
mod stacked;
pub(crate) mod values;
