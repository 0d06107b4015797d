//! Places in a text.

use core::ops::Range;

/// A half-open range of bytes in a text of less than 4 GiB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`.
    #[inline]
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The offset of the first byte.
    #[inline]
    pub const fn start(self) -> usize {
        self.start as usize
    }

    /// The offset after the last byte.
    #[inline]
    pub const fn end(self) -> usize {
        self.end as usize
    }

    /// The range with which to slice the text.
    #[inline]
    pub const fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Whether it has no bytes.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// Where it starts in a text, counted from 1. A column counts characters, and a tab is one.
    ///
    /// ```
    /// assert_eq!(onetree_runtime::Span::new(5, 6).line_and_column("a\né b"), (2, 3));
    /// ```
    pub fn line_and_column(self, text: &str) -> (usize, usize) {
        let before = text[..self.start_within(text)].trim_start_matches('\u{feff}');
        let line = before.rsplit('\n').next().unwrap_or_default();
        (1 + before.bytes().filter(|&byte| byte == b'\n').count(), 1 + line.chars().count())
    }

    /// Its start, moved back to a character of a text that it may not fit.
    pub(crate) fn start_within(self, text: &str) -> usize {
        (0..=self.start().min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
    }

    /// Moves an empty phrase that leads a longer one up to that one's first token.
    #[inline]
    pub(crate) fn not_before(self, offset: usize) -> Self {
        Self::new(self.start().max(offset), self.end().max(offset))
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}
