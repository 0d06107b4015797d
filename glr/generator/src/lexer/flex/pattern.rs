//! flex's regular expressions.

use regex_syntax::hir::{Hir, Look, Repetition};

use super::class::Units;
use super::lexemes::{Lexeme, Lexemes, MAX_DEPTH, Patterns, too_deep};
use crate::Diagnostic;
use crate::lexer::text::Piece;

/// A rule's pattern.
pub(super) struct Pattern {
    /// With its trailing context, which counts in the length of a match.
    pub(super) whole: Hir,
    pub(super) context: Option<Context>,
}

/// Where the trailing context begins in a match.
pub(super) enum Context {
    /// So many units before its end.
    Length(u32, Units),
    /// After the longest match of this, even if the context could not match the rest. flex calls
    /// that case dangerous.
    After(Hir),
}

/// A part of a pattern.
struct Part {
    hir: Hir,
    /// Its units, if it has no operator. flex looks no closer than that.
    length: Option<u32>,
    depth: usize,
}

struct Parser<'p, 'a> {
    lexemes: Lexemes<'p, 'a>,
    next: Lexeme,
    place: Piece<'a>,
}

/// Reads the pattern that a text begins with, and gives what follows it. `follows_bar` says that
/// the rule before it has the action `|`.
pub(super) fn read<'a>(
    patterns: &mut Patterns<'a>,
    text: Piece<'a>,
    follows_bar: bool,
) -> Result<(Pattern, Piece<'a>), Diagnostic> {
    let measures_context = !follows_bar && !patterns.options.lex;
    let units = patterns.units;
    let mut lexemes = Lexemes::new(patterns, text);
    let (next, place) = lexemes.next()?;
    if matches!(next, Lexeme::End) {
        return Err(text.first_line().error("expected a pattern"));
    }
    let mut parser = Parser { lexemes, next, place };
    let mut whole = Vec::new();
    if matches!(parser.next, Lexeme::LineStart) {
        whole.push(Hir::look(Look::StartLF));
        parser.advance()?;
    }
    let head = parser.alternatives(0)?.hir;
    let tail = parser.context()?;
    let context = tail.as_ref().map(|tail| match tail.length.filter(|_| measures_context) {
        Some(length) => Context::Length(length, units),
        None => Context::After(head.clone()),
    });
    whole.extend([head].into_iter().chain(tail.map(|tail| tail.hir)));
    match parser.next {
        Lexeme::End => Ok((Pattern { whole: Hir::concat(whole), context }, parser.lexemes.rest)),
        Lexeme::Close => Err(parser.place.error("this `)` closes no group")),
        _ => Err(parser.place.error("a pattern can have only one trailing context")),
    }
}

impl Parser<'_, '_> {
    fn advance(&mut self) -> Result<Lexeme, Diagnostic> {
        let (next, place) = self.lexemes.next()?;
        self.place = place;
        Ok(std::mem::replace(&mut self.next, next))
    }

    fn context(&mut self) -> Result<Option<Part>, Diagnostic> {
        if !matches!(self.next, Lexeme::Slash | Lexeme::LineEnd) {
            return Ok(None);
        }
        Ok(Some(match self.advance()? {
            Lexeme::Slash => self.alternatives(0)?,
            _ => Part { hir: Hir::literal(*b"\n"), length: Some(1), depth: 0 },
        }))
    }

    fn alternatives(&mut self, groups: usize) -> Result<Part, Diagnostic> {
        let mut choices = vec![self.sequence(groups)?];
        while matches!(self.next, Lexeme::Or) {
            self.advance()?;
            choices.push(self.sequence(groups)?);
        }
        let length = choices[0].length.filter(|_| choices.len() == 1);
        Ok(Part::of(choices, Hir::alternation, length))
    }

    fn sequence(&mut self, groups: usize) -> Result<Part, Diagnostic> {
        let options = self.lexemes.patterns.options;
        let mut parts: Vec<Part> = Vec::new();
        loop {
            let place = self.place;
            if matches!(
                self.next,
                Lexeme::Or | Lexeme::Close | Lexeme::Slash | Lexeme::LineEnd | Lexeme::End
            ) {
                return Ok(Part::joined(parts));
            }
            let part = match self.advance()? {
                Lexeme::Atom(hir, length) => Part { hir, length, depth: 0 },
                Lexeme::Open => self.group(place, groups + 1)?,
                Lexeme::Repeat { min, max, is_counted } => {
                    if is_counted && (options.posix || options.lex) && !parts.is_empty() {
                        parts = vec![Part::joined(parts)];
                    }
                    let last =
                        parts.pop().ok_or_else(|| place.error("there is nothing to repeat"))?;
                    let repetition = Repetition { min, max, greedy: true, sub: last.hir.into() };
                    Part { hir: Hir::repetition(repetition), length: None, depth: last.depth + 1 }
                }
                // The anchor of a definition that does not come first.
                _ => Part { hir: Hir::look(Look::StartLF), length: Some(0), depth: 0 },
            };
            if part.depth > MAX_DEPTH {
                return Err(too_deep(place));
            }
            parts.push(part);
        }
    }

    fn group(&mut self, open: Piece<'_>, groups: usize) -> Result<Part, Diagnostic> {
        if groups > MAX_DEPTH {
            return Err(too_deep(open));
        }
        let inside = self.alternatives(groups)?;
        match self.next {
            Lexeme::Close => self.advance().map(|_| inside),
            Lexeme::Slash => Err(self
                .place
                .error("trailing context cannot begin inside a group or a definition")
                .help("to match `/` itself, write `\"/\"`")),
            _ => Err(open.error("no `)` closes this group")),
        }
    }
}

impl Part {
    fn of(parts: Vec<Self>, combine: fn(Vec<Hir>) -> Hir, length: Option<u32>) -> Self {
        let depth = parts.iter().map(|part| part.depth).max().unwrap_or(0);
        Self { hir: combine(parts.into_iter().map(|part| part.hir).collect()), length, depth }
    }

    fn joined(parts: Vec<Self>) -> Self {
        let length = parts.iter().map(|part| part.length).sum();
        Self::of(parts, Hir::concat, length)
    }
}
