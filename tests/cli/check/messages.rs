//! The text of each message. `cargo insta review` shows what a change does to them.

use onetree::Code;

use super::{check, codes, paper, report};
use crate::support::Folder;

/// The report, without the lines on which method settled what.
fn text(grammar: &str, flags: &str) -> String {
    let printed = check(grammar, flags).stdout;
    let summary = printed.rfind("g.y: ").unwrap();
    printed[..summary].to_owned() + printed[summary..].lines().next().unwrap()
}

#[test]
fn each_finding() {
    for name in [
        "g8",
        "g8-merge-on-a",
        "g8-merge-on-b",
        "g8-merge-on-one-rule",
        "g2-useless-dprec",
        "sml-case",
        "sml-case-dprec",
        "sml-case-dprec-on-exp",
        "sml-case-shift",
        "dangling-else-dprec",
        "cycle",
    ] {
        insta::assert_snapshot!(name, text(&paper(&format!("{name}.y")), ""));
    }
    insta::assert_snapshot!("yacc-default", text(&paper("sml-case.y"), "--yacc-defaults"));
    let hurried = Folder::new().with("g.y", paper("g8.y")).run("check g.y --work 0").exits(3);
    insta::assert_snapshot!("possible", hurried.stdout.split("g.y: ").next().unwrap());
    insta::assert_snapshot!("expectation", text("%expect 1\n%%\ns: 'x' ;\n", ""));
}

#[test]
fn many_sites_with_one_cause_are_read_once() {
    let operators: Vec<_> = (0..12).map(|number| format!("e \"op{number}\" e")).collect();
    let grammar = format!("%%\ne: 'n'\n | {} ;\n", operators.join("\n | "));
    let brief = check(&grammar, "").exits(1).prints("77 more sites with the same cause");
    assert!(brief.stdout.lines().count() < 50, "{}", brief.stdout);
    assert_eq!(check(&grammar, "--all").stdout.matches("error[unhandled-ambiguity]").count(), 78);
}

#[test]
fn the_cause_with_the_shortest_witness_comes_first() {
    let report =
        report("%% s: 'a' long | 'b' short ; long: long '+' long | 'n' ; short: 'x' | 'x' ;");
    let first = report["findings"][0]["message"].as_str().unwrap();
    assert!(first.contains("`short`"), "{first}");
    assert_eq!([0, 1].map(|index| &report["findings"][index]["group"]), [0, 1]);
}

#[test]
fn optional_space_on_both_sides_is_named_by_its_rule() {
    let grammar = "%% list: item | list item ; item: space 'x' space ; space: %empty | ' ' ;";
    check(grammar, "").exits(1).prints("rule 2, against itself");
}

/// The examples that `explain` prints for a code.
fn examples(code: Code) -> Vec<String> {
    let lesson = Folder::new().run(&format!("explain {}", code.name())).exits(0).stdout;
    let example =
        |rest: &str| rest.split("\n\n").next().unwrap().split_once('\n').unwrap().1.into();
    lesson.split("    /* ").skip(1).map(example).collect()
}

#[test]
fn each_lesson_shows_its_finding_and_then_a_clean_grammar() {
    let list = Folder::new().run("explain").exits(0).stdout;
    for &code in Code::ALL {
        let [faulty, mended] = &examples(code)[..] else { panic!("{code:?} needs two examples") };
        let target = if code.name().ends_with("-in-bison") { "bison" } else { "onetree" };
        let report = |text| check(text, &format!("--format json --target {target}")).json();
        assert!(codes(&report(faulty)).contains(&code.name()), "{faulty}");
        assert_eq!(codes(&report(mended)), [""; 0], "{mended}");
        assert!(list.contains(code.name()));
    }
    Folder::new().run("explain cycles").exits(2).says("a similar value exists: 'cycle'");
}

#[test]
fn completions_name_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Folder::new().run(&format!("completions {shell}")).exits(0).prints("write-baseline");
    }
}
