//! Named texts, and places in them.

use std::fmt;
use std::sync::{Arc, OnceLock};

use onetree_generator::Diagnostic;
use onetree_runtime::Span;

/// A grammar, a lexer or an input, with the name by which messages refer to it.
///
/// It is cheap to clone.
#[derive(Clone)]
pub struct Source(Arc<Contents>);

struct Contents {
    name: String,
    text: String,
    guessed_encoding: bool,
    line_starts: OnceLock<Vec<u32>>,
}

/// A line and a column, both counted from 1. A column counts characters, and a tab is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Source {
    /// A text that is in memory, exactly as it is.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::with(name.into(), text.into(), false)
    }

    pub(crate) fn with(name: String, text: String, guessed_encoding: bool) -> Self {
        Self(Arc::new(Contents { name, text, guessed_encoding, line_starts: OnceLock::new() }))
    }

    /// The name that messages use: for a file, its path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text, which spans index.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The line and column of a byte offset. One past the end counts as the end.
    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text().len());
        let line = self.line(offset);
        let before = &self.text().as_bytes()[self.line_span(line).start()..offset];
        let is_continuation = |byte: u8| byte & 0xc0 == 0x80;
        Position { line, column: 1 + before.iter().filter(|&&byte| !is_continuation(byte)).count() }
    }

    /// The line of a byte offset, counted from 1.
    pub(crate) fn line(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset)
    }

    /// The place of a line, without its `\n`.
    pub(crate) fn line_span(&self, line: usize) -> Span {
        let starts = self.line_starts();
        let end = starts.get(line).map_or(self.text().len(), |&next| next as usize - 1);
        Span::new(starts[line - 1] as usize, end)
    }

    fn line_starts(&self) -> &[u32] {
        self.0.line_starts.get_or_init(|| {
            let after_newlines = self.text().match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }

    /// A warning if the encoding had to be guessed and that bears on one of the given places.
    pub(crate) fn encoding_warning(
        &self,
        places: impl IntoIterator<Item = Span>,
    ) -> Option<Diagnostic> {
        if !self.0.guessed_encoding {
            return None;
        }
        let place = places.into_iter().find(|span| !self.text()[span.range()].is_ascii())?;
        let warning = Diagnostic::warning("the file is not UTF-8, so it is read as Latin-1");
        Some(warning.at(place).help("if this is not what you wrote, save the file as UTF-8"))
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Source").field("name", &self.name()).finish_non_exhaustive()
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}
