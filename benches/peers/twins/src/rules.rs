//! Prints a grammar's declarations and rules, with actions that build a tree.

use std::collections::BTreeMap;

use onetree_generator::grammar::{Associativity, Grammar, Rule, Token};
use onetree_generator::lr::Automaton;
use onetree_runtime::{RuleId, Symbol, TokenKind};

/// How a language writes an action.
pub(crate) struct Code {
    /// Adds a node, whose kind and children replace the `#`.
    pub(crate) step: &'static str,
    /// The node of the last step.
    pub(crate) so_far: &'static str,
    /// The child for a rule's first token.
    pub(crate) leaf: &'static str,
    pub(crate) end: &'static str,
}

/// A symbol's name. A lexer cannot return a token that is only a string, so that gets one, and so
/// does a phrase of EBNF.
pub(crate) fn name(grammar: &Grammar, symbol: Symbol) -> String {
    let is_word = |text: &str| text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    match (symbol, grammar.spelling(symbol)) {
        (Symbol::Token(kind), text) if text.starts_with('"') => format!("TOKEN_{}", kind.index()),
        // These are macros of `arena.h`.
        (Symbol::Token(_), text @ ("NOTHING" | "MERGE")) => format!("{text}_P"),
        (Symbol::Nonterminal(id), text) if !is_word(text) => format!("phrase_{}", id.index()),
        (_, text) => text.into(),
    }
}

/// The tokens of an input, with their names.
pub(crate) fn tokens(grammar: &Grammar) -> impl Iterator<Item = (String, &Token)> {
    let all = grammar.tokens().iter().enumerate().map(|(at, token)| (TokenKind::new(at), token));
    all.filter(|&(kind, _)| grammar.is_input_token(kind))
        .map(|(kind, token)| (name(grammar, Symbol::Token(kind)), token))
}

pub(crate) fn write(grammar: &Grammar, code: Option<&Code>) -> String {
    let is_deterministic = Automaton::new(grammar).expect("tables").conflicts().is_empty();
    let mut text = String::from(if is_deterministic { "" } else { "%glr-parser\n" });
    let mut levels = BTreeMap::new();
    for (name, token) in tokens(grammar) {
        text += &format!("%token {name}\n");
        if let Some(precedence) = token.precedence {
            let line = levels.entry(precedence.level).or_insert_with(|| {
                String::from(match precedence.associativity {
                    Associativity::Left => "%left",
                    Associativity::Right => "%right",
                    Associativity::Nonassoc => "%nonassoc",
                    Associativity::Unspecified => "%precedence",
                })
            });
            *line += &format!(" {name}");
        }
    }
    text.extend(levels.into_values().map(|line| line + "\n"));
    text += "%%\n";
    for (number, rule) in grammar.rules().iter().enumerate() {
        if !grammar.is_accept_rule(RuleId::new(number))
            && !rule.rhs.contains(&Symbol::Token(TokenKind::ERROR))
        {
            let action = code.and_then(|code| action(number, rule, code));
            text += &format!("{} {} ;\n", head(grammar, rule), action.unwrap_or_default());
        }
    }
    text
}

/// A rule up to its action. Every merge keeps both readings, since Bison has none built in.
fn head(grammar: &Grammar, rule: &Rule) -> String {
    let mut words = vec![name(grammar, Symbol::Nonterminal(rule.lhs)) + ":"];
    words.extend(rule.rhs.iter().map(|&symbol| name(grammar, symbol)));
    let precedence = rule.precedence_token.filter(|_| rule.prec_span.is_some());
    words.extend(precedence.map(|kind| format!("%prec {}", name(grammar, Symbol::Token(kind)))));
    words.extend(rule.declarations.dprec.map(|rank| format!("%dprec {rank}")));
    words.extend(rule.declarations.merge.map(|_| "%merge <merge>".into()));
    words.join(" ")
}

/// Nodes over a rule's phrases, three at a time, or over its only token.
fn action(number: usize, rule: &Rule, code: &Code) -> Option<String> {
    if let [Symbol::Nonterminal(_)] = rule.rhs[..] {
        return None;
    }
    let child = |(position, &symbol): (usize, &Symbol)| match symbol {
        Symbol::Nonterminal(_) => Some(format!("${position}")),
        Symbol::Token(_) => (rule.rhs.len() == 1).then(|| code.leaf.into()),
    };
    let mut children: Vec<String> = (1..).zip(&rule.rhs).filter_map(child).collect();
    let mut steps = String::new();
    loop {
        children.resize(children.len().max(3), "NOTHING".into());
        steps += &code.step.replace('#', &format!("{number}, {}", children[..3].join(", ")));
        if children.len() == 3 {
            return Some(format!("{{ {steps} {} }}", code.end));
        }
        children.splice(..3, [code.so_far.into()]);
    }
}
