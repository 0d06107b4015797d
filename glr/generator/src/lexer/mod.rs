//! Lexers from `.l` files, in lrlex's format or flex's.
//!
//! Text becomes a `Spec` of rules, the grammar adds the rules that it implies, and those become
//! the tables of the runtime's [`Scanner`].

mod audit;
mod dfa;
mod flex;
mod implied;
mod lrlex;
mod names;
mod output;
mod spec;
mod text;
mod threads;

pub use names::read_spellings;
use onetree_runtime::scan::ScanTables;
use onetree_runtime::{Scanner, Span};

use self::names::Names;
use self::spec::Spec;
use self::text::Piece;
use crate::diagnostic::{Diagnostic, Limit};
use crate::grammar::Grammar;

/// Cuts texts into the tokens of one grammar.
///
/// The longest match wins, then the earlier rule. The grammar's literals and aliases that the
/// lexer's file leaves out match themselves.
#[derive(Clone, Debug)]
pub struct Lexer {
    tables: ScanTables,
    warnings: Vec<Diagnostic>,
    tokens_without_pattern: Vec<Diagnostic>,
}

impl Lexer {
    /// How many bytes building a lexer may take, unless another limit is given.
    pub const DEFAULT_SIZE_LIMIT: usize = 32 << 20;

    /// Reads a `.l` file, in lrlex's format or flex's.
    ///
    /// # Errors
    ///
    /// At the file's first mistake, or past [`Self::DEFAULT_SIZE_LIMIT`].
    pub fn parse(grammar: &Grammar, text: &str) -> Result<Self, Diagnostic> {
        Self::with_size_limit(grammar, Some(text), Self::DEFAULT_SIZE_LIMIT)
    }

    /// The lexer of a grammar with no `.l` file: literals, aliases and the tokens' names match
    /// themselves, and white space is skipped.
    ///
    /// # Errors
    ///
    /// Past [`Self::DEFAULT_SIZE_LIMIT`].
    pub fn implicit(grammar: &Grammar) -> Result<Self, Diagnostic> {
        Self::with_size_limit(grammar, None, Self::DEFAULT_SIZE_LIMIT)
    }

    /// Like [`Self::parse`], or with no text like [`Self::implicit`], in at most `limit` bytes.
    ///
    /// # Errors
    ///
    /// At the file's first mistake, or past the limit.
    pub fn with_size_limit(
        grammar: &Grammar,
        text: Option<&str>,
        limit: usize,
    ) -> Result<Self, Diagnostic> {
        let names = Names::new(grammar);
        let mut spec = match text.map(Piece::whole) {
            Some(file) if flex::recognises(file) => flex::read(file, &names, limit)?,
            Some(file) => lrlex::read(file, &names)?,
            None => Spec::new(),
        };
        implied::add_literals(&mut spec, grammar);
        match text {
            Some(_) => implied::add_carriage_return(&mut spec),
            None => implied::add_names_and_white_space(&mut spec, grammar),
        }
        let (tables, fates) = dfa::build(&spec, &names, limit)?;
        Ok(Self {
            warnings: audit::dead_patterns(&spec, &fates, grammar),
            tokens_without_pattern: audit::tokens_without_pattern(&spec, &tables, grammar),
            tables,
        })
    }

    /// The tokens of a text.
    #[inline]
    pub fn scan<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        self.tables.scan(text)
    }

    /// A warning for each pattern that can never match. The spans are in the lexer's file.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// A warning for each token that the grammar uses and the lexer never gives. The spans are in
    /// the grammar's file.
    pub fn tokens_without_pattern(&self) -> &[Diagnostic] {
        &self.tokens_without_pattern
    }

    /// The tables as a constant expression of type `onetree_runtime::scan::ScanTables`.
    #[doc(hidden)]
    pub fn rust_expression(&self) -> String {
        output::expression(&self.tables)
    }
}

fn too_large(limit: usize, pattern: Option<Span>) -> Diagnostic {
    let message = format!("the lexer's tables outgrow the limit of {limit} bytes");
    let error = Diagnostic::past(Limit::LexerSize, message);
    match pattern {
        Some(span) => error.label(span, "this pattern is the likely cause"),
        None => error,
    }
}

fn no_rules(file: Piece<'_>) -> Diagnostic {
    file.trim()
        .first_line()
        .error("the lexer has no `%%`")
        .help("write `%%` on a line before the first rule")
}
