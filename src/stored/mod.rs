//! The files that users keep from one release to the next. Each names its schema.

mod alarms;
mod baseline;
mod versioned;

pub use alarms::AlarmLog;
pub use baseline::Baseline;
pub(crate) use baseline::Entry;
