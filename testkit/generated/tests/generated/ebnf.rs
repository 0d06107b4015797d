//! The values of suffixes, groups, parameterised rules and soft keywords.

use onetree_generated_tests::ebnf::Parser;

#[test]
fn values_are_options_lists_and_tuples() {
    for (text, value) in [
        ("list a", r#"([], ["a"], None)"#),
        ("list 1 2 a list sum;", r#"([1, 2], ["a", "list", "sum"], Some(19..20))"#),
        ("pairs a: 1 b: 2, 3, 4", r#"[("a", 1, []), ("b", 2, [3, 4])]"#),
        ("table {}", "{}"),
        ("table {b = 1 &, a = 2 & c}", r#"{"a": (2, Some("c")), "b": (1, None)}"#),
        ("sum 9 - 2 - 1 + 2 * 3", "12"),
        ("words A ? ? words words.", r#"(["A", "? ?", "words"], "words")"#),
        ("choice 7 abc ()", "([7, 3], None)"),
        ("choice (x)", r#"([], Some("x"))"#),
        ("unused 1 a ! 2 + 3 4 !", ""),
    ] {
        assert_eq!(Parser::new().parse_text(text, text, &mut Vec::new()).unwrap(), value);
    }
}

#[test]
fn inlined_actions_run_in_order_and_know_their_places() {
    let (text, mut log) = ("signed x ~ 2 ~ ~~ 5", Vec::new());
    assert_eq!(Parser::new().parse_text(text, text, &mut log).unwrap(), "(-2, -1, 5, 9..14)");
    assert_eq!(log, ["x", "9..14", "15..17"]);
    let (text, mut log) = ("signed x  5", Vec::new());
    assert_eq!(Parser::new().parse_text(text, text, &mut log).unwrap(), "(1, 1, 5, 8..8)");
    assert_eq!(log, ["x", "8..8", "8..8"]);
}

/// A list that were copied for each item would take hours.
#[test]
fn a_long_list_is_built_in_place() {
    let text = "1 ".repeat(2_000_000);
    let numbers = Parser::new().parse_text_numbers(&text, &text, &mut Vec::new()).unwrap();
    assert_eq!(numbers.len(), 2_000_000);
}
