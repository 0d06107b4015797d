//! Reads a [`Source`] from a file, a stream or bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use onetree_generator::Diagnostic;

use super::decode;
use crate::{Error, ErrorKind, Source};

/// Spans hold 32-bit offsets.
pub(crate) const MAX_BYTES: u64 = u32::MAX as u64;

/// What to do with `\r\n`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineEnds {
    Unify,
    /// For a language that gives `\r` a meaning.
    Keep,
}

impl Source {
    /// Reads a file in UTF-8, UTF-16 or Latin-1. A byte-order mark is dropped, and line ends
    /// become `\n`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_file(path.as_ref(), LineEnds::Unify)
    }

    /// Like [`Self::read`], for bytes that are in memory.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::decode(name.into(), bytes.into(), LineEnds::Unify)
    }

    pub(crate) fn read_file(path: &Path, line_ends: LineEnds) -> Result<Self, Error> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|cause| Error::io("read", &name, &cause))?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        Self::read_from(name, file, length, line_ends)
    }

    /// Reads a stream that is expected to hold `length` bytes.
    pub(crate) fn read_from(
        name: String,
        stream: impl Read,
        length: u64,
        line_ends: LineEnds,
    ) -> Result<Self, Error> {
        if length > MAX_BYTES {
            return Err(too_long(&name));
        }
        let mut bytes = Vec::new();
        let reserved = bytes.try_reserve_exact(length as usize).map_err(io::Error::from);
        let read = reserved.and_then(|()| stream.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|cause| Error::io("read", &name, &cause))?;
        Self::decode(name, bytes, line_ends)
    }

    fn decode(name: String, bytes: Vec<u8>, line_ends: LineEnds) -> Result<Self, Error> {
        let decode::Decoded { mut text, guessed } = decode::decode(bytes).map_err(|cause| {
            let error = Diagnostic::error(format!("cannot read `{name}`: {cause}"));
            Error::placeless(ErrorKind::Invalid, error.help("save it as UTF-8"))
        })?;
        if line_ends == LineEnds::Unify {
            text = decode::unify_line_ends(text);
        }
        if text.len() as u64 > MAX_BYTES {
            return Err(too_long(&name));
        }
        Ok(Self::with(name, text, guessed))
    }
}

fn too_long(name: &str) -> Error {
    let message = format!("`{name}` is longer than 4 GiB, which is a fixed limit");
    Error::placeless(ErrorKind::Limit, Diagnostic::error(message))
}
