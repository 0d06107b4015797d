//! Definitions, references, renaming, the outline and completion.

use std::fs;

use serde_json::{Value, json};

use super::client::position;
use super::{Editor, assert_has};
use crate::support::{Folder, repository};

const GRAMMAR: &str = r#"%define api.token.prefix {T_}
%token <int> NUM "number" ID
%left '+' PLUS
%type <int> sum
%destructor { free(sum); } sum
%%
top: sum | ID ;  /* sum */
sum: sum[left] '+' term { $sum = $left + @term.first; /* $sum */ }
   | term %prec PLUS { $<int>term; $[term]; }
   ;
term: "number" | '(' sum ')' NUM ;
"#;

const FLEX: &str = r#"%{
#define GIVE return T_NUM
%}
T_NUM [0-9]+
%x S
%%
{T_NUM}   { /* T_NUM */ puts("T_NUM"); return T_NUM; }
<S>{
  [ ]T_NUM{T_NUM} return T_NUM;
}
"+"  return '+';
%%
int f() { return T_NUM + NUM; }
"#;

fn lines(found: &[Value]) -> Vec<u64> {
    found.iter().map(|it| it["range"]["start"]["line"].as_u64().unwrap()).collect()
}

fn renamed(editor: &mut Editor, needle: &str, name: &str) -> Value {
    editor.ask("rename", needle, json!({"newName": name}))
}

#[test]
fn symbols_are_found_in_a_sound_file_and_in_a_half_typed_one() {
    for text in
        [GRAMMAR, &GRAMMAR.replace("| ID ;", "| ID { open").replace("'+' PLUS", "'+' PLUS <")]
    {
        let mut editor = Editor::new(text);
        assert_eq!(lines(&editor.list("definition", "term {")), [10]);
        assert_eq!(lines(&editor.list("definition", "\"number\" |")), [1]);
        assert_eq!(lines(&editor.list("definition", "PLUS {")), [2]);
        assert_eq!(lines(&editor.list("references", "sum |")), [3, 4, 6, 7, 7, 7, 10]);
        let uses =
            editor.ask("references", "NUM", json!({"context": {"includeDeclaration": false}}));
        assert_eq!(lines(uses["result"].as_array().unwrap()), [1, 10, 10]);
        let outline = editor.list("documentSymbol", "%%");
        let names = Value::from_iter(outline.iter().map(|it| it["name"].clone()));
        assert_eq!(names, json!(["NUM", "ID", "'+'", "PLUS", "top", "sum", "term"]));
        assert!(editor.marked(&outline[5]).ends_with("$[term]; }\n   ;"));
    }
}

#[test]
fn a_symbol_has_a_hover() {
    let mut editor = Editor::with(Folder::new().with("g.l", FLEX), "", "g.y", GRAMMAR);
    assert_has(editor.hover("sum |"), &["nonterminal `sum`, of type `int`", "\n\"number\"\n"]);
    assert_has(editor.hover("'+' term"), &["`%left` at level 1", "return '+';"]);
    assert_eq!(editor.hover("free"), "");
}

#[test]
fn a_rename_reaches_the_actions_and_the_lexer() {
    let mut editor = Editor::with(Folder::new().with("the scanner.l", FLEX), "", "g.y", GRAMMAR);
    let edit = renamed(&mut editor, "term {", "a-term")["result"].take();
    let wanted = GRAMMAR
        .replace("term", "a-term")
        .replace("@a-term", "@[a-term]")
        .replace(">a-term", ">[a-term]");
    assert_eq!(editor.edited("g.y", GRAMMAR, &edit), wanted);

    let edit = renamed(&mut editor, "NUM", "INT")["result"].take();
    assert_eq!(editor.edited("g.y", GRAMMAR, &edit), GRAMMAR.replace("NUM", "INT"));
    assert_eq!(
        editor.edited("the scanner.l", FLEX, &edit),
        FLEX.replace("return T_NUM", "return T_INT")
    );

    for (needle, name, why) in [
        ("NUM", "ID", "already"),
        ("NUM", "a-b", "no name in the lexer's C"),
        ("sum |", "two words", "is no name"),
        ("sum |", "error", "already"),
        ("'+'", "ADD", "a literal"),
        ("%%", "x", "no symbol here"),
    ] {
        assert_has(&renamed(&mut editor, needle, name)["error"]["message"], &[why]);
    }
    editor.replace("| ID ;", "| 'x ID ;");
    assert_has(&renamed(&mut editor, "ID", "NAME")["error"]["message"], &["a mistake hides"]);
}

#[test]
fn a_rename_can_start_in_the_lexer_of_a_grmtools_grammar() {
    let grammar = "%grmtools{yacckind: Grmtools}\n%epp INT \"INT\"\n%%\nE -> u8: 'INT' { 0 } | E \"+\" \"INT\" { 1 } ;\n";
    let lexer = "%%\n[0-9]+ \"INT\"\n\\+ \"+\"\n";
    let mut editor = Editor::with(Folder::new().with("g.y", grammar), "", "g.l", lexer);
    let edit = renamed(&mut editor, "INT", "N")["result"].take();
    assert_eq!(editor.edited("g.l", lexer, &edit), lexer.replace("INT", "N"));
    assert_eq!(
        editor.edited("g.y", grammar, &edit),
        grammar.replace("INT", "N").replacen("\"N\"", "\"INT\"", 1)
    );
}

#[test]
fn a_parameter_is_no_symbol() {
    let text = "%token X\n%rule pair(X): X X ;\n%%\ns: pair(X) (X | t)* ;\nt: 'a' ;\n";
    let mut editor = Editor::new(text);
    assert_eq!(lines(&editor.list("references", "X")), [0, 3, 3]);
    assert_eq!(lines(&editor.list("definition", "pair(X) (")), [1]);
}

#[test]
fn renaming_every_symbol_of_a_real_grammar_changes_no_table() {
    let [grammar, lexer] = ["y", "l"]
        .map(|it| fs::read_to_string(repository(&format!("grammars/sml/sml.{it}"))).unwrap());
    let mut editor = Editor::with(Folder::new().with("g.l", &lexer), "", "g.y", &grammar);
    let (mut all, uri) = ([vec![], vec![]], editor.client.uri("g.y"));
    let mut seen = std::collections::HashSet::new();
    for symbol in
        editor.list("documentSymbol", "%%").iter().filter(|it| seen.insert(it["name"].to_string()))
    {
        let name = format!("new_{}", symbol["name"].as_str().unwrap());
        let params = json!({"textDocument": {"uri": uri}, "position": symbol["selectionRange"]["start"], "newName": name});
        let changes =
            editor.client.request("textDocument/rename", params)["result"]["changes"].take();
        for (edits, file) in all.iter_mut().zip(["g.y", "g.l"]) {
            edits.extend(changes[editor.client.uri(file)].as_array().cloned().unwrap_or_default());
        }
    }
    assert!(all[0].len() > 100 && !all[1].is_empty());
    let folder = Folder::new().with("old.y", &grammar).with("old.l", &lexer);
    for ((mut edits, text), name) in all.into_iter().zip([&grammar, &lexer]).zip(["new.y", "new.l"])
    {
        edits.sort_by_key(|it| ["line", "character"].map(|key| it["range"]["start"][key].as_u64()));
        let edit = json!({"changes": {editor.client.uri(name): edits}});
        fs::write(folder.path(name), editor.edited(name, text, &edit)).unwrap();
    }
    let [old, new] =
        ["old", "new"].map(|it| folder.run(&format!("tables {it}.y")).stdout.replace("new_", ""));
    assert!(old.split_whitespace().take(500).eq(new.split_whitespace().take(500)));
    assert_eq!(old.lines().last(), new.lines().last());
    assert!(!folder.run("generate new.y").stderr.contains("has no"));
}

#[test]
fn completion_fits_the_place() {
    let text = "%token NUM\n%le\n%%\nsum: te %d\n | NUM { code } ; // note\nterm: 'x' ;\n";
    let mut editor = Editor::new(text);
    let mut labels = |needle| {
        let items = editor.list("completion", needle);
        let replaced = items.first().map(|it| editor.marked(&it["textEdit"]).to_owned());
        (Value::from_iter(items.iter().map(|it| it["label"].clone())), replaced.unwrap_or_default())
    };
    assert_eq!(labels(" %d"), (json!(["NUM", "error", "sum", "term"]), "te".into()));
    let (declarations, annotations) = (labels("\n%%"), labels("\n |"));
    assert_eq!([&*declarations.1, &*annotations.1], ["%le", "%d"]);
    assert_has(&declarations.0, &["%left", "%define"]);
    assert_has(&annotations.0, &["%dprec", "%weight"]);
    assert!(!declarations.0.to_string().contains("%dprec"));
    assert_eq!([labels(" }").0, labels("\nterm").0], [json!([]), json!([])]);
}

#[test]
fn no_request_fails_while_a_file_is_typed() {
    for (name, whole) in [("g.y", GRAMMAR.replace("sum */ }", "é𝄞 */ }")), ("g.l", FLEX.into())]
    {
        let mut editor = Editor::with(Folder::new().with("g.y", GRAMMAR), "", name, "");
        let document = json!({"uri": editor.client.uri(name)});
        for (offset, key) in whole.char_indices() {
            let at = position(&whole, offset);
            editor.client.change(name, json!({"start": at, "end": at}), &key.to_string());
            for method in ["completion", "hover", "references", "documentSymbol"] {
                let params = json!({"textDocument": document, "position": at});
                let response = editor.client.request(&format!("textDocument/{method}"), params);
                assert!(response.get("result").is_some(), "{response} at {offset}");
            }
        }
        editor.text = whole;
        let last = if name == "g.y" { "NUM ;" } else { "NUM + " };
        assert_eq!(lines(&editor.list("definition", last)), [1]);
    }
}
