//! The grammar model: what a file means, once its names are resolved. No dialect's syntax is
//! known here: a front end lowers its file through the builder.
//!
//! Rule 0 is `$accept: start $end` and nonterminal 0 is `$accept`. The file's useful rules follow
//! in Bison's order. With several start symbols, each `$accept` rule begins with a selector token,
//! and those beyond the first come after the file's rules.

mod action;
mod builder;
mod expansion;
pub(crate) mod literal;
mod plain;
mod queries;
mod settings;

pub use action::{Action, Reference, Referent};
pub(crate) use builder::Builder;
pub use expansion::{Inlined, Operand, Recipe};
use onetree_runtime::{Declarations, NonterminalId, RuleId, SiteId, Span, Symbol, TokenKind};
pub use plain::Plain;
pub(crate) use queries::productive;
pub use settings::{
    CodeBlock, Define, Dialect, Expectations, Extension, LrType, PrecedenceLine, Settings,
};

use crate::Diagnostic;

/// A context-free grammar with its declarations.
#[derive(Clone, Debug)]
pub struct Grammar {
    tokens: Vec<Token>,
    nonterminals: Vec<Nonterminal>,
    rules: Vec<Rule>,
    useless_rules: Vec<Rule>,
    starts: Vec<Start>,
    merge_functions: Vec<String>,
    settings: Settings,
    warnings: Vec<Diagnostic>,
    source: String,
    tokens_by_name: hashbrown::HashMap<String, TokenKind>,
}

/// Why a symbol or a rule exists. Whatever made it, its span is text that the user wrote, or
/// empty if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user wrote it.
    Written,
    /// It stands for a mid-rule action.
    Midrule,
    /// It is `$accept`, or one of its rules.
    Accept,
    /// It is the token that selects one of several start symbols.
    Selector,
    /// It is a token that every grammar has: the end of the input, `error` or `YYUNDEF`.
    Predefined,
    /// It is a group, or a parameterised rule with its arguments, and is named as it is written.
    Instance,
    /// It is such a nonterminal whose alternatives stand in its place, so that it has no rules.
    Inline,
    /// It stands for the token of a `%soft`, whose name it has, or is one of its rules.
    Soft,
    /// It is one of several rules that the same text stands for, or has an inlined part.
    Shared,
    /// It is a rule of `?`, `*`, `+` or the standard library. Its span is their first use.
    Standard,
}

/// A terminal symbol.
#[derive(Clone, Debug)]
pub struct Token {
    /// Its name (`ELSE`), else its literal as in the grammar (`'+'`, `"water"`).
    pub spelling: String,
    /// Why it exists.
    pub origin: Origin,
    /// The string that is another name for it, with its quotes.
    pub alias: Option<String>,
    /// The text that its character literal, string or alias stands for.
    pub literal: Option<String>,
    /// Its `%left`, `%right`, `%nonassoc` or `%precedence`.
    pub precedence: Option<Precedence>,
    /// The type of its value, without the angle brackets.
    pub value_type: Option<String>,
    /// Where that type is written.
    pub type_span: Span,
    /// Where it is declared or first used.
    pub span: Span,
}

/// A nonterminal symbol.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// Its name; `$@1` and so on for mid-rule actions.
    pub name: String,
    /// Why it exists.
    pub origin: Origin,
    /// Its useful rules, in order. A useless nonterminal has none.
    pub rules: Vec<RuleId>,
    /// The type of its value, without the angle brackets.
    pub value_type: Option<String>,
    /// Where that type is written.
    pub type_span: Span,
    /// The parameters that its type names, each with the symbol whose type it stands for.
    pub type_arguments: Vec<(String, Symbol)>,
    /// For a group or a parameterised rule, each place that uses it.
    pub uses: Vec<Span>,
    /// For a mid-rule action, the rule that it stands in, if that rule is useful.
    pub host: Option<RuleId>,
    /// Where it is first defined.
    pub span: Span,
}

/// One alternative of a nonterminal.
#[derive(Clone, Debug)]
pub struct Rule {
    /// The left side.
    pub lhs: NonterminalId,
    /// The right side.
    pub rhs: Vec<Symbol>,
    /// Why it exists.
    pub origin: Origin,
    /// The token whose precedence it takes: its `%prec`, else its last token.
    pub precedence_token: Option<TokenKind>,
    /// Where `%prec X` stands.
    pub prec_span: Option<Span>,
    /// Its `%dprec` and `%merge`.
    pub declarations: Declarations,
    /// Where `%dprec N` stands.
    pub dprec_span: Option<Span>,
    /// Where `%merge <f>` stands.
    pub merge_span: Option<Span>,
    /// What it adds to the weight of every reading that uses it; 0 without a `%weight`.
    pub weight: i32,
    /// Where `%weight N` stands.
    pub weight_span: Option<Span>,
    /// The tokens that never come just after its phrase, sorted.
    pub not_before: Vec<TokenKind>,
    /// Where `%not-before` stands, with its tokens.
    pub not_before_span: Option<Span>,
    /// Its own `%expect` and `%expect-rr`.
    pub expectations: Expectations,
    /// Its final action, or the mid-rule action that it stands for.
    pub action: Option<Action>,
    /// How it gets a value if it has no action.
    pub recipe: Recipe,
    /// The alternatives that stand in its right side for inline symbols, from left to right.
    pub inlined: Vec<Inlined>,
    /// Its final `%?{}`, or the mid-rule one that it stands for.
    pub predicate: Option<Action>,
    /// The right side without its final action. An alternative with no text has the span of the
    /// `:` or `|` before it.
    pub span: Span,
    /// The text to take out of the file to be rid of it, if it stands by itself.
    pub extent: Option<Span>,
    /// A hash of the rule's text alone, distinct among the grammar's rules.
    pub fingerprint: u64,
}

/// A level of static precedence.
#[derive(Clone, Copy, Debug)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    /// What a tie does.
    pub associativity: Associativity,
    /// The token's place in its declaration.
    pub span: Span,
}

/// What happens when a rule and a token have the same level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `%left`: reduce.
    Left,
    /// `%right`: shift.
    Right,
    /// `%nonassoc`: a syntax error.
    Nonassoc,
    /// `%precedence`: the conflict stays.
    Unspecified,
}

/// A start symbol.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    /// The symbol.
    pub nonterminal: NonterminalId,
    /// Its `$accept` rule.
    pub rule: RuleId,
    /// The token that selects it, where there are several.
    pub selector: Option<TokenKind>,
}

impl Grammar {
    /// Every token, by index.
    #[doc(hidden)]
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// Every nonterminal, by index.
    #[doc(hidden)]
    pub fn nonterminals(&self) -> &[Nonterminal] {
        &self.nonterminals
    }

    /// The `$accept` rules and the useful rules, by index.
    #[doc(hidden)]
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The rules that no sentence uses. Their numbers follow those of the useful rules.
    #[doc(hidden)]
    pub fn useless_rules(&self) -> &[Rule] {
        &self.useless_rules
    }

    /// The start symbols, the default first.
    #[doc(hidden)]
    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// The names of the user's merge functions.
    #[doc(hidden)]
    pub fn merge_functions(&self) -> &[String] {
        &self.merge_functions
    }

    /// The options, and the code outside the rules.
    #[doc(hidden)]
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What is odd in the file, though not wrong.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The text that the grammar was read from, which its spans index.
    #[doc(hidden)]
    pub fn source(&self) -> &str {
        &self.source
    }

    /// One of [`Self::rules`].
    #[doc(hidden)]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    /// A symbol as scripts spell it: its name, else its literal.
    pub fn spelling(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(kind) => &self.tokens[kind.index()].spelling,
            Symbol::Nonterminal(id) => &self.nonterminals[id.index()].name,
        }
    }

    /// A symbol as people read it: its alias, else its spelling.
    pub fn label(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(kind) => self.tokens[kind.index()].alias.as_deref(),
            Symbol::Nonterminal(_) => None,
        }
        .unwrap_or_else(|| self.spelling(symbol))
    }

    /// The id of the site where two rules meet.
    #[doc(hidden)]
    pub fn site_id(&self, rules: [RuleId; 2]) -> SiteId {
        SiteId::of(self.rule(rules[0]).fingerprint, self.rule(rules[1]).fingerprint)
    }
}

impl Nonterminal {
    /// Whether it stands for a mid-rule action.
    pub fn is_midrule(&self) -> bool {
        self.origin == Origin::Midrule
    }
}
