//! The lexer that `check` writes witnesses with.

use std::path::Path;
use std::sync::Arc;

use onetree_generator::Diagnostic;

use crate::check::texts::TextSource;
use crate::cli::loading::LexerFile;
use crate::cli::streams;
use crate::files::LineEnds;
use crate::render::escaped;
use crate::{Error, Language, Loader, Report, Source};

/// A grammar's lexer, and what is to be said of it if a witness is shown.
pub(in crate::cli) struct Companion {
    pub(in crate::cli) source: TextSource,
    remarks: Option<(Source, Vec<Diagnostic>)>,
}

impl Companion {
    /// Only a lexer that was asked for by name can fail a check.
    pub(in crate::cli) fn load(
        flags: &LexerFile,
        grammar: &Path,
        language: &Language,
    ) -> Result<Self, Error> {
        if language.is_tree_sitter() {
            return Ok(Self { source: TextSource::Grammar, remarks: None });
        }
        let Some(path) = flags.path(grammar) else {
            let overlooked = crate::language::overlooked(grammar);
            let overlooked = overlooked.filter(|_| !streams::is_standard(grammar));
            let remarks =
                overlooked.map(|it| (language.source.clone(), vec![Diagnostic::warning(it)]));
            return Ok(Self { source: TextSource::Grammar, remarks });
        };
        let loader = flags.limit(Loader::new());
        let loaded = streams::read(&path, LineEnds::Unify)
            .and_then(|file| Ok((loader.lexer(language, &file)?, file)));
        match loaded {
            Ok((lexer, file)) => {
                let mut guesses = lexer.0.assumptions().to_vec();
                if flags.named.is_some() {
                    streams::warn(&file, &std::mem::take(&mut guesses));
                }
                let source = TextSource::Lexer(Arc::new(lexer));
                Ok(Self { source, remarks: Some((file, guesses)) })
            }
            Err(error) if flags.named.is_some() => Err(error),
            Err(error) => {
                let place = error.position().map(|it| format!(":{it}")).unwrap_or_default();
                let note = format!(
                    "note: witnesses have no text, since the lexer was not understood: {}{place}: {}",
                    path.display(),
                    error.message()
                );
                streams::tell(&format!("{}\n", escaped(&note)));
                Ok(Self { source: TextSource::Unreadable, remarks: None })
            }
        }
    }

    /// Says what the texts of a report's findings rest on.
    pub(in crate::cli) fn remark_on(&self, report: &Report<'_>) {
        let shows_text = report.findings().iter().any(|finding| finding.witness().is_some());
        if let Some((file, remarks)) = self.remarks.as_ref().filter(|_| shows_text) {
            streams::warn(file, remarks);
        }
    }
}
