//! The parser for tables without actions.

use crate::engine::actions::Untyped;
use crate::engine::machine::Machine;
use crate::session::Spare;
use crate::{
    Error, Errors, Forest, Limit, NonterminalId, Options, Session, SpannedToken, Tables, TokenKind,
};

/// Parses tokens into a [`Forest`]. It keeps its memory from one input to the next.
///
/// Predicates are code, like actions, so here they count as true.
///
/// ```
/// # use onetree::{Loader, Source, runtime::Parser};
/// # let language = Loader::new().load(Source::new("", "%token N %% sum: N | sum '+' N ;"))?;
/// # let lexer = Loader::new().lexer(&language, &Source::new("", "%%\n[0-9]+ \"N\""))?;
/// # let tables = language.tables();
/// let mut parser = Parser::new(tables);
/// let tree = parser.parse(lexer.scan("1+2"))?.tree();
/// assert_eq!(tree.to_string(), "sum(sum(N) '+' N)");
/// assert!(parser.recognize(lexer.scan("1+")).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Parser {
    machine: Machine,
    spare: Spare<()>,
    start: usize,
}

impl Parser {
    /// A parser with the default options.
    pub fn new(tables: &Tables) -> Self {
        Self::with_options(tables, Options::new())
    }

    /// A parser with these options.
    pub fn with_options(tables: &Tables, options: Options) -> Self {
        Self { machine: Machine::new(tables, options), spare: Spare::default(), start: 0 }
    }

    /// Chooses among [`Tables::starts`] for the parses to come.
    ///
    /// # Panics
    ///
    /// If `start` is not one of them.
    pub fn set_start(&mut self, start: NonterminalId) {
        let found = self.machine.forest.tables.starts().position(|known| known == start);
        self.start = found.expect("the nonterminal is one of the grammar's start symbols");
    }

    /// Parses a whole input. Clone the forest to keep it past the next parse.
    ///
    /// # Errors
    ///
    /// Syntax errors, a limit, and under [`Policy::Error`](crate::Policy::Error) the alarms.
    pub fn parse(
        &mut self,
        tokens: impl IntoIterator<Item: SpannedToken<TokenKind>>,
    ) -> Result<&Forest, Errors> {
        self.begin().run(tokens)
    }

    /// Checks a whole input and builds nothing, which is faster and needs little memory. An alarm is
    /// raised as soon as its fork ends, as in a parser with actions.
    ///
    /// # Errors
    ///
    /// As for [`Self::parse`].
    pub fn recognize(
        &mut self,
        tokens: impl IntoIterator<Item: SpannedToken<TokenKind>>,
    ) -> Result<(), Errors> {
        let actions = Untyped::<false>::new(&self.machine.forest.tables);
        Session::new(&mut self.machine, &mut self.spare, self.start, actions, |_, ()| ())
            .run(tokens)
    }

    /// Starts a parse that takes its tokens as they come.
    pub fn begin(&mut self) -> Session<'_, Untyped<true>, &Forest> {
        let actions = Untyped::new(&self.machine.forest.tables);
        Session::new(&mut self.machine, &mut self.spare, self.start, actions, |forest, ()| forest)
    }

    /// The forest of a sentence, or `None` for other input. It raises no alarm, recovers from no
    /// error and works out no expected tokens, so it suits a search that tries many inputs.
    #[doc(hidden)]
    pub fn replay(&mut self, tokens: &[TokenKind]) -> Result<Option<&Forest>, Limit> {
        let mut session = self.begin();
        (session.raises, session.recovers, session.recalls) = (false, false, false);
        session.extend(tokens.iter().copied());
        let (forest, errors) = session.finish_recovering();
        match errors.first() {
            Some(&Error::Limit(limit, _)) => Err(limit),
            _ => Ok(forest),
        }
    }

    /// How many forks it has recalled instead of parsing them.
    #[doc(hidden)]
    pub fn recalled_forks(&self) -> u64 {
        self.machine.recalled_forks()
    }

    /// The steps that the last parse took, as [`Options::max_work`] counts them.
    #[doc(hidden)]
    pub fn work(&self) -> u64 {
        self.machine.work + u64::from(self.machine.top.position)
    }
}
