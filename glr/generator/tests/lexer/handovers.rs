//! Rules that end in a function or a message, in a lexer that is loaded without its functions.

use onetree_generator::grammar::Grammar;
use onetree_generator::lexer::{Lexer, Speller};
use onetree_generator::lr::Automaton;
use onetree_generator::pack::pack;
use onetree_runtime::{Parser, Span};

use crate::{grammar, lex, refusal};

#[test]
fn without_its_function_a_rule_keeps_its_match() {
    let (grammar, file) = (grammar("A B C ','"), "%%\na+ \"A\" => m::f(B,C, ',')\nx ; => g\n");
    let lexer = Lexer::parse(&grammar, file).unwrap();
    assert_eq!(lexer.tokens_without_pattern(), []);
    assert_eq!(lex("A B C ','", file, "aaxa"), "A:aa A:a");
    assert_eq!(lexer.scan("?aa").first_guess(), Some(Span::new(1, 3)));
    // No text is known to give the token.
    assert_eq!(Speller::new(&lexer, &grammar).spell(&[grammar.token_named("A").unwrap()]), None);
}

#[test]
fn a_pattern_may_look_like_an_ending() {
    let file = "%%\n=> \"A\"\n; => \"B\"\n[ !\"] \"C\"\n; =>x ;\n";
    assert_eq!(lex("A B C", file, "=>; =>!; =>x"), "A:=> B:; => C:!");
}

#[test]
fn a_wrong_ending_is_blamed() {
    let wrong = "expected the path of a Rust function after `=>`";
    assert_eq!(refusal("A", "%%\na \"A\" => f(A"), format!("2: f(A: {wrong}"));
    assert_eq!(refusal("A", "%%\na \"A\" => 1"), format!("2: 1: {wrong}"));
    assert_eq!(refusal("A", "%%\na \"A\" =>"), format!("2: : {wrong}"));
    assert_eq!(refusal("A", "%%\na \"A\" => f(B)"), "2: B: the grammar has no token `B`");
}

#[test]
fn an_unfinished_token_is_named() {
    let rules = "%token STRING NAME %% s: x | s x ; x: STRING | NAME | '/' '*' NAME | \"!=\" ;";
    let grammar = Grammar::parse(rules).unwrap();
    let tables = pack(&grammar, &Automaton::new(&grammar).unwrap());
    let lrlex = r#"%%
"([^"\\\n]|\\n)*" "STRING"
[a-z]+ "NAME"
/\*.*?\*/|--\[[^\]]*\]|\s ;
\#\  !"say \"no\""
"#;
    let flex = "%%\n\\\"[a-z]*\\\" return STRING;\n";
    for (file, text, expected) in [
        (lrlex, "a \"b", "2: this string is never closed"),
        (lrlex, "a \"b\n\"", "2: this string is not closed on its line"),
        (lrlex, "\"\\é\"", "0: this string has the unknown escape `\\é`"),
        (lrlex, "a /* b c ! d", "2: this comment is never closed"),
        (lrlex, "a --[ b", "2: this comment is never closed"),
        (lrlex, "a !", "2: unexpected `!`"),
        (lrlex, "a # ", "2: say \"no\""),
        (flex, "\"a1\"", "0: this string cannot go on with `1`"),
    ] {
        let lexer = Lexer::parse(&grammar, file).unwrap();
        let errors = Parser::new(&tables).recognize(lexer.scan(text)).unwrap_err();
        let message = lexer.scan(text).explain(errors)[0].message(text);
        assert_eq!(format!("{}: {message}", message.span().start()), expected);
    }
}
