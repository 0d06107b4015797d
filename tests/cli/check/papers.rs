//! The grammars whose sites and findings are known.

use std::collections::BTreeSet;
use std::fs;

use onetree_testkit::Sample;
use serde_json::{Value, json};

use super::{check, codes, finding, items, paper, report, texts};
use crate::support::Folder;

#[test]
fn every_grammar_gives_its_verdict_its_sites_and_its_findings() {
    let expected: Value = serde_json::from_str(&paper("expected.json")).unwrap();
    for (name, expected) in expected.as_object().unwrap() {
        let outcome = check(&paper(name), "--format json");
        let report = outcome.json();
        assert_eq!(report["verdict"], expected["verdict"], "{name}");
        assert_eq!(sites(&report), sites(expected), "{name}");

        let mut wanted = BTreeSet::from_iter(texts(&expected["findings"]));
        let unhandled = items(&expected["sites"]).iter().filter(|it| it["handled_by"].is_null());
        wanted.extend(unhandled.map(|site| match site["status"] == "proven" {
            true => "unhandled-ambiguity",
            false => "possible-ambiguity",
        }));
        if name == "sml-case-dprec-on-exp.y" {
            // Its other `%dprec` is on `match` itself.
            wanted.insert("insufficient-declaration");
        }
        assert_eq!(BTreeSet::from_iter(codes(&report)), wanted, "{name}");
        if let Some(home) = expected.get("belongs_at") {
            assert_eq!(finding(&report, "misplaced-declaration")["belongs_at"], json!([home]));
        }
        let status = match expected["verdict"].as_str() {
            Some("unhandled") => 1,
            Some("undecided") => 3,
            _ => 0,
        };
        assert_eq!(outcome.status, status, "{name}");
    }
}

fn sites(report: &Value) -> BTreeSet<String> {
    let fields = ["nonterminal", "rules", "status", "handled_by"];
    let summary = |site: &Value| json!(fields.map(|field| &site[field])).to_string();
    items(&report["sites"]).iter().map(summary).collect()
}

#[test]
fn a_misplaced_merge_has_its_rules_and_its_place() {
    let report = report(&paper("g8-merge-on-b.y"));
    let misplaced = finding(&report, "misplaced-declaration");
    let fields = ["severity", "rules", "line", "column"].map(|field| &misplaced[field]);
    assert_eq!(json!(fields), json!(["error", [3, 4], 6, 8]));
    let lines = ["A: a B c %merge <pick>", "A: a a B c %merge <pick>"];
    assert_eq!(texts(&misplaced["fixes"][0]["lines"]), lines);
}

#[test]
fn the_short_form_folds_what_both_readings_share() {
    let report = report("%% s: '(' e ')' ; e: e '+' e | t ; t: 'n' 'n' ;");
    let witness = &report["sites"][0]["witness"];
    assert_eq!(texts(&witness["short_form"]), ["e", "'+'", "e", "'+'", "e"]);
    assert_eq!((items(&witness["tokens"]).len(), &witness["stretch"]), (10, &json!([1, 9])));
}

#[test]
#[ignore = "needs the examples of Debian's bison package"]
fn bisons_own_glr_example_is_covered_by_its_merges() {
    let text = fs::read_to_string("/usr/share/doc/bison/examples/c/glr/c++-types.y").unwrap();
    let covered = check(&text, "--format json").exits(0).json();
    assert_eq!((&covered["verdict"], codes(&covered)), (&json!("covered"), vec![]));

    let bare = text.replace("%merge <stmt_merge>", "");
    let report = check(&bare, "--format json").exits(1).json();
    let words = texts(&report["sites"][0]["witness"]["tokens"]);
    let sample = Sample::read(&bare).unwrap();
    let tokens: Vec<_> = words.iter().map(|it| sample.grammar.token_named(it).unwrap()).collect();
    assert_eq!(sample.chart(&tokens).resolve().alarms().len(), 1);
}

#[test]
#[ignore = "needs the corpus"]
fn the_ambiguity_that_nebulas_users_met_is_found_unaided() {
    let corpus = std::env::var("ONETREE_CORPUS").expect("ONETREE_CORPUS is set");
    let text = fs::read_to_string(format!("{corpus}/real/nebula-2023-glr.y")).unwrap();
    let query = "KW_RETURN L_PAREN LABEL R_PAREN MINUS L_BRACKET LABEL R_BRACKET MINUS L_PAREN LABEL R_PAREN";
    let folder = Folder::new().with("g.y", &text);
    let parsed = folder.pipe(query, "parse g.y - --tokens --format json").exits(1).json();
    let report = report(&text);
    let site = items(&report["sites"]).iter().find(|it| it["id"] == parsed["alarms"][0]["site"]);
    let site = site.expect("the site is listed");
    assert_eq!((&site["status"], &site["handled_by"]), (&json!("proven"), &json!(null)));
}
