//! Mistakes in a `grammar.json`.

use fastrand::Rng;
use onetree_sitter::{Language, Limits};
use serde_json::json;

use crate::support::{grammar, rule, with, words, wrap};

#[track_caller]
fn refuses(text: &str, message: &str, place: &str) {
    let error = Language::read(text, Limits::default()).unwrap_err();
    assert!(error.message.contains(message), "{error}");
    assert_eq!(&text[error.span().unwrap().range()], place);
}

#[test]
fn a_mistake_has_its_place() {
    refuses("{\"rules\": {\"é\": ?}}", "not valid JSON", "?");
    refuses(r#"{"rules": {"s": {"type": "SEQUENCE"}}}"#, "no type of rule", r#""SEQUENCE""#);
    refuses(r#"{"rules": {"s": {"type": "STRING", "value": 7}}}"#, "expected a string", "7");
    let cases = [
        (json!({"s": words("missing")}), "no rule `missing`", r#""missing""#),
        (json!({"s": words("/(/")}), "not valid", r#""(""#),
        (json!({"_s": words("'x'")}), "must be visible", r#""_s""#),
        (json!({"s": words("a"), "a": wrap("REPEAT", words("'x'"))}), "empty string", r#""a""#),
        (
            json!({"s": words("a"), "a": rule("b | 'x'"), "b": words("a")}),
            "derive each other",
            r#""a""#,
        ),
    ];
    for (rules, message, place) in cases {
        refuses(&grammar(rules).to_string(), message, place);
    }
    let inline =
        with(grammar(json!({"s": words("a"), "a": rule("a 'x' | 'y'")})), "inline", json!(["a"]));
    refuses(&inline.to_string(), "cannot contain itself", r#""a""#);
}

#[test]
fn what_would_explode_meets_a_limit() {
    let choices = json!({"type": "SEQ", "members": vec![rule("'x' | 'y'"); 60]});
    for rule in [choices, words("/((x{999}){999}){999}/")] {
        let text = grammar(json!({"s": rule})).to_string();
        let limits = Limits { grammar_size: 10_000, lexer_size: 100_000, ..Limits::default() };
        assert!(Language::read(&text, limits).unwrap_err().limit.is_some());
    }
}

#[test]
fn a_damaged_grammar_is_read_or_refused_with_a_place_in_it() {
    let text = include_str!("../../../grammars/tree-sitter/src/grammar.json");
    let (pieces, mut read): (Vec<_>, _) = (text.split('"').collect(), 0);
    for seed in 0..400 {
        let (mut rng, mut pieces) = (Rng::with_seed(seed), pieces.clone());
        let [from, to] = [0; 2].map(|_| 1 + 2 * rng.usize(..pieces.len() / 2));
        pieces[to] = pieces[from];
        let damaged = pieces.join("\"");
        match Language::read(&damaged, Limits::default()).and_then(|it| it.lower(&damaged)) {
            Ok(_) => read += 1,
            Err(error) => assert!(damaged.get(error.span().unwrap().range()).is_some()),
        }
    }
    assert!(read > 20, "{read}");
}
