//! flex's format.

use super::*;

const CALCULATOR: &str = r#"/* A calculator's lexer. */
%top{
#include <stdio.h>
}
%{
#include "calc.h"
%}
%option noyywrap case-insensitive
DIGIT   [[:digit:]]
NUMBER  {DIGIT}+("."{DIGIT}{1,3})?
%%
  /* Keywords first. */
"let"|var       return LET;
[a-z]{-}[aeiou] { return (ID); }
{NUMBER}        {
                  // Not converted here.
                  return yy::token::NUM; /* } */
                }
"<=" |
"=<"            return LE ;
^"!".*$
"plus"          return '+';
[ \t\n]+        /* skip */
<<EOF>>         yyterminate();
.               return yytext[0];
%%
int main(void) { return 0; }
"#;

#[test]
fn a_whole_file_reads() {
    for lexer in [CALCULATOR.to_owned(), CALCULATOR.replace('\n', "\r\n")] {
        assert_eq!(
            lex("LET ID NUM LE '+' '!'", &lexer, "! no\nLet VAR x<=1.2345=<plus+!aé"),
            "LET:Let LET:VAR ID:x LE:<= NUM:1.234 NUM:5 LE:=< '+':plus '+':+ '!':! ?:a ?:é"
        );
    }
    let lexer = Lexer::parse(&grammar("LET ID NUM LE '+' '!'"), CALCULATOR).unwrap();
    assert!(lexer.warnings().is_empty() && lexer.tokens_without_pattern().is_empty());
}

#[test]
fn classes_and_escapes_are_flex_s() {
    let lexer = "%%\n[]a^-]+ return A;\n\\d\\101\\x42 return B;\n(?i:x)(?s:.)y$z return C;\n";
    assert_eq!(lex("A B C", lexer, "]^-adABX\ny$z"), "A:]^-a B:dAB C:X\ny$z");
}

#[test]
fn high_bytes_never_split_a_character() {
    let lexer = "%%\n[a-z\\200-\\377]+ return A;\n'.' return B;\n1[\\xc3][\\x80-\\xbf] return C;\n\
                 2\\xc3 return C;\n";
    assert_eq!(lex("A B C", lexer, "né€'é'1é2é"), "A:né€ B:'é' C:1é ?:2 A:é");
}

#[test]
fn blocks_share_their_start_states() {
    let lexer = "%x S\n%%\n<INITIAL>{\n  a return A;\n}\n<S>{\n  b return A;\n}\n<*>c return A;\n";
    assert_eq!(lex("A", lexer, "abc"), "A:a ?:b A:c");
}

#[test]
fn any_other_action_is_refused_by_line() {
    for action in [
        "{ yylval = atoi(yytext); return A; }",
        "BEGIN(S);",
        "ECHO;",
        "return lookup(yytext);",
        "{ if (x) return A; }",
        "yylineno++;",
        "return 7;",
    ] {
        assert_eq!(
            refusal("A", &format!("%x S\n%%\na return A;\nb {action}\n")),
            format!("4: {action}: this action does more than return a token or skip")
        );
    }
}

#[test]
fn mistakes_are_placed() {
    for (lexer, expected) in [
        ("%%\n{D} return A;", "2: D: `D` is not defined"),
        ("D a{D}\n%%\n{D} return A;", "1: D: `D` is defined by itself"),
        ("%%\na/b return A;", "2: /: trailing context is not supported"),
        ("%%\n(a return A;", "2: (: no `)` closes this group"),
        ("%%\n[z-a] return A;", "2: z-a: this range runs backwards"),
        ("%%\n[[:nope:]] return A;", "2: [:nope:]: there is no class `[:nope:]`"),
        ("%%\na return B;", "2: B: the grammar has no token `B`"),
        ("%%\na { return A;\n", "2: { return A;: no `}` closes this action"),
        ("%%\na return A;\nb |\n", "3: b |: no rule follows the action `|`"),
        ("%%\n  n++;\na return A;", "2: n++;: C code between rules cannot run here"),
    ] {
        assert_eq!(refusal("A", lexer), expected);
    }
    let deep = format!("%%\n{}a return A;", "(".repeat(100_000));
    assert_eq!(refusal("A", &deep), "2: (: this nests more than 100 deep");
}

#[test]
fn doubling_definitions_meet_the_limit() {
    let definitions: String = (1..60).map(|n| format!("D{n} {{D{0}}}{{D{0}}}\n", n - 1)).collect();
    let file = format!("D0 a\n{definitions}%%\n{{D59}} return A;\n");
    let built = Lexer::with_size_limit(&grammar("A"), Some(&file), 1 << 20);
    assert_eq!(built.unwrap_err().limit, Some(Limit::LexerSize));
}

#[test]
fn no_cut_or_changed_file_panics() {
    let grammar = grammar("LET ID NUM LE '+' '!'");
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for cut in 0..CALCULATOR.len() {
        let extra = random.choice("\\\"'[]{}()<>%/*|^$é \n".chars().collect::<Vec<_>>()).unwrap();
        let (head, tail) = CALCULATOR.split_at(cut);
        for file in [format!("{head}{extra}"), format!("{head}{extra}{tail}")] {
            if let Err(mistake) = Lexer::parse(&grammar, &file) {
                assert!(file.get(mistake.span().unwrap().range()).is_some(), "{file}");
                refused += 1;
            }
        }
    }
    assert!(refused > CALCULATOR.len() / 2);
}
