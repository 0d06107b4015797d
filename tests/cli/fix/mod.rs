//! `onetree fix`, and the causes that it works from.

mod cases;
mod ebnf;
mod files;
mod random;

use std::fs;

use crate::support::{Folder, Outcome, repository};

const WORK: &str = "--work 20000000";

fn case(name: &str) -> String {
    fs::read_to_string(repository("grammars/fixes").join(name)).unwrap()
}

/// Fixes a text in place, and gives the new one.
fn fix(grammar: &str, flags: &str) -> (String, Outcome) {
    let folder = Folder::new().with("g.y", grammar);
    let outcome = folder.run(&format!("fix g.y --write {WORK} {flags}"));
    (fs::read_to_string(folder.path("g.y")).unwrap(), outcome)
}

/// The one tree of some tokens, with a pair of brackets for each rule that has several symbols.
fn tree(grammar: &str, tokens: &str) -> String {
    let phrases = phrases(grammar, tokens);
    let mut words: Vec<_> = tokens.split(' ').map(|token| token.replace('\'', "")).collect();
    let mut spans: Vec<_> = phrases.iter().map(|&(_, from, to)| (from, to)).collect();
    spans.dedup();
    for (from, to) in spans.into_iter().skip(1).filter(|(from, to)| to - from > 1) {
        words[from].insert(0, '[');
        words[to - 1].push(']');
    }
    words.join(" ")
}

/// The nonterminals of the one tree of some tokens, each with its first token and the one after.
fn phrases(grammar: &str, tokens: &str) -> Vec<(String, usize, usize)> {
    let language = onetree::Loader::new().load(onetree::Source::new("g.y", grammar)).unwrap();
    let own = onetree_generator::grammar::Grammar::parse(grammar).unwrap();
    let kinds = tokens.split(' ').map(|token| own.token_named(token).unwrap());
    let mut parser = onetree::runtime::Parser::new(language.tables());
    let parsed = parser.parse(kinds).unwrap_or_else(|errors| panic!("{errors} in\n{grammar}"));
    let tree = parsed.tree();
    let nodes = tree.nodes().map(|(_, node)| node).filter(|node| node.rule().is_some());
    nodes.map(|node| (node.spelling().to_owned(), node.tokens().start, node.tokens().end)).collect()
}
