//! The tokens and the tree.

use logos::Logos;
use onetree_runtime::Span;

#[derive(Logos)]
#[logos(skip r"[ \t\r\u{feff}]+")]
#[rustfmt::skip]
pub(crate) enum Token<'a> {
    #[regex(r"[0-9]+(\.[0-9]+)?", |lexer| lexer.slice().parse().ok())] Number(f64),
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")] Name(&'a str),
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("^")] Caret,
    #[token("=")] Equals,
    #[token("(")] LeftParen,
    #[token(")")] RightParen,
    #[token(";")] Semicolon,
    #[token("\n")] Newline,
}

/// An index in [`Program::exprs`].
pub(crate) type Id = usize;

pub(crate) enum Expr<'a> {
    Number(f64),
    Variable(&'a str, Span),
    Negate(Id),
    Add(Id, Id),
    Subtract(Id, Id),
    Multiply(Id, Id),
    Divide(Id, Id),
    Power(Id, Id),
}

pub(crate) enum Statement<'a> {
    Assign(&'a str, Id),
    Print(Id),
}

/// Operands come before their operator, so nothing has to recurse.
#[derive(Default)]
pub(crate) struct Program<'a> {
    pub(crate) exprs: Vec<Expr<'a>>,
    pub(crate) statements: Vec<Statement<'a>>,
}

impl<'a> Program<'a> {
    pub(crate) fn add(&mut self, expr: Expr<'a>) -> Id {
        self.exprs.push(expr);
        self.exprs.len() - 1
    }
}
