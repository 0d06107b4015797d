//! Reads lrlex's format: a regex and a token's name on each line.

use onetree_runtime::TokenKind;
use onetree_runtime::scan::Switch;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, Look};

use super::dialect::{self, Dialect};
use super::first_match::text_cut_short;
use super::handovers::{self, Ending, Handover};
use super::names::Names;
use super::spec::{END_PATTERN, Outcome, Rule, Spec};
use super::text::Piece;
use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar;

pub(super) fn read(file: Piece<'_>, names: &Names<'_>) -> Result<Spec, Diagnostic> {
    let mut reader = Reader::new(names);
    let body = reader.header(file.trim_start())?;
    let mut lines = body.lines().filter(|line| !line.trim().text.is_empty());
    loop {
        let line = lines.next().ok_or_else(|| super::no_rules(file))?.trim();
        if line.text.starts_with("%%") {
            break;
        }
        if !line.text.starts_with("//") && !reader.spec.declare_modes(line)? {
            return Err(line
                .error("expected `%s`, `%x` or `%%`")
                .help("the rules come after a line with `%%`"));
        }
    }
    while let Some(line) = lines.next() {
        if line.trim().text != "%%" {
            reader.rule(line.trim())?;
        } else if let Some(extra) = lines.next() {
            return Err(extra.error("nothing may follow the second `%%`"));
        }
    }
    Ok(reader.spec)
}

/// The name in quotes that a line ends with.
pub(super) fn named_token(line: Piece<'_>) -> Option<Piece<'_>> {
    split_action(line.trim())?.1.name
}

/// Whether a line ends with a token's name or `;`.
pub(super) fn ends_in_action(line: Piece<'_>) -> bool {
    split_action(line).is_some()
}

struct Reader<'a> {
    names: &'a Names<'a>,
    spec: Spec,
    syntax: ParserBuilder,
    /// Whether every line that begins with `//` is a comment, even if it ends like a rule.
    whole_line_comments: bool,
    /// Whether `\b` is a backspace.
    posix_escapes: bool,
}

/// The end of a rule's line.
struct Action<'a> {
    /// The text between `<` and `>`.
    switch: Option<Piece<'a>>,
    /// The token's name without its quotes, or nothing to skip.
    name: Option<Piece<'a>>,
}

impl<'a> Reader<'a> {
    fn new(names: &'a Names<'a>) -> Self {
        let mut syntax = ParserBuilder::new();
        syntax.octal(true).multi_line(true).dot_matches_new_line(true);
        Self {
            names,
            spec: Spec::new(Dialect::Lrlex),
            syntax,
            whole_line_comments: false,
            posix_escapes: false,
        }
    }

    /// Reads `%grmtools {flag, !flag, …}`, and gives what follows it.
    fn header<'f>(&mut self, file: Piece<'f>) -> Result<Piece<'f>, Diagnostic> {
        let Some(header) = file.strip_prefix("%grmtools") else { return Ok(file) };
        let inside = header.trim_start().strip_prefix("{");
        let inside = inside.and_then(|inside| Some(inside.slice(..inside.text.find('}')?)));
        let inside = inside.ok_or_else(|| file.first_line().error("expected `%grmtools {…}`"))?;
        for entry in inside.split(|c| c == ',').map(Piece::trim) {
            let on = !entry.text.starts_with('!');
            let key = entry.text.trim_start_matches('!').split(':').next().unwrap_or_default();
            match key.trim().to_ascii_lowercase().as_str() {
                "allow_wholeline_comments" => self.whole_line_comments = on,
                "posix_escapes" => self.posix_escapes = on,
                "case_insensitive" => _ = self.syntax.case_insensitive(on),
                "dot_matches_new_line" => _ = self.syntax.dot_matches_new_line(on),
                "ignore_whitespace" => _ = self.syntax.ignore_whitespace(on),
                "multi_line" => _ = self.syntax.multi_line(on),
                "octal" => _ = self.syntax.octal(on),
                "swap_greed" => _ = self.syntax.swap_greed(on),
                "unicode" => _ = self.syntax.unicode(on),
                "" | "lexerkind" | "size_limit" | "dfa_size_limit" | "nest_limit" => {}
                _ => return Err(entry.error(format!("`{key}` is not a flag of lrlex"))),
            }
        }
        Ok(file.after(inside).slice(1..))
    }

    fn rule(&mut self, line: Piece<'_>) -> Result<(), Diagnostic> {
        let ending = handovers::split(line);
        let parts = match ending {
            Some((rule, Ending::Refuse(_))) => {
                Some((pattern_before(rule), Action { switch: None, name: None }))
            }
            Some((rule, Ending::Call(_))) => split_action(rule),
            None => split_action(line),
        };
        let is_comment = self.whole_line_comments
            || (parts.is_none() || ending.is_some())
                && line.text.split_whitespace().next() == Some("//");
        if line.text.starts_with("//") && is_comment {
            return Ok(());
        }
        let (pattern, action) = parts.ok_or_else(|| {
            dialect::odd_in_lrlex(line).unwrap_or_else(|| {
                line.error("this rule does not end with a token's name or `;`")
                    .help("write a regex, a space, then `\"TOKEN\"`, or `;` to skip the text")
            })
        })?;
        let (modes, pattern) = self.spec.split_modes(pattern)?;
        let token = match ending {
            Some((_, Ending::Refuse(_))) => Some(TokenKind::UNDEFINED),
            _ => action.name.map(|name| self.token(name)),
        };
        let handover = ending.map(|(_, ending)| self.handover(ending)).transpose()?;
        let switch = action.switch.map(|switch| self.switch(switch)).transpose()?;
        if pattern.text == END_PATTERN {
            self.spec.set_end(&modes, token, handover);
            return Ok(());
        }
        let regex = self.pattern(pattern, !modes.is_empty())?;
        let rule = Rule {
            modes,
            switches: switch.into_iter().chain(handover.map(Switch::HandOver)).collect(),
            span: Some(pattern.span()),
            ..Rule::implied(regex, token.map_or(Outcome::Skip, Outcome::Token))
        };
        self.spec.warnings.extend(self.difference(&rule, pattern));
        self.spec.rules.push(rule);
        Ok(())
    }

    /// Enters a rule's ending in the list of hand-overs, and gives its index.
    fn handover(&mut self, ending: Ending<'_>) -> Result<u32, Diagnostic> {
        let handover = ending.read(self.names)?;
        if let Handover::Call { tokens, .. } = &handover {
            self.spec.possible.extend(tokens);
        }
        self.spec.handovers.push(handover);
        Ok(self.spec.handovers.len() as u32 - 1)
    }

    /// As in lrlex, the text of a token that the grammar lacks is a syntax error.
    fn token(&mut self, name: Piece<'_>) -> TokenKind {
        self.names.token(name).unwrap_or_else(|error| {
            let warning = Diagnostic { severity: Severity::Warning, ..error };
            self.spec.warnings.push(warning.help("the text of this rule is a syntax error"));
            TokenKind::UNDEFINED
        })
    }

    /// A warning if lrlex would match other text by this rule.
    fn difference(&self, rule: &Rule, pattern: Piece<'_>) -> Option<Diagnostic> {
        let warning = |message: String| Diagnostic::warning(message).at(pattern.span());
        let looks = rule.pattern.properties().look_set_prefix_any();
        let looks_back =
            looks.contains(Look::Start) || looks.contains(Look::StartLF) || looks.contains_word();
        if looks_back && self.names.grammar.settings().dialect == grammar::Dialect::Grmtools {
            return Some(warning(
                "this sees the text before its token, which it would not in lrlex".into(),
            ));
        } else if rule.modes.is_empty() && pattern.text.replace("\\\\", "").contains("\\x{") {
            return Some(
                warning("lrlex would read `\\x{…}` as a count of `x`s".into())
                    .help("write `\\xHH` or `\\uHHHH`"),
            );
        }
        let text = if rule.is_lazy() { None } else { text_cut_short(&rule.pattern) }?;
        let message = format!(
            "this takes all of `{}`, where lrlex would take less",
            text.replace('\n', "\\n")
        );
        Some(warning(message).help("lrlex stops at the first alternative that fits: put the longer first, or make them exclude each other"))
    }

    fn switch(&self, text: Piece<'_>) -> Result<Switch, Diagnostic> {
        if let Some(name) = text.strip_prefix("+") {
            self.spec.mode_named(name).map(Switch::Push)
        } else if let Some(name) = text.strip_prefix("-") {
            self.spec.mode_named(name).map(|_| Switch::Pop)
        } else {
            self.spec.mode_named(text).map(Switch::Replace)
        }
    }

    fn pattern(&self, pattern: Piece<'_>, lists_states: bool) -> Result<Hir, Diagnostic> {
        let regex = self.unescape(pattern.text, lists_states);
        self.syntax.build().parse(&regex).map_err(|error| {
            let (cause, span) = match &error {
                regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
                regex_syntax::Error::Translate(error) => {
                    (error.kind().to_string(), Some(error.span()))
                }
                other => (other.to_string(), None),
            };
            let span = span.filter(|_| regex == pattern.text);
            let place = span.map_or(pattern, |at| pattern.slice(at.start.offset..at.end.offset));
            place.error(format!("invalid regex: {cause}"))
        })
    }

    /// As in lex, a backslash before a character with no special meaning stands for nothing. lrlex
    /// counts `B` among those, unless the rule lists its start states.
    fn unescape(&self, pattern: &str, lists_states: bool) -> String {
        let mut regex = String::with_capacity(pattern.len());
        let mut characters = pattern.chars();
        while let Some(character) = characters.next() {
            match (character == '\\').then(|| characters.next()).flatten() {
                None => regex.push(character),
                Some('b') if self.posix_escapes => regex.push_str("\\x08"),
                Some('B') if !lists_states => regex.push('B'),
                Some(escaped)
                    if regex_syntax::is_escapeable_character(escaped)
                        || "0123456789afnrtvxuUpPdDsSwWAzbB".contains(escaped) =>
                {
                    regex.extend(['\\', escaped]);
                }
                Some(plain) => regex.push(plain),
            }
        }
        regex
    }
}

/// Splits a line into its pattern and its action.
fn split_action(line: Piece<'_>) -> Option<(Piece<'_>, Action<'_>)> {
    let blanks = || line.text.rmatch_indices([' ', '\t']).map(|(offset, _)| offset);
    // lrlex takes the last word. A name with spaces, such as `"else if"`, takes a few more.
    let (blank, action) =
        blanks().take(8).find_map(|blank| Some((blank, action(line.slice(blank + 1..))?)))?;
    Some((pattern_before(line.slice(..=blank)), action))
}

/// A pattern without the blanks after it, but for one that it escapes.
fn pattern_before(line: Piece<'_>) -> Piece<'_> {
    let pattern = line.trim();
    let ends_in_escape = pattern.text.bytes().rev().take_while(|&b| b == b'\\').count() % 2 == 1;
    let escaped = line.after(pattern).text.chars().next().filter(|_| ends_in_escape);
    line.slice(..pattern.text.len() + escaped.map_or(0, char::len_utf8))
}

fn action(text: Piece<'_>) -> Option<Action<'_>> {
    let (switch, rest) = match text.strip_prefix("<") {
        Some(inside) => {
            let close = inside.text.find('>')?;
            (Some(inside.slice(..close)), inside.slice(close + 1..))
        }
        None => (None, text),
    };
    let name = match rest.text.as_bytes() {
        b";" | b"\"\"" | b"''" => None,
        [b'"', .., b'"'] | [b'\'', .., b'\''] => Some(rest.slice(1..rest.text.len() - 1)),
        _ => return None,
    };
    Some(Action { switch, name })
}
