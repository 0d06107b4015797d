//! What a lexer may hand to a parser.

mod span;
pub(crate) mod stand_in;

use alloc::string::{String, ToString};
use core::fmt::Display;
use core::ops::Range;

pub use span::Span;

use crate::TokenKind;

/// A token of type `T` with its place in the text.
///
/// The items of logos's `Lexer::spanned` are such tokens as they stand, and so are those of a
/// compiled-in `.l` file.
pub trait SpannedToken<T> {
    /// The token, or `None` for text that the lexer refused, and its place. `position` counts the
    /// tokens before it.
    fn into_parts(self, position: usize) -> (Option<T>, Span);

    /// Why the lexer refused the text, for [`SyntaxError::lexer_error`](crate::SyntaxError::lexer_error).
    #[inline(always)]
    fn lexer_error(&self) -> Option<String> {
        None
    }
}

impl<T> SpannedToken<T> for (T, Span) {
    #[inline(always)]
    fn into_parts(self, _: usize) -> (Option<T>, Span) {
        (Some(self.0), self.1)
    }
}

impl<T> SpannedToken<T> for (Option<T>, Span) {
    #[inline(always)]
    fn into_parts(self, _: usize) -> (Option<T>, Span) {
        self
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

/// Unlike the same with a range, this keeps the lexer's error.
impl<T, E: Display> SpannedToken<T> for (Result<T, E>, Span) {
    #[inline(always)]
    fn into_parts(self, _: usize) -> (Option<T>, Span) {
        (self.0.ok(), self.1)
    }

    #[inline(always)]
    fn lexer_error(&self) -> Option<String> {
        self.0.as_ref().err().map(ToString::to_string)
    }
}

/// With no text, each token counts as one byte.
impl SpannedToken<TokenKind> for TokenKind {
    #[inline(always)]
    fn into_parts(self, position: usize) -> (Option<Self>, Span) {
        (Some(self), Span::new(position, position + 1))
    }
}

/// The type of a token's value, where a compiled-in lexer has to make that value from the text.
///
/// ```
/// struct Hex(u32);
///
/// impl onetree_runtime::FromText<'_> for Hex {
///     fn from_text(text: &str) -> Option<Self> {
///         u32::from_str_radix(text.strip_prefix("0x")?, 16).ok().map(Self)
///     }
/// }
/// ```
pub trait FromText<'t>: Sized {
    /// The value of a token's text. `None` makes the token a syntax error.
    fn from_text(text: &'t str) -> Option<Self>;
}

impl<'t> FromText<'t> for &'t str {
    #[inline(always)]
    fn from_text(text: &'t str) -> Option<Self> {
        Some(text)
    }
}

macro_rules! from_text_by_parse {
    ($($type:ty)*) => {$(
        impl FromText<'_> for $type {
            #[inline]
            fn from_text(text: &str) -> Option<Self> {
                text.parse().ok()
            }
        }
    )*};
}

from_text_by_parse!(String bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// A token without its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub(crate) kind: TokenKind,
    pub(crate) span: Span,
}
