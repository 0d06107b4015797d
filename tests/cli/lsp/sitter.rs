//! A tree-sitter `grammar.json`.

use serde_json::json;

use super::{Editor, assert_has};
use crate::support::Folder;

fn grammar() -> String {
    let sum = json!({"type": "SYMBOL", "name": "sum"});
    let word = |text| json!({"type": "STRING", "value": text});
    let left = json!({"type": "FIELD", "name": "sum", "content": sum});
    let members = json!([{"type": "SEQ", "members": [left, word("+"), sum]}, word("n")]);
    let rules = json!({"top": sum, "sum": {"type": "CHOICE", "members": members}});
    format!("{:#}", json!({"name": "sum", "rules": rules, "conflicts": [["sum"]]}))
}

#[test]
fn a_tie_is_shown_with_its_trees_and_a_mistake_with_its_place() {
    let mut editor = Editor::with(Folder::new(), "", "grammar.json", &grammar());
    editor.client.verdict();
    let shown = editor.diagnostics(1).remove(0);
    assert_eq!(shown["code"], "unhandled-ambiguity");
    let params = json!({"textDocument": {"uri": editor.client.uri("grammar.json")}, "position": shown["range"]["start"]});
    assert_has(editor.client.request("textDocument/hover", params), &["n+n+n", "prec."]);
    editor.replace("\"CHOICE\"", "\"CHOSE\"");
    let shown = editor.diagnostics(1).remove(0);
    assert_has(editor.marked(&shown), &["CHOSE"]);
}

#[test]
fn a_rule_is_found_and_renamed_in_broken_json() {
    let text = grammar().replace("\"n\"", "\"n");
    let mut editor = Editor::with(Folder::new(), "", "grammar.json", &text);
    let outline = editor.list("documentSymbol", "rules");
    assert_eq!(Vec::from_iter(outline.iter().map(|it| &it["name"])), ["top", "sum"]);
    assert_eq!(editor.list("references", "sum\": {").len(), 5);
    let edit = editor.ask("rename", "sum\": {", json!({"newName": "e"}))["result"].take();
    // The grammar's name and the field's are not the rule's.
    assert_eq!(editor.edited("grammar.json", &text, &edit).matches("\"sum\"").count(), 2);
}
