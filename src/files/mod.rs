//! Reads and writes files.

mod decode;
mod read;
#[cfg(feature = "cli")]
mod splice;
mod write;

pub(crate) use read::{LineEnds, MAX_BYTES};
#[cfg(feature = "cli")]
pub(crate) use splice::spliced;
pub(crate) use write::{append_lines, write_atomically};
