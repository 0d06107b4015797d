//! The lexer looks for the tokens that a state allows.

use onetree_sitter::Outcome;
use serde_json::{Value, json};

use crate::support::{grammar, prec, read, rule, tree, with, words, wrap};

fn either(first: Value, second: Value, text: &str) -> String {
    tree(
        &read(&grammar(json!({"s": wrap("REPEAT", rule("a | b")), "a": first, "b": second}))),
        text,
    )
}

#[test]
fn precedence_goes_first_then_length_then_strings_then_order() {
    assert_eq!(
        either(words("/x+/"), wrap("TOKEN", prec("PREC", 1, words("/x/"))), "xx"),
        "(s (b) (b))"
    );
    assert_eq!(either(words("'x'"), words("/x+/"), "xx"), "(s (b))");
    assert_eq!(either(words("/x+/"), words("'x'"), "x"), "(s (b))");
    assert_eq!(either(words("/x+/"), words("/[xy]/"), "x"), "(s (a))");
}

#[test]
fn an_immediate_token_allows_no_space() {
    let call =
        json!({"type": "SEQ", "members": [words("'f'"), wrap("IMMEDIATE_TOKEN", words("'('"))]});
    assert_eq!(either(call, words("'f' '('"), "f( f ("), "(s (a) (b))");
}

#[test]
fn a_keyword_is_a_name_where_it_cannot_stand_unless_it_is_reserved() {
    let rules = json!({"s": rule("'if' name | name '=' name"), "name": words("/[a-z]+/")});
    let free = with(grammar(rules), "word", json!("name"));
    assert_eq!(tree(&read(&free), "a = if"), "(s (name) (name))");
    assert_eq!(tree(&read(&free), "ifa"), "error");
    let reserved = with(free, "reserved", json!({"global": [words("'if'")]}));
    assert_eq!(tree(&read(&reserved), "a = if"), "error");
}

#[test]
fn an_extra_may_be_a_token_or_a_rule() {
    let rules = json!({"s": words("p 'y'"), "p": words("'x' 'x'"), "note": words("/#/"), "aside": words("'<' '>'")});
    let grammar =
        with(grammar(rules), "extras", json!([words(r"/\s/"), words("note"), words("aside")]));
    assert_eq!(tree(&read(&grammar), "x # x < > y"), "(s (p (note)) (aside))");
}

#[test]
fn two_ways_to_cut_a_text_can_tie() {
    let rules =
        json!({"s": rule("a 'y' '>>' | b 'y' '>' '>'"), "a": words("'x'"), "b": words("'x'")});
    assert_eq!(tree(&read(&grammar(rules)), "x y >>"), "alarm");
}

#[test]
fn a_parse_says_where_a_scanner_could_have_acted() {
    let plain = grammar(json!({"s": words("'x' 'y'")}));
    let with_comments =
        with(with(plain.clone(), "externals", json!([words("c")])), "extras", json!([words("c")]));
    for (grammar, is_unscanned) in [(plain, false), (with_comments, true)] {
        let Ok(Outcome::Stuck(stuck)) = read(&grammar).parse("x#y", 1, (1000, 1000)) else {
            panic!()
        };
        assert_eq!((stuck.at, stuck.unscanned.is_some()), (1, is_unscanned));
    }
}
