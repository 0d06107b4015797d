//! Reads flex files whose actions only return a token or skip.

mod action;
mod class;
mod pattern;

use action::Action;
use pattern::Patterns;

use super::names::Names;
use super::spec::{END_PATTERN, Outcome, Rule, Spec};
use super::text::Piece;
use crate::Diagnostic;

/// Whether a file is flex's. Each line votes, so that one mistake does not change the dialect.
pub(super) fn recognises(file: Piece<'_>) -> bool {
    let mut lead = 0_i64;
    let mut in_rules = false;
    for line in file.lines() {
        let starts_with = |starts: &[&str]| starts.iter().any(|&s| line.text.starts_with(s));
        if line.text.starts_with("%%") {
            if std::mem::replace(&mut in_rules, true) {
                break;
            }
        } else if !in_rules && starts_with(&["%option", "%{", "%top", "%grmtools"]) {
            return !starts_with(&["%grmtools"]);
        } else if super::lrlex::names_a_token(line) {
            lead -= 1;
        } else {
            let mut later_words = line.text.split_whitespace().skip(1);
            let is_code = |word: &str| {
                ["return", "{", "/*", "ECHO", "BEGIN"].iter().any(|start| word.starts_with(start))
                    || word.ends_with(");")
            };
            let defines = !in_rules && line.text.starts_with(char::is_alphabetic);
            lead += i64::from(defines || later_words.any(is_code));
        }
    }
    lead > 0
}

pub(super) fn read(file: Piece<'_>, names: &Names<'_>, limit: usize) -> Result<Spec, Diagnostic> {
    let mut reader = Reader { names, spec: Spec::new(), patterns: Patterns::new(limit) };
    let rules = reader.definitions(file)?;
    reader.rules(rules)?;
    Ok(reader.spec)
}

struct Reader<'a> {
    names: &'a Names<'a>,
    spec: Spec,
    patterns: Patterns<'a>,
}

impl<'a> Reader<'a> {
    /// Reads the first section, and gives what follows its `%%`.
    fn definitions(&mut self, file: Piece<'a>) -> Result<Piece<'a>, Diagnostic> {
        let mut rest = file;
        loop {
            let line = rest.lines().next().ok_or_else(|| super::no_rules(file))?;
            let here = rest.after(rest.before(line));
            rest = if line.text.starts_with("%%") {
                return Ok(rest.after(line));
            } else if line.text.starts_with("%{") {
                here.past("%}")?
            } else if line.text.starts_with("%top") {
                here.past("\n}")?
            } else if line.trim().text.starts_with("/*") {
                here.trim_start().past("*/")?
            } else {
                self.definition(line)?;
                rest.after(line)
            };
        }
    }

    fn definition(&mut self, line: Piece<'a>) -> Result<(), Diagnostic> {
        if let Some(options) = line.strip_prefix("%option") {
            for option in options.text.split_whitespace() {
                match option {
                    "caseless" | "case-insensitive" => self.patterns.ignore_case(true),
                    "caseful" | "case-sensitive" => self.patterns.ignore_case(false),
                    _ => {}
                }
            }
        } else if line.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            let name = line.slice(..pattern::name_length(line.text));
            self.patterns.define(name, line.after(name).trim())?;
        } else if !self.spec.declare_modes(line)? && !line.text.starts_with([' ', '\t', '%', '#']) {
            // What is left is C code, or lex's table sizes.
            return Err(line.error("expected a definition, a `%` directive or `%%`"));
        }
        Ok(())
    }

    fn rules(&mut self, mut rest: Piece<'a>) -> Result<(), Diagnostic> {
        // The modes of the `<A,B>{` blocks that are open.
        let mut scopes: Vec<(Piece<'_>, Vec<u32>)> = Vec::new();
        // The first rule that waits, by the action `|`, for that of a later one.
        let mut waiting: Option<(Piece<'_>, usize)> = None;
        loop {
            let here = rest.trim_start();
            let line = here.first_line().trim();
            let indented = rest.before(here).text.ends_with([' ', '\t']);
            if here.text.is_empty() || !indented && line.text.starts_with("%%") {
                break;
            } else if line.text.starts_with("/*") {
                rest = here.past("*/")?;
                continue;
            } else if line.text.starts_with("%{") || indented && scopes.is_empty() {
                rest = action::skip_empty_code(here)?;
                continue;
            } else if line.text.starts_with('}') && scopes.pop().is_some() {
                rest = here.slice(1..);
                continue;
            }
            let (mut modes, start) = self.spec.split_modes(here)?;
            modes.extend(scopes.last().into_iter().flat_map(|(_, outer)| outer));
            modes.sort_unstable();
            modes.dedup();
            if start.text.split_whitespace().next() == Some("{") {
                scopes.push((line, modes));
                rest = start.trim_start().slice(1..);
                continue;
            }
            if let Some(after) = start.strip_prefix(END_PATTERN) {
                let (token, after) = action::read_at_end(after.skip_blanks(), self.names)?;
                self.spec.set_end(&modes, token);
                rest = after;
                continue;
            }
            let (pattern, after) = self.patterns.read(start)?;
            let span = Some(start.before(after).span());
            let (_, first) = *waiting.get_or_insert((line, self.spec.rules.len()));
            self.spec.rules.push(Rule { modes, span, ..Rule::implied(pattern, Outcome::Skip) });
            let (action, after) = action::read(after.skip_blanks(), self.names)?;
            if let Action::Gives(outcome) = action {
                self.spec.rules[first..].iter_mut().for_each(|rule| rule.outcome = outcome);
                waiting = None;
            }
            rest = after;
        }
        match (scopes.pop(), waiting) {
            (Some((line, _)), _) => Err(line.error("no `}` closes this block of rules")),
            (_, Some((line, _))) => Err(line.error("no rule follows the action `|`")),
            _ => Ok(()),
        }
    }
}
