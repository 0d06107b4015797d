//! Where a file names its symbols. An editor needs this even of a file with mistakes.

use onetree_runtime::Span;

/// The names in a grammar's text.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// In the order of the text.
    pub mentions: Vec<Mention>,
    /// The code and the comments, without their delimiters.
    pub foreign: Vec<Span>,
    /// What a mistake made the reader skip, so that mentions may be missing.
    pub unread: Vec<Span>,
    /// The offset after the first `%%`.
    pub rules_start: Option<usize>,
    /// What C code writes before the name of a token.
    pub token_prefix: String,
}

/// One place that names a symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    /// The symbol's own name, or its literal if it has none.
    pub symbol: String,
    /// The text that names it.
    pub span: Span,
    /// What it does there.
    pub role: Role,
}

/// What a [`Mention`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It declares the symbol, or begins rules for it. The span is all of that.
    Definition(Kind, Span),
    /// It stands for the symbol.
    Use,
    /// It does so by another spelling than the symbol's own.
    Alias,
    /// It stands in code, where a name has only letters, digits and `_`.
    Constant,
    /// It follows a `$` or `@`, where any other name needs brackets.
    Value,
}

/// What a symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A token.
    Token,
    /// A nonterminal.
    Nonterminal,
    /// A parameterised rule.
    Template,
}

impl Mention {
    /// What it defines, with the whole definition.
    pub fn definition(&self) -> Option<(Kind, Span)> {
        if let Role::Definition(kind, whole) = self.role { Some((kind, whole)) } else { None }
    }
}

/// Whether a text can be the name of a symbol in a `.y` file.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || "_.".contains(first))
        && text.chars().all(is_in_name)
}

/// Whether a character can stand in such a name.
pub fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_.-".contains(character)
}
