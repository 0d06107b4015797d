//! Choosing methods, and bounding a run.

use serde_json::{Value, json};

use super::{check, codes, items, paper, report};
use crate::support::Folder;

fn nu(name: &str) -> Value {
    check(&paper(name), "--method nu --format json").json()
}

#[test]
fn the_nu_test_gives_the_papers_results() {
    for name in ["g2.y", "g3-5.y", "g5.y", "g7.y"] {
        let report = nu(name);
        assert_eq!(
            (&report["test"]["passed"], &report["verdict"]),
            (&json!(true), &json!("unambiguous"))
        );
    }
    let palindromes = nu("g6-palindromes.y");
    assert_eq!(
        (&palindromes["test"]["passed"], &palindromes["verdict"]),
        (&json!(false), &json!("undecided"))
    );
    assert_eq!(items(&nu("sml-case.y")["pairs"]).len(), 2);
    check(&paper("sml-case.y"), "--method NU --precision LR(0)").prints("[match: mrule •]");
}

#[test]
fn the_comparison_has_every_test_at_every_precision() {
    let report = check(&paper("g6-palindromes.y"), "--compare --format json").exits(0).json();
    let runs = items(&report["comparison"]);
    let passed: Vec<_> = runs.iter().filter(|run| run["passed"] == true).collect();
    assert_eq!((runs.len(), passed.len(), &passed[0]["method"]), (20, 1, &json!("hv")));
    insta::assert_snapshot!(
        check(&paper("g7.y"), "--compare").stdout.split("\n\n").next().unwrap()
    );
}

#[test]
fn the_nu_test_takes_finer_precisions() {
    let grammar = "%token a b %% S: a T b ; T: b | %empty ;";
    let report = |precision| {
        check(grammar, &format!("--method nu --precision {precision} --format json")).json()
    };
    assert_eq!(report("item:1")["test"]["passed"], false);
    let passed = report("item:2");
    assert_eq!(
        json!([passed["test"]["passed"], passed["test"]["precision"], passed["verdict"]]),
        json!([true, "item:2", "unambiguous"])
    );
    check(&paper("sml-case.y"), "--method nu --precision prefix:2").prints("is left recursive");
    check(&paper("sml-case.y"), "--method nu --precision item:200").prints("ran out of budget");
    check(grammar, "--method lr --precision item:2").exits(2).says("only `--method nu`");
    for precision in ["item", "item:", "item:-1", "prefix:256"] {
        check(grammar, &format!("--precision {precision}")).exits(2).says("from 0 to 255");
    }
}

#[test]
fn a_conflict_leads_to_sites_or_is_harmless() {
    let grammar = "%% s: e | a 'x' 'y' | b 'x' 'z' ; a: 'k' ; b: 'k' ; e: e '+' e | 'n' ;";
    let report = check(grammar, "--conflicts --format json").exits(1).json();
    let [harmless, ambiguous] = items(&report["conflicts"]) else { panic!("{report}") };
    assert_eq!([&harmless["outcome"], &ambiguous["outcome"]], ["harmless", "sites"]);
    assert_eq!(ambiguous["sites"], json!([report["sites"][0]["id"]]));
    let futures: Vec<_> = items(&harmless["examples"]).iter().map(|it| &it["after"]).collect();
    assert_eq!(json!(futures), json!([["'x'", "'y'"], ["'x'", "'z'"]]));
    insta::assert_snapshot!(check(grammar, "--conflicts").stdout.split("error[").next().unwrap());
}

#[test]
fn running_out_leaves_sites_possible_and_says_so() {
    let grammar = paper("pldi-figure1.y");
    let folder = Folder::new().with("g.y", &grammar);
    let hurried = folder.run("check g.y --budget 0 --format json").exits(3).json();
    assert!(!hurried["cut_short"].is_null());
    for site in items(&report(&grammar)["sites"]) {
        let kept = items(&hurried["sites"]).iter().find(|other| other["id"] == site["id"]).unwrap();
        assert_eq!((&kept["status"], &kept["witness"]), (&json!("possible"), &Value::Null));
    }
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    for format in ["human", "json", "html"] {
        let run = |threads| {
            check(&paper("pldi-figure1.y"), &format!("--format {format} --threads {threads}"))
        };
        assert_eq!(run(1).stdout, run(5).stdout);
    }
}

#[test]
fn yacc_defaults_show_what_an_expect_hides() {
    let grammar = format!("%expect 1\n{}", paper("sml-case.y"));
    let report = check(&grammar, "--yacc-defaults --format json").exits(0).json();
    assert_eq!(
        (&report["verdict"], codes(&report)),
        (&json!("unambiguous"), vec!["lost-sentence"])
    );
}

#[test]
fn bad_flags_are_refused() {
    let folder = Folder::new().with("g.y", paper("g2.y"));
    for flags in ["--budget -1", "--budget NaN", "--budget soon", "--threads 0", "--method none"] {
        folder.run(&format!("check g.y {flags}")).exits(2).says("invalid value");
    }
    folder.run("check --write-baseline g.y other.y").exits(2).says("a file of its own");
    folder.run("check - --alarms -").exits(2).says("only one file can be `-`");
    folder.run("check g.y --conflicts --format html").exits(2).says("need the format");
    folder.run("check g.y --budget 1e99").exits(0);
    folder.pipe(&paper("g8.y"), "check -").exits(1).prints("<stdin>:5:4");
}
