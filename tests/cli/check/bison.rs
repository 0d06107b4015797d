//! `--target bison`, and the line that points to it.

use serde_json::json;

use super::{check, codes, finding, paper, texts};

const MASKED: &str =
    "%glr-parser %token IF ELSE GO %% s: IF s %dprec 2 | IF s ELSE s %dprec 1 | GO ;";
const RANKED: &str = "%% s: p %dprec 1 | q %dprec 2 ; p: 'v' ; q: 'v' ;";
const HINT: &str = "`--target bison` checks that one";

#[test]
fn a_masked_site_is_an_error_with_an_input_that_stops_bison() {
    assert_eq!(check(MASKED, "--format json").exits(3).json()["target"], "onetree");
    check(MASKED, "").prints("it may stop at a masked site").prints(HINT);
    let report = check(MASKED, "--target bison --format json").exits(1).json();
    let failure = finding(&report, "fails-in-bison");
    assert_eq!((&report["target"], &failure["rules"]), (&json!("bison"), &json!([2, 2])));
    assert_eq!(texts(&failure["witness"]["tokens"]).join(" "), "IF IF GO ELSE IF GO ELSE GO");
}

#[test]
fn without_glr_parser_the_verdict_is_for_the_deterministic_parser() {
    check(RANKED, "").exits(0).prints("it ignores `%dprec` and `%merge`").prints(HINT);
    let report = check(RANKED, "--target bison --format json").exits(1).json();
    assert_eq!(codes(&report), ["unsupported-in-bison"]);
    check(&format!("%glr-parser {RANKED}"), "--target bison").exits(0);
    check(&format!("%nondeterministic-parser {RANKED}"), "--target bison")
        .exits(0)
        .prints("covered");
    check(&format!("%glr-parser %skeleton \"lalr1.cc\" {RANKED}"), "--target bison").exits(1);

    let sums = "%% e: e '+' e { $$ = $1 + $3; } | 'n' ;";
    check(sums, "").exits(1).prints("it does not fork");
    check(sums, "--target bison --conflicts").exits(0).prints("settles the conflicts as yacc does");
    check(&format!("%expect 0 {sums}"), "--target bison").exits(1).prints("unmet-expectation");
    let forking = format!("%glr-parser {sums}");
    check(&forking, "--target bison --yacc-defaults").exits(2).says("which forks");
}

#[test]
fn what_bison_lacks_is_named() {
    for (rules, reason) in [
        ("%% s: p %weight 1 | q ; p: 'v' ; q: 'v' ;", "Bison lacks `%weight`"),
        ("%% s: 'i' s %not-before 'e' | 'i' s 'e' s | 'x' ;", "Bison lacks `%not-before`"),
        ("%start p q %% p: 'v' ; q: 'v' ;", "several start symbols"),
        (
            "%% s: p %merge <longest_first> | q %merge <longest_first> ; p: 'v' ; q: 'v' ;",
            "does not link, since `longest_first`",
        ),
    ] {
        let bare = format!("%glr-parser {rules}");
        check(&bare, "--target bison").exits(1).prints("unsupported-in-bison").prints(reason);
        // Only code in C says that such a grammar is meant for Bison.
        assert!(!check(&bare, "").exits(0).stdout.contains(HINT));
        check(&format!("{bare} %%\n#include <stdio.h>"), "").exits(0).prints(HINT);
    }
    let own = "%glr-parser %{ int longest_last(int, int); %}
        %% s: p %merge <longest_last> | q %merge <longest_last> ; p: 'v' ; q: 'v' ;";
    check(own, "--target bison").exits(0);
}

#[test]
fn a_grammar_with_actions_in_rust_hears_nothing_of_bison() {
    let outcome = check(&RANKED.replace("'v'", "'v' { 1 }"), "").exits(0);
    assert!(!outcome.stdout.contains("Bison"), "{}", outcome.stdout);
}

#[test]
fn each_failure_has_its_reason() {
    for (rules, reason) in [
        ("%% s: e s 'x' | 'y' ; e: %empty ;", "on `'y'`: `s` has hidden left recursion"),
        ("%% e: e '+' e %merge <f> | 'n' ;", "which has only 21 tokens"),
        ("%% s: 'x' %dprec 1 | 'x' YYEOF %dprec 2 ;", "cannot finish on `'x'`"),
        (
            "%nonassoc 'x' %% s: p 'x' | q 'x' | r 'x' | 'v' 'x' | 'v' 'y' ;
             p: 'v' %prec 'x' ; q: 'v' ; r: 'v' ;",
            "reductions that `%nonassoc` forbids",
        ),
    ] {
        let text = format!("%glr-parser {rules}");
        check(&text, "").exits(0);
        check(&text, "--target bison").exits(1).prints("fails-in-bison").prints(reason);
    }
}

#[test]
fn a_stack_that_only_deep_nesting_fills_is_a_warning() {
    let text = MASKED.replace("%dprec 1", "%dprec 1 %merge <nearest>");
    check(&text, "--target bison").exits(0).prints("warning[fails-in-bison]");
}

#[test]
fn precedence_can_take_the_loop_out_of_hidden_left_recursion() {
    let text = "%glr-parser %define lr.default-reduction accepting %precedence LOW %precedence 'y'
        %% s: e s 'x' | 'y' ; e: %empty %prec LOW ;";
    check(text, "--target bison").exits(0);
}

#[test]
fn declarations_that_bison_obeys_pass() {
    let text = paper("g8.y").replace("B c", "B c %merge <pick>");
    check(&text, "--target bison").exits(0).prints("covered");
}
