//! The input of `parse`, and how it is cut into tokens.

use onetree_generator::Diagnostic;
use onetree_generator::lexer::read_spellings;
use onetree_linear::Driver;
use onetree_runtime::{Errors, Forest, NonterminalId, Parser, Span, SyntaxError, TokenKind};

use super::Arguments;
use crate::cli::streams;
use crate::files::LineEnds;
use crate::language::parse_errors;
use crate::{Error, Language, Lexer, Loader, Source};

pub(super) struct Input {
    pub(super) source: Source,
    tokens: Tokens,
    /// Whether tokens match their own names, for want of a lexer.
    pub(super) lacks_lexer: bool,
}

enum Tokens {
    Scanned(Box<Lexer>),
    /// They end at the first word that spells no token, which the diagnostic explains.
    Spelled(Vec<(TokenKind, Span)>, Option<Diagnostic>),
}

impl Input {
    pub(super) fn read(
        arguments: &Arguments,
        language: &Language,
        loader: &Loader,
    ) -> Result<Self, Error> {
        if arguments.tokens {
            let source = streams::read(&arguments.input, LineEnds::Unify)?;
            return Ok(Self { tokens: spelled(language, &source), source, lacks_lexer: false });
        }
        let file = arguments
            .lexer
            .path(&arguments.grammar)
            .map(|path| streams::read(&path, LineEnds::Unify))
            .transpose()?;
        let lexer = loader.build_lexer(language, file.as_ref())?;
        if let Some(file) = &file {
            streams::warn(file, lexer.0.assumptions());
            streams::warn(file, lexer.0.warnings());
        }
        streams::warn(&language.source, lexer.0.tokens_without_pattern());

        // Line ends are left as they are only for a language that tells them apart.
        let kinds = |text| lexer.scan(text).map(|(kind, _)| kind);
        let mut literals =
            language.grammar.tokens().iter().filter_map(|token| token.literal.as_ref());
        let tells_them_apart = literals.any(|literal| literal.contains('\r'))
            || !kinds("\r\n").eq(kinds("\n"))
                && kinds("\r\n").all(|kind| kind != TokenKind::UNDEFINED);
        let line_ends = if tells_them_apart { LineEnds::Keep } else { LineEnds::Unify };
        let source = streams::read(&arguments.input, line_ends)?;
        let places = lexer.scan(source.text()).map(|(_, span)| span);
        streams::warn(&source, source.encoding_warning(places).as_slice());
        if lexer.0.has_functions()
            && let Some(span) = lexer.scan(source.text()).first_guess()
        {
            let guess = Diagnostic::warning("the lexer's Rust functions do not run here")
                .label(span, "so this is taken as its rule matches it");
            streams::warn(&source, &[guess]);
        }
        Ok(Self { source, tokens: Tokens::Scanned(Box::new(lexer)), lacks_lexer: file.is_none() })
    }

    pub(super) fn parse<'p>(&self, parser: &'p mut Parser) -> Result<&'p Forest, Errors> {
        match &self.tokens {
            Tokens::Scanned(lexer) => {
                let scan = || lexer.scan(self.source.text());
                parser.parse(scan()).map_err(|errors| scan().explain(errors))
            }
            Tokens::Spelled(tokens, _) => parser.parse(tokens.iter().copied()),
        }
    }

    pub(super) fn parse_linearly<'p>(
        &self,
        driver: &'p mut Driver,
        start: NonterminalId,
    ) -> Result<&'p Forest, Errors> {
        match &self.tokens {
            Tokens::Scanned(lexer) => {
                let scan = || lexer.scan(self.source.text());
                driver.forest(start, scan()).map_err(|errors| scan().explain(errors))
            }
            Tokens::Spelled(tokens, _) => driver.forest(start, tokens.iter().copied()),
        }
    }

    /// Whether it parses with no error, no alarm and no limit reached.
    pub(super) fn is_plain_sentence(&self, parser: &mut Parser) -> bool {
        match &self.tokens {
            Tokens::Scanned(lexer) => parser.recognize(lexer.scan(self.source.text())).is_ok(),
            Tokens::Spelled(tokens, _) => parser.recognize(tokens.iter().copied()).is_ok(),
        }
    }

    pub(super) fn explain(&self, language: &Language, error: &SyntaxError) -> Diagnostic {
        let mut diagnostic = parse_errors::syntax_error(language, &self.source, error);
        if let Tokens::Spelled(_, Some(unknown)) = &self.tokens
            && unknown.span() == Some(error.span())
        {
            diagnostic.help.clone_from(&unknown.help);
        }
        diagnostic
    }
}

fn spelled(language: &Language, source: &Source) -> Tokens {
    let read = |text| read_spellings(&language.grammar, text);
    match read(source.text()) {
        Ok(tokens) => Tokens::Spelled(tokens, None),
        Err(unknown) => {
            let span = unknown.span().unwrap_or_default();
            let mut tokens = read(&source.text()[..span.start()]).unwrap_or_default();
            tokens.push((TokenKind::UNDEFINED, span));
            Tokens::Spelled(tokens, Some(unknown))
        }
    }
}
