//! Cuts a pattern into its parts, and puts definitions in place.
//!
//! flex does that as text: it puts brackets around most definitions, but not all, and then reads
//! on. So a definition need not be a pattern by itself.

use std::collections::HashMap;

use regex_syntax::hir::Hir;

use super::class::{Reading, Set, Units, read_unit};
use super::options::Options;
use crate::Diagnostic;
use crate::lexer::text::Piece;

/// How deep groups, definitions and repetitions may nest.
pub(super) const MAX_DEPTH: usize = 100;
/// About what one part of a pattern takes in memory.
const BYTES_PER_PART: usize = 200;

/// What the patterns of one file share.
pub(super) struct Patterns<'a> {
    pub(super) options: Options,
    /// Whether one has an escape above 127.
    pub(super) names_bytes: bool,
    pub(super) units: Units,
    definitions: HashMap<&'a str, Piece<'a>>,
    /// A few definitions, each using the last twice, can spell a pattern of any size.
    size: usize,
    size_limit: usize,
}

pub(super) enum Lexeme {
    /// A character, a class or a string, with its length in the file's units if that is fixed.
    Atom(Hir, Option<u32>),
    Open,
    Close,
    Or,
    /// `*`, `+`, `?` or, if it is counted, `{2,5}`.
    Repeat {
        min: u32,
        max: Option<u32>,
        is_counted: bool,
    },
    Slash,
    LineStart,
    LineEnd,
    End,
}

/// What a group passes down.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignore_case: bool,
    dot_matches_newline: bool,
    ignore_blanks: bool,
}

/// A definition being read.
struct Expansion<'a> {
    name: &'a str,
    /// What follows its use.
    after: Piece<'a>,
    is_bracketed: bool,
}

pub(super) struct Lexemes<'p, 'a> {
    pub(super) patterns: &'p mut Patterns<'a>,
    /// What is left of the innermost definition, or else of the file.
    pub(super) rest: Piece<'a>,
    expansions: Vec<Expansion<'a>>,
    flags: Flags,
    outer_flags: Vec<Flags>,
    /// Whether a `^` here is an anchor.
    at_start: bool,
    in_context: bool,
}

/// The length of the definition's name that a text begins with.
pub(super) fn name_length(text: &str) -> usize {
    text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(byte)).count()
}

fn ends_pattern(text: &str) -> bool {
    text.is_empty() || text.starts_with([' ', '\t', '\n', '\r'])
}

impl<'a> Patterns<'a> {
    pub(super) fn new(units: Units, size_limit: usize) -> Self {
        let (options, definitions) = (Options::default(), HashMap::new());
        Self { options, names_bytes: false, units, definitions, size: 0, size_limit }
    }

    pub(super) fn define(&mut self, name: Piece<'a>, body: Piece<'a>) -> Result<(), Diagnostic> {
        if body.text.is_empty() {
            return Err(name.error(format!("`{}` is defined as nothing", name.text)));
        }
        match self.definitions.insert(name.text, body) {
            Some(_) => Err(name.error(format!("`{}` is defined twice", name.text))),
            None => Ok(()),
        }
    }
}

impl<'p, 'a> Lexemes<'p, 'a> {
    pub(super) fn new(patterns: &'p mut Patterns<'a>, rest: Piece<'a>) -> Self {
        let flags = Flags { ignore_case: patterns.options.ignore_case, ..Flags::default() };
        let (expansions, outer_flags) = (Vec::new(), Vec::new());
        Self { patterns, rest, expansions, flags, outer_flags, at_start: true, in_context: false }
    }

    /// The next lexeme, and where it begins.
    pub(super) fn next(&mut self) -> Result<(Lexeme, Piece<'a>), Diagnostic> {
        loop {
            if self.flags.ignore_blanks {
                self.rest = self.rest.trim_start();
            }
            let first = self.rest.text.chars().next().map_or(0, char::len_utf8);
            let place = self.rest.slice(..first);
            self.grow()?;
            if let Some(lexeme) = self.step()? {
                return Ok((lexeme, place));
            }
        }
    }

    /// Reads a lexeme, a comment or the use of a definition.
    fn step(&mut self) -> Result<Option<Lexeme>, Diagnostic> {
        let (text, at_start) = (self.rest, std::mem::take(&mut self.at_start));
        if ends_pattern(text.text) {
            return self.leave_definition();
        }
        let repeat = |min, max| Lexeme::Repeat { min, max, is_counted: false };
        let lexeme = match text.text.as_bytes() {
            [b'(', b'?', b'#', ..] => return self.skip_comment(")"),
            [b'/', b'*', ..] if self.flags.ignore_blanks => return self.skip_comment("*/"),
            [b'(', ..] => return self.open(text.slice(1..)).map(Some),
            [b'{', b'0'..=b'9', ..] => return self.counts().map(Some),
            [b'{', ..] => return self.enter_definition(),
            [b')', ..] => self.close(),
            [b'|', ..] => Lexeme::Or,
            [b'*', ..] => repeat(0, None),
            [b'+', ..] => repeat(1, None),
            [b'?', ..] => repeat(0, Some(1)),
            [b'/', ..] => {
                self.in_context = true;
                Lexeme::Slash
            }
            [b'^', ..] if at_start => Lexeme::LineStart,
            [b'$', ..] if self.is_last(text.slice(1..)) => Lexeme::LineEnd,
            _ => return self.atom().map(Some),
        };
        self.rest = text.slice(1..);
        Ok(Some(lexeme))
    }

    fn skip_comment(&mut self, close: &str) -> Result<Option<Lexeme>, Diagnostic> {
        self.rest = self.rest.past(close)?;
        Ok(None)
    }

    /// Whether the whole pattern ends where this text begins.
    fn is_last(&self, mut rest: Piece<'a>) -> bool {
        for expansion in self.expansions.iter().rev() {
            if !ends_pattern(rest.text) || expansion.is_bracketed {
                return false;
            }
            rest = expansion.after;
        }
        ends_pattern(rest.text)
    }

    fn grow(&mut self) -> Result<(), Diagnostic> {
        let Patterns { size, size_limit, .. } = self.patterns;
        *size += BYTES_PER_PART;
        if *size > *size_limit {
            return Err(crate::lexer::too_large(*size_limit, Some(self.rest.slice(..0).span())));
        }
        Ok(())
    }

    fn open(&mut self, inside: Piece<'a>) -> Result<Lexeme, Diagnostic> {
        self.outer_flags.push(self.flags);
        self.rest = inside;
        let Some(flags) = inside.strip_prefix("?") else { return Ok(Lexeme::Open) };
        let count = flags.text.bytes().take_while(|flag| b"isxISX-".contains(flag)).count();
        let mut on = true;
        for flag in flags.text[..count].chars() {
            match flag.to_ascii_lowercase() {
                'i' => self.flags.ignore_case = on,
                's' => self.flags.dot_matches_newline = on,
                'x' => self.flags.ignore_blanks = on,
                _ => on = false,
            }
        }
        let expected = || inside.slice(..1).error("expected the flags `i`, `s` or `x`, then `:`");
        self.rest = flags.slice(count..).strip_prefix(":").ok_or_else(expected)?;
        Ok(Lexeme::Open)
    }

    fn close(&mut self) -> Lexeme {
        self.flags = self.outer_flags.pop().unwrap_or(self.flags);
        Lexeme::Close
    }

    fn counts(&mut self) -> Result<Lexeme, Diagnostic> {
        let text = self.rest;
        let invalid = || text.slice(..1).error("expected counts, as in `{2}`, `{2,}`, `{2,5}`");
        let (counts, _) = text.text[1..].split_once('}').ok_or_else(invalid)?;
        let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
        let min = min.parse().map_err(|_| invalid())?;
        let max = (!max.is_empty()).then(|| max.parse().ok().filter(|&max| max >= min));
        let max = max.map(|max| max.ok_or_else(invalid)).transpose()?;
        self.rest = text.slice(counts.len() + 2..);
        Ok(Lexeme::Repeat { min, max, is_counted: true })
    }

    fn enter_definition(&mut self) -> Result<Option<Lexeme>, Diagnostic> {
        let text = self.rest;
        let name = text.slice(1..=name_length(&text.text[1..]));
        let after = text.after(name).strip_prefix("}").ok_or_else(|| {
            text.slice(..1)
                .error("expected a definition's name between `{` and `}`")
                .help("to match `{` itself, write `\"{\"`")
        })?;
        let undefined = || name.error(format!("`{}` is not defined", name.text));
        let body = *self.patterns.definitions.get(name.text).ok_or_else(undefined)?;
        if self.expansions.iter().any(|outer| outer.name == name.text) {
            return Err(name.error(format!("`{}` is defined by itself", name.text)));
        } else if self.expansions.len() == MAX_DEPTH {
            return Err(too_deep(name));
        }
        let ends_context = self.in_context && !self.flags.ignore_blanks && self.is_last(after);
        self.at_start = body.text.starts_with('^');
        let is_bracketed = !(self.patterns.options.lex
            || self.at_start
            || body.text.ends_with('$')
            || ends_context);
        self.expansions.push(Expansion { name: name.text, after, is_bracketed });
        self.rest = body;
        is_bracketed.then(|| self.open(body)).transpose()
    }

    fn leave_definition(&mut self) -> Result<Option<Lexeme>, Diagnostic> {
        let Some(expansion) = self.expansions.pop() else { return Ok(Some(Lexeme::End)) };
        let extra = self.rest.trim();
        if !extra.text.is_empty() && !extra.text.starts_with("/*") {
            return Err(extra.error("a space in a pattern needs quotes or a backslash"));
        }
        self.rest = expansion.after;
        Ok(expansion.is_bracketed.then(|| self.close()))
    }

    fn atom(&mut self) -> Result<Lexeme, Diagnostic> {
        let text = self.rest;
        let reading = Reading { units: self.patterns.units, ignore_case: self.flags.ignore_case };
        let mut sets = Vec::new();
        if text.text.starts_with('[') {
            let set;
            (set, self.rest) = Set::read(text, reading)?;
            sets.push(set);
        } else if let Some(after) = text.strip_prefix(".") {
            sets.push(Set::dot(self.flags.dot_matches_newline));
            self.rest = after;
        } else if let Some(inside) = text.strip_prefix("\"") {
            self.rest = inside;
            while !self.rest.text.starts_with('"') {
                self.grow()?;
                if self.rest.text.is_empty() || self.rest.text.starts_with(['\n', '\r']) {
                    return Err(text.first_line().error("no `\"` closes this string"));
                }
                sets.push(self.character(reading)?);
            }
            self.rest = self.rest.slice(1..);
        } else {
            sets.push(self.character(reading)?);
        }
        self.patterns.names_bytes |= sets.iter().any(|set| set.names_bytes);
        let count = sets.len();
        let hir =
            Hir::concat(sets.into_iter().map(|set| set.into_pattern(reading.units)).collect());
        let (least, most) = (hir.properties().minimum_len(), hir.properties().maximum_len());
        let length = match reading.units {
            Units::Characters => Some(count),
            Units::Bytes => least.filter(|_| least == most),
        };
        Ok(Lexeme::Atom(hir, length.map(|length| length as u32)))
    }

    fn character(&mut self, reading: Reading) -> Result<Set, Diagnostic> {
        let (unit, rest) = read_unit(self.rest)?;
        self.rest = rest;
        Ok(Set::of(unit, reading))
    }
}

pub(super) fn too_deep(place: Piece<'_>) -> Diagnostic {
    place.error(format!("this nests more than {MAX_DEPTH} deep"))
}
