//! Keeps the builds of one build script from overwriting each other.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use onetree_generator::Diagnostic;

use crate::{Error, ErrorKind};

/// The grammar of each output so far. Builds share nothing else but their process.
static WRITTEN: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());

/// Makes the folder of an output, and fails if the parser of another grammar is there.
pub(super) fn claim(output: &Path, grammar: &Path) -> Result<(), Error> {
    let folder = output.parent().unwrap_or(output);
    let folder = fs::create_dir_all(folder)
        .and_then(|()| folder.canonicalize())
        .map_err(|cause| Error::io("write", &output.display().to_string(), &cause))?;
    let name = output.file_name().unwrap_or_default();
    let mut written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
    let first = written.entry(folder.join(name)).or_insert_with(|| grammar.to_owned());
    if first.canonicalize().ok() == grammar.canonicalize().ok() {
        return Ok(());
    }
    let (first, second, name) = (first.display(), grammar.display(), name.display());
    let error =
        Diagnostic::error(format!("`{first}` and `{second}` would both be written to `{name}`"));
    Err(Error::placeless(ErrorKind::Invalid, error.help("give one of them another `.output(…)`")))
}
