//! The user's code in a rule, with its `$` and `@` references resolved.

use onetree_runtime::Span;

/// A block of code.
#[derive(Clone, Debug)]
pub struct Action {
    /// The text between the braces.
    pub span: Span,
    /// Its references, in the order of the text.
    pub references: Vec<Reference>,
    /// How many symbols of its host rule stand before it.
    pub symbols_before: usize,
}

/// One `$…` or `@…` in an action.
#[derive(Clone, Debug)]
pub struct Reference {
    /// The text of the reference.
    pub span: Span,
    /// Whether it asks for a place (`@`) and not a value (`$`).
    pub location: bool,
    /// What it names.
    pub referent: Referent,
}

/// What a reference names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Referent {
    /// The left side: `$$`.
    Result,
    /// A symbol of the host rule, counted from 1. Zero and below reach under the rule. A final
    /// action counts [operands](super::Rule::operands), and other code counts symbols.
    Position(i32),
}
