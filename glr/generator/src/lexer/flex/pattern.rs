//! flex's regular expressions.

use std::collections::HashMap;

use regex_syntax::hir::{Dot, Hir, Look, Repetition};

use super::class::{Set, read_unit};
use crate::Diagnostic;
use crate::lexer::text::Piece;

/// How deep groups, definitions and repetitions may nest.
const MAX_DEPTH: usize = 100;
/// About what one part of a pattern takes in memory.
const BYTES_PER_PART: usize = 200;

type Parsed<'a> = Result<(Hir, Piece<'a>), Diagnostic>;

/// The patterns of one file, with the definitions that they may use.
pub(super) struct Patterns<'a> {
    definitions: HashMap<&'a str, Piece<'a>>,
    ignore_case: bool,
    /// The definitions being expanded.
    expanding: Vec<&'a str>,
    /// A few definitions, each using the last twice, can spell a pattern of any size.
    size: usize,
    size_limit: usize,
}

/// What a group passes down.
#[derive(Clone, Copy)]
struct Scope {
    ignore_case: bool,
    dot_matches_newline: bool,
    ignore_blanks: bool,
    depth: usize,
}

/// The length of the definition's name that a text begins with.
pub(super) fn name_length(text: &str) -> usize {
    text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(byte)).count()
}

impl<'a> Patterns<'a> {
    pub(super) fn new(size_limit: usize) -> Self {
        let (definitions, expanding) = (HashMap::new(), Vec::new());
        Self { definitions, ignore_case: false, expanding, size: 0, size_limit }
    }

    pub(super) fn ignore_case(&mut self, on: bool) {
        self.ignore_case = on;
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

    /// Reads the pattern that a text begins with, and gives what follows it.
    pub(super) fn read(&mut self, text: Piece<'a>) -> Parsed<'a> {
        let scope = Scope {
            ignore_case: self.ignore_case,
            dot_matches_newline: false,
            ignore_blanks: false,
            depth: 0,
        };
        let (pattern, rest) = self.whole(text, scope)?;
        if rest.text.len() == text.text.len() {
            return Err(text.first_line().error("expected a pattern"));
        }
        Ok((pattern, rest))
    }

    /// A rule's pattern or a definition, with its anchors.
    fn whole(&mut self, text: Piece<'a>, scope: Scope) -> Parsed<'a> {
        let anchored = text.strip_prefix("^");
        let (body, rest) = self.alternatives(anchored.unwrap_or(text), scope)?;
        if rest.text.starts_with(')') {
            return Err(rest.slice(..1).error("this `)` closes no group"));
        }
        let ended = rest.strip_prefix("$");
        let start = anchored.map(|_| Hir::look(Look::StartLF));
        let end = ended.map(|_| Hir::look(Look::EndLF));
        let parts = start.into_iter().chain([body]).chain(end);
        Ok((Hir::concat(parts.collect()), ended.unwrap_or(rest)))
    }

    fn alternatives(&mut self, text: Piece<'a>, scope: Scope) -> Parsed<'a> {
        let (mut choices, mut sequence) = (Vec::new(), Vec::new());
        let mut rest = text;
        let ends = |text: &str| text.is_empty() || text.starts_with([' ', '\t', '\n', '\r']);
        loop {
            if scope.ignore_blanks {
                rest = rest.trim_start();
            }
            let at_anchor = rest.text.strip_prefix('$').is_some_and(ends);
            if ends(rest.text) || at_anchor || rest.text.starts_with(')') {
                choices.push(Hir::concat(sequence));
                return Ok((Hir::alternation(choices), rest));
            } else if let Some(after) = rest.strip_prefix("|") {
                choices.push(Hir::concat(std::mem::take(&mut sequence)));
                rest = after;
            } else {
                let (part, after) = self.repeated(rest, scope)?;
                sequence.push(part);
                rest = after;
            }
        }
    }

    fn repeated(&mut self, text: Piece<'a>, scope: Scope) -> Parsed<'a> {
        let (mut part, mut rest) = self.atom(text, scope)?;
        let mut scope = scope;
        while let Some((min, max, after)) = repetition(rest)? {
            scope = scope.deeper(rest)?;
            part = Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(part) });
            rest = after;
        }
        Ok((part, rest))
    }

    fn atom(&mut self, text: Piece<'a>, scope: Scope) -> Parsed<'a> {
        self.grow(text)?;
        match text.text.as_bytes()[0] {
            b'(' => self.group(text, scope.deeper(text)?),
            b'{' => self.expansion(text, scope.deeper(text)?),
            b'"' => self.string(text, scope),
            b'[' => {
                let (set, rest) = Set::read(text, scope.ignore_case)?;
                Ok((set.into_pattern(), rest))
            }
            b'.' if scope.dot_matches_newline => Ok((Hir::dot(Dot::AnyChar), text.slice(1..))),
            b'.' => Ok((Hir::dot(Dot::AnyCharExceptLF), text.slice(1..))),
            b'*' | b'+' | b'?' => Err(text.slice(..1).error("there is nothing to repeat")),
            b'/' => Err(text
                .slice(..1)
                .error("trailing context is not supported")
                .help("to match `/` itself, write `\"/\"`")),
            _ => {
                let (unit, rest) = read_unit(text)?;
                Ok((Set::of(unit, scope.ignore_case).into_pattern(), rest))
            }
        }
    }

    fn grow(&mut self, at: Piece<'_>) -> Result<(), Diagnostic> {
        self.size += BYTES_PER_PART;
        if self.size > self.size_limit {
            return Err(crate::lexer::too_large(self.size_limit, Some(at.slice(..0).span())));
        }
        Ok(())
    }

    fn group(&mut self, text: Piece<'a>, mut scope: Scope) -> Parsed<'a> {
        if text.text.starts_with("(?#") {
            return Ok((Hir::empty(), text.past(")")?));
        }
        let mut inside = text.slice(1..);
        if let Some(flags) = inside.strip_prefix("?") {
            let count = flags.text.bytes().take_while(|flag| b"isx-".contains(flag)).count();
            let mut on = true;
            for flag in flags.text[..count].chars() {
                match flag {
                    'i' => scope.ignore_case = on,
                    's' => scope.dot_matches_newline = on,
                    'x' => scope.ignore_blanks = on,
                    _ => on = false,
                }
            }
            let expected = || text.slice(..2).error("expected the flags `i`, `s` or `x`, then `:`");
            inside = flags.slice(count..).strip_prefix(":").ok_or_else(expected)?;
        }
        let (body, rest) = self.alternatives(inside, scope)?;
        let unclosed = || text.slice(..1).error("no `)` closes this group");
        Ok((body, rest.strip_prefix(")").ok_or_else(unclosed)?))
    }

    fn expansion(&mut self, text: Piece<'a>, scope: Scope) -> Parsed<'a> {
        let name = text.slice(1..=name_length(&text.text[1..]));
        let rest = text.after(name).strip_prefix("}").ok_or_else(|| {
            text.slice(..1)
                .error("expected a definition's name between `{` and `}`")
                .help("to match `{` itself, write `\"{\"`")
        })?;
        let undefined = || name.error(format!("`{}` is not defined", name.text));
        let body = *self.definitions.get(name.text).ok_or_else(undefined)?;
        if self.expanding.contains(&name.text) {
            return Err(name.error(format!("`{}` is defined by itself", name.text)));
        }
        self.expanding.push(name.text);
        let (pattern, extra) = self.whole(body, scope)?;
        self.expanding.pop();
        let extra = extra.trim();
        if !extra.text.is_empty() && !extra.text.starts_with("/*") {
            return Err(extra.error("a space in a pattern needs quotes or a backslash"));
        }
        Ok((pattern, rest))
    }

    fn string(&mut self, text: Piece<'a>, scope: Scope) -> Parsed<'a> {
        let mut parts = Vec::new();
        let mut rest = text.slice(1..);
        while !rest.text.starts_with('"') {
            self.grow(rest)?;
            if rest.text.is_empty() || rest.text.starts_with(['\n', '\r']) {
                return Err(text.first_line().error("no `\"` closes this string"));
            }
            let (unit, after) = read_unit(rest)?;
            parts.push(Set::of(unit, scope.ignore_case).into_pattern());
            rest = after;
        }
        Ok((Hir::concat(parts), rest.slice(1..)))
    }
}

impl Scope {
    fn deeper(self, at: Piece<'_>) -> Result<Self, Diagnostic> {
        if self.depth == MAX_DEPTH {
            return Err(at.slice(..1).error(format!("this nests more than {MAX_DEPTH} deep")));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

/// Reads `*`, `+`, `?` or `{2,5}` as the least and the most copies, and gives what follows.
fn repetition(text: Piece<'_>) -> Result<Option<(u32, Option<u32>, Piece<'_>)>, Diagnostic> {
    let (min, max) = match text.text.as_bytes() {
        [b'*', ..] => (0, None),
        [b'+', ..] => (1, None),
        [b'?', ..] => (0, Some(1)),
        [b'{', b'0'..=b'9', ..] => {
            let invalid = || text.slice(..1).error("expected counts, as in `{2}`, `{2,}`, `{2,5}`");
            let (counts, _) = text.text[1..].split_once('}').ok_or_else(invalid)?;
            let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
            let min = min.parse().map_err(|_| invalid())?;
            let max = (!max.is_empty()).then(|| max.parse().ok().filter(|&max| max >= min));
            let max = max.map(|max| max.ok_or_else(invalid)).transpose()?;
            return Ok(Some((min, max, text.slice(counts.len() + 2..))));
        }
        _ => return Ok(None),
    };
    Ok(Some((min, max, text.slice(1..))))
}
