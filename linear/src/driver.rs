//! Runs the two passes, and explains a failure of the first.

use alloc::vec;
use alloc::vec::Vec;

use onetree_runtime::internal::{Actions, LinearTable, Machine, Spare, Untyped, Value};
use onetree_runtime::{
    Error, Errors, Forest, Limit, NonterminalId, Options, Parser, Policy, Session, Span,
    SpannedToken, SyntaxError, Tables, TokenKind,
};

use crate::derivation::{Derivation, Pass, Stop};
use crate::{bottom_up, top_down};

/// What the GLR parser may spend on placing a syntax error: for each token, and at the least.
const STEPS_A_TOKEN: u64 = 64;
const FEWEST_STEPS: u64 = 1_000_000;

/// All of a parser that does not depend on the types of its values.
#[derive(Debug)]
pub struct Driver {
    tables: Tables,
    table: LinearTable,
    machine: Machine,
    max_work: u64,
    max_nodes: usize,
    max_errors: usize,
    tokens: Vec<(TokenKind, Span)>,
    derivation: Derivation,
}

impl Driver {
    /// A parser for the table of the grammar that has these GLR tables.
    pub fn new(tables: &Tables, table: LinearTable, options: Options) -> Self {
        let (max_nodes, max_work, max_errors) = options.limits();
        let (machine, tables) = (Machine::new(tables, options), tables.clone());
        let (tokens, derivation) = Default::default();
        Self { tables, table, machine, max_work, max_nodes, max_errors, tokens, derivation }
    }

    /// Parses an input of a start symbol, without actions.
    pub fn forest(
        &mut self,
        start: NonterminalId,
        input: impl IntoIterator<Item: SpannedToken<TokenKind>>,
    ) -> Result<&Forest, Errors> {
        let start = self.tables.starts().position(|known| known == start).expect("a start symbol");
        let (actions, mut spare) = (Untyped::<true>::new(&self.tables), Spare::default());
        self.parse(&mut spare, start, actions, |_, ()| (), input)?;
        Ok(self.machine.forest())
    }

    /// Parses an input of the start symbol with an index. No action runs unless it is a sentence.
    pub fn parse<'p, A: Actions, T>(
        &'p mut self,
        spare: &'p mut Spare<A::Spare>,
        start: usize,
        actions: A,
        extract: fn(&'p Forest, A::Value) -> T,
        input: impl IntoIterator<Item: SpannedToken<A::Token>>,
    ) -> Result<T, Errors<A::Error>> {
        let mut values = Vec::new();
        self.tokens.clear();
        for token in input {
            let (token, span) = token.into_parts(self.tokens.len());
            let unknown = || (TokenKind::UNDEFINED, Value::NONE);
            let (kind, value) = token.map_or_else(unknown, |token| actions.split(token));
            if self.tokens.len() >= self.max_nodes {
                return Err(Errors::new(vec![Error::Limit(
                    Limit::ForestSize(self.max_nodes),
                    span,
                )]));
            }
            self.tokens.push((kind, span));
            if A::TOKENS_HAVE_VALUES {
                values.push(value);
            }
        }
        self.derive(start)?;
        let session = Session::new(&mut self.machine, spare, start, actions, extract);
        session.follow(self.derivation.steps(), &self.tokens, values)
    }

    fn derive<E>(&mut self, start: usize) -> Result<(), Errors<E>> {
        self.derivation.clear();
        let mut pass = Pass {
            tables: &self.tables,
            table: &self.table,
            tokens: &self.tokens,
            position: 0,
            derivation: &mut self.derivation,
            work: 0,
            max_work: self.max_work,
            max_nodes: self.max_nodes,
        };
        let run = if self.table.is_top_down { top_down::run } else { bottom_up::run };
        let Err(stop) = run(&mut pass, self.table.starts[start]) else { return Ok(()) };
        let (position, found) = (pass.position, pass.lookahead());
        let end = self.tokens.last().map_or(0, |token| token.1.end());
        let span = self.tokens.get(position).map_or(Span::new(end, end), |token| token.1);
        Err(Errors::new(match stop {
            Stop::Limit(limit) => vec![Error::Limit(limit, span)],
            Stop::Stuck(expected) => {
                let mut errors = self.syntax_errors(start);
                if errors.is_empty() {
                    errors.push(SyntaxError::new(&self.tables, (found, span), position, expected));
                }
                errors.into_iter().map(Error::Syntax).collect()
            }
        }))
    }

    /// What the GLR parser finds within a linear number of steps. A parser that puts reductions off
    /// can read past the first token that no sentence has, and knows nothing of `error`.
    fn syntax_errors(&self, start: usize) -> Vec<SyntaxError> {
        let work = (FEWEST_STEPS + STEPS_A_TOKEN * self.tokens.len() as u64).min(self.max_work);
        let options = Options::new().on_ambiguity(Policy::Keep).max_errors(self.max_errors);
        let options = options.max_work(work).max_forest_size(self.max_nodes);
        let mut glr = Parser::with_options(&self.tables, options);
        glr.set_start(self.tables.starts().nth(start).expect("a start symbol"));
        let errors = glr.recognize(self.tokens.iter().copied()).err().into_iter().flatten();
        let syntax = |error| if let Error::Syntax(error) = error { Some(error) } else { None };
        errors.filter_map(syntax).collect()
    }
}
