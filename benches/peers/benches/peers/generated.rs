//! Races on small grammars and generated input. Parsers are reused, so their memory is warm.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use logos::Logos;
use onetree_benches::{
    Arena, CToken, JsonToken, c_like, inputs, json, json_kinds, keep, sums, triples,
};
use onetree_peers::{BISON_GLR, Races, places_of, run_process, timed};
use onetree_runtime::{Forest, Parser, Span};
use rustemo::Parser as _;

use crate::SCRATCH;

pub(crate) fn run(races: &mut Races) {
    let text = inputs::json(10_000_000);
    json_to_tree(races, &text);
    json_to_forest(races, &text);
    c_like(races);
    sums(races);
    triples(races);
}

/// Times a parse into an arena that is reused, and hashes the tree.
fn into_arena(mut parse: impl FnMut(&mut Arena) -> u32) -> impl FnMut() -> (Duration, u32) {
    let mut arena = Arena::default();
    move || {
        let (time, root) = timed(|| parse(arena.cleared()));
        (time, arena.hash(root))
    }
}

fn json_to_tree(races: &mut Races, text: &str) {
    let tokens = || JsonToken::lexer(text).spanned();
    let mut parser = json::Parser::new();
    let onetree = &mut into_arena(|arena| parser.parse(tokens(), arena).unwrap());
    let lalrpop = &mut into_arena(|arena| {
        let triples = tokens().map(|(token, span)| Ok((span.start, token?, span.end)));
        onetree_peers::json::ValueParser::new().parse(arena, triples).unwrap()
    });
    races.run("JSON to a tree", Some(1.0), [("Onetree", onetree), ("lalrpop", lalrpop)]);
    let rusty_lr = &mut into_arena(|arena| onetree_peers::rusty_json::parse(tokens(), arena));
    races.run("JSON to a tree", None, [("Onetree", onetree), ("RustyLR", rusty_lr)]);
}

/// The two trees have different shapes, so their objects, members and arrays are compared by place.
const JSON_PHRASES: [&str; 3] = ["object", "pair", "array"];

fn json_to_forest(races: &mut Races, text: &str) {
    let onetree = &mut || {
        let mut parser = Parser::new(&json::TABLES);
        let (time, forest) = timed(|| parser.parse(json_kinds(text)).unwrap());
        let tree = forest.tree();
        let phrases = tree.nodes().filter(|(_, node)| JSON_PHRASES.contains(&node.spelling()));
        (time, phrases.map(|(_, node)| node.span().range()).collect::<Vec<_>>())
    };
    let tree_sitter = &mut || {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_json::LANGUAGE.into()).unwrap();
        let (time, tree) = timed(|| parser.parse(text, None).unwrap());
        (time, places_of(&tree, &JSON_PHRASES))
    };
    races.run("JSON to a forest", Some(6.0), [("Onetree", onetree), ("tree-sitter", tree_sitter)]);
}

fn c_like(races: &mut Races) {
    let text = inputs::c_like(5_000_000);
    let file = Path::new(SCRATCH).join("input.c");
    fs::write(&file, &text).unwrap();
    let bison = |mode: &str| {
        let (_, output) = run_process(Command::new(BISON_GLR).arg(mode).arg(&file));
        let (nanoseconds, hash) = output.trim().split_once(' ').unwrap();
        (Duration::from_nanos(nanoseconds.parse().unwrap()), hash.parse::<u32>().unwrap())
    };

    let mut parser = c_like::Parser::new();
    let mut onetree = into_arena(|arena| parser.parse_text(&text, arena).unwrap());
    races.run(
        "C-like to a tree",
        Some(2.0),
        [("Onetree", &mut onetree), ("Bison GLR", &mut || bison("text"))],
    );

    let mut parser = c_like::Parser::new();
    let mut onetree =
        into_arena(|arena| parser.parse(CToken::lexer(&text).spanned(), arena).unwrap());
    races.run(
        "C-like to a tree, with logos",
        Some(1.6),
        [("Onetree", &mut onetree), ("Bison GLR", &mut || bison("text"))],
    );

    let tokens = CToken::lexer(&text).spanned();
    let tokens: Vec<_> =
        tokens.map(|(token, span)| (token.unwrap(), Span::new(span.start, span.end))).collect();
    let mut parser = c_like::Parser::new();
    let mut onetree = into_arena(|arena| parser.parse(tokens.iter().copied(), arena).unwrap());
    races.run(
        "C-like, lexed beforehand",
        Some(1.25),
        [("Onetree", &mut onetree), ("Bison GLR", &mut || bison("tokens"))],
    );
}

fn sums(races: &mut Races) {
    // rustemo counts trees one by one, so the forests are compared on a short input.
    let (short, long) = (inputs::sum(10), inputs::sum(200));
    let trees = |forest: &Forest| forest.count().to_u128().unwrap() as usize;
    let onetree = &mut || {
        let mut parser = sums::Parser::with_options(keep());
        let (time, ()) = timed(|| assert!(parser.parse_text(&long).is_ok()));
        (time, trees(parser.parse_text(&short).unwrap()))
    };
    let rustemo = &mut || {
        let parser = onetree_peers::sums::SumsParser::new;
        let (time, _forest) = timed(|| parser().parse(&long).unwrap());
        (time, parser().parse(&short).unwrap().solutions())
    };
    races.run("200 operands to a forest", Some(15.0), [("Onetree", onetree), ("rustemo", rustemo)]);
}

/// No peer finishes, so this measures the cost of doubling the input: a tenth as fast at worst.
fn triples(races: &mut Races) {
    let run = |tokens: usize| {
        let mut parser = triples::Parser::with_options(keep());
        timed(|| assert!(parser.parse_text(&"b".repeat(tokens)).is_ok()))
    };
    races.run(
        "400 tokens of S S S",
        Some(0.1),
        [("Onetree", &mut || run(400)), ("itself on 200", &mut || run(200))],
    );
}
