//! Items of the refined grammar, and where two parses can part among them.

pub(crate) mod corners;
pub(crate) mod forks;
pub(crate) mod positions;
