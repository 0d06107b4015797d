//! Why a file could not be used.

use std::{fmt, io};

use onetree_generator::Diagnostic;

use crate::{Position, Source, render};

/// More messages than this are counted and not shown.
const MOST_SHOWN: usize = 20;

/// A file that cannot be read, has a mistake, or is past a limit.
///
/// It prints as the command line prints it: in rustc's style, with the lines at fault.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    file: Option<Source>,
    pub(crate) diagnostics: Vec<Diagnostic>,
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
    pub(crate) fn within(file: &Source, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Self {
        let diagnostics: Vec<_> = diagnostics.into_iter().collect();
        let at_limit = diagnostics.iter().any(|diagnostic| diagnostic.limit.is_some());
        let kind = if at_limit { ErrorKind::Limit } else { ErrorKind::Invalid };
        Self { kind, file: Some(file.clone()), diagnostics }
    }

    pub(crate) fn placeless(kind: ErrorKind, diagnostic: Diagnostic) -> Self {
        Self { kind, file: None, diagnostics: vec![diagnostic] }
    }

    pub(crate) fn io(verb: &str, name: &str, cause: &io::Error) -> Self {
        Self::placeless(
            ErrorKind::Io,
            Diagnostic::error(format!("cannot {verb} `{name}`: {cause}")),
        )
    }

    /// The text that its places are in.
    pub(crate) fn file(&self) -> Option<&Source> {
        self.file.as_ref()
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause of the first mistake, in one line.
    pub fn message(&self) -> &str {
        self.diagnostics.first().map_or("", |first| &first.message)
    }

    /// The place of the first mistake, if it has one.
    pub fn position(&self) -> Option<Position> {
        Some(self.file.as_ref()?.position(self.diagnostics.first()?.span()?.start()))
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
