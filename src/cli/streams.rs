//! The standard streams. Colour follows the terminal and `NO_COLOR`, and a closed pipe is no error.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::AutoStream;
use onetree_generator::Diagnostic;
use serde::Serialize;

use crate::files::LineEnds;
use crate::{Error, Source, render};

const MOST_WARNINGS: usize = 10;

static IS_UNREAD: AtomicBool = AtomicBool::new(false);

/// Whether a path is `-`, which stands for a standard stream.
pub(super) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads a file, or standard input for `-`.
pub(super) fn read(path: &Path, line_ends: LineEnds) -> Result<Source, Error> {
    if is_standard(path) {
        return Source::read_from("<stdin>".to_owned(), io::stdin().lock(), 0, line_ends);
    }
    Source::read_file(path, line_ends)
}

/// Writes results that have no colour codes, byte for byte.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    written(write(&mut output).and_then(|()| output.flush()))
}

/// Writes results that have colour codes.
pub(super) fn print_styled(text: &str) -> Result<(), Error> {
    let mut output = AutoStream::auto(io::stdout().lock());
    written(output.write_all(text.as_bytes()).and_then(|()| output.flush()))
}

/// Writes a result as one line of JSON.
pub(super) fn print_json(value: &impl Serialize) -> Result<(), Error> {
    print(|output| {
        serde_json::to_writer(&mut *output, value)?;
        writeln!(output)
    })
}

/// A reader that has seen enough leaves the exit status as it would have been.
fn written(outcome: io::Result<()>) -> Result<(), Error> {
    match outcome {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            return Err(Error::io("write", "<stdout>", &cause));
        }
        Err(_) => IS_UNREAD.store(true, Ordering::Relaxed),
        Ok(()) => {}
    }
    Ok(())
}

/// Whether the reader of the results is known to have left.
pub(super) fn is_unread() -> bool {
    IS_UNREAD.load(Ordering::Relaxed)
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn tell(styled: &str) {
    _ = AutoStream::auto(io::stderr().lock()).write_all(styled.as_bytes());
}

/// Shows the first warnings about a file on standard error.
pub(super) fn warn(file: &Source, warnings: &[Diagnostic]) {
    tell(&render::diagnostics(Some(file), warnings, MOST_WARNINGS));
}
