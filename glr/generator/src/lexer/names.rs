//! Finds the grammar's tokens by what a lexer or a list of spellings calls them.

use std::collections::{HashMap, HashSet};

use onetree_runtime::{Span, Symbol, TokenKind};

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
    pub(super) grammar: &'g Grammar,
    /// The symbols on the right sides of the rules.
    used: HashSet<Symbol>,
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
        let used = grammar.rules().iter().flat_map(|rule| &rule.rhs).copied().collect();
        Self { grammar, used, literals }
    }

    /// Whether an input can hold the token, and some rule takes it.
    pub(super) fn is_used(&self, kind: TokenKind) -> bool {
        self.grammar.is_input_token(kind) && self.used.contains(&Symbol::Token(kind))
    }

    /// The token of a character literal, or `YYUNDEF` as in Bison.
    pub(super) fn character(&self, character: char) -> TokenKind {
        let found = self.literals.get(&*character.encode_utf8(&mut [0; 4]));
        found.copied().unwrap_or(TokenKind::UNDEFINED)
    }

    /// The token that C code calls by this name, which may have Bison's `api.token.prefix`.
    pub(super) fn constant(&self, name: &str) -> Option<TokenKind> {
        let prefix = self.grammar.settings().define("api.token.prefix");
        let bare = prefix.and_then(|prefix| name.strip_prefix(&prefix.value));
        bare.into_iter().chain([name]).find_map(|name| match self.grammar.token_named(name) {
            _ if name == "YYerror" => Some(TokenKind::UNDEFINED),
            _ if name == "YYEOF" => Some(TokenKind::END),
            Some(TokenKind::END) => Some(TokenKind::END),
            // A variable `c` is not the literal 'c'.
            None if name.len() == 1 && name.starts_with(char::is_lowercase) => None,
            _ => self.find(name),
        })
    }

    /// The token with this name, or the literal with this text.
    fn find(&self, text: &str) -> Option<TokenKind> {
        let named = |spelling: &str| {
            let allowed =
                |&kind: &_| kind == TokenKind::UNDEFINED || self.grammar.is_input_token(kind);
            self.grammar.token_named(spelling).filter(allowed)
        };
        named(text)
            .or_else(|| self.literals.get(text).copied())
            .or_else(|| named(&format!("'{text}'")))
            .or_else(|| named(&format!("\"{text}\"")))
    }

    /// The same, or an error at the name.
    pub(super) fn token(&self, name: Piece<'_>) -> Result<TokenKind, Diagnostic> {
        self.find(name.text).ok_or_else(|| {
            let known = input_tokens(self.grammar).map(|(_, token)| token.spelling.as_str());
            name.error(format!("the grammar has no token `{}`", name.text))
                .suggest(name.text, known)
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
