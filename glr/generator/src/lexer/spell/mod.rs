//! Finds a text that a lexer cuts into given tokens.
//!
//! `moves` finds a short text for each thing that the lexer can do in each start state. `route`
//! chooses moves that give the tokens, and `join` puts between them what keeps them apart. The
//! scanner has the last word: a text counts only if it gives back the tokens.

mod join;
mod moves;
mod route;
mod spacing;

use std::ops::Range;

use onetree_runtime::TokenKind;

use self::moves::Moves;
use self::route::Router;
use super::Lexer;
use crate::grammar::Grammar;

/// A text, and the bytes of each of its tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// What the lexer cuts into the tokens.
    pub text: String,
    /// A token that several rules build up, such as a string, has the text of them all.
    pub ranges: Vec<Range<usize>>,
}

/// Writes tokens as text, with short, distinct names and the spacing that a person would use.
#[derive(Debug)]
pub struct Speller {
    moves: Moves,
    router: Router,
}

impl Speller {
    /// Explores a lexer, in time linear in its tables for each start state.
    pub fn new(lexer: &Lexer, grammar: &Grammar) -> Self {
        Self { moves: Moves::new(lexer, grammar), router: Router::default() }
    }

    /// A text that gives just these tokens, if one is found.
    pub fn spell(&mut self, tokens: &[TokenKind]) -> Option<Spelling> {
        let routes = self.router.routes(&self.moves, tokens);
        let mut spellings = routes.iter().filter_map(|route| join::join(&self.moves, route));
        let mut spelling = spellings.find(|spelling| {
            let scan = || self.moves.tables.scan(&spelling.text);
            // What a Rust function would make of a text is not known here.
            let is_sure = self.moves.tables.handovers.is_empty() || scan().first_guess().is_none();
            is_sure && scan().map(|(kind, _)| kind).eq(tokens.iter().copied())
        })?;
        // The last token may come from an `<<EOF>>` rule.
        spelling.ranges.resize(tokens.len(), spelling.text.len()..spelling.text.len());
        Some(spelling)
    }

    /// The token for a plain name, if a word is one token.
    pub fn name(&self) -> Option<TokenKind> {
        let word = "abc";
        let mut whole =
            self.moves.tables.scan(word).filter(|(_, span)| span.range() == (0..word.len()));
        whole.next().map(|(kind, _)| kind)
    }

    /// Whether some text gives this token, in some start state that a text can reach.
    pub fn can_give(&self, kind: TokenKind) -> bool {
        self.moves.can_give(kind)
    }
}
