//! Loading a grammar at run time.

use std::fmt;
use std::path::Path;

use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;

use crate::{Error, Source};

/// A grammar with its LR automaton.
///
/// ```
/// use onetree::{Loader, Source};
///
/// let source = Source::new("sum.y", "%% sum: sum '+' sum | 'n' ;");
/// let counts = Loader::new().load(source)?.counts();
/// assert_eq!((counts.rules, counts.states, counts.shift_reduce), (2, 6, 1));
/// # Ok::<(), onetree::Error>(())
/// ```
pub struct Language {
    pub(crate) source: Source,
    pub(crate) grammar: Grammar,
    pub(crate) automaton: Automaton,
    /// Judged before any yacc defaults hide the conflicts.
    pub(crate) broken_expectations: Vec<Diagnostic>,
}

/// Options for loading a [`Language`].
#[derive(Clone, Debug)]
pub struct Loader {
    max_grammar_size: usize,
    max_states: usize,
    yacc_defaults: bool,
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
            yacc_defaults: false,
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

    /// Settles the conflicts that precedence leaves as a deterministic yacc does: shift, else
    /// reduce the earlier rule.
    #[must_use]
    pub fn yacc_defaults(self, on: bool) -> Self {
        Self { yacc_defaults: on, ..self }
    }

    /// Reads a `.y` text and builds its automaton.
    pub fn load(&self, source: Source) -> Result<Language, Error> {
        let grammar = Grammar::parse_within(source.text(), self.max_grammar_size)
            .map_err(|errors| Error::within(&source, errors))?;
        let mut automaton = Automaton::build(&grammar, grammar.settings().lr_type, self.max_states)
            .map_err(|error| Error::within(&source, [error]))?;
        let broken_expectations = automaton.expectation_failures(&grammar);
        if self.yacc_defaults {
            automaton = automaton.with_yacc_defaults();
        }
        Ok(Language { source, grammar, automaton, broken_expectations })
    }
}

impl Language {
    /// Reads a `.y` file with the default options.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().load(Source::read(path)?)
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

    /// Fails if a `%expect` or `%expect-rr` does not hold.
    pub fn check_expectations(&self) -> Result<(), Error> {
        match &self.broken_expectations[..] {
            [] => Ok(()),
            broken => Err(Error::within(&self.source, broken.to_vec())),
        }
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
