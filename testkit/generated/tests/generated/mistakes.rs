//! What the generator refuses, and what the compiler says about the rest.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_generator::{Diagnostic, codegen, pack};

fn generate(text: &str) -> Result<String, Vec<Diagnostic>> {
    let grammar = Grammar::parse(text).unwrap();
    codegen::generate(
        &grammar,
        &pack::pack(&grammar, &Automaton::new(&grammar).unwrap()),
        None,
        "sum.y",
    )
}

#[test]
fn code_that_cannot_be_typed_is_refused_at_its_place() {
    let cases = [
        ("%type <u8> s\n%%\ns: 'a' 'b' ;", "'a' 'b'", "gives `s` no value"),
        ("%%\ns: 'a' t ;\nt: 'b' { f($0) } ;", "$0", "below its rule"),
        ("%%\ns: t 'a' %?{ f($1) } ;\nt: 'b' ;", "$1", "only to the tokens"),
        ("%parse-param {int *count}\n%%\ns: 'a' ;", "int *count", "not a Rust parameter"),
        ("%token <u8> A\n%%\ns: (A | 'b') { f($1) } ;", "(A | 'b')", "its alternatives differ"),
        ("%%\ns: 'a' ('b' { 1 })* { f($2) } ;", "('b' { 1 })", "only its actions could tell"),
        ("%rule m(X): X | m(X) X ;\n%%\ns: m('a') { f($1) } ;", "m('a')", "depends on itself"),
        ("%token <u8> N\n%token K\n%soft N K\n%%\ns: N { f($1) } ;", "K", "has no value to give"),
    ];
    for (text, place, cause) in cases {
        let errors = generate(text).unwrap_err();
        assert_eq!(&text[errors[0].span().unwrap().range()], place);
        assert!(errors[0].message.contains(cause), "{}", errors[0]);
    }
}

/// Compiles generated code against the runtime alone, and returns the compiler's messages.
fn compile(folder: &Path, code: &str) -> String {
    let rustc = |name: &str, source: &Path, more: &[&str]| {
        let mut command = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
        command
            .args(["--crate-type=lib", "--emit=metadata", "--crate-name", name])
            .arg(source)
            .args(more);
        String::from_utf8(command.current_dir(folder).output().unwrap().stderr).unwrap()
    };
    if !folder.join("libonetree_runtime.rmeta").exists() {
        let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../glr/runtime/src/lib.rs");
        assert_eq!(rustc("onetree_runtime", &runtime, &["--edition=2024"]), "");
    }
    fs::write(folder.join("sum.rs"), code).unwrap();
    rustc(
        "sum",
        Path::new("sum.rs"),
        &["--edition=2021", "--extern=onetree_runtime=libonetree_runtime.rmeta"],
    )
}

#[test]
fn the_compiler_names_the_grammar_line_and_refuses_another_version() {
    let folder = tempfile::tempdir().unwrap();
    let text = "%type <u8> s\n%%\ns: 'a' { 1 }\n | s 'b' {\n  let next = $1 + 1;\n  next\n } ;\n";
    let code = generate(text).unwrap();
    assert_eq!(compile(folder.path(), &code), "");

    let messages = compile(folder.path(), &generate(&text.replace("+ 1", "+ unknown")).unwrap());
    assert!(messages.contains("+ unknown; // sum.y:5: let next = $1 + unknown;"), "{messages}");
    let messages = compile(folder.path(), &generate(&text.replace("{ 1 }", "{ true }")).unwrap());
    assert!(messages.contains("{ true } // sum.y:3"), "{messages}");

    let long = format!("+ true; // {}", "A remark. ".repeat(9));
    let messages = compile(folder.path(), &generate(&text.replace("+ 1;", &long)).unwrap());
    assert!(messages.contains("/*$1*/ + true;"), "{messages}");

    let messages = compile(folder.path(), &code.replace("table_format!(2)", "table_format!(0)"));
    assert!(
        messages.starts_with("error: this parser was generated with table format 0"),
        "{messages}"
    );
}

#[test]
fn a_misspelt_type_is_blamed_once_on_its_own_line() {
    let text = "%token <u8> N\n%type <Strnig> item\n%type <usize> s\n%%\n\
        s: item* { $1.len() } ;\nitem: N { $1.to_string() } | '(' item ')' { $2 } ;\n";
    let messages = compile(tempfile::tempdir().unwrap().path(), &generate(text).unwrap());
    assert!(messages.contains("= Strnig; // sum.y:2"), "{messages}");
    assert!(messages.contains("due to 1 previous error"), "{messages}");
}

#[test]
fn the_actions_of_an_expanded_grammar_compile() {
    let grammar = Grammar::parse(include_str!("../../grammars/ebnf.y")).unwrap();
    let code = generate(&codegen::plain_bison(&grammar).unwrap()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(compile(folder.path(), &format!("extern crate alloc;\n{code}")), "");
}
