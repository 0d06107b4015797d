//! Why a file could not be used.

use std::{fmt, io};

use onetree_generator::Diagnostic as Facts;
use onetree_runtime::Span;

use crate::{Position, Source, render};

/// More messages than this are counted and not shown.
const MOST_SHOWN: usize = 20;

/// A file that cannot be read, has a mistake, or is past a limit.
///
/// It prints as the command line prints it: in rustc's style, with the lines at fault.
///
/// ```
/// use onetree::{Loader, Source};
///
/// let error = Loader::new().load(Source::new("g.y", "%%\nsum: tern | sum '+' factor ;\nterm: 'n' ;")).unwrap_err();
/// let places = error.diagnostics().map(|each| each.position().unwrap().to_string());
/// assert!(places.eq(["2:6", "2:21"]));
/// assert_eq!(error.diagnostics().next().unwrap().help()[0], "did you mean `term`?");
/// ```
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    file: Option<Source>,
    pub(crate) diagnostics: Vec<Facts>,
}

/// One of the mistakes of an [`Error`]. It prints as its message.
#[derive(Clone, Copy, Debug)]
pub struct Diagnostic<'e> {
    file: Option<&'e Source>,
    facts: &'e Facts,
}

impl<'e> Diagnostic<'e> {
    /// The cause, in one line.
    pub fn message(self) -> &'e str {
        &self.facts.message
    }

    /// The bytes at fault in the [file](Error::file), if it has a place.
    pub fn span(self) -> Option<Span> {
        self.facts.span()
    }

    /// Where they start.
    pub fn position(self) -> Option<Position> {
        Some(self.file?.position(self.span()?.start()))
    }

    /// Every place that it marks, with a remark that may be empty. The first is the one at fault.
    pub fn labels(self) -> impl ExactSizeIterator<Item = (Span, &'e str)> {
        self.facts.labels.iter().map(|label| (label.span, label.text.as_str()))
    }

    /// Advice, a sentence each.
    pub fn help(self) -> &'e [String] {
        &self.facts.help
    }
}

impl fmt::Display for Diagnostic<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.message())
    }
}

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system refused to read or write a file.
    Io,
    /// A text or an option has a mistake.
    Invalid,
    /// A limit was reached.
    Limit,
}

impl Error {
    /// The error for what was found in a text.
    pub(crate) fn within(file: &Source, diagnostics: impl IntoIterator<Item = Facts>) -> Self {
        let diagnostics: Vec<_> = diagnostics.into_iter().collect();
        let at_limit = diagnostics.iter().any(|diagnostic| diagnostic.limit.is_some());
        let kind = if at_limit { ErrorKind::Limit } else { ErrorKind::Invalid };
        Self { kind, file: Some(file.clone()), diagnostics }
    }

    pub(crate) fn placeless(kind: ErrorKind, diagnostic: Facts) -> Self {
        Self { kind, file: None, diagnostics: vec![diagnostic] }
    }

    pub(crate) fn io(verb: &str, name: &str, cause: &io::Error) -> Self {
        Self::placeless(ErrorKind::Io, Facts::error(format!("cannot {verb} `{name}`: {cause}")))
    }

    /// The text that its places are in.
    pub fn file(&self) -> Option<&Source> {
        self.file.as_ref()
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Every mistake, also those that are too many to print.
    pub fn diagnostics(&self) -> impl ExactSizeIterator<Item = Diagnostic<'_>> {
        self.diagnostics.iter().map(|facts| Diagnostic { file: self.file(), facts })
    }

    /// The cause of the first mistake, in one line.
    pub fn message(&self) -> &str {
        self.diagnostics.first().map_or("", |first| &first.message)
    }

    /// The place of the first mistake, if it has one.
    pub fn position(&self) -> Option<Position> {
        self.diagnostics().next()?.position()
    }

    /// The messages, in colour.
    pub(crate) fn styled(&self) -> String {
        render::diagnostics(self.file.as_ref(), &self.diagnostics, MOST_SHOWN)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(render::plain(&self.styled()).trim_end())
    }
}

/// The same as `Display`, so that `?` in `main` and `unwrap` show the message.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for Error {}
