//! `check` and `parse` with a tree-sitter grammar.

use std::fs;

use onetree::{Checker, Code, Loader, Source};
use serde_json::Value;

use crate::support::{Folder, repository};

fn toy(name: &str) -> String {
    fs::read_to_string(repository("grammars/tree-sitter").join(name)).unwrap()
}

fn folder() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("src")).unwrap();
    folder.with("src/grammar.json", toy("src/grammar.json")).with("grammar.js", toy("grammar.js"))
}

const CHECK: &str = "check . --work 2000000";

fn picks(report: &Value) -> impl Iterator<Item = &Value> {
    report["causes"].as_array().unwrap().iter().filter(|it| it["code"] == "unhandled-ambiguity")
}

#[test]
fn each_witness_raises_an_alarm_of_its_cause() {
    let folder = folder();
    let report = folder.run(&format!("{CHECK} --format json")).exits(1).json();
    assert_eq!(picks(&report).count(), 2);
    for cause in picks(&report) {
        let witness =
            &report["findings"][cause["findings"][0].as_u64().unwrap() as usize]["witness"];
        let parsed = folder
            .pipe(witness["text"].as_str().unwrap(), "parse . - --format json")
            .exits(1)
            .json();
        assert!(cause["alarm_kinds"].as_array().unwrap().contains(&parsed["alarms"][0]["kind"]));
        assert_eq!(parsed["alarms"][0]["trees"], witness["trees"]);
        assert_eq!(cause["file"], "grammar.js");
    }
}

#[test]
fn else_goes_to_the_nearest_if_by_an_edit_of_the_script() {
    let language = Loader::new().read(folder().path("")).unwrap();
    let report = Checker::new().work(2_000_000).check(&language).unwrap();
    let cause = report.causes().iter().find(|it| it.message().contains("if_statement")).unwrap();
    assert!(
        cause.fixes()[0]
            .apply(cause.source().text())
            .contains("if_statement: $ => prec.right(seq(")
    );
    let witness = report.findings()[cause.findings()[0]].witness().unwrap();
    assert_eq!(report.text_of(witness).unwrap(), "if (a) if (b) c; else d;");
}

#[test]
fn a_text_in_memory_has_its_spans_in_the_json() {
    let text = toy("src/grammar.json");
    let language = Loader::new().load(Source::new("untitled", &*text)).unwrap();
    let report = Checker::new().work(2_000_000).check(&language).unwrap();
    let mut picks = report.causes().iter().filter(|it| it.code() == Code::UnhandledAmbiguity);
    assert!(picks.any(|cause| &text[cause.spans().next().unwrap()] == "\"if_statement\""));
}

#[test]
fn a_baseline_accepts_todays_picks_and_no_others() {
    let folder = folder();
    folder.run(&format!("{CHECK} --write-baseline known.json")).exits(0);
    folder
        .run(&format!("{CHECK} --baseline known.json"))
        .exits(0)
        .prints("accepted by the baseline");
    let renamed = toy("src/grammar.json").replace("if_statement", "branch");
    let outcome =
        folder.with("src/grammar.json", renamed).run(&format!("{CHECK} --baseline known.json"));
    let outcome = outcome.exits(1).prints("where `branch` ends").prints("stale in the baseline");
    assert_eq!(outcome.stdout.matches("error[").count(), 1);
}

#[test]
fn sarif_and_html_point_into_the_script() {
    let sarif = folder().run(&format!("{CHECK} --format sarif")).exits(1).json();
    let result = &sarif["runs"][0]["results"][0];
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "grammar.js");
    assert_eq!(result["fixes"][0]["artifactChanges"][0]["artifactLocation"]["uri"], "grammar.js");
    assert!(result["message"]["text"].as_str().unwrap().contains("Tree 2: `("));
    let page = folder().run(&format!("{CHECK} --format html")).exits(1);
    page.prints("<h2>grammar.js</h2>").prints("<svg").prints("not covered: external scanners");
}

#[test]
fn a_refused_conflict_fails_check_and_tables() {
    let mut grammar: Value = serde_json::from_str(&toy("src/grammar.json")).unwrap();
    grammar["conflicts"].as_array_mut().unwrap().remove(1);
    let folder = folder().with("src/grammar.json", grammar.to_string());
    folder
        .run(CHECK)
        .exits(1)
        .prints("error[undeclared-conflict]")
        .prints("`[$._expression, $.type]`");
    folder.run("tables . --summary").exits(1).says("refuses the conflict at `'(' name • ')'`");
}

#[test]
fn a_script_alone_is_not_run() {
    let folder = Folder::new().with("grammar.js", toy("grammar.js"));
    for command in ["check .", "check grammar.js", "parse . grammar.js"] {
        folder.run(command).exits(2).says("tree-sitter generate");
    }
    folder
        .with("grammar.json", "{\n  \"rules\": [,]\n}")
        .run("check .")
        .exits(2)
        .says("grammar.json:2:13");
}

#[test]
fn what_is_only_for_yacc_is_refused() {
    let folder = folder();
    for command in [
        "fix .",
        "fix src/grammar.json --write",
        "generate .",
        "check . --conflicts",
        "check . --target bison",
        "parse . - --tokens",
    ] {
        folder.run(command).exits(2).says("tree-sitter grammar");
    }
    folder.run("check . --write-baseline src/grammar.json").exits(2);
    assert_eq!(
        fs::read_to_string(folder.path("src/grammar.json")).unwrap(),
        toy("src/grammar.json")
    );
}

#[test]
fn parse_runs_over_files_and_tests() {
    let folder = folder()
        .with("a", "-a;\r\n")
        .with("b", "a b")
        .with("t.txt", "===\nOne\n===\na;\n---\n===\nTwo\n===\n(a) - b;\n---\n");
    folder
        .run("parse . a")
        .exits(0)
        .prints("(program [0, 0] - [1, 0]\n  (negation [0, 0] - [0, 2]\n");
    folder
        .run("parse . a b")
        .exits(1)
        .says("unexpected `b`")
        .says("1 with one tree, 1 with a syntax error");
    folder.run("parse . --corpus t.txt").exits(1).says("t.txt:9:1").says("1 with an alarm");
    folder.run("parse . --corpus t.txt --on-ambiguity warn").exits(0);
    folder.run("parse . a --max-work 1").exits(3).says("--max-work");
}

#[test]
fn a_text_that_needs_the_scanner_is_undecided() {
    let symbol = r#"{"type": "SYMBOL", "name": "heredoc"}"#;
    let grammar = format!(r#"{{"rules": {{"s": {symbol}}}, "externals": [{symbol}]}}"#);
    let outcome = Folder::new().with("grammar.json", grammar).pipe("<<A", "parse . -");
    outcome.exits(3).says("external scanner").says("expected heredoc");
}
