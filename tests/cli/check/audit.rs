//! Findings and fixes against a brute-force parser, on random grammars.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use onetree::{Checker, Loader, Source};
use onetree_testkit::{Sample, Style, samples};
use serde_json::{Value, json};

use super::{codes, finding, items, paper, report};
use crate::support::Folder;

const LENGTH: usize = 5;

fn quick(text: &str) -> Value {
    let language = Loader::new().load(Source::new("g.y", text)).unwrap_or_else(|it| panic!("{it}"));
    serde_json::from_str(&Checker::new().work(100_000).check(&language).unwrap().to_json()).unwrap()
}

fn declaring(count: usize) -> impl Iterator<Item = Sample> {
    [Style::DECLARATIONS, Style::BOTH].into_iter().flat_map(move |style| samples(style).take(count))
}

/// The bytes of an ASCII text that an edit or a declaration covers.
fn range(text: &str, place: &Value) -> Range<usize> {
    let number = |field: &str| place[field].as_u64().unwrap() as usize - 1;
    let line_start = |line| text.split_inclusive('\n').take(line).map(str::len).sum::<usize>();
    line_start(number("line")) + number("column")
        ..line_start(number("end_line")) + number("end_column")
}

fn mended(text: &str, fix: &Value) -> String {
    items(&fix["edits"]).iter().rev().fold(text.to_owned(), |mut mended, edit| {
        mended.replace_range(range(text, edit), edit["text"].as_str().unwrap());
        mended
    })
}

/// What handles each site, by its id.
fn handlers(report: &Value) -> BTreeMap<&str, &Value> {
    let sites = items(&report["sites"]).iter();
    sites.map(|site| (site["id"].as_str().unwrap(), &site["handled_by"])).collect()
}

#[test]
fn every_fix_settles_its_witness_and_leaves_the_handled_ones_handled() {
    let mut tried = 0;
    for sample in declaring(60) {
        let text = sample.grammar.source();
        let report = quick(text);
        let is_cyclic = codes(&report).contains(&"cycle");
        let findings = items(&report["findings"]).iter();
        for finding in findings.filter(|it| it["code"] == "unhandled-ambiguity") {
            assert!(is_cyclic || !items(&finding["fixes"]).is_empty(), "no fix in\n{text}");
            for fix in items(&finding["fixes"]) {
                let fixed = mended(text, fix);
                let (before, after) = (handlers(&report), quick(&fixed));
                for (id, handler) in handlers(&after) {
                    let was = before.get(id).filter(|was| !was.is_null());
                    assert!(was.is_none_or(|was| *was == handler), "{text}\nto\n{fixed}");
                }
                let site = items(&after["sites"]).iter().find(|it| it["id"] == finding["sites"][0]);
                let alarms = |it: &Value| it["handled_by"].is_null() && it["status"] == "proven";
                let is_same = |it: &Value| it["witness"]["tokens"] == finding["witness"]["tokens"];
                assert!(!site.is_some_and(|it| alarms(it) && is_same(it)), "{text}\nto\n{fixed}");
                tried += 1;
            }
        }
    }
    assert!(tried > 50, "only {tried} fixes were tried");
}

#[test]
fn the_first_fix_mends_each_misplaced_declaration_of_the_papers() {
    for name in ["g8-merge-on-b.y", "sml-case-dprec-on-exp.y"] {
        let mut text = paper(name);
        for _ in 0..2 {
            if let Some(first) = items(&report(&text)["findings"]).first() {
                text = mended(&text, &first["fixes"][0]);
            }
        }
        let after = report(&text);
        assert_eq!((&after["verdict"], codes(&after)), (&json!("covered"), vec![]), "{text}");
    }
}

#[test]
fn a_function_is_moved_only_where_its_type_allows() {
    let g8 = paper("g8-merge-on-b.y") + "S: A | c C ; C: a %merge <pick> | a %merge <pick> ;";
    for (types, expected) in [("%type <X> A B C", "%merge <pick>"), ("%type <Y> B C", "%dprec 2")] {
        let report = report(&format!("%start S {types}\n{g8}"));
        let fix = &finding(&report, "misplaced-declaration")["fixes"][0];
        assert_eq!(fix["lines"][0], format!("A: a B c {expected}"));
    }
}

#[test]
fn removing_what_never_applies_changes_no_parse() {
    let mut tried = 0;
    for sample in declaring(150) {
        let text = sample.grammar.source();
        let report = quick(text);
        let mut bare = text.to_owned();
        let never_applies = |it: &&Value| it["message"].as_str().unwrap().contains("never applies");
        for finding in items(&report["findings"]).iter().filter(never_applies) {
            for place in items(&finding["declarations"]).iter().map(|it| range(text, it)) {
                bare.replace_range(place.clone(), &" ".repeat(place.len()));
            }
        }
        if bare == text || codes(&report).contains(&"cycle") {
            continue;
        }
        let without = Sample::read(&bare).unwrap();
        for tokens in sample.sentences(LENGTH) {
            let charts = [sample.chart(&tokens), without.chart(&tokens)];
            let [before, after] = charts.each_ref().map(|chart| chart.resolve());
            assert_eq!(before.alarms(), after.alarms(), "{text}\nto\n{bare}");
            assert_eq!(before.trees(50), after.trees(50), "{text}\nto\n{bare}");
        }
        tried += 1;
    }
    assert!(tried > 50, "only {tried} grammars had such declarations");
}

#[test]
fn each_flaw_of_a_declaration_is_named() {
    for (one, other, cause) in [
        ("%dprec 1", "%dprec 1", "ranks are equal"),
        ("%dprec 1", "", "only one has a `%dprec`"),
        ("%merge <f>", "%merge <f> %dprec 1", "only one has a `%dprec`"),
        ("", "%merge <f>", "only one has a `%merge`"),
        ("%merge <f>", "%merge <g>", "different merge functions"),
    ] {
        let report = report(&format!("%% s: a {one} | b {other} ; a: 'x' ; b: 'x' ;"));
        assert_eq!(codes(&report), ["unhandled-ambiguity", "insufficient-declaration"]);
        let message = finding(&report, "insufficient-declaration")["message"].as_str().unwrap();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_declaration_that_another_overrules_is_useless() {
    let pair = |one, other| report(&format!("%% s: a {one} | b {other} ; a: 'x' ; b: 'x' ;"));
    let ranked = pair("%dprec 1 %merge <f>", "%dprec 2 %merge <f>");
    assert_eq!(ranked["findings"][0]["message"], "`%merge <f>` on `s` never applies");
    let tied = pair("%dprec 1 %merge <f>", "%dprec 1 %merge <f>");
    assert_eq!(tied["findings"][0]["message"], "`%dprec 1` on `s` never applies");
}

#[test]
fn a_rank_that_keeps_a_merge_possible_is_not_useless() {
    let tied = "'x' %dprec 1 %merge <f> | b %dprec 1 %merge <f>";
    let ranked = report(&format!("%% s: {tied} | 'y' %dprec 2 ; b: 'x' | 'y' ;"));
    assert_eq!(codes(&ranked), [""; 0]);
    let open = report(&format!("%% s: {tied} | 'y' ; b: 'x' | 'y' ;"));
    assert_eq!(codes(&open), ["unhandled-ambiguity", "insufficient-declaration"]);
}

#[test]
fn the_reading_that_a_fix_promises_is_the_one_that_the_parser_keeps() {
    let grammar = "%% e: e '-' e | 'n' ;";
    let report = report(grammar);
    let fixes = items(&report["findings"][0]["fixes"]);
    // A site's first reading has the earlier split.
    let promises = [("reading 2", json!([2, 2, 1, 2, 1])), ("reading 1", json!([2, 2, 2, 1, 1]))];
    assert_eq!(fixes.len(), promises.len());
    for (fix, (reading, right_parse)) in fixes.iter().zip(promises) {
        assert!(fix["purpose"].as_str().unwrap().contains(reading), "{fix}");
        let folder = Folder::new().with("g.y", mended(grammar, fix));
        assert_eq!(
            folder.pipe("n-n-n", "parse g.y - --format json").json()["right_parse"],
            right_parse
        );
    }
}

#[test]
fn a_declaration_inside_what_both_readings_share_is_not_misplaced() {
    let report = report("%% e: e '+' e | t ; t: 'n' %dprec 1 ; unused: 'u' %dprec 1 ;");
    assert_eq!(
        codes(&report),
        ["unhandled-ambiguity", "useless-declaration", "useless-declaration"]
    );
}

#[test]
fn a_cycle_may_pass_through_empty_phrases_and_other_nonterminals() {
    let cycles = |text| {
        let report = quick(text);
        let cycles = items(&report["findings"]).iter().filter(|it| it["code"] == "cycle");
        cycles.map(|finding| finding["rules"].to_string()).collect::<BTreeSet<_>>()
    };
    assert_eq!(Vec::from_iter(cycles("%% a: o b o | 'x' ; b: a ; o: %empty | 'o' ;")), ["[1,3]"]);
    assert_eq!(Vec::from_iter(cycles("%% a: a a | b | %empty ; b: b | 'x' ;")), ["[1]", "[4]"]);
    assert!(cycles("%% a: o a 'x' | a a | 'x' ; o: %empty ;").is_empty());
}

#[test]
fn a_lost_sentence_is_blamed_only_on_a_move_that_it_needs() {
    let grammar = "%%\nitem: 'v' | item tail ;\ntail: %empty | tail item ;\n";
    let printed = super::check(grammar, "--yacc-defaults").exits(1).stdout;
    assert_eq!(printed.matches("this input needs").count(), 1, "{printed}");
    assert!(printed.contains("on $end") && !printed.contains("more sentence"), "{printed}");
    assert!(!printed.contains("infinitely") && printed.contains("but the rules have a cycle"));
}
