//! The meter, and containers that know nothing of grammars.

pub(crate) mod collections;
pub(crate) mod meter;
pub(crate) mod parallel;
pub(crate) mod partition;
pub(crate) mod pool;
pub(crate) mod rope;
