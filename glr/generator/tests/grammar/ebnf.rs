//! Groups, suffixes, parameterised rules and soft keywords, as rules.

use onetree_generator::codegen::plain_bison;
use onetree_generator::diagnostic::Limit;
use onetree_generator::grammar::{Grammar, Origin};
use onetree_runtime::RuleId;

use crate::fixtures::{fixture, listed};
use crate::{counts, grammar};

fn rules(text: &str) -> Vec<String> {
    let grammar = grammar(text);
    (1..grammar.rules().len()).map(|rule| grammar.rule_text(RuleId::new(rule))).collect()
}

#[test]
fn files_have_lramas_counts_before_and_after_expansion() {
    for (text, row) in listed(&fixture("ebnf/expected.tsv")) {
        assert_eq!(counts(&text).map(|count| count.to_string()), row[1..], "{}", row[0]);
        assert_eq!(counts(&plain_bison(&grammar(&text)).unwrap()), counts(&text), "{}", row[0]);
    }
}

#[test]
fn rules_are_named_as_they_are_written_and_shared_by_terms_that_are_alike() {
    assert_eq!(
        rules("%token ID \"id\" %% s: (ID ',')* list(\"id\" ',') (ID | 'b' 'c')"),
        [
            "(ID ',')*: %empty",
            "(ID ',')*: (ID ',')* \"id\" ','",
            "(ID | 'b' 'c'): \"id\"",
            "(ID | 'b' 'c'): 'b' 'c'",
            "s: (ID ',')* (ID ',')* (ID | 'b' 'c')",
        ]
    );
}

#[test]
fn a_rule_is_written_only_if_an_edit_would_change_it_alone() {
    let text = "%rule two(X): X X ; %rule one(X): X ; %%
        s: two('a') two('b') | one('a') one('a') | ('c' | 'd') | ('e' | 'f') ('e' | 'f')
         | ioption('g') | 'h'? | 'i' ('j' 'k')";
    let grammar = grammar(text);
    let of = |origin| {
        let rules = grammar.rules().iter().filter(|rule| rule.origin == origin);
        assert!(origin == Origin::Written || rules.clone().all(|rule| rule.extent.is_none()));
        Vec::from_iter(rules.map(|rule| &text[rule.span.range()]))
    };
    assert_eq!(of(Origin::Standard), ["'h'?"; 2]);
    assert_eq!(of(Origin::Shared), ["X X", "X X", "'e'", "'f'", "ioption('g')", "ioption('g')"]);
    assert_eq!(of(Origin::Written).len(), 9);
}

#[test]
fn precedence_sees_an_operator_in_a_group_and_a_token_with_soft_keywords() {
    let ladder = "%token N %left '+' '-' %left '*' %precedence '!' %%";
    let plain = counts(&format!("{ladder} e: N | e '+' e | e '-' e | e '*' e | '-' e %prec '!'"));
    let grouped = counts(&format!("{ladder} e: N | e ('+' | '-' | '*') e | ('-' %prec '!') e"));
    assert_eq!((grouped, &plain[2..]), (plain, &[0, 0][..]));
    assert_eq!(
        counts("%token K %left '+' %left N %soft N K %% e: 'x' | e '+' e | '(' N e")[2..],
        [0, 0]
    );
}

#[test]
fn an_inline_rule_may_recur_through_one_that_is_not() {
    assert_eq!(
        rules("%inline item: 'a' | '[' item* ']' ; %% s: item"),
        [
            "item*: %empty",
            "item*: item* 'a'",
            "item*: item* '[' item* ']'",
            "s: 'a'",
            "s: '[' item* ']'"
        ]
    );
}

#[test]
fn an_expansion_that_is_too_large_reaches_the_limit() {
    let doubling = (1..60).map(|n| format!("%inline r{n}: r{0} r{0} ;", n - 1));
    let branching = (1..30).map(|n| format!("%rule r{n}(X): r{0}(X?) r{0}(X*) ;", n - 1));
    for text in [
        format!("%% s: {}", "ioption('a') ".repeat(60)),
        format!("%inline r0: ; {} %% s: r59", String::from_iter(doubling)),
        format!("%rule r0(X): X ; {} %% s: r29('a')", String::from_iter(branching)),
    ] {
        let errors = Grammar::parse_within(&text, 20_000).unwrap_err();
        assert_eq!(errors[0].limit, Some(Limit::GrammarSize));
    }
    for deep in ["(".repeat(100_000), format!("'a'{}", "?".repeat(100_000))] {
        let errors = Grammar::parse(&format!("%% s: {deep}")).unwrap_err();
        assert!(errors[0].message.contains("nested more than"));
    }
}

#[test]
fn slips_that_leave_a_valid_grammar_are_warned_of() {
    for (text, place, advice) in [
        ("%% e: 'a' | '-' ( e )", "( e )", "write `'('`"),
        ("%rule f(X): X ; %% s: 'a'", "f", "no rule uses it"),
        ("%type <u8> exrp %% expr: 'a'", "exrp", "has no rules"),
        ("%type <u8> expresion %% expression: 'a'", "expresion", "did you mean `expression`?"),
    ] {
        let grammar = grammar(text);
        let [warning] = grammar.warnings() else { panic!("{text}: {:?}", grammar.warnings()) };
        assert_eq!(&text[warning.span().unwrap().range()], place);
        assert!(format!("{warning:?}").replace("\\'", "'").contains(advice), "{warning:?}");
    }
}
