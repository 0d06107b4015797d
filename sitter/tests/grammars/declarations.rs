//! Precedence, `conflicts` and `prec.dynamic`, and what a check says of them.

use onetree_checker::audit::{Code, Ground, Verdict};
use onetree_sitter::Finding;
use serde_json::{Value, json};

use crate::support::{check, choice, grammar, prec, read, rule, tree, with, words, wrap};

fn findings(grammar: &Value, code: Code) -> Vec<Finding> {
    let all = check(grammar).1.causes.into_iter().flat_map(|cause| cause.findings);
    all.filter(|finding| finding.code == code).collect()
}

fn sums(sum: Value, product: Value) -> Value {
    grammar(
        json!({"s": words("_e"), "_e": rule("n | sum | product"), "sum": sum, "product": product, "n": words("/n/")}),
    )
}

/// `x` is an `a` or a `b`.
fn rivals(a: Value, b: Value) -> Value {
    with(grammar(json!({"s": rule("a | b"), "a": a, "b": b})), "conflicts", json!([["a", "b"]]))
}

#[test]
fn numbers_and_lists_rank_productions() {
    let [plus, times] = [words("_e '+' _e"), words("_e '*' _e")];
    let by_number = sums(prec("PREC_LEFT", 1, plus.clone()), prec("PREC_RIGHT", 2, times.clone()));
    let by_name = sums(prec("PREC_LEFT", "low", plus), prec("PREC_RIGHT", "high", times));
    for grammar in
        [by_number, with(by_name, "precedences", json!([[words("'high'"), words("'low'")]]))]
    {
        let expected = "(s (sum (sum (n) (product (n) (product (n) (n)))) (n)))";
        assert_eq!(tree(&read(&grammar), "n+n*n*n+n"), expected);
        assert_eq!(check(&grammar).0, Verdict::Unambiguous);
    }
}

#[test]
fn a_refused_conflict_has_the_generators_symbols_a_text_and_the_usual_levels() {
    let (_, checked) = check(&sums(words("_e '+' _e"), words("_e '*' _e")));
    let (cause, lead) = (&checked.causes[0], &checked.causes[0].findings[0]);
    assert_eq!(lead.message, "tree-sitter refuses the conflict at `_e '+' _e • '+'`");
    assert_eq!(lead.example.clone().unwrap().text, Some(("n + n + n".to_owned(), 6..7)));
    let fix = &cause.fixes[0];
    assert_eq!((fix.reason.ground(), fix.is_whole), (Ground::Conventional, true));
    let [sum, product] = &fix.changes[..] else { panic!("{fix:?}") };
    assert_eq!([sum.wrapper.function, product.wrapper.function], ["prec.left"; 2]);
    assert!(sum.wrapper.level.parse::<i32>().unwrap() < product.wrapper.level.parse().unwrap());
}

#[test]
fn a_score_covers_a_tie_only_where_the_runtime_counts_it() {
    let plain = rivals(words("'x'"), words("'x'"));
    assert_eq!(check(&plain).0, Verdict::Unhandled);
    let scored = rivals(prec("PREC_DYNAMIC", 1, words("'x'")), words("'x'"));
    assert_eq!((check(&scored).0, &*tree(&read(&scored), "x")), (Verdict::Covered, "(s (a))"));

    let mut on_root = plain.clone();
    on_root["rules"]["s"] = choice([prec("PREC_DYNAMIC", 1, words("a")), words("b")]);
    let mut on_unit = plain;
    on_unit["rules"]["s"] = rule("_a | b");
    on_unit["rules"]["_a"] = prec("PREC_DYNAMIC", 1, words("a"));
    for (grammar, owner) in [(on_root, "s"), (on_unit, "_a")] {
        assert_eq!(
            (check(&grammar).0, &*tree(&read(&grammar), "x")),
            (Verdict::Unhandled, "alarm")
        );
        let idle = findings(&grammar, Code::UselessDeclaration);
        assert_eq!(idle[0].message, format!("`prec.dynamic(1)` in `{owner}` is ignored"));
    }
}

#[test]
fn a_fork_that_supplies_lookahead_needs_its_entry_and_no_score() {
    let rules = json!({"s": rule("a 'y' 'p' | b 'y' 'q'"), "a": prec("PREC_DYNAMIC", 1, words("'x'")), "b": words("'x'")});
    let grammar = with(grammar(rules), "conflicts", json!([["a", "b"], ["s", "a"]]));
    assert_eq!(check(&grammar).0, Verdict::Unambiguous);
    let messages = findings(&grammar, Code::UselessDeclaration).into_iter().map(|it| it.message);
    let expected = [
        "`prec.dynamic(1)` in `a` decides nothing",
        "the entry `[$.a, $.s]` of `conflicts` is not needed",
    ];
    assert_eq!(Vec::from_iter(messages), expected);
}

#[test]
fn a_tie_counts_only_if_it_can_be_seen() {
    let hidden = |other: Value| {
        let rules = json!({"s": rule("_a | _b"), "_a": rule("n | 'p' 'q'"), "_b": other, "n": rule("'x' | 'y'")});
        check(&with(grammar(rules), "conflicts", json!([["_a", "_b"]]))).0
    };
    assert_eq!(hidden(rule("n | 'r'")), Verdict::Unambiguous);
    assert_eq!(
        hidden(json!({"type": "FIELD", "name": "f", "content": words("n")})),
        Verdict::Unhandled
    );
    assert_eq!(
        hidden(json!({"type": "ALIAS", "value": "m", "named": true, "content": words("n")})),
        Verdict::Unhandled
    );
}

#[test]
fn a_tie_with_no_text_is_only_possible() {
    let external = with(rivals(words("e 'x'"), words("e 'x'")), "externals", json!([words("e")]));
    // The lexer always prefers the first token.
    let first = wrap("TOKEN", prec("PREC", 1, words("/x/")));
    let mut shadowed = rivals(words("'x'"), words("'x'"));
    shadowed["rules"]["s"] = choice([first, words("a"), words("b")]);
    for (grammar, reason) in [(external, "external scanner"), (shadowed, "no text was found")] {
        assert_eq!(check(&grammar).0, Verdict::Undecided);
        let possible = findings(&grammar, Code::PossibleAmbiguity);
        assert!(
            possible.iter().flat_map(|it| &it.help).any(|it| it.contains(reason)),
            "{possible:?}"
        );
    }
}
