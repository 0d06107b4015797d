//! Cuts a flex file into its definitions, its rules and its code.

use onetree_runtime::Span;

use super::c::{Program, action_length, words};
use super::class::Units;
use super::lexemes::{Patterns, name_length};
use super::pattern::{self, Pattern};
use crate::Diagnostic;
use crate::lexer::dialect::{self, Dialect};
use crate::lexer::spec::{END_PATTERN, Spec};
use crate::lexer::text::Piece;

pub(super) struct File<'a> {
    pub(super) text: Piece<'a>,
    /// The start states and the warnings, with no rule yet.
    pub(super) spec: Spec,
    pub(super) patterns: Patterns<'a>,
    pub(super) program: Program<'a>,
    pub(super) rules: Vec<Written<'a>>,
    /// The code before the first rule, which runs before each token.
    pub(super) preambles: Vec<Piece<'a>>,
}

/// A rule whose action is still code.
pub(super) struct Written<'a> {
    /// `<<EOF>>` has none.
    pub(super) pattern: Option<Pattern>,
    pub(super) span: Span,
    pub(super) modes: Vec<u32>,
    pub(super) action: Piece<'a>,
}

impl<'a> File<'a> {
    pub(super) fn read(text: Piece<'a>, units: Units, limit: usize) -> Result<Self, Diagnostic> {
        let mut file = Self {
            text,
            spec: Spec::new(Dialect::Flex),
            patterns: Patterns::new(units, limit),
            program: Program::default(),
            rules: Vec::new(),
            preambles: Vec::new(),
        };
        let rest = file.definitions(text)?;
        let rest = file.preamble(rest)?;
        let rest = file.rules(rest)?;
        file.program.add_functions(rest.text);
        Ok(file)
    }

    /// Reads the first section, and gives what follows its `%%`.
    fn definitions(&mut self, text: Piece<'a>) -> Result<Piece<'a>, Diagnostic> {
        let mut rest = text;
        loop {
            let line = rest.lines().next().ok_or_else(|| crate::lexer::no_rules(text))?;
            let here = rest.after(rest.before(line));
            rest = if line.text.starts_with("%%") {
                return Ok(rest.after(line));
            } else if line.trim().text.starts_with("/*") {
                here.trim_start().past("*/")?
            } else if let Some(after) = past_code(here)? {
                self.program.add(here.before(after).text);
                after
            } else {
                self.definition(line)?;
                rest.after(line)
            };
        }
    }

    fn definition(&mut self, line: Piece<'a>) -> Result<(), Diagnostic> {
        if let Some(options) = strip_directive(line, "%option") {
            self.spec.warnings.extend(self.patterns.options.read(options));
        } else if line.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            let name = line.slice(..name_length(line.text));
            self.patterns.define(name, line.after(name).trim())?;
        } else if !self.spec.declare_modes(line)? && !line.text.starts_with(['%', '#']) {
            // What is left is lex's table sizes, and line markers.
            return Err(line.error("expected a definition, a `%` directive or `%%`"));
        }
        Ok(())
    }

    /// Reads the code before the first rule.
    fn preamble(&mut self, mut rest: Piece<'a>) -> Result<Piece<'a>, Diagnostic> {
        loop {
            let here = rest.trim_start();
            rest = if here.text.starts_with("/*") {
                here.past("*/")?
            } else if here.text.starts_with("%{") || is_indented(rest) {
                let after = if here.text.starts_with("%{") {
                    past_block(here)?
                } else {
                    here.after(action(here)?)
                };
                self.program.add(here.before(after).text);
                self.preambles.push(here.before(after));
                after
            } else {
                return Ok(rest);
            };
        }
    }

    /// Reads the rules, and gives what follows them.
    fn rules(&mut self, mut rest: Piece<'a>) -> Result<Piece<'a>, Diagnostic> {
        // The modes of the `<A,B>{` blocks that are open.
        let mut scopes: Vec<(Piece<'_>, Vec<u32>)> = Vec::new();
        // The first rule that waits, by the action `|`, for that of a later one.
        let mut waiting: Option<(Piece<'_>, usize)> = None;
        loop {
            let here = rest.trim_start();
            let line = here.first_line().trim();
            let is_idle = || words(line.text).iter().all(|&word| word == ";");
            if here.text.is_empty() || !is_indented(rest) && line.text.starts_with("%%") {
                break;
            } else if line.text.starts_with("/*") {
                rest = here.past("*/")?;
            } else if line.text.starts_with("%{") {
                rest = past_block(here)?;
                self.program.add(here.before(rest).text);
            } else if line.text.starts_with('}') && scopes.pop().is_some() {
                rest = here.slice(1..);
            } else if is_indented(rest)
                && is_idle()
                && (scopes.is_empty() || line.text.starts_with('/'))
            {
                rest = here.after(line);
            } else {
                let (mut modes, start) = self.spec.split_modes(here)?;
                modes.extend(scopes.last().into_iter().flat_map(|(_, outer)| outer));
                modes.sort_unstable();
                modes.dedup();
                let inside = start.trim_start().strip_prefix("{");
                if let Some(inside) = inside.filter(|inside| name_length(inside.text) == 0) {
                    scopes.push((line, modes));
                    rest = inside;
                } else {
                    rest = self.rule(line, start, modes, &mut waiting)?;
                }
            }
        }
        match (scopes.pop(), waiting) {
            (Some((line, _)), _) => Err(line.error("no `}` closes this block of rules")),
            (_, Some((line, _))) => Err(line.error("no rule follows the action `|`")),
            _ => Ok(rest),
        }
    }

    fn rule(
        &mut self,
        line: Piece<'a>,
        start: Piece<'a>,
        modes: Vec<u32>,
        waiting: &mut Option<(Piece<'a>, usize)>,
    ) -> Result<Piece<'a>, Diagnostic> {
        let read = match start.strip_prefix(END_PATTERN) {
            Some(after) => Ok((None, after)),
            None => pattern::read(&mut self.patterns, start, waiting.is_some())
                .map(|(pattern, after)| (Some(pattern), after)),
        };
        let (pattern, after) = read.map_err(|error| dialect::odd_in_flex(line).unwrap_or(error))?;
        let (span, after) = (start.before(after).span(), after.skip_blanks());
        if let Some(error) =
            dialect::odd_in_flex(line).filter(|_| after.text.starts_with(['"', '\'', '<']))
        {
            return Err(error);
        }
        let shares = after.text.starts_with('|');
        let action = if shares { after.first_line() } else { action(after)? };
        let (_, first) = *waiting.get_or_insert((line, self.rules.len()));
        self.rules.push(Written { pattern, span, modes, action });
        if !shares {
            self.rules[first..].iter_mut().for_each(|rule| rule.action = action);
            *waiting = None;
        }
        Ok(after.after(action))
    }
}

fn strip_directive<'a>(line: Piece<'a>, name: &str) -> Option<Piece<'a>> {
    let has = line.text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    has.then(|| line.slice(name.len()..))
}

/// Whether the first word of a text has a blank before it.
fn is_indented(text: Piece<'_>) -> bool {
    let word = text.trim_start();
    !word.text.is_empty() && text.before(word).text.ends_with([' ', '\t'])
}

fn action(text: Piece<'_>) -> Result<Piece<'_>, Diagnostic> {
    let unclosed = || text.first_line().error("no `}` closes this action");
    Ok(text.slice(..action_length(text.text).ok_or_else(unclosed)?))
}

/// What follows the code that a line of the first section begins, if it begins any.
fn past_code(text: Piece<'_>) -> Result<Option<Piece<'_>>, Diagnostic> {
    if text.text.starts_with("%{") {
        past_block(text).map(Some)
    } else if strip_directive(text, "%top").is_some() {
        // flex counts every brace, also those in strings and comments.
        let mut depth = 0;
        let close = text.text.find(|next| {
            depth += i64::from(next == '{') - i64::from(next == '}');
            next == '}' && depth == 0
        });
        close.map_or_else(|| text.past("\n}"), |close| Ok(text.slice(close + 1..))).map(Some)
    } else if text.text.starts_with([' ', '\t']) {
        let last = text.lines().find(|line| !line.text.ends_with('\\'));
        Ok(Some(text.after(last.unwrap_or(text))))
    } else {
        Ok(None)
    }
}

/// What follows a `%{ … %}`. One `%}` inside a line, as in a string, yields to one that ends a line
/// or begins it.
fn past_block(text: Piece<'_>) -> Result<Piece<'_>, Diagnostic> {
    let closing = text.slice(2..).lines().map(Piece::trim).find_map(|line| {
        let inside = line.text.strip_suffix("%}").map(|_| line);
        line.text.starts_with("%}").then(|| line.slice(..2)).or(inside)
    });
    closing.map_or_else(|| text.past("%}"), |closing| Ok(text.after(closing)))
}
