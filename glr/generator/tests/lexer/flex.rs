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
fn a_file_that_names_high_bytes_is_read_by_bytes_and_splits_no_character() {
    let lexer = "%%\n[a-z\\200-\\377]+ return A;\n'..' return B;\n1\\xc3 return B;\n\
                 1[\\xc3][\\x80-\\xbf] return C;\n2. return C;\n";
    assert_eq!(lex("A B C", lexer, "né€'é'1é2€"), "A:né€ B:'é' C:1é C:2€");
    assert_eq!(lex("A", "%%\n'.' return A;\n", "'é'"), "A:'é'");
}

#[test]
fn trailing_context_counts_in_the_length_and_is_read_again() {
    let lexer = "%%\n[0-9]+/\"..\" return A;\n[0-9]+\\. return B;\nx+/y+z return C;\n[.yzé] ;\n\
                 q/[^a] return A;\n";
    assert_eq!(lex("A B C", lexer, "12..3.xxyyzqé"), "A:12 B:3. C:xx A:q");
    assert_eq!(lex("A B", "%%\n.+/\\xc3. return A;\n. return B;\n", "aéé"), "A:aé B:é");
}

#[test]
fn a_rule_that_never_takes_text_is_a_syntax_error_and_no_loop() {
    assert_eq!(lex("A", "%%\nb yyless(0);\na return A;\n", "aba"), "A:a ?:b A:a");
}

#[test]
fn blocks_share_their_start_states() {
    let lexer = "%x S\n%%\n<INITIAL>{\n  a return A;\n}\n<S>{\n  b return A;\n}\n<*>c return A;\n";
    assert_eq!(lex("A", lexer, "abc"), "A:a ?:b A:c");
}

#[test]
fn mistakes_are_placed() {
    for (lexer, expected) in [
        ("%%\n{D} return A;", "2: D: `D` is not defined"),
        ("D a{D}\n%%\n{D} return A;", "1: D: `D` is defined by itself"),
        (
            "%%\n(a/b) return A;",
            "2: /: trailing context cannot begin inside a group or a definition",
        ),
        ("%%\na/b$ return A;", "2: $: a pattern can have only one trailing context"),
        ("%%\n(a return A;", "2: (: no `)` closes this group"),
        ("%%\n[z-a] return A;", "2: z-a: this range runs backwards"),
        ("%%\n[[:nope:]] return A;", "2: [:nope:]: there is no class `[:nope:]`"),
        ("%%\na { return A;\n", "2: { return A;: no `}` closes this action"),
        ("%%\na return A;\nb |\n", "3: b |: no rule follows the action `|`"),
        (
            "%%\na return A;\nb \"A\"",
            "3: b \"A\": this rule is in lrlex's format, and the file is in flex's",
        ),
        (
            "%%\na \"A\"\nb return A;",
            "3: b return A;: this rule is in flex's format, and the file is in lrlex's",
        ),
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
