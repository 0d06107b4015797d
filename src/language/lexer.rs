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

    /// Whether the meaning of every action of a flex file is plain, and no rule hands over to a Rust
    /// function, which only a generated lexer calls. If not, a guess is made, which `onetree parse` shows.
    pub fn is_exact(&self) -> bool {
        self.0.assumptions().is_empty() && !self.0.has_functions()
    }
}

/// The `.l` file beside a grammar, if there is one.
pub(crate) fn file_beside(grammar: &Path) -> Option<PathBuf> {
    Some(grammar.with_extension("l")).filter(|beside| beside != grammar && beside.exists())
}

/// If no lexer stands beside a grammar, a remark on the files there that may be its lexer.
pub(crate) fn overlooked(grammar: &Path) -> Option<String> {
    const MOST_NAMED: usize = 5;
    let folder = grammar.parent().filter(|it| *it != Path::new("")).unwrap_or(Path::new("."));
    let names = std::fs::read_dir(folder).ok()?.flatten().map(|entry| entry.file_name());
    let is_stray = |path: &PathBuf| {
        let owner = path.with_extension("y");
        path.extension()
            .is_some_and(|it| ["l", "ll", "lex", "lpp", "flex"].iter().any(|known| it == *known))
            && (owner == grammar || !owner.exists())
    };
    let mut strays: Vec<_> =
        names.map(|name| grammar.with_file_name(name)).filter(is_stray).collect();
    strays.sort();
    let named: Vec<_> =
        strays.iter().take(MOST_NAMED).map(|it| format!("`{}`", it.display())).collect();
    let wanted = grammar.with_extension("l");
    (!named.is_empty()).then(|| {
        format!(
            "no lexer was found, since there is no `{}`; `--lexer` can choose {}",
            wanted.display(),
            named.join(" or ")
        )
    })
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
            .map_err(|error| {
                let all = text.map(|text| generator::mistakes(text, self.max_lexer_size));
                let all =
                    all.filter(|all| all.first() == Some(&error)).unwrap_or_else(|| vec![error]);
                Error::within(source.unwrap_or(&language.source), all)
            })
    }
}
