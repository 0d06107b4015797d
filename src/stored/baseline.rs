//! Findings that a project has accepted, so that only new ones fail.
//!
//! A file holds no line or rule number, and is sorted, so that it changes only when findings do.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use onetree_checker::audit;
use onetree_runtime::{SiteId, Span};
use serde_core::{Serialize, Serializer};
use serde_json::json;

use super::versioned::{self, StoredId, read_from_object};
use crate::{Error, Source, files};

const SCHEMA: u32 = 1;

/// A set of accepted findings, known by their site ids.
///
/// ```
/// use onetree::{Checker, Loader, Source};
///
/// let sums = Loader::new().load(Source::new("sum.y", "%% sum: sum '+' sum | 'n' ;"))?;
/// let baseline = Checker::new().check(&sums)?.to_baseline();
/// assert!(Checker::new().baseline(baseline).check(&sums)?.findings().is_empty());
/// # Ok::<(), onetree::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Baseline {
    entries: BTreeMap<SiteId, Entry>,
}

/// Only the id is compared; the rest tells people what it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) id: SiteId,
    pub(crate) code: String,
    pub(crate) about: String,
}

impl Serialize for Entry {
    fn serialize<S: Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
        let Self { id, code, about } = self;
        json!({ "id": id.to_string(), "code": code, "about": about }).serialize(writer)
    }
}

struct StoredEntry {
    id: StoredId,
    code: String,
    about: String,
}
read_from_object!(StoredEntry, "an object with an `id`", {
    id, code = String::new(), about = String::new()
});

struct File {
    accepted: Vec<StoredEntry>,
}
read_from_object!(File, "an object with a list `accepted`", { accepted });

impl Baseline {
    /// Reads a file that [`Self::write`] or `onetree check --write-baseline` wrote.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::parse(&Source::read(path)?)
    }

    /// Like [`Self::read`], for a text that is in memory.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        let whole = Span::new(0, source.text().len());
        let File { accepted } =
            versioned::parse(source, whole, "a baseline", SCHEMA).map_err(|error| {
                Error::within(source, [error.help("`onetree check --write-baseline` writes one")])
            })?;
        let entry = |StoredEntry { id: StoredId(id), code, about }| (id, Entry { id, code, about });
        Ok(Self { entries: accepted.into_iter().map(entry).collect() })
    }

    /// Writes the file, atomically.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut accepted: Vec<_> = self.entries.values().collect();
        accepted.sort_by(|one, other| one.about.cmp(&other.about));
        let file = json!({ "schema": SCHEMA, "accepted": accepted });
        files::write_atomically(path.as_ref(), format!("{file:#}\n").as_bytes())
    }

    /// Of several entries with one id, the first is kept.
    pub(crate) fn of(all: impl IntoIterator<Item = Entry>) -> Self {
        let mut entries = BTreeMap::new();
        for entry in all {
            entries.entry(entry.id).or_insert(entry);
        }
        Self { entries }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn has(&self, id: SiteId) -> bool {
        self.entries.contains_key(&id)
    }

    pub(crate) fn accepts(&self, finding: &audit::Finding) -> bool {
        finding.ids.iter().all(|&id| self.has(id))
    }

    pub(crate) fn stale(&self, findings: &[audit::Finding]) -> Vec<Entry> {
        let found: HashSet<_> = findings.iter().flat_map(|finding| &finding.ids).collect();
        self.entries.values().filter(|entry| !found.contains(&entry.id)).cloned().collect()
    }
}
