//! The flags of every command that loads a grammar.

use std::path::{Path, PathBuf};

use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_generator::lexer::Lexer;
use onetree_generator::lr::Automaton;

use super::streams;
use crate::files::LineEnds;
use crate::{Error, ErrorKind, Language, Loader};

#[derive(clap::Args)]
pub(super) struct GrammarLimits {
    /// The most rules plus symbols that a grammar may have
    #[arg(long, value_name = "N", default_value_t = Grammar::MAX_SIZE, help_heading = "Limits")]
    max_grammar_size: usize,
    /// The most states that the LR automaton may have
    #[arg(long, value_name = "N", default_value_t = Automaton::MAX_STATES, help_heading = "Limits")]
    max_states: usize,
}

impl GrammarLimits {
    pub(super) fn loader(&self) -> Loader {
        Loader::new().max_grammar_size(self.max_grammar_size).max_states(self.max_states)
    }
}

#[derive(clap::Args)]
pub(super) struct LexerFile {
    /// The .l file [default: the one beside the grammar, if there is one]
    #[arg(id = "lexer", long = "lexer", value_name = "FILE")]
    pub(super) named: Option<PathBuf>,
    /// The most bytes that the lexer's tables may take
    #[arg(long, value_name = "N", default_value_t = Lexer::DEFAULT_SIZE_LIMIT, help_heading = "Limits")]
    max_lexer_size: usize,
}

impl LexerFile {
    pub(super) fn path(&self, grammar: &Path) -> Option<PathBuf> {
        let beside =
            || crate::language::file_beside(grammar).filter(|_| !streams::is_standard(grammar));
        self.named.clone().or_else(beside)
    }

    pub(super) fn limit(&self, loader: Loader) -> Loader {
        loader.max_lexer_size(self.max_lexer_size)
    }
}

/// Loads the grammar at a path, and shows its warnings.
pub(super) fn load(path: &Path, loader: &Loader) -> Result<Language, Error> {
    let language = match streams::is_standard(path) {
        true => loader.load(streams::read(path, LineEnds::Unify)?)?,
        false => loader.read(path)?,
    };
    streams::warn(&language.source, &language.warnings());
    Ok(language)
}

/// Fails on the first flag that is given, of some that a tree-sitter grammar has no use for.
pub(super) fn refuse_for_sitter<'a>(
    flags: impl IntoIterator<Item = (bool, &'a str)>,
) -> Result<(), Error> {
    let Some((_, flag)) = flags.into_iter().find(|(is_given, _)| *is_given) else { return Ok(()) };
    let error = Diagnostic::error(format!("`{flag}` is not for a tree-sitter grammar"));
    Err(Error::placeless(ErrorKind::Invalid, error))
}
