//! `--parser`, for each command that takes it.

use serde_json::json;

use crate::support::{Folder, repository};

fn folder(name: &str) -> Folder {
    let path = repository(&format!("grammars/deterministic/{name}.y"));
    Folder::new().with("g.y", std::fs::read(path).unwrap())
}

#[test]
fn tables_lists_the_states_or_explains_the_conflicts() {
    let listing = folder("g5-pushback").run("tables g.y --parser shift-resolve").exits(0);
    listing.prints("(if rule 3 ended 1 back)").prints("push back 1 and reduce 4 on b");
    folder("dangling-else")
        .run("tables g.y --parser predictive")
        .exits(0)
        .prints("expand by 3 on b");
    let conflicts = [
        ("g5-pushback", "nlalr"),
        ("dangling-else", "shift-resolve"),
        ("growing-pushback", "shift-resolve"),
        ("growing-pushback", "predictive"),
        ("g5-pushback", "predictive"),
        ("two-options", "predictive"),
    ]
    .map(|(name, parser)| {
        let outcome = folder(name).run(&format!("tables g.y --summary --parser {parser}")).exits(1);
        outcome.stderr + &outcome.stdout
    });
    insta::assert_snapshot!(conflicts.join("\n"));

    let lost = folder("greedy-loses").run("tables g.y --parser predictive --format json").exits(1);
    let conflict = &lost.json()["conflicts"][0];
    assert_eq!(json!([conflict["input"], conflict["lost"]]), json!([["a", "b"], true]));
}

#[test]
fn parse_prints_what_the_glr_parser_does() {
    for (name, parser, input) in [
        ("last-token-decides", "shift-resolve", "a c c c a"),
        ("last-token-decides", "shift-resolve", "a c c b"),
        ("reduced-lookahead", "nlalr", "a a a b"),
        ("reduced-lookahead", "nlalr", "a b a"),
        ("g7-lr0", "predictive", "a b a b"),
        ("g7-lr0", "predictive", "a b what"),
    ] {
        for format in ["tree", "json", "none", "dot"] {
            let [own, glr] = [parser, "glr"].map(|parser| {
                let command = format!("parse g.y - --tokens --format {format} --parser {parser}");
                let outcome = folder(name).pipe(input, &command);
                (outcome.status, outcome.stdout, outcome.stderr)
            });
            assert_eq!(own, glr, "{parser} on `{input}` as {format}");
        }
    }
}

#[test]
fn the_greedy_tree_raises_no_alarm() {
    let (folder, command) = (folder("dangling-else"), "parse g.y - --tokens --format json");
    folder.pipe("a a c b c", command).exits(1);
    let greedy = folder.pipe("a a c b c", &format!("{command} --parser predictive")).exits(0);
    assert_eq!(greedy.json()["right_parse"], json!([2, 2, 3, 1, 4, 1]));
}

#[test]
fn a_grammar_without_the_parser_is_refused() {
    let folder = folder("g5-pushback").with("sum.y", "%left '+' %% e: e '+' e | 'n' ;");
    folder.run("generate g.y --parser shift-resolve").exits(0).prints("::onetree_linear::Driver");
    assert!(!folder.run("generate g.y --parser glr").exits(0).stdout.contains("linear"));
    folder.run("generate g.y --parser nlalr -o g.rs").exits(2).says("cannot decide");
    assert!(!folder.path("g.rs").exists());
    folder.run("parse sum.y - --parser nlalr").exits(2).says("needs precedence");
    folder.run("parse g.y - --parser nlalr --yacc-defaults").exits(2).says("yacc's defaults");
    folder.run("tables sum.y --parser shift-resolve").exits(1).says("needs precedence");
    folder.run("tables g.y --parser nlalr --format dot").exits(2).says("only the GLR parser");
}

#[test]
fn a_construction_stops_at_the_limit_on_states() {
    let folder = folder("last-token-decides");
    folder.run("tables g.y --max-states 14").exits(0);
    folder.run("tables g.y --max-states 14 --parser shift-resolve").exits(3).says("--max-states");
}

#[test]
fn check_names_a_parser_that_takes_linear_time() {
    folder("g5-pushback")
        .run("check g.y")
        .exits(0)
        .prints("linear time, with `--parser shift-resolve`");
    let named = |name| folder(name).run("check g.y --format json").json()["linear_parser"].clone();
    let names = ["reduced-lookahead", "g7-lr0", "growing-pushback", "dangling-else"].map(named);
    assert_eq!(json!(names), json!(["nlalr", null, null, null]));
}
