//! Settles what an action means. Unless every way through it does the same, plain thing, that is a
//! guess, and comes with a warning that says what was assumed.

use onetree_runtime::scan::Switch;
use onetree_runtime::{Symbol, TokenKind};
use regex_syntax::hir::Hir;

use super::c::{Obstacle, Run, Value};
use crate::Diagnostic;
use crate::lexer::matching::matches;
use crate::lexer::names::{Names, input_tokens};
use crate::lexer::spec::Outcome;
use crate::lexer::text::Piece;

/// A text of each common kind of token, and what the names of such tokens hold.
const KINDS: [(&str, &[&str]); 4] = [
    ("abc", &["IDENT", "ID", "NAME", "WORD"]),
    ("1", &["INT", "NUM"]),
    ("1.5", &["FLOAT", "DOUBLE", "REAL", "DECIMAL", "NUM"]),
    ("\"a\"", &["STR"]),
];

#[derive(Clone)]
pub(super) struct Meaning {
    pub(super) outcome: Outcome,
    pub(super) switches: Vec<Switch>,
    /// Why it is a guess, if it is.
    doubt: Option<Doubt>,
    /// Every token that the action may give.
    pub(super) possible: Vec<TokenKind>,
    /// Whether the token is computed, perhaps from a table of keywords.
    pub(super) is_computed: bool,
    /// Whether it reads on from the end of its match.
    pub(super) reads_input: bool,
}

#[derive(Clone)]
enum Doubt {
    Missing(String),
    Other(String),
}

impl Meaning {
    /// `code` is the action's words, and `at_end` says that its pattern is `<<EOF>>`.
    pub(super) fn new(runs: &[Run], code: &[String], at_end: bool, names: &Names<'_>) -> Self {
        let mentioned = code.iter().filter_map(|word| resembled(word, names)).map(Value::Token);
        let mentioned = mentioned.max_by_key(|token| merit(Some(token.clone()), names));
        let likely = |value: &Value| match value {
            Value::Missing(name) => resembled(name, names).map(Value::Token),
            Value::Unknown => mentioned.clone(),
            plain => Some(plain.clone()),
        };
        let merit = |run: &&Run| {
            let ends = at_end && run.value == Value::EndOfInput;
            (ends, merit(likely(&run.value), names), !run.path.switches.is_empty())
        };
        let failure = Run { path: Default::default(), value: Value::Token(TokenKind::UNDEFINED) };
        // Of equals the last wins, since code tends to end with its usual case.
        let run = runs.iter().max_by_key(merit).unwrap_or(&failure);
        let mut switches = run.path.switches.clone();
        let outcome = match likely(&run.value) {
            Some(Value::Token(kind)) => Outcome::Token(kind),
            Some(Value::FirstCharacter) => Outcome::FirstCharacter,
            Some(Value::Nothing) => Outcome::Skip,
            Some(Value::EndOfInput) => {
                switches = vec![Switch::Stop];
                Outcome::Skip
            }
            _ => Outcome::Token(TokenKind::UNDEFINED),
        };
        let is_computed =
            runs.iter().any(|it| matches!(it.value, Value::Missing(_) | Value::Unknown));
        let possible = runs.iter().filter_map(|run| match likely(&run.value) {
            Some(Value::Token(kind)) => Some(kind),
            _ => None,
        });
        let possible = possible.collect();
        let reads = |run: &Run| run.path.doubt.as_ref().is_some_and(Obstacle::reads_input);
        let reads_input = runs.iter().any(reads);
        Self {
            outcome,
            switches,
            doubt: doubt(runs, run, names).or_else(|| rewritten(outcome, code)),
            possible,
            is_computed,
            reads_input,
        }
    }

    pub(super) fn is_guess(&self) -> bool {
        self.doubt.is_some()
    }

    /// Where nothing in the code tells the token, goes by what the pattern matches: a rule for
    /// digits gives the one of the `free` tokens that is named like a number.
    pub(super) fn infer(&mut self, pattern: &Hir, free: &[TokenKind], names: &Names<'_>) {
        if !self.is_computed || self.outcome != Outcome::Token(TokenKind::UNDEFINED) {
            return;
        }
        let Some((_, marks)) = KINDS.iter().find(|(text, _)| matches(pattern, text)) else {
            return;
        };
        let marked = |mark: &&str| {
            let holding = free.iter().filter(|&&kind| capitals(kind, names).contains(mark));
            holding.min_by_key(|&&kind| capitals(kind, names).len())
        };
        if let Some(&kind) = marks.iter().find_map(marked) {
            self.outcome = Outcome::Token(kind);
            self.possible.push(kind);
        }
    }

    /// Says what was assumed, if anything.
    pub(super) fn assumption(&self, action: Piece<'_>, names: &Names<'_>) -> Option<Diagnostic> {
        let assumed = match self.outcome {
            Outcome::Token(TokenKind::UNDEFINED) => "to be a syntax error".to_owned(),
            Outcome::Token(kind) => format!("to give {}", describe(&Value::Token(kind), names)),
            Outcome::FirstCharacter => "to give its first character".to_owned(),
            Outcome::Skip if self.switches == [Switch::Stop] => "to end the input".to_owned(),
            Outcome::Skip => "to give no token".to_owned(),
        };
        let warning = |cause: &str| {
            let message = format!("{cause}; the action is assumed {assumed}");
            Diagnostic::warning(message).at(action.first_line().trim().span())
        };
        Some(match self.doubt.as_ref()? {
            Doubt::Other(cause) => warning(cause),
            Doubt::Missing(name) => {
                let known = input_tokens(names.grammar).map(|(_, token)| token.spelling.as_str());
                warning(&format!("the grammar has no token `{name}`")).suggest(name, known)
            }
        })
    }
}

fn doubt(runs: &[Run], chosen: &Run, names: &Names<'_>) -> Option<Doubt> {
    let mut values: Vec<String> = Vec::new();
    for value in runs.iter().map(|run| describe(&run.value, names)) {
        if !values.contains(&value) {
            values.push(value);
        }
    }
    let unfollowed = runs.iter().find_map(|run| run.path.doubt.as_ref());
    Some(Doubt::Other(match (&values[..], &chosen.value, unfollowed) {
        ([others @ .., last], ..) if !others.is_empty() => {
            format!("this may give {} or {last}", others.join(", "))
        }
        (_, Value::Missing(name), _) => return Some(Doubt::Missing(name.clone())),
        (_, Value::Unknown, _) => "the token is computed by code that does not run".to_owned(),
        (.., Some(what)) => format!("{what} cannot be followed"),
        _ if runs.iter().any(|run| run.path != chosen.path) => {
            "a condition decides the next start state, or where the token ends".to_owned()
        }
        _ => return None,
    }))
}

/// The first character is not that of the match, if the action writes to it.
fn rewritten(outcome: Outcome, code: &[String]) -> Option<Doubt> {
    let assigns = |target: &[&str]| {
        let is_assigned = |sign: &str| matches!(sign, "=" | "+=" | "-=" | "|=" | "++" | "--");
        code.windows(target.len() + 1)
            .any(|it| it[..target.len()] == *target && is_assigned(&it[target.len()]))
    };
    let writes = || assigns(&["*", "yytext"]) || assigns(&["yytext", "[", "0", "]"]);
    (outcome == Outcome::FirstCharacter && writes())
        .then(|| Doubt::Other("this changes `yytext`".to_owned()))
}

fn describe(value: &Value, names: &Names<'_>) -> String {
    match value {
        Value::Nothing => "no token".to_owned(),
        Value::Token(kind) => names.grammar.spelling(Symbol::Token(*kind)).to_owned(),
        Value::FirstCharacter => "its first character".to_owned(),
        Value::EndOfInput => "the end of the input".to_owned(),
        Value::Missing(name) => format!("`{name}`"),
        Value::Unknown => "a computed token".to_owned(),
    }
}

/// How likely a value is to be the one for valid input.
fn merit(value: Option<Value>, names: &Names<'_>) -> u8 {
    match value {
        Some(Value::Token(kind)) if names.is_used(kind) => {
            let name = capitals(kind, names);
            let has = |marks: &[&str]| marks.iter().any(|mark| name.contains(mark));
            if has(&["ERROR", "INVALID", "ILLEGAL"]) {
                0
            } else {
                3 + u8::from((has(&["IDENT"]) || name.ends_with("ID")) && !has(&["TYPE"]))
            }
        }
        Some(Value::FirstCharacter) => 3,
        None => 2,
        Some(Value::Nothing) => 1,
        Some(_) => 0,
    }
}

fn capitals(kind: TokenKind, names: &Names<'_>) -> String {
    names.grammar.spelling(Symbol::Token(kind)).to_ascii_uppercase()
}

/// The token whose name a constant ends with. A scanner may have an enum of its own, with a prefix.
pub(super) fn resembled(word: &str, names: &Names<'_>) -> Option<TokenKind> {
    let word = word.strip_prefix("make_").unwrap_or(word);
    if !word.starts_with(char::is_uppercase) || word == "BEGIN" {
        return None;
    }
    let tails = word.match_indices('_').map(|(at, _)| &word[at + 1..]).filter(|it| it.len() > 1);
    let mut found = [word].into_iter().chain(tails).filter_map(|name| names.constant(name));
    found.find(|&kind| names.is_used(kind))
}
