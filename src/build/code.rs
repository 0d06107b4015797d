//! The step from a grammar and its lexer to Rust, which a build script and `generate` share.

use std::path::Path;

use onetree_generator::diagnostic::Severity;
use onetree_generator::{Diagnostic, codegen};

use crate::files::write_atomically;
use crate::{Error, Language, Lexer, LinearParser, Loader, Source};

/// A generated parser.
pub(crate) struct Code {
    pub(crate) text: String,
    pub(super) lexer: Option<Lexer>,
    /// The lexer's warnings, by the file that they point into.
    pub(crate) warnings: Vec<(Source, Vec<Diagnostic>)>,
}

impl Code {
    pub(crate) fn new(
        language: &Language,
        lexer_file: Option<Source>,
        loader: &Loader,
        parser: Option<LinearParser>,
    ) -> Result<Self, Error> {
        language.expect_yacc("turned into Rust")?;
        let source = &language.source;
        let loaded = lexer_file.as_ref().map(|file| loader.lexer(language, file)).transpose()?;
        let lexer = loaded.as_ref().map(|lexer| &lexer.0);
        if let Some((lexer, file)) = lexer.zip(lexer_file.as_ref())
            && !lexer.assumptions().is_empty()
        {
            return Err(Error::within(file, lexer.assumptions().iter().map(refusal)));
        }
        let linear = parser.map(|parser| loader.linear_table(language, parser)).transpose()?;
        let (grammar, tables) = (&language.grammar, language.tables());
        let text = codegen::generate_with(grammar, tables, linear.as_ref(), lexer, source.name())
            .map_err(|errors| Error::within(source, errors))?;
        let warnings = lexer.zip(lexer_file).into_iter().flat_map(|(lexer, file)| {
            let missing = lexer.tokens_without_pattern().to_vec();
            [(file, lexer.warnings().to_vec()), (source.clone(), missing)]
        });
        Ok(Self { text, warnings: warnings.collect(), lexer: loaded })
    }

    /// Leaves a file that is up to date alone, so that nothing is compiled again.
    pub(crate) fn write(&self, path: &Path) -> Result<(), Error> {
        let up_to_date =
            path.is_file() && std::fs::read(path).is_ok_and(|old| old == self.text.as_bytes());
        if up_to_date { Ok(()) } else { write_atomically(path, self.text.as_bytes()) }
    }
}

fn refusal(assumption: &Diagnostic) -> Diagnostic {
    let error = Diagnostic { severity: Severity::Error, ..assumption.clone() };
    error.help("no parser is generated from a guess: make the action plain, or compile in no lexer")
}
