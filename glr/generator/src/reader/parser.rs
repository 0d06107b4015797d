//! The sections of a `.y` file, and its rules.

use std::mem;
use std::num::NonZeroU32;

use onetree_runtime::Span;

use super::code::{Block, Comments};
use super::recovery::{Mistakes, Unit};
use super::scanner::{Lexeme, Scanner};
use super::syntax::{Alternative, Code, Entry, File, Group, Name, Part, PartKind, Term, TermKind};
use super::{defines, directives, headerless};
use crate::Diagnostic;
use crate::diagnostic::Limit;
use crate::grammar::{CodeBlock, Dialect, Extension, Settings};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    pub(super) scanner: Scanner<'a>,
    /// The lexeme that comes next.
    pub(super) next: Lexeme<'a>,
    /// Its place.
    pub(super) span: Span,
    /// The offset after the lexeme before it.
    pub(super) consumed: usize,
    pub(super) file: File<'a>,
    /// Whether a `%skeleton` is not Bison's own, and so may read any variable.
    pub(super) has_own_skeleton: bool,
    /// Whether a `%skeleton` is one that cannot fork.
    pub(super) has_deterministic_skeleton: bool,
    /// Whether a declaration has been seen that grmtools lacks.
    pub(super) is_surely_bison: bool,
    /// How many parentheses are open.
    pub(super) depth: usize,
    /// Whether the innermost of them holds arguments, so that a comma ends an alternative.
    pub(super) is_in_arguments: bool,
    pub(super) mistakes: Mistakes<'a>,
    /// Every lexeme so far.
    lexemes: Vec<(Lexeme<'a>, Span)>,
    max_size: usize,
}

/// What has been read of a text.
pub(super) struct Reading<'a> {
    /// Without the parts that have a mistake.
    pub(super) file: File<'a>,
    pub(super) mistakes: Mistakes<'a>,
    pub(super) lexemes: Vec<(Lexeme<'a>, Span)>,
    /// Where reading stopped, if a limit ended it.
    pub(super) stop: Option<usize>,
}

pub(super) fn parse(text: &str, comments: Comments, max_size: usize) -> Reading<'_> {
    let file = File {
        entries: vec![],
        templates: vec![],
        soft_keywords: vec![],
        has_library: true,
        room: max_size,
        settings: Settings::default(),
        default_precedence: true,
        warnings: vec![],
    };
    let mut parser = Parser {
        text,
        scanner: Scanner::new(text, comments),
        next: Lexeme::End,
        span: Span::default(),
        consumed: 0,
        file,
        has_own_skeleton: false,
        has_deterministic_skeleton: false,
        is_surely_bison: false,
        depth: 0,
        is_in_arguments: false,
        mistakes: Mistakes::default(),
        lexemes: Vec::new(),
        max_size,
    };
    let last = parser.sections().err();
    let stop = last.is_some().then_some(parser.span.end());
    parser.mistakes.errors.extend(last);
    Reading { file: parser.file, mistakes: parser.mistakes, lexemes: parser.lexemes, stop }
}

impl<'a> Parser<'a> {
    fn sections(&mut self) -> Parsed<()> {
        self.advance()?;
        self.declarations()?;
        self.file.settings.glr_parser &= !self.has_deterministic_skeleton;
        match defines::apply(&mut self.file.settings, self.has_own_skeleton) {
            Ok(warnings) => self.file.warnings = warnings,
            Err(error) => self.mistakes.add(error)?,
        }
        self.file.settings.nondeterministic_parser &= !self.has_deterministic_skeleton;
        let Settings { code, defines, .. } = &self.file.settings;
        self.is_surely_bison |= !code.is_empty() || !defines.is_empty();
        self.rules()?;
        if !self.is_surely_bison && headerless::is_for_grmtools(self.text, &self.file) {
            self.select_grmtools();
        }
        Ok(())
    }

    pub(super) fn advance(&mut self) -> Parsed<Lexeme<'a>> {
        let (next, span) = match self.scanner.next() {
            Ok(scanned) => scanned,
            Err(error) => {
                self.mistakes.add(error)?;
                let span = self.scanner.skip_broken();
                self.mistakes.doubt(&self.text[span.range()]);
                (Lexeme::Broken, span)
            }
        };
        self.lexemes.push((next.clone(), span));
        self.consumed = mem::replace(&mut self.span, span).end();
        Ok(mem::replace(&mut self.next, next))
    }

    /// Consumes the next lexeme if `pick` makes something of it.
    pub(super) fn accept<T>(
        &mut self,
        pick: impl Fn(&Lexeme<'a>) -> Option<T>,
    ) -> Parsed<Option<T>> {
        pick(&self.next).map(|picked| self.advance().map(|_| picked)).transpose()
    }

    /// Like [`Self::accept`], but anything else is an error that asks for `wanted`.
    pub(super) fn expect<T>(
        &mut self,
        wanted: &str,
        pick: impl Fn(&Lexeme<'a>) -> Option<T>,
    ) -> Parsed<T> {
        self.accept(pick)?.ok_or_else(|| self.unexpected(wanted))
    }

    /// From `start` to the end of what has been consumed.
    pub(super) fn since(&self, start: Span) -> Span {
        Span::new(start.start(), self.consumed)
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (found, span) = match self.next {
            Lexeme::End => ("the end of the file".into(), Span::new(self.consumed, self.consumed)),
            Lexeme::Braces(_) | Lexeme::Predicate(_) | Lexeme::Prologue(_) => {
                ("a block of code".into(), Span::new(self.span.start(), self.span.start() + 1))
            }
            Lexeme::Tag(_) | Lexeme::Arrow(_) => ("a type".into(), self.span),
            _ => (format!("`{}`", &self.text[self.span.range()]), self.span),
        };
        let error = Diagnostic::error(format!("expected {wanted}, found {found}")).at(span);
        match self.next {
            Lexeme::Suffix(sign) => error.help(format!(
                "as a token, write `'{sign}'`; as a suffix, put it directly after a symbol or a `)`"
            )),
            Lexeme::Open | Lexeme::Close => {
                error.help(format!("as a token, write `'{}'`", &self.text[span.range()]))
            }
            _ => error,
        }
    }

    pub(super) fn select_grmtools(&mut self) {
        self.file.settings.dialect = Dialect::Grmtools;
        self.scanner.has_escapes = false;
    }

    /// Counts one rule or symbol against the limit.
    pub(super) fn grow(&mut self) -> Parsed<()> {
        self.file.room = self.file.room.checked_sub(1).ok_or_else(|| {
            let message = format!("the grammar has more than {} rules and symbols", self.max_size);
            Diagnostic::past(Limit::GrammarSize, message).at(self.span)
        })?;
        Ok(())
    }

    fn declarations(&mut self) -> Parsed<()> {
        loop {
            match self.next {
                Lexeme::Separator => {
                    self.file.settings.separator = self.span.start();
                    return self.advance().map(drop);
                }
                Lexeme::LeftSide(name) if self.rules_begin_here() => {
                    return self.mistakes.add(early_rule(name));
                }
                Lexeme::End if !self.mistakes.errors.is_empty() => return Ok(()),
                Lexeme::End => {
                    return self.mistakes.add(self.unexpected("`%%` and then the rules"));
                }
                _ => drop(self.attempt(Unit::Declaration, Self::declaration)?),
            }
        }
    }

    fn declaration(&mut self) -> Parsed<()> {
        match self.next {
            Lexeme::Directive(word) => self.directive(word),
            Lexeme::Semicolon => self.advance().map(drop),
            Lexeme::Prologue(span) => {
                self.file.settings.code.push(CodeBlock { qualifier: None, span });
                self.advance().map(drop)
            }
            Lexeme::LeftSide(name) => Err(early_rule(name)),
            _ => Err(self.unexpected("a declaration or `%%`")),
        }
    }

    fn rules(&mut self) -> Parsed<()> {
        while !matches!(self.next, Lexeme::Separator | Lexeme::End) {
            self.attempt(Unit::Entry, Self::entry)?;
        }
        if matches!(self.next, Lexeme::Separator) {
            self.file.settings.epilogue = Some(Span::new(self.span.end(), self.text.len()));
        }
        let has_rules = self.file.entries.iter().any(|entry| matches!(entry, Entry::Rules(_)));
        if !has_rules && self.mistakes.errors.is_empty() {
            self.mistakes.add(self.unexpected("at least one rule"))?;
        }
        Ok(())
    }

    fn entry(&mut self) -> Parsed<()> {
        match self.next {
            Lexeme::LeftSide(lhs) => {
                let group = self.group(lhs)?;
                self.file.entries.push(Entry::Rules(group));
                Ok(())
            }
            Lexeme::Directive(word) => self.directive_among_rules(word),
            Lexeme::Name(name) if !name.is_literal() => {
                let message = format!("the rule for `{}` has no colon", name.text);
                Err(Diagnostic::error(message).label(name.span, "expected `:` after this"))
            }
            _ => Err(self.unexpected("a rule")),
        }
    }

    fn group(&mut self, lhs: Name<'a>) -> Parsed<Group<'a>> {
        self.advance()?;
        let nickname = self.accept(Lexeme::nickname)?;
        let value_type = self.accept(Lexeme::arrow)?;
        if value_type.is_some() {
            self.select_grmtools();
        }
        // The scanner has seen the colon, or this would be no left side.
        let alternatives = self.alternatives()?;
        Ok(Group { lhs, nickname, value_type, alternatives, span: self.since(lhs.span) })
    }

    /// Reads a right side, from its colon to its last semicolon.
    pub(super) fn alternatives(&mut self) -> Parsed<Vec<Alternative<'a>>> {
        let mut alternatives = Vec::from_iter(self.attempt(Unit::Alternative, Self::alternative)?);
        loop {
            match self.next {
                Lexeme::Bar => {
                    alternatives.extend(self.attempt(Unit::Alternative, Self::alternative)?)
                }
                Lexeme::Semicolon => drop(self.advance()?),
                _ => return Ok(alternatives),
            }
        }
    }

    pub(super) fn alternative(&mut self) -> Parsed<Alternative<'a>> {
        let opener = self.span;
        self.grow()?;
        self.advance()?;
        Ok(Alternative { opener, parts: self.parts()? })
    }

    pub(super) fn parts(&mut self) -> Parsed<Vec<Part<'a>>> {
        let mut parts = Vec::new();
        while parts.is_empty() || !self.ends_argument() {
            let start = self.span;
            let Some(mut kind) = self.part()? else { break };
            let mut nickname = None;
            if kind.takes_a_place() {
                self.grow()?;
                nickname = self.accept(Lexeme::nickname)?;
                self.trailing_type(&mut kind)?;
            }
            parts.push(Part { kind, nickname, span: self.since(start) });
        }
        Ok(parts)
    }

    pub(super) fn ends_argument(&self) -> bool {
        self.is_in_arguments && self.scanner.follows_comma
    }

    /// Lrama writes a type after what it is for. Before an action, it is that action's, as in Bison.
    fn trailing_type(&mut self, kind: &mut PartKind<'a>) -> Parsed<()> {
        let slot = match kind {
            _ if self.next.tag().is_none() => return Ok(()),
            PartKind::Compound(term) => &mut term.value_type,
            PartKind::Code(code) => match self.scanner.clone().next()?.0 {
                Lexeme::Braces(_) | Lexeme::Predicate(_) => return Ok(()),
                _ => {
                    self.note_extension(Extension::TRAILING_TYPE, self.span);
                    &mut code.value_type
                }
            },
            _ => return Ok(()),
        };
        if slot.is_none() {
            *slot = self.accept(Lexeme::tag)?;
        }
        Ok(())
    }

    pub(super) fn note_extension(&mut self, name: &'static str, span: Span) {
        self.file.settings.extensions.push(Extension { name, span });
    }

    fn part(&mut self) -> Parsed<Option<PartKind<'a>>> {
        Ok(Some(match self.next {
            Lexeme::Name(_) | Lexeme::Open => match self.term()? {
                Term { kind: TermKind::Name(name), .. } => PartKind::Symbol(name),
                term => PartKind::Compound(term),
            },
            Lexeme::Close if self.depth > 0 => return Ok(None),
            Lexeme::Tag(_) | Lexeme::Braces(_) | Lexeme::Predicate(_) => {
                PartKind::Code(self.code()?)
            }
            Lexeme::Directive(word) => return self.annotation(word),
            Lexeme::Bar | Lexeme::Semicolon | Lexeme::LeftSide(_) => return Ok(None),
            Lexeme::Separator | Lexeme::End => return Ok(None),
            _ => return Err(self.unexpected("a symbol, an action, `|` or `;`")),
        }))
    }

    fn code(&mut self) -> Parsed<Code<'a>> {
        let value_type = self.accept(Lexeme::tag)?;
        let is_predicate = matches!(self.next, Lexeme::Predicate(_));
        let (Lexeme::Braces(block) | Lexeme::Predicate(block)) = &mut self.next else {
            return Err(self.unexpected("an action after the type"));
        };
        let code = Code {
            body: block.body,
            sigils: mem::take(&mut block.sigils),
            is_predicate,
            value_type,
        };
        self.advance().map(|_| code)
    }

    /// Reads a directive that belongs to an alternative. Any other ends the alternative.
    fn annotation(&mut self, word: &str) -> Parsed<Option<PartKind<'a>>> {
        let (word, start) = (directives::canonical(word), self.span);
        if !directives::IN_RULES.contains(&&*word) {
            return Ok(None);
        }
        // A sign is a lexeme nowhere else.
        let is_negative = word == "%weight" && self.scanner.sign()? == Some(b'-');
        self.advance()?;
        Ok(Some(match &*word {
            "%weight" => {
                let size = self.expect("a whole number after `%weight`", Lexeme::number)? as i32;
                PartKind::Weight(if is_negative { -size } else { size })
            }
            "%not-before" => {
                let mut names = vec![self.expect("a token after `%not-before`", Lexeme::name)?];
                while !self.ends_argument()
                    && let Some(name) = self.accept(Lexeme::name)?
                {
                    self.grow()?;
                    names.push(name);
                }
                PartKind::NotBefore(names)
            }
            "%prec" => PartKind::Prec(self.expect("a token after `%prec`", Lexeme::name)?),
            "%merge" => {
                let named = |lexeme: &Lexeme<'a>| lexeme.tag().filter(|name| !name.is_empty());
                PartKind::Merge(self.expect("`<function>` after `%merge`", named)?)
            }
            "%dprec" => {
                let rank = self.expect("a number after `%dprec`", Lexeme::number)?;
                PartKind::Dprec(NonZeroU32::new(rank).ok_or_else(|| {
                    Diagnostic::error("`%dprec` needs a number of at least 1").at(self.since(start))
                })?)
            }
            "%expect" => PartKind::Expect(self.conflict_count()?),
            "%expect-rr" => PartKind::ExpectRr(self.conflict_count()?),
            _ => PartKind::Empty,
        }))
    }

    pub(super) fn conflict_count(&mut self) -> Parsed<usize> {
        self.expect("a number of conflicts", Lexeme::number).map(|count| count as usize)
    }
}

fn early_rule(name: Name<'_>) -> Diagnostic {
    Diagnostic::error(format!("the rule for `{}` comes before any `%%`", name.text))
        .at(name.span)
        .help("put a line with `%%` between the declarations and the rules")
}

/// Pickers for [`Parser::accept`].
impl<'a> Lexeme<'a> {
    pub(super) fn name(&self) -> Option<Name<'a>> {
        if let Self::Name(name) = *self { Some(name) } else { None }
    }

    pub(super) fn identifier(&self) -> Option<Name<'a>> {
        self.name().filter(|name| !name.is_literal())
    }

    pub(super) fn string(&self) -> Option<Name<'a>> {
        self.name().filter(|name| name.text.starts_with('"'))
    }

    pub(super) fn alias(&self) -> Option<Name<'a>> {
        if let Self::Translated(name) = *self { Some(name) } else { self.string() }
    }

    pub(super) fn number(&self) -> Option<u32> {
        if let Self::Number(number) = *self { Some(number) } else { None }
    }

    pub(super) fn tag(&self) -> Option<&'a str> {
        if let Self::Tag(tag) = *self { Some(tag) } else { None }
    }

    pub(super) fn braces(&self) -> Option<Span> {
        if let Self::Braces(Block { body, .. }) = *self { Some(body) } else { None }
    }

    fn nickname(&self) -> Option<&'a str> {
        if let Self::Nickname(name) = *self { Some(name) } else { None }
    }

    fn arrow(&self) -> Option<&'a str> {
        if let Self::Arrow(value_type) = *self { Some(value_type) } else { None }
    }
}
