//! Lexers from `.l` files, in lrlex's format or flex's.
//!
//! Text becomes a `Spec` of rules, the grammar adds the rules that it implies, and those become
//! the tables of the runtime's [`Scanner`].

mod audit;
mod dfa;
mod dialect;
mod first_match;
mod flex;
mod handovers;
mod implied;
mod lrlex;
mod matching;
mod names;
mod output;
mod spec;
mod spell;
mod survey;
mod text;
mod threads;

use std::collections::HashMap;

pub use names::read_spellings;
use onetree_runtime::scan::ScanTables;
use onetree_runtime::{Scanner, Span, TokenKind};
pub use spell::{Speller, Spelling};
pub use survey::{mentions, mistakes};

use self::dialect::Dialect;
use self::handovers::Handover;
use self::names::Names;
use self::spec::{Outcome, Spec};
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
    /// The patterns that give each token, as they are written.
    patterns: HashMap<TokenKind, String>,
    handovers: Vec<Handover>,
    assumptions: Vec<Diagnostic>,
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
            Some(file) => read(file, dialect::vote(file), &names, limit)?,
            None => Spec::new(Dialect::Lrlex),
        };
        implied::add_literals(&mut spec, &names);
        match text {
            Some(_) => implied::add_carriage_return(&mut spec),
            None => implied::add_names_and_white_space(&mut spec, grammar),
        }
        let (tables, fates) = dfa::build(&spec, &names, limit)?;
        let mut warnings = audit::dead_patterns(&spec, &fates, grammar);
        warnings.append(&mut spec.warnings);
        warnings.sort_by_key(|warning| warning.span().map(Span::start));
        let mut patterns: HashMap<_, String> = HashMap::new();
        for rule in &spec.rules {
            if let (Outcome::Token(kind), Some(span), Some(text)) = (rule.outcome, rule.span, text)
            {
                patterns.entry(kind).or_default().push_str(&text[span.range()]);
            }
        }
        let tokens_without_pattern = audit::tokens_without_pattern(&spec, &tables, &names);
        Ok(Self {
            tables,
            patterns,
            handovers: spec.handovers,
            assumptions: spec.assumptions,
            warnings,
            tokens_without_pattern,
        })
    }

    /// The tokens of a text.
    #[inline]
    pub fn scan<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        self.tables.scan(text)
    }

    /// A warning for each action of a flex file whose meaning is a guess, with what was assumed.
    /// With none, the tokens are those that flex gives.
    pub fn assumptions(&self) -> &[Diagnostic] {
        &self.assumptions
    }

    /// Whether a rule hands over to a Rust function, which only generated code can call.
    pub fn has_functions(&self) -> bool {
        self.handovers.iter().any(|handover| matches!(handover, Handover::Call { .. }))
    }

    /// The other warnings about the lexer's file, as for a pattern that can never match.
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
        output::expression(&self.tables, &self.handovers)
    }
}

fn read(
    file: Piece<'_>,
    vote: dialect::Vote,
    names: &Names<'_>,
    limit: usize,
) -> Result<Spec, Diagnostic> {
    match vote.winner {
        Dialect::Flex => flex::read(file, names, limit),
        Dialect::Lrlex if vote.leans_to_flex => {
            lrlex::read(file, names).or_else(|_| flex::read(file, names, limit))
        }
        Dialect::Lrlex => lrlex::read(file, names),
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
