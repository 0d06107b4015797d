//! `onetree parse`.

use std::fs;

use serde_json::json;

use crate::support::Folder;

const SUM: &str = "%token NUM\n%%\nsum: sum '+' sum\n   | NUM ;\n";
const NUMBERS: &str = "%%\n[0-9]+ \"NUM\"\n[ \\n]+ ;\n";

fn sums() -> Folder {
    Folder::new().with("g.y", SUM).with("g.l", NUMBERS)
}

#[test]
fn one_tree_is_printed_with_its_rules_and_text() {
    assert_eq!(
        sums().pipe("1 + 23", "parse g.y -").exits(0).stdout,
        "sum (rule 1)\n  sum (rule 2)\n    NUM `1`\n  '+'\n  sum (rule 2)\n    NUM `23`\n"
    );
    assert_eq!(
        sums().pipe("1 + 23", "parse g.y - --format json").exits(0).json(),
        json!({"schema": 1, "accepted": true, "trees": "1", "right_parse": [2, 2, 1],
               "alarms": [], "alarms_total": 0, "errors": []})
    );
    assert_eq!(sums().pipe("1 + 23", "parse g.y - --format none").exits(0).stdout, "");
}

#[test]
fn an_alarm_shows_the_place_the_rules_and_both_readings() {
    let folder = Folder::new().with("g.y", "%%\ns: 'x' t ;\nt: a\n | b ;\na: 'y' ; b: 'y' ;");
    for format in ["tree", "none"] {
        let outcome = folder.pipe("x\n  y", &format!("parse g.y - --format {format}")).exits(1);
        assert_eq!(outcome.stdout, "");
        let outcome =
            outcome.says("this `t` has more than one reading").says("<stdin>:2:3").says("g.y:3:4");
        outcome
            .says("reading 1: rule 2, line 3")
            .says("reading 2: rule 3, line 4")
            .says("* └─ a")
            .says("* └─ b");
    }
}

#[test]
fn the_policy_decides_the_status_and_the_tree() {
    let run = |flags: &str| sums().pipe("1+2+3", &format!("parse g.y - {flags}"));
    let warned = run("--on-ambiguity warn").exits(0).says("warning: ambiguous input");
    assert_eq!(warned.stdout.lines().count(), 10);
    let kept =
        run("--on-ambiguity keep").exits(0).prints("sum 0..5 (ambiguous)\n  reading 1 (rule 1)\n");
    assert_eq!(kept.prints("sum 0..1 (as above)").stderr, "");
    for (policy, status) in [("error", 1), ("warn", 0), ("keep", 0)] {
        let result = run(&format!("--format json --on-ambiguity {policy}")).exits(status).json();
        assert_eq!((&result["trees"], &result["right_parse"]), (&json!("2"), &json!(null)));
        let mut alarm = result["alarms"][0].clone();
        assert_eq!(alarm["site"].take().as_str().unwrap().len(), 16);
        assert_eq!(
            alarm,
            json!({"site": null, "nonterminal": "sum", "rules": [1, 1], "tokens": [0, 5], "line": 1, "column": 1})
        );
    }
}

#[test]
fn counts_are_exact_and_a_capped_list_has_its_total() {
    let input = ["1"; 41].join("+");
    let result = sums().pipe(&input, "parse g.y - --format json --max-alarms 3").exits(1).json();
    // The fortieth Catalan number, and an alarm for each run of three or more operands.
    assert_eq!(result["trees"], "2622127042276492108820");
    assert_eq!(
        (result["alarms"].as_array().unwrap().len(), &result["alarms_total"]),
        (3, &json!(780))
    );
    assert_eq!(result["alarms"][0]["tokens"], json!([0, 81]));
    sums().pipe(&input, "parse g.y -").exits(1).says("5 of 780 alarms shown");
}

#[test]
fn the_splits_of_a_long_rule_are_counted() {
    let folder = Folder::new().with("g.y", format!("%% s:{} ; t: %empty | 'a'", " t".repeat(31)));
    let result = folder.pipe("aaaaaaa", "parse g.y - --format json").exits(1).json();
    // The ways to choose 7 of 31.
    assert_eq!((&result["trees"], &result["alarms_total"]), (&json!("2629575"), &json!(1)));
}

#[test]
fn a_cycle_has_endless_trees_and_a_finite_outline() {
    let folder = Folder::new().with("g.y", "%% a: a | 'x'");
    assert_eq!(folder.pipe("x", "parse g.y - --format json").exits(1).json()["trees"], "infinite");
    folder.pipe("x", "parse g.y - --on-ambiguity keep").exits(0).prints("a 0..1 (as above)");
    folder.pipe("x", "parse g.y - --on-ambiguity warn").exits(0).prints("a (rule 2)\n  'x'\n");
}

#[test]
fn declared_merges_raise_no_alarm() {
    let run = |declaration: &str, format: &str| {
        let folder = Folder::new().with("g.y", format!("%% e: e '+' e {declaration} | 'n'"));
        folder.pipe("n+n+n", &format!("parse g.y - --format {format}")).exits(0)
    };
    assert_eq!(run("%merge <longest_first>", "json").json()["right_parse"], json!([2, 2, 1, 2, 1]));
    assert_eq!(run("%merge <mine>", "json").json()["trees"], "2");
    run("%merge <mine>", "tree").prints("e 0..5 (merged)").prints("reading 2");
}

#[test]
fn a_syntax_error_gives_the_place_and_the_expected_tokens() {
    sums()
        .pipe("1 +\n + 2", "parse g.y -")
        .exits(1)
        .says("<stdin>:2:2")
        .says("unexpected '+'")
        .says("expected NUM");
    sums()
        .pipe("1 ?", "parse g.y -")
        .exits(1)
        .says("`?` is no token")
        .says("expected '+' or the end of the input");
    sums().pipe("", "parse g.y - --format none").exits(1).says("<stdin>:1:1").says("end of input");
    assert_eq!(
        sums().pipe("1 22", "parse g.y - --format json").exits(1).json(),
        json!({"schema": 1, "accepted": false, "trees": "0", "right_parse": null, "alarms": [], "alarms_total": 0,
               "errors": [{"message": "syntax error: unexpected NUM `22`", "line": 1, "column": 3,
                           "token": 1, "found": "NUM", "expected": ["'+'", "$end"],
                           "repair": null}]})
    );
}

#[test]
fn recovery_reports_every_error() {
    let folder = Folder::new().with("g.y", "%% s: | s 'a' 'b' ';' | s error ';'");
    let result = folder.pipe("a;\nab;ab;\nb;", "parse g.y - --format json").exits(1).json();
    let lines: Vec<_> =
        result["errors"].as_array().unwrap().iter().map(|error| &error["line"]).collect();
    assert_eq!((json!(lines), &result["accepted"]), (json!([1, 3]), &json!(false)));
}

#[test]
fn tokens_come_from_spellings_a_named_lexer_or_their_own_names() {
    let folder = sums().with("other.l", "%%\nx \"NUM\"\n").with("alone.y", SUM);
    folder.pipe("NUM '+' NUM", "parse g.y - --tokens").exits(0);
    folder
        .pipe("NUM '+' NUN", "parse g.y - --tokens")
        .exits(1)
        .says("<stdin>:1:9")
        .says("did you mean `NUM`?");
    folder.pipe("x+x", "parse g.y - --lexer other.l").exits(0);
    folder.pipe("NUM+ NUM\n", "parse alone.y -").exits(0);
    folder.pipe("x", "parse g.y - --lexer missing.l").exits(2).says("cannot read `missing.l`");
    folder.pipe("x", "parse g.y - --lexer other.l --tokens").exits(2);
    folder.pipe("x", "parse - -").exits(2).says("only one file");
}

#[test]
fn a_lexers_faults_are_shown_in_their_files() {
    sums().with("g.l", "%%\n[0-9 \"NUM\"\n").pipe("1", "parse g.y -").exits(2).says("g.l:2:");
    sums()
        .with("g.l", "%%\n[0-9]+ \"NUM\"\n1 ;\n")
        .pipe("1", "parse g.y -")
        .exits(0)
        .says("g.l:3:1");
    sums().with("g.l", "%%\nx ;\n").pipe("x", "parse g.y -").exits(1).says("g.y:1:8");
}

#[test]
fn a_start_symbol_can_be_chosen() {
    let folder = Folder::new().with("g.y", "%start a b %% a: 'a' b; b: 'b'");
    let right_parse =
        |input, flags| folder.pipe(input, flags).exits(0).json()["right_parse"].take();
    assert_eq!(right_parse("ab", "parse g.y - --format json"), json!([2, 1]));
    assert_eq!(right_parse("b", "parse g.y - --format json --start b"), json!([2]));
    folder.pipe("b", "parse g.y - --start c").exits(2).says("`%start a b`");
}

#[test]
fn yacc_defaults_shift() {
    let result = sums().pipe("1+2+3", "parse g.y - --yacc-defaults --format json").exits(0).json();
    assert_eq!(result["right_parse"], json!([2, 2, 2, 1, 1]));
}

#[test]
fn the_alarm_log_grows_and_holds_none_of_the_text() {
    let folder = sums();
    folder.pipe("1+2+9876543", "parse g.y - --alarm-log log").exits(1);
    folder.pipe("1+2+9876543", "parse g.y - --alarm-log log --on-ambiguity keep").exits(0);
    let log = fs::read_to_string(folder.path("log")).unwrap();
    assert!(log.lines().count() == 2 && log.contains("NUM") && !log.contains("9876543"), "{log}");
}

#[test]
fn a_deep_tree_prints_in_linear_space() {
    let depth = 200_000;
    let input = "(".repeat(depth) + &")".repeat(depth);
    let folder = Folder::new().with("g.y", "%% s: | '(' s ')'").with("in", input);
    let printed = folder.run("parse g.y in").exits(0).prints("\n[200000] s (rule 1)\n").stdout;
    assert_eq!(printed.lines().count(), 3 * depth + 1);
    assert!(printed.lines().all(|line| line.len() < 100));
}

#[test]
fn huge_readings_give_a_short_alarm() {
    let nested = "(".repeat(100_000) + "x" + &")".repeat(100_000);
    let folder = Folder::new()
        .with("g.y", "%% e: e '+' e | t ; t: '(' t ')' | 'x'")
        .with("in", format!("x + {nested} + x"));
    let outcome = folder.run("parse g.y in").exits(1).says("├─ e: x").says("─ e: ( ( ( (");
    assert!(outcome.stderr.lines().count() < 40, "{}", outcome.stderr);
}

#[test]
fn alarms_are_counted_past_those_that_a_phrase_lists() {
    let total = |declaration: fn(usize) -> &'static str| {
        let choices: Vec<_> = (0..180).map(|n| format!("a{n} {}", declaration(n))).collect();
        let rules: String = (0..180).map(|n| format!("a{n}: 'x';")).collect();
        let folder = Folder::new().with("g.y", format!("%% s: {}; {rules}", choices.join("|")));
        folder.pipe("x", "parse g.y - --format json --max-alarms 1").json()["alarms_total"].take()
    };
    assert_eq!(total(|_| ""), 180 * 179 / 2);
    assert_eq!(total(|n| if n < 170 { "%merge <f>" } else { "" }), 170 * 10 + 10 * 9 / 2);
}
