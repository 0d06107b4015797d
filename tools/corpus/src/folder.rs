//! The grammars of a folder, with the labels that its `manifest.tsv` gives them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// What the corpus's authors say of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Ambiguous,
    Unambiguous,
    Unknown,
}

pub(crate) struct Entry {
    /// The path within the folder, with `/` between its parts.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    pub(crate) label: Label,
}

/// Every `.y` file at any depth, sorted by name.
pub(crate) fn entries(folder: &Path) -> io::Result<Vec<Entry>> {
    let labels = match fs::read_to_string(folder.join("manifest.tsv")) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => HashMap::new(),
        text => labels(&text?)?,
    };
    let mut entries = Vec::new();
    let mut pending = vec![(folder.to_owned(), String::new())];
    while let Some((folder, prefix)) = pending.pop() {
        for child in fs::read_dir(folder)? {
            let child = child?;
            let (path, name) =
                (child.path(), prefix.clone() + &child.file_name().to_string_lossy());
            if child.file_type()?.is_dir() {
                pending.push((path, name + "/"));
            } else if name.ends_with(".y") {
                let label = labels.get(&name).copied().unwrap_or(Label::Unknown);
                entries.push(Entry { name, path, label });
            }
        }
    }
    entries.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(entries)
}

fn labels(manifest: &str) -> io::Result<HashMap<String, Label>> {
    let lines = manifest.trim_start_matches('\u{feff}').lines();
    let mut rows = lines.map(|line| line.split('\t').map(str::trim).collect::<Vec<_>>());
    let header = rows.next().unwrap_or_default();
    let column = |name| header.iter().position(|&title| title == name);
    let file =
        column("file").ok_or_else(|| io::Error::other("manifest.tsv has no column `file`"))?;
    let label = column("label");
    let entry = |row: Vec<&str>| {
        let label = match *row.get(label?)? {
            "ambiguous" => Label::Ambiguous,
            "unambiguous" => Label::Unambiguous,
            _ => Label::Unknown,
        };
        Some((row.get(file)?.to_string(), label))
    };
    Ok(rows.filter_map(entry).collect())
}
