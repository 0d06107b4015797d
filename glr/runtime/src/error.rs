//! The ways in which a parse fails.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt;
use core::ops::Deref;

use crate::{Alarm, Span, StateId, Symbol, Tables, TokenKind};

/// One reason why a parse failed. `E` is the error type of the grammar's actions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error<E = Infallible> {
    /// A token that cannot come next.
    Syntax(SyntaxError),
    /// An ambiguity that no declaration decides.
    Ambiguity(Box<Alarm>),
    /// A limit was reached, at this place.
    Limit(Limit, Span),
    /// The action for this phrase failed.
    Action(E, Span),
}

impl<E> Error<E> {
    /// The place in the input.
    pub fn span(&self) -> Span {
        match self {
            Self::Syntax(error) => error.span(),
            Self::Ambiguity(alarm) => alarm.span(),
            Self::Limit(_, span) | Self::Action(_, span) => *span,
        }
    }
}

impl<E: fmt::Display> fmt::Display for Error<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(error) => error.fmt(formatter),
            Self::Ambiguity(alarm) => alarm.fmt(formatter),
            Self::Limit(limit, _) => limit.fmt(formatter),
            Self::Action(error, _) => error.fmt(formatter),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for Error<E> {}

/// The errors of one parse, in the order in which they were found. There is at least one.
#[derive(Clone, Debug)]
pub struct Errors<E = Infallible>(pub(crate) Vec<Error<E>>);

impl<E> Errors<E> {
    #[doc(hidden)]
    pub fn new(errors: Vec<Error<E>>) -> Self {
        Self(errors)
    }
}

impl<E> Deref for Errors<E> {
    type Target = [Error<E>];

    fn deref(&self) -> &[Error<E>] {
        &self.0
    }
}

impl<E> IntoIterator for Errors<E> {
    type Item = Error<E>;
    type IntoIter = alloc::vec::IntoIter<Error<E>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'e, E> IntoIterator for &'e Errors<E> {
    type Item = &'e Error<E>;
    type IntoIter = core::slice::Iter<'e, Error<E>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<E: fmt::Display> fmt::Display for Errors<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { "\n" };
            write!(formatter, "{separator}at byte {}: {error}", error.span().start())?;
        }
        Ok(())
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for Errors<E> {}

/// A limit that was reached, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Options::max_forest_size`](crate::Options::max_forest_size).
    ForestSize(usize),
    /// [`Options::max_work`](crate::Options::max_work).
    Work(u64),
    /// The number of tokens in one input, which cannot be raised.
    Tokens(usize),
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ForestSize(limit) => {
                write!(formatter, "the forest outgrew its limit of {limit} entries")
            }
            Self::Work(limit) => {
                write!(formatter, "the parse needs more than its limit of {limit} steps")
            }
            Self::Tokens(limit) => write!(formatter, "the input has more than {limit} tokens"),
        }
    }
}

impl core::error::Error for Limit {}

/// A token that no reading can take.
///
/// ```
/// # use onetree::{Loader, Source, runtime::{Error, Parser}};
/// # let language = Loader::new().load(Source::new("", "%token N %% sum: N | sum '+' N ;"))?;
/// # let lexer = Loader::new().lexer(&language, &Source::new("", "%%\n[0-9]+ \"N\""))?;
/// # let tables = language.tables();
/// let errors = Parser::new(tables).recognize(lexer.scan("1++2")).unwrap_err();
/// let Error::Syntax(error) = &errors[0] else { panic!() };
/// assert_eq!(error.expected(), [tables.token_named("N").unwrap()]);
/// assert_eq!(error.span().line_and_column("1++2"), (1, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub(crate) tables: Tables,
    pub(crate) found: TokenKind,
    pub(crate) span: Span,
    pub(crate) position: usize,
    pub(crate) expected: Vec<TokenKind>,
    pub(crate) details: Box<Details>,
}

/// What a message needs besides the tokens.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    /// The states that would have shifted the expected tokens.
    pub(crate) shifters: Vec<StateId>,
    /// The topmost tokens on the stack, from the top down.
    pub(crate) stacked: Vec<(TokenKind, Span)>,
    pub(crate) lexer_error: Option<(Span, String)>,
    pub(crate) repair: Option<Repair>,
}

/// The edit by which a parser went on after a syntax error, under
/// [`Options::repair`](crate::Options::repair). It may lie some tokens before the error.
///
/// An inserted token has an empty span, and its type's default as its value. A token whose type has
/// none is never inserted.
///
/// ```
/// # use onetree::{Loader, Source, runtime::{Error, Options, Parser}};
/// # let language = Loader::new().load(Source::new("", "%% s: 'x' | '(' s ')' ;"))?;
/// # let (tables, token) = (language.tables(), |name| language.tables().token_named(name).unwrap());
/// let mut parser = Parser::with_options(tables, Options::new().repair(true));
/// let mut session = parser.begin();
/// session.extend([token("'('"), token("'x'")]);
/// let (forest, errors) = session.finish_recovering();
/// assert_eq!(forest.unwrap().tree().to_string(), "s('(' s('x') ')')");
/// let [Error::Syntax(error)] = &errors[..] else { panic!() };
/// assert_eq!(error.repair().unwrap().inserted(), [token("')'")]);
/// # Ok::<(), onetree::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub(crate) position: usize,
    pub(crate) span: Span,
    pub(crate) deleted: Vec<TokenKind>,
    pub(crate) inserted: Vec<TokenKind>,
}

impl Repair {
    /// How many tokens of the input stand before it.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The text that it deletes, or else the empty span at which it inserts.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The tokens that it deletes.
    pub fn deleted(&self) -> &[TokenKind] {
        &self.deleted
    }

    /// The tokens that it puts in their place.
    pub fn inserted(&self) -> &[TokenKind] {
        &self.inserted
    }
}

impl SyntaxError {
    #[doc(hidden)]
    pub fn new(
        tables: &Tables,
        (found, span): (TokenKind, Span),
        position: usize,
        mut expected: Vec<TokenKind>,
    ) -> Self {
        // People expect the end of the input last.
        expected.sort_by_key(|&kind| kind == TokenKind::END);
        Self { tables: tables.clone(), found, span, position, expected, details: Box::default() }
    }

    /// The token, or [`TokenKind::END`].
    pub fn found(&self) -> TokenKind {
        self.found
    }

    /// The token's place. The end of the input is the empty span after the last token.
    pub fn span(&self) -> Span {
        self.span
    }

    /// How many tokens stand before it.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Exactly the tokens that the parser would have taken in its place, predicates aside.
    pub fn expected(&self) -> &[TokenKind] {
        &self.expected
    }

    /// Whether the input merely stopped too soon.
    pub fn is_incomplete(&self) -> bool {
        self.found == TokenKind::END
    }

    /// Where the lexer gave up and why, if that is the cause and it has said so.
    pub fn lexer_error(&self) -> Option<(Span, &str)> {
        self.details.lexer_error.as_ref().map(|(span, reason)| (*span, reason.as_str()))
    }

    /// How the parser went on, if it was to repair errors and found a way within its steps.
    pub fn repair(&self) -> Option<&Repair> {
        self.details.repair.as_ref()
    }

    fn name(&self, kind: TokenKind) -> &str {
        match kind {
            TokenKind::END => "end of input",
            TokenKind::UNDEFINED => "text",
            _ => self.tables.label(Symbol::Token(kind)),
        }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 12;
        write!(formatter, "unexpected {}", self.name(self.found))?;
        for (index, &kind) in self.expected.iter().take(LISTED).enumerate() {
            let separator = match index {
                0 => ", expected ",
                _ if index + 1 == self.expected.len() => " or ",
                _ => ", ",
            };
            write!(formatter, "{separator}{}", self.name(kind))?;
        }
        match self.expected.len().saturating_sub(LISTED) {
            0 => Ok(()),
            more => write!(formatter, " or {more} more"),
        }
    }
}

impl core::error::Error for SyntaxError {}
