//! Reads and writes files.

mod decode;
mod read;
mod write;

pub(crate) use read::LineEnds;
pub(crate) use write::{append_lines, write_atomically};
