//! Tells flex's format from lrlex's. Each line votes, so that one mistake does not change the format.

use super::handovers;
use super::lrlex::named_token;
use super::text::Piece;
use crate::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Flex,
    Lrlex,
}

/// What the lines of a file say.
#[derive(Clone, Copy)]
pub(super) struct Vote {
    /// By the lines that leave no doubt.
    pub(super) winner: Dialect,
    /// Whether most lines look like flex's, or half and the first. It decides for a file that is not
    /// valid as lrlex's.
    pub(super) leans_to_flex: bool,
}

pub(super) fn vote(file: Piece<'_>) -> Vote {
    let (mut lead, mut leaning) = (0_i64, 0_i64);
    let mut first = None;
    let mut in_rules = false;
    for line in file.lines() {
        let starts_with = |starts: &[&str]| starts.iter().any(|&s| line.text.starts_with(s));
        if line.text.starts_with("%%") {
            if std::mem::replace(&mut in_rules, true) {
                break;
            }
        } else if !in_rules && starts_with(&["%option", "%{", "%top", "%grmtools"]) {
            let winner = if starts_with(&["%grmtools"]) { Dialect::Lrlex } else { Dialect::Flex };
            return Vote { winner, leans_to_flex: false };
        } else if named_token(line).is_some() || in_rules && hands_over(line) {
            (lead, leaning) = (lead - 1, leaning - 1);
            first.get_or_insert(Dialect::Lrlex);
        } else {
            let defines = !in_rules && line.text.starts_with(char::is_alphabetic);
            lead += i64::from(defines || has_code(line));
            if defines || may_have_code(line) || !in_rules && starts_with(&["/*", "%O"]) {
                leaning += 1;
                first.get_or_insert(Dialect::Flex);
            }
        }
    }
    Vote {
        winner: if lead > 0 { Dialect::Flex } else { Dialect::Lrlex },
        leans_to_flex: leaning > 0 || leaning == 0 && first == Some(Dialect::Flex),
    }
}

fn hands_over(line: Piece<'_>) -> bool {
    handovers::split(line.trim()).is_some_and(|(rule, _)| !has_code(rule))
}

fn has_code(line: Piece<'_>) -> bool {
    line.text.split_whitespace().skip(1).any(|word| {
        ["return", "{", "/*", "ECHO", "BEGIN"].iter().any(|start| word.starts_with(start))
            || word.ends_with(");")
    })
}

fn may_have_code(line: Piece<'_>) -> bool {
    let last = line.text.split_whitespace().skip(1).last();
    let is_code =
        |word: &str| word.ends_with([')', '}', ';']) && word != ";" && !word.ends_with(">;");
    has_code(line) || last.is_some_and(is_code)
}

/// The error for a line of a flex file, if it is in lrlex's format.
pub(super) fn odd_in_flex(line: Piece<'_>) -> Option<Diagnostic> {
    let name = named_token(line).filter(|_| !has_code(line))?;
    let error = line.error("this rule is in lrlex's format, and the file is in flex's");
    Some(error.help(format!("end it with `{}`", Dialect::Flex.action(name.text))))
}

/// The error for a line of an lrlex file, if it is in flex's format.
pub(super) fn odd_in_lrlex(line: Piece<'_>) -> Option<Diagnostic> {
    let error = line.error("this rule is in flex's format, and the file is in lrlex's");
    let help = "end it with `\"TOKEN\"`, or with `;` to skip the text";
    may_have_code(line).then(|| error.help(help))
}

impl Dialect {
    /// How a rule gives a token.
    pub(super) fn action(self, name: &str) -> String {
        match self {
            Self::Lrlex => format!("\"{name}\""),
            Self::Flex if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                format!("return {name};")
            }
            Self::Flex => format!("return '{name}';"),
        }
    }
}
