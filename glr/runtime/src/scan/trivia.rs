//! The text that a lexer skips.

use alloc::vec::Vec;

use super::Scanner;
use crate::Span;

/// The comments and white space of a text: all that its lexer skips.
///
/// They are found by the span of a token or phrase, so they serve a [`Tree`](crate::Tree) and your
/// own syntax tree alike. A comment that takes several rules and a start state is one piece.
///
/// ```
/// # use onetree::{Loader, Source, runtime::Parser};
/// # let language = Loader::new().load(Source::new("", "%token N %% sum: N '+' N ;"))?;
/// # let rules = Source::new("", "%%\n[0-9]+ \"N\"\n\\s+ ;\n#[^\\n]* ;");
/// # let lexer = Loader::new().lexer(&language, &rules)?;
/// let text = "1 + # the rest\n 2";
/// let tree = Parser::new(language.tables()).parse(lexer.scan(text))?.tree();
/// let trivia = lexer.scan(text).trivia();
/// let last = tree.root().children().last().unwrap();
/// assert_eq!(trivia.before(last.span()).len(), 3);
/// assert!(trivia.comments_before(last.span()).eq(["# the rest"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trivia<'t> {
    text: &'t str,
    pieces: Vec<Span>,
}

impl<'t> Scanner<'t> {
    /// The comments and white space of the text. It takes a scanner that has given no token yet.
    pub fn trivia(mut self) -> Trivia<'t> {
        let mut pieces: Vec<Span> = Vec::new();
        // The mode that the last piece began in, until the scanner is back there.
        let mut unfinished = None;
        while let Some(step) = self.next_match() {
            if step.token.is_some() || self.careful.more.is_some() || step.span.is_empty() {
                unfinished = None;
                continue;
            }
            match pieces.last_mut().filter(|_| unfinished.is_some()) {
                Some(last) => *last = Span::new(last.start(), step.span.end()),
                None => pieces.push(step.span),
            }
            unfinished = unfinished.or(Some(step.mode)).filter(|&it| it != self.careful.mode_id());
        }
        Trivia { text: self.text, pieces }
    }
}

impl<'t> Trivia<'t> {
    /// Every piece, in order.
    pub fn all(&self) -> &[Span] {
        &self.pieces
    }

    /// The pieces between a token or phrase and the token before it.
    pub fn before(&self, span: Span) -> &[Span] {
        let earlier = &self.pieces[..self.pieces.partition_point(|it| it.end() <= span.start())];
        let mut edge = span.start();
        let touches = |piece: &&Span| core::mem::replace(&mut edge, piece.start()) == piece.end();
        &earlier[earlier.len() - earlier.iter().rev().take_while(touches).count()..]
    }

    /// The pieces between a token or phrase and the token after it.
    pub fn after(&self, span: Span) -> &[Span] {
        let later = &self.pieces[self.pieces.partition_point(|it| it.start() < span.end())..];
        let mut edge = span.end();
        let touches = |piece: &&Span| core::mem::replace(&mut edge, piece.end()) == piece.start();
        &later[..later.iter().take_while(touches).count()]
    }

    /// The text of those pieces before a token or phrase that are not just white space.
    pub fn comments_before(&self, span: Span) -> impl Iterator<Item = &'t str> {
        let texts = self.before(span).iter().map(|piece| &self.text[piece.range()]);
        texts.filter(|text| !text.trim().is_empty())
    }
}
