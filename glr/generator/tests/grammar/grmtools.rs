//! Grammars in grmtools' dialect.

use onetree_generator::grammar::{Dialect, Grammar};
use onetree_runtime::Symbol;

use crate::{counts, grammar};

const BISON: &str = "%token INT %left '+' %% e: e '+' e | e '*' e | INT | '(' e ')'";

#[test]
fn a_typed_grammar_has_the_counts_of_its_bison_twin() {
    let text = r#"
%grmtools{yacckind: Grmtools, test_files: ["*.input"]}
%start Expr
%avoid_insert "INT"
%expect-unused Unmatched "UNMATCHED"
%parse-param table: &'a std::cell::RefCell<Vec<u8>>
%parse-generics 'a, T: Into<u64>
%epp INT "a number"
%left "+"
%%
Expr->Result<std::num::NonZero<u64>, Box<dyn Error + 'input>>:
      Expr '+' Expr { Ok($1? + $3?) }
    | Expr "*" Expr { Ok(Mul { span: $span }) }
    | 'INT' { parse($lexer.span_str($1.map_err(|_| ())?.span())) }
    | '(' Expr ')' { $2 }
    ;
Unmatched -> (): "UNMATCHED" { } ;
%%
fn parse<'a>(text: &'a str) {}
"#;
    assert_eq!(counts(text), counts(BISON));
    let grammar = grammar(text);
    assert_eq!(grammar.warnings(), []);
    let int = grammar.token_named("INT").unwrap();
    assert_eq!([grammar.token_named("'INT'"), grammar.token_named("\"INT\"")], [Some(int); 2]);
    assert_eq!(grammar.spelling(Symbol::Token(int)), "INT");
    assert_eq!(grammar.label(Symbol::Token(int)), "\"a number\"");
}

#[test]
fn any_of_its_marks_selects_the_dialect() {
    for header in [
        "%grmtools { yacckind: Original(GenericParseTree) }",
        "%actiontype Result<u64, ()>",
        "%avoid_insert 'INT'",
        "/* only the quoted name */",
    ] {
        let text = format!("{header}\n%left '+' %% e: e \"+\" e | e '*' e | 'INT' | '(' e ')';");
        assert_eq!(counts(&text), counts(BISON), "{header}");
    }
    assert_eq!(grammar(BISON).settings().dialect, Dialect::Bison);
}

#[test]
fn a_quoted_token_may_share_a_rules_name() {
    assert_eq!(counts("%% type -> (): 'type' name; name -> (): 'name' | 'error';")[0], 3);
}

#[test]
fn quotes_hold_no_escapes() {
    let grammar = grammar(r#"%% s -> (): '\' | """ | "'";"#);
    let literals = grammar.tokens()[3..].iter().map(|token| token.literal.as_deref().unwrap());
    assert!(literals.eq(["\\", "\"", "'"]));
}

#[test]
fn a_file_with_no_mark_is_known_by_its_quotes() {
    for text in ["%start P %% P: 'begin' 'end' ;", "%% e: e '==' \"INT\" | \"INT\" { Ok($1) }"] {
        assert_eq!(grammar(text).settings().dialect, Dialect::Grmtools, "{text}");
    }
    for slip in ["'->'", "'if' '\\n'", "'if' { $$ = 1; }", "'if' %dprec 1"] {
        let errors = Grammar::parse(&format!("%% s: 'a' | s {slip}")).unwrap_err();
        assert!(errors[0].message.contains("one character"), "{slip}");
    }
}
