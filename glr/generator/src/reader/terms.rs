//! The syntax of groups, suffixes and parameterised rules. All but groups are Lrama's.
//!
//! A suffix and the `(` of a call touch what is before them. So `a (b | c)` is no call, and
//! `e + e`, whose quotes were forgotten, is an error.

use std::mem;

use onetree_runtime::Span;

use super::parser::{Parsed, Parser};
use super::scanner::Lexeme;
use super::syntax::{Alternative, Name, Part, PartKind, Template, Term, TermKind};
use crate::Diagnostic;
use crate::grammar::Extension;

/// Terms are read and expanded by recursion, so their depth has a bound.
const DEEPEST_TERM: usize = 32;
/// Every name in a rule is compared with each of its parameters.
const MOST_PARAMETERS: usize = 64;

impl<'a> Parser<'a> {
    /// Reads a term. A name or a `(` comes next.
    pub(super) fn term(&mut self) -> Parsed<Term<'a>> {
        let start = self.span;
        let kind = match self.accept(Lexeme::name)? {
            Some(name)
                if matches!(self.next, Lexeme::Open) && self.touches() && !name.is_literal() =>
            {
                self.note_extension(Extension::CALL, name.span);
                TermKind::Call(name, self.parenthesised(true, Self::arguments)?)
            }
            Some(name) => {
                if name.is_quoted_token_name() && !self.is_surely_bison {
                    self.select_grmtools();
                }
                TermKind::Name(name)
            }
            None => {
                self.note_extension(Extension::GROUP, start);
                TermKind::Choice(self.parenthesised(false, Self::choices)?)
            }
        };
        let mut term = Term::new(kind, self.since(start));
        for depth in self.depth + 1.. {
            if !matches!(term.kind, TermKind::Name(_)) {
                term.value_type = self.accept(Lexeme::tag)?;
            }
            let (&Lexeme::Suffix(sign), true) = (&self.next, self.touches()) else { break };
            self.check_depth(depth)?;
            self.note_extension(
                if sign == '?' { Extension::OPTION } else { Extension::REPETITION },
                self.span,
            );
            self.advance()?;
            term = Term::new(TermKind::Suffixed(Box::new(term), sign), self.since(start));
        }
        Ok(term)
    }

    /// Reads what follows `%rule`.
    pub(super) fn template(&mut self, mut is_inline: bool) -> Parsed<()> {
        let inline = |lexeme: &Lexeme| matches!(lexeme, Lexeme::Directive("%inline")).then_some(());
        is_inline |= self.accept(inline)?.is_some();
        let name = self.expect("the name of the rule", |lexeme| match *lexeme {
            Lexeme::LeftSide(name) => Some(name),
            _ => lexeme.identifier(),
        })?;
        let parameters = match self.next {
            Lexeme::Open => self.parenthesised(true, Self::parameters)?,
            _ => Vec::new(),
        };
        let value_type = self.accept(Lexeme::tag)?;
        if !matches!(self.next, Lexeme::Colon) {
            return Err(self.unexpected("`:`").help("write `%rule name(X, Y) <Type>: symbols ;`"));
        }
        let alternatives = self.alternatives()?;
        self.file.templates.push(Template {
            name,
            parameters,
            is_inline,
            value_type,
            alternatives,
        });
        Ok(())
    }

    /// Whether nothing stands between the next lexeme and the one before.
    fn touches(&self) -> bool {
        self.span.start() == self.consumed
    }

    fn check_depth(&self, depth: usize) -> Parsed<()> {
        if depth > DEEPEST_TERM {
            let message = format!("groups and suffixes are nested more than {DEEPEST_TERM} deep");
            return Err(Diagnostic::error(message)
                .at(self.span)
                .help("give the inner part a rule"));
        }
        Ok(())
    }

    /// Lets `inside` read from a `(`, and then takes the `)`.
    fn parenthesised<T>(
        &mut self,
        has_commas: bool,
        inside: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let open = self.span;
        self.depth += 1;
        self.check_depth(self.depth)?;
        let outer = mem::replace(&mut self.is_in_arguments, has_commas);
        let found = inside(self)?;
        (self.depth, self.is_in_arguments) = (self.depth - 1, outer);
        if !matches!(self.next, Lexeme::Close) {
            return Err(Diagnostic::error("this `(` is never closed")
                .at(open)
                .label(Span::new(self.consumed, self.consumed), "expected `)` here")
                .help("as a token, write `'('`"));
        }
        self.advance().map(|_| found)
    }

    fn choices(&mut self) -> Parsed<Vec<Alternative<'a>>> {
        let first = self.alternative()?;
        self.more_choices(first)
    }

    fn more_choices(&mut self, first: Alternative<'a>) -> Parsed<Vec<Alternative<'a>>> {
        let mut choices = vec![first];
        while matches!(self.next, Lexeme::Bar) {
            choices.push(self.alternative()?);
        }
        Ok(choices)
    }

    fn parameters(&mut self) -> Parsed<Vec<Name<'a>>> {
        self.advance()?;
        let mut names = vec![self.expect("the name of a parameter", Lexeme::identifier)?];
        while let Some(name) = self.accept(Lexeme::identifier)? {
            if names.len() == MOST_PARAMETERS {
                let message = format!("a rule can have at most {MOST_PARAMETERS} parameters");
                return Err(Diagnostic::error(message).at(name.span));
            }
            if names.iter().any(|earlier| earlier.text == name.text) {
                let message = format!("two parameters are named `{}`", name.text);
                return Err(Diagnostic::error(message).at(name.span));
            }
            names.push(name);
        }
        Ok(names)
    }

    fn arguments(&mut self) -> Parsed<Vec<Term<'a>>> {
        self.advance()?;
        let mut arguments = vec![self.argument()?];
        while self.ends_argument() && matches!(self.next, Lexeme::Name(_) | Lexeme::Open) {
            arguments.push(self.argument()?);
        }
        Ok(arguments)
    }

    /// Anything but one term is a group that needs no parentheses.
    fn argument(&mut self) -> Parsed<Term<'a>> {
        let start = self.span;
        if !matches!(self.next, Lexeme::Name(_) | Lexeme::Open) {
            return Err(self.unexpected("an argument"));
        }
        let mut parts = self.parts()?;
        if parts.len() == 1 && !matches!(self.next, Lexeme::Bar) {
            match parts.remove(0) {
                Part { kind: PartKind::Symbol(name), .. } => {
                    return Ok(Term::new(TermKind::Name(name), name.span));
                }
                Part { kind: PartKind::Compound(term), .. } => return Ok(term),
                other => parts.push(other),
            }
        }
        let opener = Span::new(start.start(), start.start());
        let choices = self.more_choices(Alternative { opener, parts })?;
        Ok(Term::new(TermKind::Choice(choices), self.since(start)))
    }
}
