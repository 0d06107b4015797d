//! Writes files so that a reader sees the old contents or the new, and never a part.
//!
//! The `tempfile` crate does this too, but would add six packages to every build script.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::Error;

/// Replaces a file, or makes it. A link is followed, and permissions are kept.
pub(crate) fn write_atomically(path: &Path, contents: &[u8]) -> Result<(), Error> {
    replace(path, contents).map_err(|cause| Error::io("write", &path.display().to_string(), &cause))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    static WRITES: AtomicU32 = AtomicU32::new(0);

    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return fs::write(path, contents);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let write = WRITES.fetch_add(1, Ordering::Relaxed);
    let draft = target.with_file_name(format!(".onetree-{}-{write}.tmp", std::process::id()));
    let mut file = File::create_new(&draft)?;
    let finish = || {
        file.write_all(contents)?;
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        file.sync_all()?;
        drop(file);
        fs::rename(&draft, &target)
    };
    finish().inspect_err(|_| _ = fs::remove_file(&draft))
}

/// Adds lines to a log, in one write, so that those of several processes do not mix. A last line
/// that a crash has cut is ended first.
pub(crate) fn append_lines(path: &Path, lines: &str) -> Result<(), Error> {
    let is_torn = || -> io::Result<bool> {
        let (mut file, mut last) = (File::open(path)?, [0]);
        file.seek(io::SeekFrom::End(-1))?;
        file.read_exact(&mut last).map(|()| last != *b"\n")
    };
    let needs_end = !lines.is_empty() && path.is_file() && is_torn().unwrap_or(false);
    let text = if needs_end { format!("\n{lines}") } else { lines.to_owned() };
    let file = File::options().create(true).append(true).open(path);
    file.and_then(|mut file| file.write_all(text.as_bytes()))
        .map_err(|cause| Error::io("write", &path.display().to_string(), &cause))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replaces_a_file_and_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        write_atomically(&path, b"a long first text").unwrap();
        let mut old = File::open(&path).unwrap();
        write_atomically(&path, b"second").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"second");
        assert_eq!(io::read_to_string(&mut old).unwrap(), "a long first text");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn writes_through_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("target"), folder.path().join("link"));
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"new");
        assert!(link.is_symlink());
    }

    #[test]
    fn names_the_file_that_it_cannot_write() {
        let folder = tempfile::tempdir().unwrap();
        let error = write_atomically(&folder.path().join("missing/out"), b"").unwrap_err();
        assert!(error.message().starts_with("cannot write `") && error.message().contains("out`"));
    }
}
