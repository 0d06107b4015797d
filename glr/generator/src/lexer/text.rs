//! Slices of a file that remember where they are.

use std::ops::{Bound, RangeBounds};

use onetree_runtime::Span;

use crate::Diagnostic;

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece<'a> {
    pub(super) text: &'a str,
    offset: usize,
}

impl<'a> Piece<'a> {
    /// A file, without its byte-order mark.
    pub(super) fn whole(text: &'a str) -> Self {
        let whole = Self { text, offset: 0 };
        whole.strip_prefix("\u{feff}").unwrap_or(whole)
    }

    pub(super) fn span(self) -> Span {
        Span::new(self.offset, self.offset + self.text.len())
    }

    pub(super) fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span())
    }

    pub(super) fn slice(self, range: impl RangeBounds<usize>) -> Self {
        let bounds: (Bound<usize>, Bound<usize>) =
            (range.start_bound().cloned(), range.end_bound().cloned());
        self.locate(&self.text[bounds])
    }

    /// Places a part of this piece's text.
    pub(super) fn locate(self, part: &'a str) -> Self {
        Self { text: part, offset: self.offset + part.as_ptr().addr() - self.text.as_ptr().addr() }
    }

    pub(super) fn strip_prefix(self, prefix: &str) -> Option<Self> {
        self.text.starts_with(prefix).then(|| self.slice(prefix.len()..))
    }

    pub(super) fn trim(self) -> Self {
        self.locate(self.text.trim())
    }

    pub(super) fn trim_start(self) -> Self {
        self.locate(self.text.trim_start())
    }

    /// Without leading spaces and tabs.
    pub(super) fn skip_blanks(self) -> Self {
        self.locate(self.text.trim_start_matches([' ', '\t']))
    }

    /// The parts between separators that are not empty.
    pub(super) fn split(self, separator: impl Fn(char) -> bool) -> impl Iterator<Item = Self> {
        let parts = self.text.split(separator).filter(|part| !part.is_empty());
        parts.map(move |part| self.locate(part))
    }

    /// The lines that are not empty, without their ends.
    pub(super) fn lines(self) -> impl Iterator<Item = Self> {
        self.split(|c| c == '\n' || c == '\r')
    }

    pub(super) fn first_line(self) -> Self {
        self.slice(..self.text.find(['\n', '\r']).unwrap_or(self.text.len()))
    }

    /// What follows a part of this piece.
    pub(super) fn after(self, part: Self) -> Self {
        self.slice(part.span().end() - self.offset..)
    }

    /// What precedes a part of this piece.
    pub(super) fn before(self, part: Self) -> Self {
        self.slice(..part.offset - self.offset)
    }

    /// What follows the first `close`. The piece begins with what that closes.
    pub(super) fn past(self, close: &str) -> Result<Self, Diagnostic> {
        let found = self.text.get(2..).and_then(|inside| inside.find(close));
        let missing = || self.first_line().error(format!("no `{close}` closes this"));
        Ok(self.slice(found.ok_or_else(missing)? + 2 + close.len()..))
    }
}
