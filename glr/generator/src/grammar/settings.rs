//! What a `.y` file says besides its symbols and rules.

use std::borrow::Cow;

use onetree_runtime::{Span, TokenKind};

use super::{Associativity, literal};

/// A grammar's options, and its code outside the rules.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The dialect that the file is written in.
    pub dialect: Dialect,
    /// Whether Bison's parser forks: there is a `%glr-parser`, and no deterministic `%skeleton`.
    /// A GLR skeleton alone is not enough, since Bison then leaves the conflicts out of the tables.
    pub glr_parser: bool,
    /// The same for `%nondeterministic-parser`, under which Bison forks but ignores `%merge`.
    pub nondeterministic_parser: bool,
    /// What the file uses that Bison cannot read, in no order.
    pub extensions: Vec<Extension>,
    /// Every `%left`, `%right`, `%nonassoc` and `%precedence`, the loosest first.
    pub precedence_lines: Vec<PrecedenceLine>,
    /// The offset of the first `%%`.
    pub separator: usize,
    /// `%define lr.type`.
    pub lr_type: LrType,
    /// `%define lr.keep-unreachable-state`.
    pub keep_unreachable_states: bool,
    /// `%expect` and `%expect-rr` for the whole grammar.
    pub expectations: Expectations,
    /// Every `%define`, in order.
    pub defines: Vec<Define>,
    /// Every `%{ %}` and `%code`, in order.
    pub code: Vec<CodeBlock>,
    /// The text between the braces of each `%parse-param` and `%param`, in order.
    pub parse_params: Vec<Span>,
    /// Each declaration that stands among the rules, if Bison knows it.
    pub late_declarations: Vec<Span>,
    /// Each `%rule` and `%soft`, and each directive of Lrama's own.
    pub foreign_declarations: Vec<Span>,
    /// Whether there is a `%union`.
    pub has_union: bool,
    /// The text after the second `%%`.
    pub epilogue: Option<Span>,
}

/// One use of something that Bison lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extension {
    /// What it is, as a sentence would name it: "`%weight`".
    pub name: &'static str,
    /// Where it stands.
    pub span: Span,
}

/// The names of those that stand for something that Bison has.
impl Extension {
    pub(crate) const GROUP: &str = "a group";
    pub(crate) const OPTION: &str = "an option";
    pub(crate) const REPETITION: &str = "a repetition";
    pub(crate) const CALL: &str = "a parameterised rule";
    pub(crate) const TEMPLATE: &str = "`%rule`";
    pub(crate) const SOFT: &str = "`%soft`";
    pub(crate) const NO_LIBRARY: &str = "`%no-stdlib`";
    pub(crate) const TRAILING_TYPE: &str = "a type after an action";
}

/// The declaration of one level of precedence.
#[derive(Clone, Debug)]
pub struct PrecedenceLine {
    /// Which directive it is.
    pub associativity: Associativity,
    /// Its tokens, in order. Each has its own place in its [`Precedence`](super::Precedence).
    pub tokens: Vec<TokenKind>,
    /// From the directive to its last token.
    pub span: Span,
}

/// A family of `.y` files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// Bison's.
    #[default]
    Bison,
    /// grmtools': either kind of quotes holds a token's name, and actions have no references.
    Grmtools,
}

impl Dialect {
    /// What all the spellings of one token have in common.
    pub(super) fn token_key(self, spelling: &str) -> Cow<'_, str> {
        match self {
            Self::Bison => literal::bison_key(spelling),
            Self::Grmtools => literal::grmtools_key(spelling),
        }
    }
}

/// A way to build an LR automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LrType {
    /// LALR(1).
    #[default]
    Lalr,
    /// IELR(1).
    Ielr,
    /// Canonical LR(1).
    Canonical,
}

impl LrType {
    /// Its value in `%define lr.type`.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Lalr => "lalr",
            Self::Ielr => "ielr",
            Self::Canonical => "canonical-lr",
        }
    }
}

/// The conflicts promised for a grammar or a rule, each with the place of the promise.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expectations {
    /// `%expect`.
    pub shift_reduce: Option<(usize, Span)>,
    /// `%expect-rr`.
    pub reduce_reduce: Option<(usize, Span)>,
}

/// One `%define`.
#[derive(Clone, Debug)]
pub struct Define {
    /// The variable.
    pub name: String,
    /// The value, trimmed and without quotes or braces. It is empty if none is given.
    pub value: String,
    /// The whole directive.
    pub span: Span,
}

/// A `%{ %}` or `%code` block.
#[derive(Clone, Debug)]
pub struct CodeBlock {
    /// The word after `%code`, such as `requires`.
    pub qualifier: Option<String>,
    /// The text between the delimiters.
    pub span: Span,
}

impl Settings {
    /// The `%define` of a variable.
    pub fn define(&self, name: &str) -> Option<&Define> {
        self.defines.iter().find(|define| define.name == name)
    }
}
