//! What a method is given, and what it gives back.

pub(crate) mod candidates;
pub(crate) mod inclusion;
mod job;
pub(crate) mod ledger;
pub(crate) mod shrink;
mod subject;

pub(crate) use job::{Job, Jobs, Round};
pub(crate) use subject::Subject;
