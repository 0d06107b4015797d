//! Errors in the words of a language's users.

mod brackets;
mod expected;
mod rules;
mod snippet;
pub(crate) mod words;

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use self::words::quoted;
use crate::{Error, Errors, Repair, Span, SyntaxError, TokenKind};

/// A note names so many of the tokens that a repair inserts.
const MOST_INSERTED: usize = 8;

/// What is wrong at a place in a text, with notes on other places. It prints as its one line.
///
/// [`Error::message`] makes one of a parser's error. Make your own to show them in the same way.
///
/// ```
/// use onetree_runtime::{Message, Span};
///
/// let message = Message::new(Span::new(11, 12), "`x` is declared twice")
///     .note(Span::new(4, 5), "first here");
/// let shown = "\
/// error: `x` is declared twice
///  --> twice.txt:2:5
///   |
/// 1 | let x;
///   |     - first here
/// 2 | let x;
///   |     ^
/// ";
/// assert_eq!(message.render("twice.txt", "let x;\nlet x;"), shown);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    span: Span,
    text: String,
    notes: Vec<(Span, String)>,
}

impl Message {
    /// A message about a place.
    pub fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into(), notes: Vec::new() }
    }

    /// Adds a remark on a place.
    #[must_use]
    pub fn note(mut self, span: Span, text: impl Into<String>) -> Self {
        self.notes.push((span, text.into()));
        self
    }

    /// The place at fault.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What is wrong, in one line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The remarks, each with its place.
    pub fn notes(&self) -> impl ExactSizeIterator<Item = (Span, &str)> {
        self.notes.iter().map(|(span, text)| (*span, text.as_str()))
    }

    /// The message in rustc's style and without colour: the file's `name`, the line and column, and
    /// the marked lines of its `source`.
    pub fn render(&self, name: &str, source: &str) -> String {
        snippet::render(self, name, source)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl core::error::Error for Message {}

impl SyntaxError {
    /// What could have come, with a long list of tokens put into a few words: "an expression or `)`".
    pub fn expectation(&self) -> String {
        expected::in_words(self)
    }

    /// The bracket, or the keyword such as `begin`, that is still open and bears on this error.
    pub fn unclosed(&self) -> Option<Span> {
        brackets::unclosed(self)
    }

    /// The error for the users of the language. `source` is the text that was parsed.
    pub fn message(&self, source: &str) -> Message {
        if let Some((span, reason)) = self.lexer_error() {
            return Message::new(span, reason);
        }
        let text = |span: Span| source.get(span.range()).unwrap_or_default();
        let found = match text(self.span) {
            _ if self.found == TokenKind::END => "end of input".into(),
            "" => words::bare_name(&self.tables, self.found),
            blank if blank.trim().is_empty() && blank.contains('\n') => "end of line".into(),
            found => quoted(found),
        };
        let mut message = match self.expectation() {
            _ if self.found == TokenKind::UNDEFINED => {
                return Message::new(self.span, format!("unexpected {found}"));
            }
            nothing if nothing.is_empty() => Message::new(self.span, format!("unexpected {found}")),
            wanted => Message::new(self.span, format!("unexpected {found}, expected {wanted}")),
        };
        if let Some(span) = self.unclosed() {
            message = message.note(span, format!("this {} is still open", quoted(text(span))));
        }
        self.repair()
            .into_iter()
            .fold(message, |message, repair| message.note(repair.span(), self.in_words(repair)))
    }

    fn in_words(&self, repair: &Repair) -> String {
        let mut names =
            Vec::from_iter(repair.inserted().iter().map(|&it| words::name(&self.tables, it)));
        if names.len() > MOST_INSERTED {
            let more = names.drain(MOST_INSERTED - 1..).count();
            names.push(format!("and {more} more"));
        }
        match (repair.deleted(), names.join(" ")) {
            ([], inserted) => format!("read as if {inserted} stood here"),
            (_, nothing) if nothing.is_empty() => "read without this".into(),
            (_, inserted) => format!("read as if this were {inserted}"),
        }
    }
}

impl<E: fmt::Display> Error<E> {
    /// The error for the users of the language. `source` is the text that was parsed.
    pub fn message(&self, source: &str) -> Message {
        match self {
            Self::Syntax(error) => error.message(source),
            _ => Message::new(self.span(), self.to_string()),
        }
    }
}

impl<E: fmt::Display> Errors<E> {
    /// Every error as [`Message::render`] shows it, with an empty line between two.
    ///
    /// ```
    /// # use onetree::{Loader, Source, runtime::Parser};
    /// # let grammar = "%token N %% sum: N | sum '+' N | '(' sum ')' ;";
    /// # let language = Loader::new().load(Source::new("", grammar))?;
    /// # let lexer = Loader::new().lexer(&language, &Source::new("", "%%\n[0-9]+ \"N\""))?;
    /// let text = "(1+2";
    /// let errors = Parser::new(language.tables()).parse(lexer.scan(text)).unwrap_err();
    /// let shown = "\
    /// error: unexpected end of input, expected `)` or `+`
    ///  --> sum.txt:1:5
    ///   |
    /// 1 | (1+2
    ///   |     ^
    ///   | - this `(` is still open
    /// ";
    /// assert_eq!(errors.render("sum.txt", text), shown);
    /// # Ok::<(), onetree::Error>(())
    /// ```
    pub fn render(&self, name: &str, source: &str) -> String {
        let shown = self.iter().map(|error| error.message(source).render(name, source));
        shown.collect::<Vec<_>>().join("\n")
    }
}
