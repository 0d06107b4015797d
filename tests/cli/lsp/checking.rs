//! Diagnostics, their hovers and their fixes.

use std::fs;

use serde_json::json;

use super::{Editor, SUMS, assert_has};
use crate::support::{Folder, repository};

const ELSE: &str = "%token IF ELSE X\n%%\ns: IF s | IF s ELSE s | X ;\n";

/// Its canonical automaton has millions of states.
fn exploding() -> String {
    let rule = |own| {
        let others = (0..24)
            .filter(move |&other| other != own)
            .map(|other| format!("\"a{other}\" r{own} | "));
        format!("s: r{own} ; r{own}: {} \"b{own}\" ;\n", String::from_iter(others))
    };
    format!("%%\n{}", String::from_iter((0..24).map(rule)))
}

#[test]
fn the_diagnostics_are_the_causes_of_check() {
    for name in ["g8", "sml-case", "g7"] {
        let text = fs::read_to_string(repository(&format!("grammars/papers/{name}.y"))).unwrap();
        let report = Folder::new().with("g.y", &text).run("check g.y --format json").json();
        let causes = report["causes"].as_array().unwrap();
        let mut editor = Editor::new(&text);
        assert_has(editor.client.verdict(), &[report["verdict"].as_str().unwrap()]);
        for (shown, cause) in editor.diagnostics(causes.len()).iter().zip(causes) {
            assert_eq!(shown["message"], cause["message"]);
        }
    }
}

#[test]
fn a_cause_has_the_other_rule_its_input_and_its_trees() {
    let mut editor = Editor::new(&ELSE.replace("s:", "/* é𝄞 */ s:"));
    let shown = editor.diagnostics(1).remove(0);
    assert_eq!(json!([shown["code"], shown["severity"]]), json!(["unhandled-ambiguity", 1]));
    let other = &shown["relatedInformation"][0]["location"];
    assert_eq!([editor.marked(&shown), editor.marked(other)], ["IF s", "IF s ELSE s"]);
    assert_has(editor.hover("IF s"), &["IF IF X ELSE X", "reading 1", "reading 2", "```"]);
}

#[test]
fn each_reading_has_a_quick_fix_and_fix_all_is_the_commands() {
    let text = format!("{SUMS}e: 'i' s ;\ns: 'f' s | 'f' s 'l' s | 'x' ;\n").replace('\n', "\r\n");
    let mut editor = Editor::new(&text);
    editor.diagnostics(2);
    let mut actions = editor.list("codeAction", "e '+'");
    let all = actions.pop().unwrap();
    assert_has(&all["title"], &["Fix all"]);
    let fixed = Vec::from_iter(actions.iter().map(|it| editor.edited("g.y", &text, &it["edit"])));
    assert_eq!(fixed[0], format!("%left '+'\r\n%left '*'\r\n{text}"));
    assert!(fixed.len() == 2 && fixed[0] != fixed[1] && actions[0]["isPreferred"] == true);
    assert_eq!(editor.list("codeAction", "'n'"), [(); 0].map(|()| json!(0)));

    let folder = Folder::new().with("g.y", &text);
    folder.run("fix g.y --write").exits(0);
    let wanted = fs::read_to_string(folder.path("g.y")).unwrap();
    let only = json!({"context": {"diagnostics": [], "only": ["source.fixAll"]}});
    let action = editor.ask("codeAction", "%%", only)["result"][0].take();
    assert_eq!(editor.edited("g.y", &text, &action["edit"]), wanted);
    let command = json!({"command": "onetree.fixAll", "arguments": [editor.client.uri("g.y")]});
    editor.client.request("workspace/executeCommand", command);
    let asked = editor.client.take(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(editor.edited("g.y", &text, &asked["params"]["edit"]), wanted);
}

#[test]
fn saving_applies_no_guess() {
    let mut editor = Editor::new("%%\ns: a | b ;\na: 'x' ;\nb: 'x' ;\n");
    editor.diagnostics(1);
    let counts = [1, 2].map(|trigger| {
        let context = json!({"diagnostics": [], "only": ["source"], "triggerKind": trigger});
        editor.ask("codeAction", "%%", json!({"context": context}))["result"]
            .as_array()
            .unwrap()
            .len()
    });
    assert_eq!(counts, [1, 0]);
}

#[test]
fn a_declaration_tells_what_it_decides() {
    let rules = "a: 'x' ; b: 'x' ; c: 'y' ; d: 'y' ; e: 'z' %weight 3 ; f: 'z' ;";
    let text = format!(
        "%% s: a %dprec 1 | b %dprec 2 | c %merge <m> | d %merge <m> | e | f | 'w' %dprec 7 ; {rules}"
    );
    let mut editor = Editor::new(&text);
    editor.client.verdict();
    assert_has(editor.hover("dprec 1"), &["1 site", "`s(b('x'))` wins over `s(a('x'))`"]);
    assert_has(editor.hover("merge"), &["1 site", "'y'", "are merged"]);
    assert_has(editor.hover("weight"), &["`s(e('z'))` wins over"]);
    assert_has(editor.hover("dprec 7"), &["decides no site"]);
}

#[test]
fn a_baseline_is_honoured_and_read_again() {
    let folder = Folder::new().with("g.y", SUMS).with("other.y", ELSE);
    folder.run("check g.y --write-baseline known.json").exits(0);
    let mut editor = Editor::with(folder, "--baseline known.json", "g.y", SUMS);
    assert_has(editor.client.verdict(), &["accepted by the baseline"]);
    editor.diagnostics(0);
    editor.folder.run("check other.y --write-baseline known.json").exits(0);
    editor.diagnostics(1);
    fs::remove_file(editor.folder.path("known.json")).unwrap();
    let warning = editor.client.take(|message| message["method"] == "window/showMessage");
    assert_has(warning, &["the baseline is not used"]);
}

#[test]
fn every_mistake_shows_and_no_cause_outlives_its_text() {
    let mut editor = Editor::new(SUMS);
    editor.diagnostics(1);
    editor.replace("'n' ;", "'n' 𝄞 ;\nf: missing | %dprec ;");
    let shown = editor.client.diagnostics("g.y", editor.version, |_| true);
    assert_eq!(Vec::from_iter(shown.iter().map(|it| editor.marked(it))), ["𝄞", "missing", ";"]);
    assert!(!editor.hover("e '+'").contains("reading"));
    assert!(editor.list("codeAction", "e '+'").is_empty());
    editor.replace("𝄞 ;\nf: missing | %dprec", "");
    editor.diagnostics(1);
    editor.client.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": editor.client.uri("g.y")}}),
    );
    editor.diagnostics(0);
}

#[test]
fn an_edit_cancels_the_tables_and_whoever_waits_for_them() {
    let mut editor = Editor::with(Folder::new(), "--max-states 100000000", "g.y", &exploding());
    editor.diagnostics(0);
    let command = json!({"command": "onetree.fixAll", "arguments": [editor.client.uri("g.y")]});
    let [cancelled, outdated] =
        [(); 2].map(|()| editor.client.ask("workspace/executeCommand", command.clone()));
    editor.client.notify("$/cancelRequest", json!({"id": cancelled}));
    assert_eq!(editor.client.take(|it| it["id"] == cancelled)["error"]["code"], -32800);
    assert_has(editor.hover("r0"), &["\"b0\""]);
    editor.replace(&exploding(), SUMS);
    assert_eq!(editor.client.take(|it| it["id"] == outdated)["error"]["code"], -32801);
    assert_has(editor.client.verdict(), &["unhandled"]);
}

#[test]
fn a_limit_is_a_diagnostic() {
    let mut editor = Editor::with(Folder::new(), "--max-states 50", "g.y", &exploding());
    assert_has(&editor.diagnostics(1)[0]["message"], &["more than 50 states"]);
}

#[test]
fn a_lexer_has_its_own_diagnostics_and_follows_its_grammar() {
    let folder = Folder::new().with("g.y", ELSE);
    let mut editor = Editor::with(folder, "", "g.l", "%%\n( \"IF\"\nelse \"ELSE\"\n[x \"X\"\n");
    let shown = editor.diagnostics(2);
    assert_eq!(Vec::from_iter(shown.iter().map(|it| editor.marked(it))), ["(", "["]);
    editor.replace("(", "if");
    editor.replace("[x \"X\"", "x \"Y\"");
    let shown = editor.diagnostics(1);
    assert_has(&shown[0]["message"], &["the grammar has no token `Y`"]);
    fs::write(editor.folder.path("g.y"), ELSE.replace('X', "Y")).unwrap();
    editor.diagnostics(0);
}
