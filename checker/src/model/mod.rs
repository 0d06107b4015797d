//! What callers give a check, and what they get back.

pub(crate) mod analysis;
pub(crate) mod method;
pub(crate) mod site;
pub(crate) mod target;
