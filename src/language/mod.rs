//! Loading a grammar at run time.

mod lexer;
mod linear;
pub(crate) mod parse_errors;
#[cfg(feature = "tree-sitter")]
pub(crate) mod sitter;

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

pub use lexer::Lexer;
pub(crate) use lexer::{file_beside, overlooked};
use onetree_generator::Diagnostic;
use onetree_generator::cancel::Cancel;
use onetree_generator::diagnostic::Severity;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_generator::outline::Outline;
use onetree_generator::pack::pack;
use onetree_runtime::{self as runtime, NonterminalId, Tables};

use crate::render::{self, Message};
use crate::{Error, Source};

/// A grammar with its LR automaton.
///
/// ```
/// use onetree::runtime::Parser;
/// use onetree::{Loader, Source};
///
/// let loader = Loader::new();
/// let language = loader.load(Source::new("sum.y", "%token N %% sum: sum '+' sum | N ;"))?;
/// assert_eq!(language.counts().shift_reduce, 1);
///
/// let lexer = loader.lexer(&language, &Source::new("sum.l", "%%\n[0-9]+ \"N\"\n"))?;
/// let mut parser = Parser::new(language.tables());
/// let tree = parser.parse(lexer.scan("1+2"))?.tree();
/// assert_eq!(tree.to_string(), "sum(sum(N) '+' sum(N))");
///
/// let input = Source::new("input", "1+2+3");
/// let errors = parser.parse(lexer.scan(input.text())).unwrap_err();
/// assert!(language.describe(&input, &errors[0]).contains("rule 1 splits it in two ways"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Language {
    pub(crate) source: Source,
    pub(crate) grammar: Grammar,
    pub(crate) automaton: Automaton,
    /// Judged before any yacc defaults hide the conflicts.
    pub(crate) broken_expectations: Vec<Diagnostic>,
    #[cfg(feature = "tree-sitter")]
    pub(crate) sitter: Option<Box<sitter::Sitter>>,
    tables: OnceLock<Tables>,
}

/// Options for loading a [`Language`] and its [`Lexer`].
#[derive(Clone, Debug)]
pub struct Loader {
    max_grammar_size: usize,
    max_states: usize,
    pub(crate) max_lexer_size: usize,
    yacc_defaults: bool,
    cancel: Cancel,
}

/// The size of a grammar's tables, counted as Bison counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The rules that some sentence uses, with one for each mid-rule action.
    pub rules: usize,
    /// The states, with the one after the end of the input.
    pub states: usize,
    /// The shift/reduce conflicts that precedence leaves.
    pub shift_reduce: usize,
    /// The reduce/reduce conflicts.
    pub reduce_reduce: usize,
}

impl Default for Loader {
    fn default() -> Self {
        Self {
            max_grammar_size: Grammar::MAX_SIZE,
            max_states: Automaton::MAX_STATES,
            max_lexer_size: onetree_generator::lexer::Lexer::DEFAULT_SIZE_LIMIT,
            yacc_defaults: false,
            cancel: Cancel::default(),
        }
    }
}

impl Loader {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the number of rules plus symbols written in the grammar.
    #[must_use]
    pub fn max_grammar_size(self, limit: usize) -> Self {
        Self { max_grammar_size: limit, ..self }
    }

    /// Limits the number of states of the automaton.
    #[must_use]
    pub fn max_states(self, limit: usize) -> Self {
        Self { max_states: limit, ..self }
    }

    /// Limits the bytes that a lexer's tables may take.
    #[must_use]
    pub fn max_lexer_size(self, limit: usize) -> Self {
        Self { max_lexer_size: limit, ..self }
    }

    /// Settles the conflicts that precedence leaves as a deterministic yacc does: shift, else
    /// reduce the earlier rule.
    #[must_use]
    pub fn yacc_defaults(self, on: bool) -> Self {
        Self { yacc_defaults: on, ..self }
    }

    /// Loading fails soon after it is cancelled.
    pub(crate) fn until(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Reads a `.y` file. With the feature `tree-sitter` it also takes a `grammar.json` or its
    /// folder, and findings then point into the `grammar.js` that goes with it.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Language, Error> {
        let path = path.as_ref();
        #[cfg(feature = "tree-sitter")]
        let path = &sitter::grammar_file(path)?;
        let source = Source::read(path)?;
        #[cfg(feature = "tree-sitter")]
        if sitter::is_json(&source) {
            return self.load_sitter(source, sitter::scripts_of(path));
        }
        self.load(source)
    }

    /// Reads a text, and builds no tables.
    pub(crate) fn survey(&self, source: &Source) -> (Outline, Result<Grammar, Vec<Diagnostic>>) {
        Grammar::survey(source.text(), self.max_grammar_size)
    }

    /// Reads a `.y` text and builds its automaton. With the feature `tree-sitter` it also takes the
    /// text of a `grammar.json`, for a [`Checker`](crate::Checker).
    pub fn load(&self, source: Source) -> Result<Language, Error> {
        #[cfg(feature = "tree-sitter")]
        if sitter::is_json(&source) {
            return self.load_sitter(source, Vec::new());
        }
        let grammar = Grammar::parse_within(source.text(), self.max_grammar_size)
            .map_err(|errors| Error::within(&source, errors))?;
        let mut automaton = Automaton::build_until(
            &grammar,
            grammar.settings().lr_type,
            self.max_states,
            self.cancel,
        )
        .map_err(|error| Error::within(&source, [error]))?;
        let broken_expectations = automaton.expectation_failures(&grammar);
        if self.yacc_defaults {
            automaton = automaton.with_yacc_defaults();
        }
        Ok(Language {
            source,
            grammar,
            automaton,
            broken_expectations,
            #[cfg(feature = "tree-sitter")]
            sitter: None,
            tables: OnceLock::new(),
        })
    }
}

impl Language {
    /// [Reads](Loader::read) a file with the default options.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().read(path)
    }

    /// The text of the grammar.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// How many rules, states and conflicts it has.
    pub fn counts(&self) -> Counts {
        let conflicts = self.automaton.conflict_counts();
        Counts {
            rules: self.grammar.rule_count(),
            states: self.automaton.states().len(),
            shift_reduce: conflicts.shift_reduce,
            reduce_reduce: conflicts.reduce_reduce,
        }
    }

    /// The tables for a [`Parser`](runtime::Parser). They can be shared between threads.
    pub fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| pack(&self.grammar, &self.automaton))
    }

    /// The start symbol with a name, for [`Parser::set_start`](runtime::Parser::set_start).
    pub fn start_named(&self, name: &str) -> Option<NonterminalId> {
        self.grammar.start_named(name).map(|start| start.nonterminal)
    }

    /// An error of a parser for this language as the command line shows it, without colour.
    /// `input` is the text that was parsed.
    pub fn describe(&self, input: &Source, error: &runtime::Error) -> String {
        let show = |diagnostic| Message::new(Some(input), &diagnostic).render();
        render::plain(&match error {
            runtime::Error::Syntax(error) => show(parse_errors::syntax_error(self, input, error)),
            runtime::Error::Ambiguity(alarm) => {
                parse_errors::alarm(self, input, alarm, Severity::Error)
            }
            _ => show(
                Diagnostic::error(error.to_string()).at(parse_errors::within(input, error.span())),
            ),
        })
    }

    /// Fails if a `%expect` or `%expect-rr` does not hold, or if tree-sitter refuses a conflict.
    pub fn check_expectations(&self) -> Result<(), Error> {
        match &self.broken_expectations[..] {
            [] => Ok(()),
            broken => Err(Error::within(&self.source, broken.to_vec())),
        }
    }

    pub(crate) fn is_tree_sitter(&self) -> bool {
        #[cfg(feature = "tree-sitter")]
        return self.sitter.is_some();
        #[cfg(not(feature = "tree-sitter"))]
        false
    }

    /// Fails for a tree-sitter grammar. `deed` is what only a `.y` file can be, such as "fixed".
    pub(crate) fn expect_yacc(&self, deed: &str) -> Result<(), Error> {
        if !self.is_tree_sitter() {
            return Ok(());
        }
        let error = Diagnostic::error(format!("a tree-sitter grammar cannot be {deed}"))
            .help("`onetree check` prints its fixes, and `onetree parse` runs it");
        Err(Error::within(&self.source, [error]))
    }

    /// What is odd in the grammar's text, though not wrong.
    pub(crate) fn warnings(&self) -> Vec<Diagnostic> {
        let literals = self.grammar.tokens().iter().map(|token| token.span);
        let encoding = self.source.encoding_warning(literals);
        encoding.into_iter().chain(self.grammar.warnings().iter().cloned()).collect()
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Language").field("source", &self.source).finish_non_exhaustive()
    }
}
