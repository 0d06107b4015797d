//! Goes on after a mistake, so that one run shows them all.
//!
//! The rest of a faulty declaration or alternative is skipped. Nothing more is said of the names in
//! it, since the skipped text may be what would have made them right.

use std::mem;

use onetree_runtime::Span;

use super::directives::{self, IN_RULES};
use super::parser::{Parsed, Parser};
use super::scanner::Lexeme;
use crate::Diagnostic;
use crate::outline::is_in_name;

/// A mistake may cost a scan to the end of the file, so there is a bound on their number.
const MOST_MISTAKES: usize = 100;

/// What a mistake was made in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Declaration,
    /// A rule or a declaration after the first `%%`.
    Entry,
    Alternative,
}

/// The mistakes in a file's syntax.
#[derive(Default)]
pub(super) struct Mistakes<'a> {
    pub(super) errors: Vec<Diagnostic>,
    /// The words of the text that was given up.
    doubtful: hashbrown::HashSet<&'a str>,
}

impl<'a> Mistakes<'a> {
    /// Fails if reading must stop.
    pub(super) fn add(&mut self, error: Diagnostic) -> Parsed<()> {
        if error.limit.is_some() || self.is_full() {
            return Err(error);
        }
        self.errors.push(error);
        Ok(())
    }

    fn is_full(&self) -> bool {
        self.errors.len() >= MOST_MISTAKES
    }

    pub(super) fn doubt(&mut self, text: &'a str) {
        self.doubtful.extend(text.split(|it| !is_in_name(it)).filter(|word| !word.is_empty()));
    }

    /// Adds what is wrong with the meaning of the rest, unless it may follow from the mistakes.
    pub(super) fn with(mut self, text: &str, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let is_doubtful = |span: Span| self.doubtful.contains(&text[span.range()]);
        let is_sure = |it: &Diagnostic| !it.labels.iter().any(|label| is_doubtful(label.span));
        self.errors.extend(errors.into_iter().filter(is_sure));
        self.errors.sort_by_key(Diagnostic::span);
        self.errors
    }
}

impl<'a> Parser<'a> {
    /// Reads a unit. After a mistake it skips to where the next may begin, and gives nothing.
    pub(super) fn attempt<T>(
        &mut self,
        unit: Unit,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let start = self.span;
        let error = match read(self) {
            Ok(read) => return Ok(Some(read)),
            Err(error) => error,
        };
        // The scanner has said what is wrong with such text.
        if !matches!(self.next, Lexeme::Broken) || error.limit.is_some() || self.mistakes.is_full()
        {
            self.mistakes.add(error)?;
        }
        let mut depth = mem::take(&mut self.depth);
        self.is_in_arguments = false;
        while self.span == start || !self.resumes(unit, depth) {
            match self.next {
                Lexeme::End | Lexeme::Separator => break,
                Lexeme::Open => depth += 1,
                Lexeme::Close => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.advance()?;
        }
        if unit == Unit::Entry && matches!(self.next, Lexeme::Semicolon) {
            self.advance()?;
        }
        self.mistakes.doubt(&self.text[start.start()..self.consumed.max(start.start())]);
        Ok(None)
    }

    fn resumes(&self, unit: Unit, depth: usize) -> bool {
        match (&self.next, unit) {
            (Lexeme::Directive(_) | Lexeme::Prologue(_), Unit::Declaration) => true,
            (Lexeme::LeftSide(_), Unit::Declaration) => self.begins_line(),
            (_, Unit::Declaration) => false,
            (Lexeme::LeftSide(_) | Lexeme::Semicolon, _) => true,
            (Lexeme::Bar, Unit::Alternative) => depth == 0,
            (Lexeme::Directive(word), _) => self.begins_line() && !is_annotation(word),
            _ => false,
        }
    }

    fn begins_line(&self) -> bool {
        let before = self.text[..self.span.start()].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    /// Whether the rule that comes next, before any `%%`, has only rules after it.
    pub(super) fn rules_begin_here(&self) -> bool {
        let mut scanner = self.scanner.clone();
        let lexemes = std::iter::from_fn(|| scanner.next().ok().map(|(lexeme, _)| lexeme));
        let mut section = lexemes.take_while(|it| !matches!(it, Lexeme::Separator | Lexeme::End));
        self.begins_line()
            && !section.any(|it| matches!(it, Lexeme::Directive(word) if !is_annotation(word)))
    }
}

pub(super) fn is_annotation(word: &str) -> bool {
    IN_RULES.contains(&&*directives::canonical(word))
}

/// How much to skip of a text that begins with no lexeme.
pub(super) fn broken_length(text: &str) -> usize {
    if ["{", "%{", "%?", "/*"].iter().any(|opener| text.starts_with(opener)) {
        // It is never closed, so it is taken to end before the next line that looks like grammar.
        let mut starts = text.match_indices('\n').map(|(at, _)| at + 1);
        starts.find(|&start| looks_like_grammar(&text[start..])).map_or(text.len(), |it| it - 1)
    } else if text.starts_with(['\'', '"']) {
        text.find('\n').unwrap_or(text.len())
    } else if text.starts_with("::=") {
        3
    } else {
        let first = text.chars().next().map_or(0, char::len_utf8);
        text.len() - text[first..].trim_start_matches(char::is_alphanumeric).len()
    }
}

fn looks_like_grammar(line: &str) -> bool {
    let after_name = line.trim_start_matches(is_in_name);
    let rest = after_name.trim_start();
    let indented = line.trim_start_matches([' ', '\t']);
    line.starts_with('%')
        || indented.starts_with(['|', ';']) && !indented.starts_with("||")
        || after_name.len() < line.len()
            && (rest.starts_with(':') && !rest.starts_with("::") || after_name.starts_with(" ->"))
}
