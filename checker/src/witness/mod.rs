//! Builds sentences, and has the parser say which sites they show.

pub(crate) mod derivation;
pub(crate) mod replay;
pub(crate) mod shortest;
