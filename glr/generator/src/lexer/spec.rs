//! What a `.l` file says, whichever its dialect.

use std::collections::HashSet;

use onetree_runtime::scan::Switch;
use onetree_runtime::{Span, TokenKind};
use regex_syntax::hir::{Hir, HirKind};

use super::dialect::Dialect;
use super::handovers::Handover;
use super::text::Piece;
use crate::Diagnostic;

/// A lexer's rules, in order of priority.
#[derive(Debug)]
pub(super) struct Spec {
    pub(super) modes: Vec<Mode>,
    pub(super) rules: Vec<Rule>,
    pub(super) dialect: Dialect,
    /// The tokens that an action may give, though another is assumed.
    pub(super) possible: HashSet<TokenKind>,
    pub(super) handovers: Vec<Handover>,
    /// A warning for each guess at what the file's code does.
    pub(super) assumptions: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
}

/// A start state.
#[derive(Debug)]
pub(super) struct Mode {
    pub(super) name: String,
    /// Whether only the rules that name it apply in it.
    exclusive: bool,
    /// The token that its `<<EOF>>` rule gives.
    pub(super) at_end: Option<TokenKind>,
    /// The entry of the hand-overs that this rule ends in.
    pub(super) handover_at_end: Option<u32>,
    /// Whether an `<<EOF>>` rule names it.
    has_own_end: bool,
    /// Whether the file's code names it, and so may enter it.
    pub(super) is_in_code: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) pattern: Hir,
    /// Where it applies; if empty, in every mode that is not exclusive.
    pub(super) modes: Vec<u32>,
    pub(super) outcome: Outcome,
    pub(super) switches: Vec<Switch>,
    /// Whether its outcome or its switches are only assumed.
    pub(super) is_guess: bool,
    /// Its pattern in the file. A rule that the grammar implies has none.
    pub(super) span: Option<Span>,
}

/// What becomes of the matched text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Outcome {
    Skip,
    Token(TokenKind),
    /// flex's `return yytext[0]`: the character literal that the text begins with.
    FirstCharacter,
}

impl Spec {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            modes: vec![Mode::new("INITIAL", false)],
            rules: Vec::new(),
            dialect,
            possible: HashSet::new(),
            handovers: Vec::new(),
            assumptions: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Reads a `%s` or `%x` line. Says whether it was one.
    pub(super) fn declare_modes(&mut self, line: Piece<'_>) -> Result<bool, Diagnostic> {
        let mut words = line.split(char::is_whitespace);
        let exclusive = match words.next().and_then(|word| word.text.get(..2)) {
            Some("%s" | "%S") => false,
            Some("%x" | "%X") => true,
            _ => return Ok(false),
        };
        let declared = self.modes.len();
        for name in words.take_while(|word| !word.text.starts_with('/')) {
            if !name.text.chars().all(|c| c.is_ascii_alphanumeric() || "_.-".contains(c)) {
                return Err(name.error(format!("`{}` cannot name a start state", name.text)));
            }
            if self.mode_named(name).is_ok() {
                return Err(name.error(format!("start state `{}` is declared twice", name.text)));
            }
            if self.modes.len() == MAX_MODES {
                return Err(name.error(format!("there are more than {MAX_MODES} start states")));
            }
            self.modes.push(Mode::new(name.text, exclusive));
        }
        if self.modes.len() == declared {
            return Err(line.error("this declaration names no start state"));
        }
        Ok(true)
    }

    /// Adds a mode that no rule enters, in which only this pattern matches.
    pub(super) fn add_mode_for(&mut self, pattern: Hir) -> u32 {
        let mode = self.modes.len() as u32;
        self.modes.push(Mode::new("", true));
        self.rules.push(Rule { modes: vec![mode], ..Rule::implied(pattern, Outcome::Skip) });
        mode
    }

    pub(super) fn mode(&self, name: &str) -> Option<u32> {
        self.modes.iter().position(|mode| mode.name == name).map(|index| index as u32)
    }

    pub(super) fn mode_named(&self, name: Piece<'_>) -> Result<u32, Diagnostic> {
        self.mode(name.text).ok_or_else(|| {
            name.error(format!("start state `{}` is not declared", name.text))
                .help(format!("write `%x {}` before the first `%%`", name.text))
        })
    }

    /// Splits a leading `<A,B>` or `<*>` from a rule.
    pub(super) fn split_modes<'a>(
        &self,
        rule: Piece<'a>,
    ) -> Result<(Vec<u32>, Piece<'a>), Diagnostic> {
        if !rule.text.starts_with('<') || rule.text.starts_with(END_PATTERN) {
            return Ok((Vec::new(), rule));
        }
        let line = rule.first_line();
        // A list may go on after a comma at the end of a line.
        let list = if line.trim().text.ends_with(',') { rule } else { line };
        let Some(close) = list.text.find('>').filter(|&close| close > 1) else {
            return Err(line
                .error("a rule that begins with `<` must list start states")
                .help("to match `<` itself, write `\\<`"));
        };
        let names = rule.slice(1..close);
        let modes = if names.text == "*" {
            (0..self.modes.len() as u32).collect()
        } else {
            let names = names.split(|c| c == ',' || c.is_whitespace());
            names.map(|name| self.mode_named(name)).collect::<Result<_, _>>()?
        };
        Ok((modes, rule.slice(close + 1..)))
    }

    /// Takes an `<<EOF>>` rule. With no modes, it serves those that have none of their own.
    pub(super) fn set_end(
        &mut self,
        modes: &[u32],
        token: Option<TokenKind>,
        handover: Option<u32>,
    ) {
        for (index, mode) in (0..).zip(&mut self.modes) {
            if !mode.has_own_end && (modes.is_empty() || modes.contains(&index)) {
                (mode.at_end, mode.handover_at_end) = (token, handover);
                mode.has_own_end = !modes.is_empty();
            }
        }
    }

    /// The same as flex does it, where the first rule for a mode holds.
    pub(super) fn set_first_end(&mut self, modes: &[u32], token: Option<TokenKind>) {
        let all: Vec<u32> = (0..self.modes.len() as u32).collect();
        self.set_end(if modes.is_empty() { &all } else { modes }, token, None);
    }

    pub(super) fn applies(&self, rule: &Rule, mode: usize) -> bool {
        if rule.modes.is_empty() {
            !self.modes[mode].exclusive
        } else {
            rule.modes.contains(&(mode as u32))
        }
    }
}

/// Stands for the end of the input in place of a pattern.
pub(super) const END_PATTERN: &str = "<<EOF>>";
const MAX_MODES: usize = 1000;

impl Mode {
    fn new(name: &str, exclusive: bool) -> Self {
        Self {
            name: name.to_owned(),
            exclusive,
            at_end: None,
            handover_at_end: None,
            has_own_end: false,
            is_in_code: false,
        }
    }
}

impl Rule {
    /// A rule that stands in no file.
    pub(super) fn implied(pattern: Hir, outcome: Outcome) -> Self {
        Self {
            pattern,
            modes: Vec::new(),
            outcome,
            switches: Vec::new(),
            is_guess: false,
            span: None,
        }
    }

    /// Whether it has a repetition such as `.*?`, which asks to stop early.
    pub(super) fn is_lazy(&self) -> bool {
        let mut pending = vec![&self.pattern];
        while let Some(part) = pending.pop() {
            if matches!(part.kind(), HirKind::Repetition(repetition) if !repetition.greedy) {
                return true;
            }
            pending.extend(part.kind().subs());
        }
        false
    }
}
