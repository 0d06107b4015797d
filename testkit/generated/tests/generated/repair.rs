//! Repair in a parser with actions.

use onetree_generated_tests::repaired::{Parser, scan};
use onetree_runtime::Options;

fn read(text: &str) -> (Option<String>, Vec<String>) {
    let mut parser = Parser::with_options(Options::new().repair(true));
    let mut session = parser.begin();
    session.extend(scan(text));
    let (items, errors) = session.finish_recovering();
    assert_eq!(parser.parse_text(text).is_ok(), errors.is_empty());
    (items.map(|it| it.join(" ")), errors.iter().map(|it| it.message(text).to_string()).collect())
}

#[test]
fn an_inserted_token_has_a_default_value_and_no_text() {
    assert_eq!(read("(1) (2)"), (Some("1 2".into()), vec![]));
    let (items, errors) = read("(1) () (3) (4 (5)");
    assert_eq!((items.as_deref(), errors.len()), (Some("1 0? 3 4 5"), 2));
}

#[test]
fn a_token_without_a_default_is_never_inserted() {
    assert_eq!(read("[!!!] (1) (2)").0.as_deref(), Some("marks 1 2"));
    assert_eq!(read("[!] (1) (2)"), (None, vec!["unexpected `]`, expected `!`".into()]));
}

#[test]
fn an_action_may_refuse_the_input_but_not_a_guess() {
    assert_eq!(read("(1 (2) <0> (3)").1[1], "zero");
    assert_eq!(read("<> (1)"), (None, vec!["unexpected `>`, expected a number".into()]));
}
