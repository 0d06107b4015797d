//! A fix leaves the rest of a file as it was.

use std::fs;

use super::{case, fix};
use crate::support::Folder;

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let before = "/* café */\n%left '*' // é\n%%\ne: e '+' e { é } | e '*' e | 'n' ;\n";
    let after = before.replace("%left", "%left '+'\n%left");
    let wide = |unit: fn(u16) -> [u8; 2]| {
        move |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(unit).collect() }
    };
    type Saver<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let savers: [Saver; 6] = [
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| format!("\u{feff}{text}").into(),
        &|text| text.chars().map(|it| it as u8).collect(),
        &|text| wide(u16::to_le_bytes)(&format!("\u{feff}{}", text.replace('\n', "\r\n"))),
        &wide(u16::to_be_bytes),
    ];
    for save in savers {
        let folder = Folder::new().with("g.y", save(before));
        assert_eq!(folder.run("fix g.y --write").exits(0).stdout, "");
        assert_eq!(fs::read(folder.path("g.y")).unwrap(), save(&after));
    }
}

#[test]
fn without_write_it_prints_a_diff_and_touches_nothing() {
    let grammar = "%token N\n\n%%\ne: e '-' e\n | N ;";
    let folder = Folder::new().with("g.y", grammar);
    let diff = "--- g.y\n+++ g.y\n@@ -1,4 +1,5 @@\n %token N\n+%left '-'\n\n %%\n e: e '-' e\n";
    let printed = folder.run("fix g.y").exits(0).says("example  N - N - N").stdout;
    assert_eq!(printed.replace("\n \n", "\n\n"), diff);
    assert_eq!(fs::read_to_string(folder.path("g.y")).unwrap(), grammar);
    folder.pipe(grammar, "fix -").exits(0).prints("+%left '-'");
    folder.pipe(grammar, "fix - --write").exits(2).says("needs a file");
    folder.with("g.y", "%% e: f ;").run("fix g.y --write").exits(2).says("g.y:1:7");
}

#[test]
fn a_repeat_goes_with_its_punctuation_and_nothing_else() {
    for (before, after) in [
        ("v: 'a' | 'b' | 'a' ;", "v: 'a' | 'b' ;"),
        ("v: 'a' { f(); }\n | 'a' { f(); }\n | 'b' // b\n ;", "v: 'a' { f(); }\n | 'b' // b\n ;"),
        ("v: 'a' ;\nv: 'a' ;\nv: 'b' ;", "v: 'a' ;\nv: 'b' ;"),
        ("v: 'a' ;\nv: 'a' | 'b' ;", "v: 'a' ;\nv: 'b' ;"),
        ("v: 'a' | 'a' | 'a' ;", "v: 'a' ;"),
        // Another action is no mere repeat, and only its author can delete it.
        ("v: 'a' { f(); } | 'a' { g(); } ;", "v: 'a' %dprec 2 { f(); } | 'a' %dprec 1 { g(); } ;"),
    ] {
        assert_eq!(fix(&format!("%%\n{before}\n"), "").0, format!("%%\n{after}\n"));
    }
}

#[test]
fn new_lines_of_precedence_fit_wherever_the_old_ones_stand() {
    let rules = "e: e '+' e | e '*' e | e '-' e | 'n' ;";
    for (before, after) in [
        ("%left '+' %% RULES", "%left '+' '-'\n%left '*' %% RULES"),
        ("%% RULES %left '+' ;", "%% RULES %left '+' '-';\n%left '*' ;"),
        ("%left '+' /* a\n b */ %% RULES", "%left '+' '-'\n%left '*' /* a\n b */ %% RULES"),
        ("%left <int> '*'\n%% RULES", "%left '+' '-'\n%left <int> '*'\n%% RULES"),
    ] {
        let (fixed, outcome) = fix(&before.replace("RULES", rules), "");
        outcome.exits(0);
        assert_eq!(fixed, after.replace("RULES", rules));
    }
}

#[test]
fn misplaced_ranks_move() {
    let grammar = case("rank-flip.y");
    let moved = grammar.replace(" %dprec 1", "").replace(" %dprec 2", "");
    let moved = moved.replace("unpack | store", "unpack %dprec 1 | store %dprec 2");
    assert_eq!(fix(&grammar, "").0, moved);
}
