//! What a lexer may hand to a parser.

use core::ops::Range;

use crate::{Span, TokenKind};

/// A token of type `T` with its place in the text.
///
/// The items of logos's `Lexer::spanned` are such tokens as they stand, and so are those of a
/// compiled-in `.l` file.
pub trait SpannedToken<T> {
    /// The token, or `None` for text that the lexer refused, and its place. `position` counts the
    /// tokens before it.
    fn into_parts(self, position: usize) -> (Option<T>, Span);
}

impl<T> SpannedToken<T> for (T, Span) {
    #[inline(always)]
    fn into_parts(self, _: usize) -> (Option<T>, Span) {
        (Some(self.0), self.1)
    }
}

impl<T> SpannedToken<T> for (T, Range<usize>) {
    #[inline(always)]
    fn into_parts(self, _: usize) -> (Option<T>, Span) {
        (Some(self.0), Span::new(self.1.start, self.1.end))
    }
}

impl<T, E> SpannedToken<T> for (Result<T, E>, Range<usize>) {
    #[inline(always)]
    fn into_parts(self, _: usize) -> (Option<T>, Span) {
        (self.0.ok(), Span::new(self.1.start, self.1.end))
    }
}

/// With no text, each token counts as one byte.
impl SpannedToken<TokenKind> for TokenKind {
    #[inline(always)]
    fn into_parts(self, position: usize) -> (Option<Self>, Span) {
        (Some(self), Span::new(position, position + 1))
    }
}

/// A token without its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub(crate) kind: TokenKind,
    pub(crate) span: Span,
}
