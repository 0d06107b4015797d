//! `onetree generate`.

use std::fs;

use crate::support::Folder;

fn folder() -> Folder {
    let grammar = "%token N\n%%\nsum: sum '+' N | N ;\n";
    Folder::new().with("sum.y", grammar).with("sum.l", "%%\n[0-9]+ \"N\"\n")
}

#[test]
fn a_file_and_standard_output_get_the_same_code() {
    let folder = folder();
    let printed = folder.run("generate sum.y").exits(0).prints("fn parse_text").stdout;
    assert_eq!(folder.run("generate sum.y -o sum.rs").exits(0).stdout, "");
    assert_eq!(fs::read_to_string(folder.path("sum.rs")).unwrap(), printed);
}

#[test]
fn the_lexer_can_be_another_or_none() {
    let folder = folder().with("other.l", "%%\nn ;\n");
    assert!(!folder.run("generate sum.y --no-lexer").exits(0).stdout.contains("fn parse_text"));
    folder.run("generate sum.y --lexer other.l").exits(0).says("token N has no pattern");
    folder.run("generate sum.y --max-lexer-size 9").exits(3).says("--max-lexer-size");
}

#[test]
fn a_failure_leaves_every_file_as_it_was() {
    let folder = folder().with("bad.y", "%%\nsum: term ;\n").with("out.rs", "old");
    folder.run("generate bad.y -o out.rs").exits(2).says("bad.y:2:6");
    assert_eq!(fs::read_to_string(folder.path("out.rs")).unwrap(), "old");
    for input in ["./sum.y", "sum.l"] {
        folder.run(&format!("generate sum.y -o {input}")).exits(2).says("would replace the input");
    }
    folder.run("generate sum.y -o missing/out.rs").exits(2).says("cannot write");
}

/// Code for each state is what makes other generators' parsers slow to compile.
#[test]
fn more_states_add_data_and_no_code() {
    let rules =
        "%define api.value.type {u8} %% s: e | '[' e ']' { 1 } ; e: '(' e ')' { 2 } | 'n' { 3 } ;";
    let [few, many] = ["lalr", "canonical-lr"].map(|kind| {
        let folder = Folder::new().with("g.y", format!("%define lr.type {kind} {rules}"));
        folder.run("generate g.y").exits(0).stdout
    });
    let letters = |code: &str| code.chars().filter(char::is_ascii_alphabetic).collect::<String>();
    assert!(many.len() > few.len());
    assert_eq!(letters(&few), letters(&many));
}
