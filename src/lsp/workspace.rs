//! The open documents, and the projects that they belong to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::ErrorCode;

use super::document::{Document, Format, path_of};
use super::project::Project;
use super::protocol::{Change, Level, Opened, Outcome, failure};
use super::wire;
use crate::{Baseline, Checker, Loader};

/// What the command line says.
pub(crate) struct Options {
    pub(crate) loader: Loader,
    pub(crate) checker: Checker,
    pub(crate) baseline: Option<PathBuf>,
}

pub(super) struct Workspace {
    pub(super) options: Options,
    /// As it was last read, or why it could not be.
    baseline: Option<Result<Baseline, String>>,
    open: BTreeMap<PathBuf, Document>,
    pub(super) projects: Vec<Project>,
}

impl Workspace {
    pub(super) fn new(options: Options) -> Self {
        Self { options, baseline: None, open: BTreeMap::new(), projects: Vec::new() }
    }

    pub(super) fn checker(&self) -> Checker {
        let baseline = self.baseline.iter().flatten().cloned();
        baseline.fold(self.options.checker.clone(), Checker::baseline)
    }

    pub(super) fn open(&mut self, opened: Opened) {
        let document = Document::opened(opened);
        // An editor that is set up by language sends every JSON file.
        if document.format != Format::TreeSitter || is_tree_sitter(&document) {
            self.open.insert(document.path.clone(), document);
            self.look_at_disk();
        }
    }

    pub(super) fn change(&mut self, uri: &str, version: i64, changes: Vec<Change>) {
        let Some(document) = self.open.get_mut(&path_of(uri)) else { return };
        changes.into_iter().for_each(|change| document.apply(change));
        document.version = Some(version);
        for project in self.projects.iter_mut().filter(|it| it.document(&document.path).is_some()) {
            let fresh =
                |old: &Document| if old.path == document.path { &*document } else { old }.clone();
            let files = (fresh(&project.grammar), project.lexer.as_ref().map(fresh));
            project.replace(files, &self.options.loader);
        }
    }

    pub(super) fn close(&mut self, uri: &str) {
        if let Some(document) = self.open.remove(&path_of(uri)) {
            super::diagnostics::clear(&document);
            self.look_at_disk();
        }
    }

    /// The position of a document's project, unless it is not known.
    pub(super) fn find(&self, uri: &str) -> Option<(usize, &Document)> {
        let path = path_of(uri);
        self.projects.iter().enumerate().find_map(|(at, it)| Some((at, it.document(&path)?)))
    }

    pub(super) fn expect(&self, uri: &str) -> Outcome<usize> {
        let unknown = || failure(ErrorCode::InvalidParams, format!("`{uri}` is not open"));
        self.find(uri).map(|(position, _)| position).ok_or_else(unknown)
    }

    /// Pairs the open documents anew, and reads again all that is not open.
    pub(super) fn look_at_disk(&mut self) {
        let has_new_baseline = self.read_baseline();
        let mut pairs = BTreeMap::new();
        for document in self.open.values() {
            let (grammar, lexer) = match (document.format, self.partner(document)) {
                (Format::Lexer, grammar) => {
                    let alone = || Document::empty(&document.path.with_extension("missing"));
                    (grammar.unwrap_or_else(alone), Some(document.clone()))
                }
                (_, lexer) => (document.clone(), lexer),
            };
            pairs.entry(grammar.path.clone()).or_insert((grammar, lexer));
        }
        let (mut old, loader) = (std::mem::take(&mut self.projects), &self.options.loader);
        for (path, files) in pairs {
            let known = old.iter().position(|project| project.grammar.path == path);
            self.projects.push(match known.map(|position| old.swap_remove(position)) {
                Some(mut project) => {
                    if has_new_baseline || project.grammar != files.0 || project.lexer != files.1 {
                        project.replace(files, loader);
                    }
                    project
                }
                None => Project::new(files, loader),
            });
        }
    }

    /// Says whether it has changed.
    fn read_baseline(&mut self) -> bool {
        let read = |path| Baseline::read(path).map_err(|error| error.message().to_owned());
        let baseline = self.options.baseline.as_ref().map(read);
        if baseline == self.baseline {
            return false;
        }
        if let Some(Err(why)) = &baseline {
            let text = format!("the baseline is not used: {why}");
            wire::notify("window/showMessage", Level::Warning.message(&text));
        }
        self.baseline = baseline;
        true
    }

    /// The lexer of a grammar, or the grammar of a lexer: the one with the same stem, or else the
    /// only one in a folder that has one of each.
    fn partner(&self, document: &Document) -> Option<Document> {
        let (wanted, extension) = match document.format {
            Format::Grammar => (Format::Lexer, "l"),
            Format::Lexer => (Format::Grammar, "y"),
            Format::TreeSitter => return None,
        };
        let get = |path: &Path| self.open.get(path).cloned().or_else(|| Document::on_disk(path));
        get(&document.path.with_extension(extension)).or_else(|| {
            let folder = document.path.parent().filter(|it| it.is_absolute())?;
            let listed = std::fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
            let (same, others): (Vec<_>, Vec<_>) = listed
                .filter(|path| *path != document.path)
                .filter(|path| Format::of(path).is_some_and(|it| it != Format::TreeSitter))
                .partition(|path| Format::of(path) != Some(wanted));
            let namesake = others.iter().find(|it| it.file_stem() == document.path.file_stem());
            get(namesake.or(others.first().filter(|_| same.is_empty() && others.len() == 1))?)
        })
    }
}

fn is_tree_sitter(document: &Document) -> bool {
    document.path.file_name().is_some_and(|name| name == "grammar.json")
        || ["\"rules\"", "\"SYMBOL\""].iter().all(|word| document.text().contains(word))
}
