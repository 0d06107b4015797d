//! Finding and loading the files of a tree-sitter grammar.

use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Label;
use onetree_sitter::script::Script;
use onetree_sitter::{Anchor, Forks, Limits, Lowered};

use super::{Language, Loader};
use crate::{Error, ErrorKind, Source};

/// How many scripts are read: `grammar.js`, and those that it imports by a relative path.
const MOST_SCRIPTS: usize = 32;

/// What a [`Language`] has beyond its lowered grammar, if it is tree-sitter's.
pub(crate) struct Sitter {
    pub(crate) language: onetree_sitter::Language,
    pub(crate) forks: Forks,
    pub(crate) scripts: Vec<Source>,
}

/// The files that anchors are looked up in.
pub(crate) struct Atlas<'a> {
    json: &'a Source,
    scripts: Vec<(&'a Source, Script<'a>)>,
}

/// A `.y` file cannot begin with a brace.
pub(crate) fn is_json(source: &Source) -> bool {
    source.text().trim_start().starts_with('{') || source.name().ends_with(".json")
}

/// The file to read for a path: the `grammar.json` of a folder or of a `grammar.js`, else itself.
pub(crate) fn grammar_file(path: &Path) -> Result<PathBuf, Error> {
    let is_script = path.extension().is_some_and(|it| it == "js" || it == "mjs" || it == "cjs");
    let folder = match path.parent() {
        _ if path.is_dir() => path,
        Some(folder) if is_script && path.is_file() => folder,
        _ => return Ok(path.to_owned()),
    };
    let within = |folder: &Path| {
        ["src/grammar.json", "grammar.json"]
            .map(|it| folder.join(it))
            .into_iter()
            .find(|it| it.is_file())
    };
    within(folder).ok_or_else(|| {
        let inner = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut inner: Vec<_> = inner.filter(|it| within(it).is_some()).collect();
        inner.sort();
        let inner: Vec<_> = inner.iter().map(|it| format!("`{}`", it.display())).collect();
        let error = if is_script || folder.join("grammar.js").is_file() {
            let missing = folder.join("src/grammar.json");
            Diagnostic::error(format!(
                "there is no `{}`, and Onetree never runs `grammar.js`",
                missing.display()
            ))
            .help("`tree-sitter generate --no-parser` in the grammar's folder writes it")
        } else if inner.is_empty() {
            Diagnostic::error(format!(
                "cannot read `{}`: it is a folder with no `src/grammar.json`",
                path.display()
            ))
        } else {
            Diagnostic::error(format!("`{}` has no grammar of its own", path.display()))
                .help(format!("name one inside it: {}", inner.join(", ")))
        };
        Error::placeless(ErrorKind::Invalid, error)
    })
}

/// The scripts that a `grammar.json` was made from, as far as they can be read.
pub(crate) fn scripts_of(json: &Path) -> Vec<Source> {
    let folder = json.parent().unwrap_or(Path::new(""));
    let is_in_src =
        std::path::absolute(json).is_ok_and(|it| it.parent().is_some_and(|it| it.ends_with("src")));
    let root = if is_in_src { tidy(&folder.join("..")) } else { folder.to_owned() };
    let is_its_own = json.file_name().is_some_and(|name| name == "grammar.json");
    let (mut paths, mut scripts) =
        (Vec::from_iter(is_its_own.then(|| root.join("grammar.js"))), Vec::new());
    for next in 0..MOST_SCRIPTS {
        let Some(path) = paths.get(next).cloned() else { break };
        let Some(script) = path.is_file().then(|| Source::read(&path).ok()).flatten() else {
            continue;
        };
        for import in Script::new(script.text()).imports() {
            let named = tidy(&path.with_file_name(import));
            let is_whole =
                named.extension().is_some_and(|it| it == "js" || it == "mjs" || it == "cjs");
            let named = if is_whole { named } else { named.with_extension("js") };
            paths.extend((!paths.contains(&named)).then_some(named));
        }
        scripts.push(script);
    }
    scripts
}

/// A path with no `.`, and no `..` after a name, as code scanning needs it.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => _ = tidied.pop(),
            other => tidied.push(other),
        }
    }
    tidied
}

impl Loader {
    /// Reads a `grammar.json` far enough to parse with it.
    pub(crate) fn read_sitter(&self, source: &Source) -> Result<onetree_sitter::Language, Error> {
        let limits = Limits {
            grammar_size: self.max_grammar_size,
            states: self.max_states,
            lexer_size: self.max_lexer_size,
            cancel: self.cancel,
        };
        onetree_sitter::Language::read(source.text(), limits)
            .map_err(|error| Error::within(source, [error]))
    }

    pub(crate) fn load_sitter(
        &self,
        source: Source,
        scripts: Vec<Source>,
    ) -> Result<Language, Error> {
        if self.yacc_defaults {
            let error = Diagnostic::error("yacc's defaults are not for a tree-sitter grammar");
            return Err(Error::within(&source, [error]));
        }
        let language = self.read_sitter(&source)?;
        let Lowered { grammar, automaton, forks } =
            language.lower(source.text()).map_err(|error| Error::within(&source, [error]))?;
        let refusal = |it: onetree_sitter::Finding| Diagnostic {
            labels: in_json(&it.anchors),
            help: it.help,
            ..Diagnostic::error(it.message)
        };
        let broken_expectations = language.refusals(&forks).into_iter().map(refusal).collect();
        let sitter = Some(Box::new(Sitter { language, forks, scripts }));
        Ok(Language {
            source,
            grammar,
            automaton,
            broken_expectations,
            sitter,
            tables: OnceLock::new(),
        })
    }
}

impl<'a> Atlas<'a> {
    pub(crate) fn new(json: &'a Source, scripts: &'a [Source]) -> Self {
        Self { json, scripts: scripts.iter().map(|it| (it, Script::new(it.text()))).collect() }
    }

    /// The script that has the first anchor that any has, with all that it has; else the JSON.
    pub(crate) fn locate(&self, anchors: &[Anchor]) -> (&'a Source, Vec<Label>) {
        let holder =
            |anchor: &Anchor| self.scripts.iter().find(|it| it.1.find(&anchor.subject).is_some());
        let Some((source, script)) = anchors.iter().find_map(holder) else {
            return (self.json, in_json(anchors));
        };
        let label =
            |it: &Anchor| Some(Label { span: script.find(&it.subject)?, text: it.remark.clone() });
        (source, anchors.iter().filter_map(label).collect())
    }

    pub(crate) fn script(&self, source: &Source) -> Option<&Script<'a>> {
        self.scripts.iter().find(|it| it.0.name() == source.name()).map(|it| &it.1)
    }
}

fn in_json(anchors: &[Anchor]) -> Vec<Label> {
    anchors.iter().map(|it| Label { span: it.span, text: it.remark.clone() }).collect()
}
