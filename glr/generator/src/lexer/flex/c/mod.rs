//! Follows the C or C++ of an action, as far as it bears on the tokens.
//!
//! No value is computed. Every way through the code is taken, with the file's macros and functions
//! put in place, and each way is summed up as a [`Run`].

mod calls;
mod program;
mod statements;
mod values;
mod words;

use std::fmt;

use onetree_runtime::TokenKind;
use onetree_runtime::scan::Switch;
pub(super) use program::Program;
pub(in crate::lexer) use words::{action_length, words};

use crate::lexer::names::Names;
use crate::lexer::spec::Spec;

/// How many words may be expanded and followed, for one action and for all those of a file.
const FUEL: usize = 100_000;
const FUEL_FOR_FILE: usize = 4_000_000;
/// How deep statements, expressions, macros and calls may nest.
const MAX_DEPTH: usize = 64;
/// How many different ways through one action are kept, and how many switches on one.
const MAX_PATHS: usize = 32;
const TOO_INVOLVED: &Obstacle = &Obstacle::TooInvolved;

/// What cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// Some code, such as `unput` or `BEGIN(saved)`.
    Code(String),
    /// A macro that the file does not define.
    Macro(String),
    /// A macro whose definition is up to an `#if`.
    RivalMacros,
    Loop,
    TooInvolved,
}

impl Obstacle {
    pub(super) fn reads_input(&self) -> bool {
        matches!(self, Self::Code(name) if name == "input" || name == "yyinput")
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Code(code) => write!(formatter, "`{code}`"),
            Self::Macro(name) => write!(formatter, "the macro `{name}`"),
            Self::RivalMacros => formatter.write_str("a macro that may stand for several things"),
            Self::Loop => formatter.write_str("a loop that steers the scanner"),
            Self::TooInvolved => formatter.write_str("code this involved"),
        }
    }
}

/// What has happened on one way through an action.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Path {
    pub(super) switches: Vec<Switch>,
    /// The first thing on it that could not be followed.
    pub(super) doubt: Option<Obstacle>,
}

/// What an action gives the parser.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Value {
    /// It does not return, so its text is skipped.
    Nothing,
    Token(TokenKind),
    /// `yytext[0]`.
    FirstCharacter,
    EndOfInput,
    /// A constant that the grammar does not have.
    Missing(String),
    /// The result of a computation.
    Unknown,
}

/// A whole way through an action. One that throws or exits is not kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub(super) path: Path,
    pub(super) value: Value,
}

pub(super) struct Follower<'a> {
    names: &'a Names<'a>,
    spec: &'a Spec,
    program: &'a Program<'a>,
    fuel: usize,
    reserve: usize,
    depth: usize,
    /// The functions being followed.
    calling: Vec<String>,
}

impl<'a> Follower<'a> {
    pub(super) fn new(names: &'a Names<'a>, spec: &'a Spec, program: &'a Program<'a>) -> Self {
        Self {
            names,
            spec,
            program,
            fuel: 0,
            reserve: FUEL_FOR_FILE,
            depth: 0,
            calling: Vec::new(),
        }
    }

    /// The ways through an action, in the order of its text, and its words with macros expanded.
    pub(super) fn follow(&mut self, action: &str) -> (Vec<Run>, Vec<String>) {
        let refill = self.reserve.min(FUEL - self.fuel);
        (self.fuel, self.reserve) = (self.fuel + refill, self.reserve - refill);
        let code = self.expand(&words::with_conditions(&words(action)));
        (self.body(&borrowed(&code), vec![Path::default()]), code)
    }

    fn expand(&mut self, code: &[&str]) -> Vec<String> {
        let (names, spec, program) = (self.names, self.spec, self.program);
        // A file may define a token's number. Only its definition as another token changes it.
        let is_token = |word: &str| names.constant(word).is_some();
        let is_kept_token =
            |word: &str| is_token(word) && !program.synonym(word).is_some_and(is_token);
        let is_fixed =
            |word: &str| calls::is_flex_s(word) || is_kept_token(word) || spec.mode(word).is_some();
        self.program.expand(code, &is_fixed, &mut self.fuel)
    }

    /// Pays for reading some words one level further down, if that is within bounds.
    fn may_descend(&mut self, words: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(words + 1);
        self.fuel > 0 && self.depth < MAX_DEPTH
    }
}

fn borrowed(words: &[String]) -> Vec<&str> {
    words.iter().map(String::as_str).collect()
}

fn doubted(mut paths: Vec<Path>, what: &Obstacle) -> Vec<Path> {
    // An unknown macro is the mildest doubt, so it gives way to any other.
    for path in paths.iter_mut().filter(|it| matches!(it.doubt, None | Some(Obstacle::Macro(_)))) {
        path.doubt = Some(what.clone());
    }
    paths
}

fn joined(mut paths: Vec<Path>, others: Vec<Path>) -> Vec<Path> {
    for other in others {
        if paths.len() == MAX_PATHS {
            return doubted(paths, TOO_INVOLVED);
        } else if !paths.contains(&other) {
            paths.push(other);
        }
    }
    paths
}

fn giving(paths: Vec<Path>, value: &Value) -> Vec<Run> {
    paths.into_iter().map(|path| Run { path, value: value.clone() }).collect()
}
