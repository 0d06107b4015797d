//! Values, places, parameters, predicates and recovery.

use onetree_generated_tests::borrowed::Binding;
use onetree_generated_tests::{bare, borrowed, odd_names, predicates, recovery};
use onetree_runtime::{Error, Options, Span, Symbol};

#[test]
fn values_borrow_from_texts_that_the_parser_outlives() {
    let mut parser = borrowed::Parser::new();
    for name in ["one", "other"] {
        let text = format!("{name} = 1 + 2, b = 4, c = 5");
        let bindings = parser.parse_text(&text, &text, &mut Vec::new(), 9).unwrap();
        assert_eq!(bindings, [Binding("b", 4), Binding(name, 3), Binding("c", 5)]);
    }
}

#[test]
fn an_empty_phrase_has_an_empty_span_inside_its_parent() {
    let (text, mut spans) = ("  ab  =  1 + 2  ", Vec::new());
    borrowed::Parser::new().parse_text(text, text, &mut spans, 9).unwrap();
    let ranges: Vec<_> = spans.into_iter().map(Span::range).collect();
    assert_eq!(ranges, [2..14, 2..2, 2..4, 4..4, 6..7, 9..14, 14..14]);
}

#[test]
fn a_failing_action_ends_the_parse_at_its_phrase() {
    let fail = |text| {
        let errors =
            borrowed::Parser::new().parse_text(text, text, &mut Vec::new(), 9).unwrap_err();
        assert_eq!(errors.len(), 1);
        (errors[0].to_string(), &text[errors[0].span().range()])
    };
    assert_eq!(fail("a = 1, b = 10, c = 11"), ("10 is too\nlarge".into(), "b = 10"));
    assert_eq!(fail("a = 200 + 100 + 1"), ("overflow".into(), "200 + 100"));
    assert_eq!(fail("a = 300"), ("unexpected text, expected NUMBER".into(), "300"));
}

#[test]
fn any_iterator_of_tokens_will_do() {
    use borrowed::Token::{Equals, NAME, NUMBER};
    let tokens = [(NAME("a"), 0..1), (Equals, 1..2), (NUMBER(7), 2..3)];
    let bindings = borrowed::Parser::new().parse(tokens, "a=7", &mut Vec::new(), 9).unwrap();
    assert_eq!(bindings, [Binding("a", 7)]);
}

#[test]
fn a_grammar_without_actions_gives_a_forest_for_each_start() {
    let mut parser = bare::Parser::new();
    let tree = parser.parse_text_list(" [ n ]").unwrap().tree();
    assert_eq!(tree.to_string(), "list('[' items(items() 'n') ']')");
    assert_eq!(tree.root().span().range(), 1..6);
    assert_eq!(parser.parse_text("n+n").unwrap().tree().to_string(), "sum(sum('n') '+' sum('n'))");
    assert!(matches!(parser.parse_text_sum("n+n+n").unwrap_err()[..], [Error::Ambiguity(_)]));
    assert_eq!(bare::TABLES.spelling(Symbol::Token(bare::token_kind(&bare::Token::Plus))), "'+'");
}

#[test]
fn names_stay_text() {
    let mut parser = odd_names::Parser::new();
    assert_eq!(parser.parse_text("type Plus + a.b a-b Self None", 1).unwrap(), 1);
    assert_eq!(parser.parse_text_all_of_it("*/ \" \\ é{} 1st", 1).unwrap(), 2);
}

#[test]
fn predicates_prune_branches() {
    let (mut parser, mut seen) = (predicates::Parser::new(), Vec::new());
    parser.parse_text("t * a; !t; t * a; u * a;", &mut Vec::new(), &mut seen).unwrap();
    assert_eq!(seen, ["product", "pointer", "product"]);
    let errors = parser.parse_text("# a;", &mut Vec::new(), &mut seen).unwrap_err();
    assert_eq!(errors[0].span().range(), 3..4);
}

fn recover(text: &str, options: Options) -> (Option<Vec<String>>, Vec<String>) {
    let mut parser = recovery::Parser::with_options(options);
    let mut session = parser.begin();
    session.extend(recovery::scan(text));
    let (lines, errors) = session.finish_recovering();
    (lines, errors.iter().map(|error| format!("{}: {error}", error.span().start())).collect())
}

#[test]
fn one_parse_reports_several_errors() {
    let text = "x; x x x; x; ]; x;";
    let (lines, errors) = recover(text, Options::new());
    assert_eq!(lines.unwrap(), ["x", "error 3..8", "x", "error 13..14", "x"]);
    assert_eq!(
        errors,
        [
            "5: unexpected 'x', expected ';'",
            "13: unexpected ']', expected 'x', '(' or end of input"
        ]
    );
    assert_eq!(recovery::Parser::new().parse_text(text).unwrap_err().len(), 2);
    assert_eq!(recover(text, Options::new().max_errors(1)), (None, errors[..1].to_vec()));
}

#[test]
fn recovery_inside_a_fork_keeps_every_reading_open() {
    for (end, side) in [('l', "left"), ('r', "right")] {
        let (lines, errors) = recover(&format!("x; ([x x, x]{end} x;"), Options::new());
        assert_eq!(lines.unwrap(), ["x", &format!("{side} ?x"), "x"]);
        assert_eq!(errors, ["7: unexpected 'x', expected ']' or ','"]);
    }
    let (lines, errors) = recover("x; ([x] x; x;", Options::new());
    assert_eq!(lines.unwrap(), ["x", "error 3..9", "x"]);
    assert_eq!(errors, ["8: unexpected 'x', expected 'l' or 'r'"]);
}

#[test]
fn recovery_gives_up_at_the_end_of_the_input() {
    let (lines, errors) = recover("x; x", Options::new());
    assert_eq!((lines, errors), (None, vec!["4: unexpected end of input, expected ';'".into()]));
}
