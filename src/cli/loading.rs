//! The flags of every command that loads a grammar.

use std::path::Path;

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;

use super::streams;
use crate::source::LineEnds;
use crate::{Error, Language, Loader};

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

/// Loads the grammar at a path, and shows its warnings.
pub(super) fn load(path: &Path, loader: &Loader) -> Result<Language, Error> {
    let language = loader.load(streams::read(path, LineEnds::Unify)?)?;
    streams::warn(&language.source, &language.warnings());
    Ok(language)
}
