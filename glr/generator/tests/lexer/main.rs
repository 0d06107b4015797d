//! Lexers, from a `.l` file to the tokens of a text.

mod actions;
mod faults;
mod flex;
mod handovers;
mod implied;
mod lrlex;
mod real_flex;
mod reference;
mod spelling;

use onetree_generator::diagnostic::{Diagnostic, Limit};
use onetree_generator::grammar::Grammar;
use onetree_generator::lexer::Lexer;
use onetree_runtime::{Span, Symbol, TokenKind};

/// A grammar whose one rule uses these tokens. Names need no declaration.
fn grammar(tokens: &str) -> Grammar {
    let names = tokens.split(' ').filter(|token| token.starts_with(char::is_alphabetic));
    let declarations: String = names.map(|name| format!("%token {name}\n")).collect();
    Grammar::parse(&format!("{declarations}%%\ns: {tokens} ;\n")).unwrap()
}

/// Tokens as `SPELLING:text`, between spaces.
fn show(grammar: &Grammar, text: &str, tokens: impl Iterator<Item = (TokenKind, Span)>) -> String {
    let shown = tokens.map(|(kind, span)| {
        let spelling = grammar.spelling(Symbol::Token(kind));
        let spelling = if kind == TokenKind::UNDEFINED { "?" } else { spelling };
        format!("{spelling}:{}", &text[span.range()])
    });
    shown.collect::<Vec<_>>().join(" ")
}

fn lex(tokens: &str, lexer: &str, text: &str) -> String {
    let grammar = grammar(tokens);
    show(&grammar, text, Lexer::parse(&grammar, lexer).unwrap().scan(text))
}

/// The line of a diagnostic, the text that it marks, and its message.
fn place(file: &str, diagnostic: &Diagnostic) -> String {
    let span = diagnostic.span().unwrap();
    let line = file[..span.start()].matches('\n').count() + 1;
    format!("{line}: {}: {}", &file[span.range()], diagnostic.message)
}

fn refusal(tokens: &str, lexer: &str) -> String {
    place(lexer, &Lexer::parse(&grammar(tokens), lexer).unwrap_err())
}
