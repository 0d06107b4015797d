//! The lexers of the two languages.

#![allow(missing_docs, reason = "each variant's pattern says what it is")]

use logos::Logos;

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum JsonToken {
    #[regex(r#""([^"\\]|\\.)*""#)] String,
    #[regex(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")] Number,
    #[token("true")] True,
    #[token("false")] False,
    #[token("null")] Null,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
}

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum CToken {
    #[regex("[a-z_][a-z0-9_]*")] Name,
    #[regex("[0-9]+")] Number,
    #[token("if")] If,
    #[token("else")] Else,
    #[token("while")] While,
    #[token("return")] Return,
    #[token("int")] Int,
    #[token("==")] Same,
    #[token("=")] Equals,
    #[token("<")] Less,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("(")] LeftParen,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,
    #[token(";")] Semicolon,
    #[token(")")] RightParen,
    #[token(",")] Comma,
}
