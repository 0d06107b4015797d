//! Loading a lexer at run time.

use std::path::{Path, PathBuf};

use onetree_generator::lexer as generator;
use onetree_runtime::Scanner;

use crate::{Error, Language, Loader, Source};

/// Cuts texts into the tokens of one [`Language`]. [`Loader::lexer`] makes one.
#[derive(Clone, Debug)]
pub struct Lexer(pub(crate) generator::Lexer);

impl Lexer {
    /// The tokens of a text, as a parser takes them. A character that no rule matches comes as
    /// [`TokenKind::UNDEFINED`](onetree_runtime::TokenKind::UNDEFINED), which is a syntax error.
    #[inline]
    pub fn scan<'a>(&'a self, text: &'a str) -> Scanner<'a> {
        self.0.scan(text)
    }
}

/// The `.l` file beside a grammar, if there is one.
pub(crate) fn file_beside(grammar: &Path) -> Option<PathBuf> {
    Some(grammar.with_extension("l")).filter(|beside| beside != grammar && beside.exists())
}

impl Loader {
    /// Reads a `.l` text, in lrlex's format or flex's. The grammar's literals and aliases that it
    /// leaves out match themselves.
    pub fn lexer(&self, language: &Language, source: &Source) -> Result<Lexer, Error> {
        self.build_lexer(language, Some(source))
    }

    /// The lexer for a grammar with no `.l` file: literals, aliases and the names of tokens match
    /// themselves, and white space is skipped.
    pub fn implicit_lexer(&self, language: &Language) -> Result<Lexer, Error> {
        self.build_lexer(language, None)
    }

    pub(crate) fn build_lexer(
        &self,
        language: &Language,
        source: Option<&Source>,
    ) -> Result<Lexer, Error> {
        let text = source.map(Source::text);
        generator::Lexer::with_size_limit(&language.grammar, text, self.max_lexer_size)
            .map(Lexer)
            .map_err(|error| Error::within(source.unwrap_or(&language.source), [error]))
    }
}
