//! The trees that a fix must keep, and the words in which it says so.

use std::fs;

use super::{WORK, case, fix, phrases, tree};
use crate::support::{Folder, repository};

#[test]
fn every_expected_phrase_is_in_the_tree_after_one_run() {
    let table = case("expected.tsv");
    for row in table.lines().skip(1) {
        let [file, tokens, name, from, to] = Vec::from_iter(row.split('\t'))[..] else { panic!() };
        let (fixed, outcome) = fix(&case(file), "");
        outcome.exits(0);
        let expected = (name.to_owned(), from.parse().unwrap(), to.parse().unwrap());
        assert!(phrases(&fixed, tokens).contains(&expected), "{row}\n{fixed}");
        assert_eq!(fix(&fixed, "").0, fixed);
    }
}

#[test]
fn each_case_has_one_cause_and_says_its_ground() {
    for (file, ground) in [
        ("arithmetic.y", "conventional"),
        ("dangling-else.y", "conventional"),
        ("inert-precedence.y", "declared"),
        ("list-suffix.y", "conventional"),
        ("one-overlap.y", "guess"),
        ("rank-flip.y", "declared"),
        ("twice.y", "declared"),
    ] {
        let folder = Folder::new().with("g.y", case(file));
        let report = folder.run(&format!("check g.y --format json {WORK}")).exits(1).json();
        let [cause] = &report["causes"].as_array().unwrap()[..] else { panic!("{file}: {report}") };
        assert_eq!(cause["fixes"][0]["ground"], ground, "{file}");
        assert!(cause["fixes"][0]["lines"].as_array().unwrap().len() <= 5, "{file}: {cause}");
        folder.run(&format!("fix g.y {WORK}")).exits(0).says(&format!("ground   {ground}"));
    }
}

#[test]
fn sentences_that_are_lost_for_one_reason_are_one_cause() {
    let folder = Folder::new().with("g.y", case("lost-once.y"));
    let report = folder.run(&format!("check g.y --format json {WORK}")).exits(0).json();
    assert_eq!(report["causes"].as_array().unwrap().len(), 1);
    assert!(report["findings"].as_array().unwrap().len() > 2);
}

#[test]
fn a_precedence_without_effect_is_explained_and_completed() {
    let grammar = case("inert-precedence.y");
    Folder::new().with("g.y", &grammar).run("check g.y").prints("ATOM has no precedence");
    assert_eq!(fix(&grammar, "").0, grammar.replace("%left CALL", "%left CALL ATOM"));
}

#[test]
fn operators_bind_as_they_usually_do() {
    let by_name = "%token PLUS TIMES T_AND OR EQ BANG n\n%%\n\
                   e: e OR e | e TIMES e | e EQ e | e T_AND e | e PLUS e | BANG e | n ;";
    let mixed = "%token IF n\n%%\ne: e '?' e ':' e | e '=' e | e '^' e | e '-' e | '-' e | e '!' \
                 | e '[' e ']' | IF e ',' e | e '@' e | n ;";
    let begun = "%token n\n%left '*' /* product */\n%right '+'\n%%\n\
                 e: e '*' e | e '+' e | e '/' e | e '<' e | n ;";
    for (grammar, tokens, expected) in [
        (by_name, "n OR n T_AND n EQ n PLUS n", "n OR [n T_AND [n EQ [n PLUS n]]]"),
        (by_name, "BANG n TIMES n PLUS n PLUS n", "[[[BANG n] TIMES n] PLUS n] PLUS n"),
        (mixed, "n '=' n '=' n '?' n ':' n '?' n ':' n", "n = [n = [n ? n : [n ? n : n]]]"),
        (mixed, "'-' n '!' '-' n '^' n '^' n", "[- [n !]] - [n ^ [n ^ n]]"),
        (mixed, "IF n ',' n '@' n '@' n", "IF n , [[n @ n] @ n]"),
        (begun, "n '<' n '/' n '*' n '+' n", "n < [[n / n] * [n + n]]"),
    ] {
        let (fixed, outcome) = fix(grammar, "");
        outcome.exits(0).says("fixed 1 cause").says("unambiguous");
        assert_eq!(tree(&fixed, tokens), expected, "{fixed}");
    }
}

#[test]
fn the_level_of_an_operator_does_not_end_the_list_that_follows_it() {
    let grammar = "%token FN HANDLE n\n%%\ne: FN m | e HANDLE m | e '+' e | n ;\n\
                   m: r | m '|' r ;\nr: n ':' e ;\n";
    let (fixed, outcome) = fix(grammar, "");
    outcome.exits(0);
    let tokens = "FN n ':' n HANDLE n ':' n '|' n ':' n";
    assert!(phrases(&fixed, tokens).contains(&("m".into(), 5, 12)), "{fixed}");
}

#[test]
fn precedence_is_not_used_where_it_would_lose_a_sentence() {
    let grammar = "%token SET n\n%%\ns: SET e '=' e | e ;\ne: e '=' e | e '+' e | n ;\n";
    let (fixed, outcome) = fix(grammar, "");
    outcome.exits(0);
    assert_eq!(tree(&fixed, "SET n '=' n"), "SET n = n");
    assert_eq!(tree(&fixed, "n '+' n '=' n '+' n"), "[n + n] = [n + n]");
}

#[test]
fn the_case_expression_of_the_papers_keeps_the_sentence_that_a_shift_would_lose() {
    let grammar = fs::read_to_string(repository("grammars/papers/sml-case.y")).unwrap();
    let (fixed, outcome) = fix(&grammar, "");
    outcome.exits(0);
    let tokens = "FUN VID VID '=' CASE VID OF VID VID ARROW VID '|' VID VID '=' VID";
    assert_eq!(phrases(&fixed, tokens).iter().filter(|it| it.0 == "sfvalbind").count(), 2);
    let nested = "FUN VID VID '=' CASE VID OF VID VID ARROW CASE VID OF VID VID ARROW VID \
                  '|' VID VID ARROW VID '|' VID VID ARROW VID";
    assert!(phrases(&fixed, nested).contains(&("exp".into(), 10, 27)), "{fixed}");
}

#[test]
fn a_cycle_is_explained_and_left() {
    let grammar = "%%\nitems: %empty | items item ;\nitem: %empty | 'x' ;\n";
    let (fixed, outcome) = fix(grammar, "");
    outcome.exits(1).says("derives itself").says("nothing was fixed");
    assert_eq!(fixed, grammar);
}

#[test]
fn an_open_site_gets_no_edit() {
    let folder = Folder::new().with("g.y", case("arithmetic.y"));
    let report = folder.run("check g.y --work 0 --format json").exits(3).json();
    let causes = report["causes"].as_array().unwrap();
    assert!(causes.len() < report["sites"].as_array().unwrap().len());
    assert!(causes.iter().all(|cause| cause["fixes"][0].is_null() && cause["help"][0].is_string()));
    assert_eq!(folder.run("fix g.y --work 0").exits(3).stdout, "");
}

#[test]
fn the_author_can_choose_the_other_reading_or_none() {
    let grammar = "%%\ne: e '-' e | 'n' ;\n";
    let answered = |answers| {
        let folder = Folder::new().with("g.y", grammar);
        let outcome = folder.pipe(answers, "fix g.y --write --interactive");
        (fs::read_to_string(folder.path("g.y")).unwrap(), outcome.says("reading 2: rule 1"))
    };
    assert_eq!(answered("\n").0, format!("%left '-'\n{grammar}"));
    assert_eq!(answered("what\n1\n").0, format!("%right '-'\n{grammar}"));
    for answers in ["s\n", "q\n", ""] {
        let (text, outcome) = answered(answers);
        assert_eq!((&*text, outcome.status), (grammar, 1));
    }
}

#[test]
fn what_a_baseline_accepts_is_left_alone() {
    let folder = Folder::new().with("g.y", case("minus-plus.y"));
    folder.run("check g.y --write-baseline b.json").exits(0);
    assert_eq!(folder.run("fix g.y --baseline b.json").exits(0).stdout, "");
}

#[test]
fn an_expectation_that_held_still_holds() {
    let (fixed, outcome) = fix("%expect 4\n%%\ne: e '-' e %expect 2 | e '+' e | 'n' ;\n", "");
    assert!(!outcome.exits(0).stderr.contains("warning"));
    assert_eq!(fixed, "%expect 0\n%left '-' '+'\n%%\ne: e '-' e %expect 0 | e '+' e | 'n' ;\n");
}

#[test]
fn for_bison_a_fix_uses_only_what_bison_knows() {
    let (fixed, outcome) = fix(&case("masked-in-bison.y"), "--target bison");
    outcome.exits(0);
    assert!(fixed.contains("%precedence ELSE") && !fixed.contains("%dprec"), "{fixed}");
    assert_eq!(tree(&fixed, "IF IF GO ELSE GO"), "IF [IF GO ELSE GO]");
}

#[test]
fn for_a_parser_that_never_forks_a_fix_writes_down_what_it_does() {
    let (fixed, outcome) = fix(&case("arithmetic.y"), "--target bison");
    outcome.exits(0).says("Bison's parser does this today");
    assert_eq!(tree(&fixed, "'-' 'n' '*' 'n' '+' 'n'"), "- [n * [n + n]]");
    assert!(!fix(&case("no-glr-parser.y"), "--target bison").0.contains("%dprec"));
}

#[test]
fn a_sentence_deep_behind_many_contexts_is_not_lost() {
    let fields = Vec::from_iter((0..60).map(|n| format!("\"k{n}\" '>' value hook"))).join(" | ");
    let atoms = Vec::from_iter((0..100).map(|n| format!("\"a{n}\" '[' e ']'"))).join(" | ");
    let levels = String::from_iter((1..6).map(|n| format!("t{n}: ID | '*' t{} ;\n", n + 1)));
    // A call can stand for the start of any hook, but for one whose last type is `ANY`.
    let grammar = |last_type: &str| {
        format!(
            "%token ID ANY\n%%\nfield: {fields} ;\nvalue: e ;\n\
             e: ID | e '(' ')' | e '(' argument ')' | {atoms} ;\n\
             argument: ID | '*' argument ;\n\
             hook: '{{' e '}}' | '(' formals ')' '{{' e '}}' ;\n\
             formals: %empty | t1 ;\n{levels}t6: {last_type} ;\n"
        )
    };
    assert!(fix(&grammar("ID"), "").0.contains("value: e %not-before '('"));
    let (fixed, outcome) = fix(&grammar("ID | ANY"), "");
    outcome.exits(0);
    let phrases = phrases(&fixed, "\"k0\" '>' ID '(' '*' '*' '*' '*' '*' ANY ')' '{' ID '}'");
    assert!(phrases.contains(&("hook".to_owned(), 3, 14)), "{phrases:?}");
}
