//! `onetree tables`, and the conventions that all commands share.

use std::fs;

use serde_json::json;

use crate::support::{Folder, repository};

const SUM: &str = "%%\nsum: sum '+' sum | 'n' ;\n";

#[test]
fn json_has_the_counts() {
    let g8 = fs::read_to_string(repository("grammars/papers/g8.y")).unwrap();
    assert_eq!(
        Folder::new().pipe(&g8, "tables - --format json").exits(0).json(),
        json!({"schema": 1, "rules": 4, "states": 13, "shift_reduce": 0, "reduce_reduce": 1})
    );
}

#[test]
fn the_listing_has_items_actions_and_conflicts() {
    let outcome = Folder::new().pipe(SUM, "tables -").exits(0);
    outcome
        .prints("State 1\n    2  sum: 'n' •\n  reduce 2 on $end, '+'\n")
        .prints("Conflict in state 5: shift, or reduce 1\n")
        .prints("2 rules, 6 LALR(1) states, 1 shift/reduce conflict, 0 reduce/reduce conflicts\n");
}

#[test]
fn a_broken_expectation_exits_1_and_still_gives_the_counts() {
    let folder = Folder::new().with("g.y", format!("\n%expect 2\n{SUM}"));
    let outcome = folder.run("tables g.y --format json").exits(1).says("g.y:2:1");
    assert_eq!(outcome.json()["shift_reduce"], 1);
    folder.with("g.y", format!("%expect 1\n{SUM}")).run("tables g.y").exits(0);
}

#[test]
fn unusable_files_and_flags_exit_2() {
    let folder = Folder::new().with("g.y", "%%\na: b ;");
    folder.run("tables g.y").exits(2).says("g.y:2:4");
    folder.run("tables missing.y").exits(2).says("cannot read `missing.y`");
    folder.run("tables .").exits(2).says("cannot read `.`");
    folder.run("tables g.y --format xml").exits(2);
    folder.run("").exits(2).says("Usage");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let rules: String = (0..5000).map(|n| format!("| 'a' \"t{n}\"")).collect();
    let folder = Folder::new().with("g.y", format!("%% s: 'a' {rules}"));
    let mut child = folder.command("tables g.y").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::new().with("g.y", "%% a: b");
    let coloured = |variables: &[&str]| {
        let variables = variables.iter().map(|name| (name, "1"));
        folder.command("tables g.y").envs(variables).output().unwrap().stderr.contains(&0x1b)
    };
    assert!(!coloured(&[]));
    assert!(coloured(&["CLICOLOR_FORCE"]));
    assert!(!coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}
