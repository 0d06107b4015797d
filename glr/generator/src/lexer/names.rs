//! Finds the grammar's tokens by what a lexer or a list of spellings calls them.

use std::collections::HashMap;

use onetree_runtime::{Span, TokenKind};

use super::text::Piece;
use crate::Diagnostic;
use crate::grammar::{Grammar, Token};

/// The tokens that an input can hold.
pub(super) fn input_tokens(grammar: &Grammar) -> impl Iterator<Item = (TokenKind, &Token)> {
    let tokens = grammar.tokens().iter().enumerate();
    let tokens = tokens.map(|(index, token)| (TokenKind::new(index), token));
    tokens.filter(|&(kind, _)| grammar.is_input_token(kind))
}

pub(super) struct Names<'g> {
    grammar: &'g Grammar,
    /// The tokens of literals and aliases, by the text that they stand for.
    literals: HashMap<&'g str, TokenKind>,
}

impl<'g> Names<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let mut literals = HashMap::new();
        for (kind, token) in input_tokens(grammar) {
            let Some(literal) = token.literal.as_deref() else { continue };
            // `'+'` comes before `"+"`.
            if token.spelling.starts_with('\'') || !literals.contains_key(literal) {
                literals.insert(literal, kind);
            }
        }
        Self { grammar, literals }
    }

    /// Whether the grammar gives this name to the end of the input.
    pub(super) fn ends_input(&self, name: &str) -> bool {
        self.grammar.token_named(name) == Some(TokenKind::END)
    }

    /// The token of a character literal, or `YYUNDEF` as in Bison.
    pub(super) fn character(&self, character: char) -> TokenKind {
        let found = self.literals.get(&*character.encode_utf8(&mut [0; 4]));
        found.copied().unwrap_or(TokenKind::UNDEFINED)
    }

    /// The token that C code calls by this name, which may have Bison's `api.token.prefix`.
    pub(super) fn constant(&self, name: Piece<'_>) -> Result<TokenKind, Diagnostic> {
        let defines = &self.grammar.settings().defines;
        let prefix = defines.iter().find(|define| define.name == "api.token.prefix");
        self.token(prefix.and_then(|prefix| name.strip_prefix(&prefix.value)).unwrap_or(name))
    }

    /// The token with this name, or the literal with this text.
    pub(super) fn token(&self, name: Piece<'_>) -> Result<TokenKind, Diagnostic> {
        let (grammar, text) = (self.grammar, name.text);
        let named = |spelling: &str| {
            let allowed = |&kind: &_| kind == TokenKind::UNDEFINED || grammar.is_input_token(kind);
            grammar.token_named(spelling).filter(allowed)
        };
        let found = named(text)
            .or_else(|| self.literals.get(text).copied())
            .or_else(|| named(&format!("'{text}'")))
            .or_else(|| named(&format!("\"{text}\"")));
        found.ok_or_else(|| {
            let known = input_tokens(grammar).map(|(_, token)| token.spelling.as_str());
            name.error(format!("the grammar has no token `{text}`")).suggest(text, known)
        })
    }
}

/// Reads token spellings between white space, as a witness has them: `ID '+' "water"`.
///
/// An alias serves as well as a name, and a literal may go without its quotes.
///
/// # Errors
///
/// At the first word that spells no token of the grammar.
pub fn read_spellings(grammar: &Grammar, text: &str) -> Result<Vec<(TokenKind, Span)>, Diagnostic> {
    let names = Names::new(grammar);
    let mut tokens = Vec::new();
    let mut rest = Piece::whole(text).trim_start();
    while !rest.text.is_empty() {
        let bare = rest.text.find(char::is_whitespace).unwrap_or(rest.text.len());
        // A literal such as `' '` may hold white space.
        let quoted = quoted_length(rest.text).map(|length| rest.slice(..length));
        let quoted = quoted.filter(|word| word.text.len() > bare && names.token(*word).is_ok());
        let word = quoted.unwrap_or(rest.slice(..bare));
        tokens.push((names.token(word)?, word.span()));
        rest = rest.after(word).trim_start();
    }
    Ok(tokens)
}

/// The length of the C character or string literal that a text begins with, if it ends on its line.
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate();
    let (_, quote) = bytes.next().filter(|(_, byte)| b"'\"".contains(byte))?;
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'\n' => break,
            _ if byte == quote => return Some(offset + 1),
            _ => {}
        }
    }
    None
}
