//! A `.y` file as it is written, before its names mean anything.

use std::num::NonZeroU32;

use onetree_runtime::Span;

use crate::Diagnostic;
use crate::grammar::{Associativity, Settings};

pub(super) struct File<'a> {
    pub(super) entries: Vec<Entry<'a>>,
    pub(super) templates: Vec<Template<'a>>,
    pub(super) soft_keywords: Vec<SoftKeywords<'a>>,
    /// Whether `%no-stdlib` is absent.
    pub(super) has_library: bool,
    /// How many more rules and symbols the limit on size allows.
    pub(super) room: usize,
    pub(super) settings: Settings,
    /// Whether a rule without `%prec` takes the precedence of its last token.
    pub(super) default_precedence: bool,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) enum Entry<'a> {
    /// The span is that of the whole declaration.
    Symbols(Role, Vec<Declared<'a>>, Span),
    Rules(Group<'a>),
}

/// What a declaration says of its symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Token,
    Nonterminal,
    Precedence(Associativity),
    Start,
    /// grmtools' `%epp`: the alias is how to print the token.
    Label,
    /// grmtools' `%expect-unused`.
    Unused,
    /// `%type` and the like, which fit tokens and nonterminals.
    Mention,
}

pub(super) struct Declared<'a> {
    pub(super) name: Name<'a>,
    pub(super) value_type: Option<&'a str>,
    pub(super) code: Option<u32>,
    pub(super) alias: Option<Name<'a>>,
}

/// An identifier, or a literal with its quotes.
#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
}

impl Name<'_> {
    pub(super) fn is_literal(self) -> bool {
        self.text.starts_with(['\'', '"'])
    }

    /// Whether it is like `'INT'`, which only grmtools writes.
    pub(super) fn is_quoted_token_name(self) -> bool {
        let is_of_name = |byte: &u8| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_');
        match self.text.as_bytes() {
            [b'\'', b'A'..=b'Z', rest @ .., b'\''] => {
                !rest.is_empty() && rest.iter().all(is_of_name)
            }
            _ => false,
        }
    }
}

/// A left side with its alternatives.
pub(super) struct Group<'a> {
    pub(super) lhs: Name<'a>,
    /// The `[name]` after the left side.
    pub(super) nickname: Option<&'a str>,
    /// grmtools' `-> Type`.
    pub(super) value_type: Option<&'a str>,
    pub(super) alternatives: Vec<Alternative<'a>>,
    /// From the left side to the last `;`.
    pub(super) span: Span,
}

impl Group<'_> {
    /// The text of an alternative, with the punctuation that would be left over without it.
    pub(super) fn extent(&self, position: usize) -> Span {
        let Alternative { opener, parts } = &self.alternatives[position];
        match (position, self.alternatives.get(1)) {
            (0, None) => self.span,
            (0, Some(next)) => Span::new(opener.end(), next.opener.end()),
            _ => Span::new(opener.start(), parts.last().map_or(*opener, |part| part.span).end()),
        }
    }
}

/// A `%rule`.
pub(super) struct Template<'a> {
    pub(super) name: Name<'a>,
    pub(super) parameters: Vec<Name<'a>>,
    pub(super) is_inline: bool,
    pub(super) value_type: Option<&'a str>,
    pub(super) alternatives: Vec<Alternative<'a>>,
}

/// A `%soft`.
pub(super) struct SoftKeywords<'a> {
    /// The token for which they may stand.
    pub(super) name: Name<'a>,
    pub(super) keywords: Vec<Name<'a>>,
}

pub(super) struct Alternative<'a> {
    /// The `:`, `(` or `|` before it.
    pub(super) opener: Span,
    pub(super) parts: Vec<Part<'a>>,
}

pub(super) struct Part<'a> {
    pub(super) kind: PartKind<'a>,
    /// The `[name]` after it.
    pub(super) nickname: Option<&'a str>,
    /// All of it, the nickname included.
    pub(super) span: Span,
}

pub(super) enum PartKind<'a> {
    Symbol(Name<'a>),
    /// Any other term.
    Compound(Term<'a>),
    Code(Code<'a>),
    Empty,
    Prec(Name<'a>),
    Dprec(NonZeroU32),
    Merge(&'a str),
    Weight(i32),
    NotBefore(Vec<Name<'a>>),
    Expect(usize),
    ExpectRr(usize),
}

/// What stands for one symbol.
pub(super) struct Term<'a> {
    pub(super) kind: TermKind<'a>,
    /// The `<type>` after it.
    pub(super) value_type: Option<&'a str>,
    pub(super) span: Span,
}

pub(super) enum TermKind<'a> {
    Name(Name<'a>),
    /// `name(a, b)`.
    Call(Name<'a>, Vec<Term<'a>>),
    /// A term with `?`, `*` or `+`.
    Suffixed(Box<Term<'a>>, char),
    Choice(Vec<Alternative<'a>>),
}

/// An action or a predicate.
pub(super) struct Code<'a> {
    /// The text between the braces.
    pub(super) body: Span,
    /// The offset of each `$` and `@` outside strings and comments.
    pub(super) sigils: Vec<usize>,
    pub(super) is_predicate: bool,
    pub(super) value_type: Option<&'a str>,
}

impl Alternative<'_> {
    /// The position among the parts of the code that no symbol or code follows.
    pub(super) fn final_code(&self) -> Option<usize> {
        let last = self.parts.iter().rposition(|part| part.kind.takes_a_place())?;
        matches!(self.parts[last].kind, PartKind::Code(_)).then_some(last)
    }

    /// Whether some of its code runs before its end, or decides whether it applies.
    pub(super) fn has_early_code(&self) -> bool {
        let last = self.final_code();
        self.parts.iter().enumerate().any(|(position, part)| {
            matches!(&part.kind, PartKind::Code(code) if code.is_predicate || Some(position) != last)
        })
    }
}

impl PartKind<'_> {
    pub(super) fn is_term(&self) -> bool {
        matches!(self, Self::Symbol(_) | Self::Compound(_))
    }

    pub(super) fn takes_a_place(&self) -> bool {
        self.is_term() || matches!(self, Self::Code(_))
    }
}

impl<'a> Term<'a> {
    pub(super) fn new(kind: TermKind<'a>, span: Span) -> Self {
        Self { kind, value_type: None, span }
    }

    /// The name by which an action may ask for it, if nothing else in the rule has that name.
    pub(super) fn stem(&self) -> Option<&'a str> {
        match &self.kind {
            TermKind::Name(name) | TermKind::Call(name, _) => Some(name.text),
            TermKind::Suffixed(inner, _) => inner.stem(),
            TermKind::Choice(_) => None,
        }
    }
}

/// The place of a slice of `text`.
pub(super) fn place_of(slice: &str, text: &str) -> Span {
    let start = slice.as_ptr().addr() - text.as_ptr().addr();
    Span::new(start, start + slice.len())
}
