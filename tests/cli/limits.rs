//! Past a limit, the answer names the flag that raises it, and the status is 3.

use crate::support::Folder;

#[test]
fn each_limit_names_its_flag() {
    let folder = Folder::new()
        .with("g.y", "%token B %% s: s s s | s s | B")
        .with("g.l", "%%\nb \"B\"\n")
        .with("in", "b".repeat(30));
    for flag in [
        "--max-grammar-size",
        "--max-states",
        "--max-lexer-size",
        "--max-forest-size",
        "--max-work",
    ] {
        for format in ["json", "none"] {
            let parse =
                |limit| folder.run(&format!("parse g.y in --format {format} {flag} {limit}"));
            assert_eq!(parse(3).exits(3).says(&format!("`{flag}` raises")).stdout, "");
            parse(10_000_000).exits(1);
        }
    }
}

/// The canonical automaton must remember which of the closers are still allowed.
#[test]
fn an_exponential_canonical_automaton_is_stopped() {
    let rules: String = (0..24).map(|n| format!("| \"open{n}\" s o{n} ")).collect();
    let closers: String = (0..24).map(|n| format!("o{n}: | \"close{n}\" ;")).collect();
    let folder = Folder::new()
        .with("g.y", format!("%define lr.type canonical-lr %% s: 'x' {rules}; {closers}"));
    folder
        .run("tables g.y --max-states 20000")
        .exits(3)
        .says("more than 20000 states")
        .says("--max-states");
}

#[test]
fn a_check_with_too_many_pairs_gives_no_partial_list() {
    let folder = Folder::new().with("g.y", format!("%% s: 'a'{};", " | 'a'".repeat(19)));
    let check = |limit| folder.run(&format!("check g.y --format json --max-pairs {limit}"));
    assert_eq!(
        check(189).exits(3).says("the rules of `s`").says("`--max-pairs` raises").stdout,
        ""
    );
    assert_eq!(check(190).exits(1).json()["sites"].as_array().unwrap().len(), 190);
}

/// Tables that grew with the square of this grammar would take 10 GB.
#[test]
#[cfg(target_os = "linux")]
fn a_long_chain_of_rules_parses_in_little_memory() {
    let rules: String = (0..36_000).map(|n| format!("n{n}: 'a' n{};\n", n + 1)).collect();
    let folder = Folder::new()
        .with("g.y", format!("%%\n{rules}n36000: 'a';"))
        .with("in", "a".repeat(36_001));
    let capped = r#"ulimit -v 1000000 && "$0" parse g.y in --format none"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", capped, env!("CARGO_BIN_EXE_onetree")]).current_dir(folder.path(""));
    assert!(shell.status().unwrap().success());
}

/// Every site hangs from every conflict, so a list of those pairs would take 1 GB.
#[test]
#[cfg(target_os = "linux")]
fn many_open_sites_and_conflicts_are_gathered_in_little_memory() {
    let rule = |n| format!("n{n}: 'a' n{0} | 'a' n{0} 'b';\n", n + 1);
    let rules: String = (0..8000).map(rule).collect();
    let folder = Folder::new().with("g.y", format!("%%\n{rules}n8000: 'c';"));
    let capped = r#"ulimit -v 1000000 && "$0" check g.y --work 0 --threads 1"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", capped, env!("CARGO_BIN_EXE_onetree")]).current_dir(folder.path(""));
    assert_eq!(shell.output().unwrap().status.code(), Some(3));
}
