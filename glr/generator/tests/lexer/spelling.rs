//! From tokens back to text.

use fastrand::Rng;
use onetree_generator::lexer::{Speller, read_spellings};

use super::*;

const TOKENS: &str = "RETURN ID NUM REAL STR TEXT DECL LINE KEY NEVER '(' ')' '[' ']' '-' '+' ',' '<' '.' '{' '}' \"<<\" '\"'";
const LEXER: &str = r#"%option caseless stack
%x QUOTED TEMPLATE
%%
"RETURN"            return RETURN;
c                   return KEY;
".decl"/[ \t]       return DECL;
^"@"                return LINE;
[_a-z][_a-z0-9]*    return ID;
[0-9]+              return NUM;
[0-9]*\.[0-9]+      return REAL;
'                   BEGIN(QUOTED);
<QUOTED>[^']+       keep(yytext);
<QUOTED>'           { BEGIN(INITIAL); return STR; }
<QUOTED><<EOF>>     return YYUNDEF;
\"                  { yy_push_state(TEMPLATE); return '"'; }
<TEMPLATE>[^"{]+    return TEXT;
<TEMPLATE>\"        { yy_pop_state(); return '"'; }
<INITIAL,TEMPLATE>\{  { yy_push_state(INITIAL); return '{'; }
\}                  { yy_pop_state(); return '}'; }
"--".*              ;
[ \t\n]             ;
"#;

fn spell(file: Option<&str>, tokens: &str) -> Option<String> {
    let grammar = grammar(TOKENS);
    let lexer = Lexer::with_size_limit(&grammar, file, Lexer::DEFAULT_SIZE_LIMIT).unwrap();
    let kinds: Vec<_> = read_spellings(&grammar, tokens).unwrap().iter().map(|it| it.0).collect();
    Speller::new(&lexer, &grammar).spell(&kinds).map(|spelling| spelling.text)
}

#[test]
fn names_are_short_and_distinct_and_spacing_is_natural() {
    for (tokens, text) in [
        ("RETURN ( ID ) - [ ID ] - ( ID )", "RETURN (a)-[b]-(d)"),
        ("ID ( NUM , - NUM + REAL , STR )", "a(1, -2 + 3.5, 'b')"),
        ("( - - ID < < NUM )", "(- -a < < 1)"),
        ("\" TEXT { ID } TEXT \" ID", "\"a{ b }c\" d"),
        ("DECL ( LINE", ".decl (\n@"),
        ("ID . ID + . < .", "a.b + . < ."),
        ("", ""),
    ] {
        assert_eq!(spell(Some(LEXER), tokens).as_deref(), Some(text));
    }
}

#[test]
fn there_is_no_text_for_what_the_lexer_cannot_give() {
    for tokens in ["ID NEVER", "TEXT", "\" TEXT TEXT \""] {
        assert_eq!(spell(Some(LEXER), tokens), None, "{tokens}");
    }
}

#[test]
fn with_no_file_literals_and_names_stand_for_themselves() {
    assert_eq!(spell(None, "RETURN ( ID << NUM )").unwrap(), "RETURN (ID << NUM)");
}

/// The tokens of any text have a text, so nearly all must be found, and each token in its range.
#[test]
fn the_tokens_of_random_texts_are_spelled_again() {
    let grammar = grammar(TOKENS);
    let lexer = Lexer::parse(&grammar, LEXER).unwrap();
    let mut speller = Speller::new(&lexer, &grammar);
    let parts =
        ["x", "1", ".5", " ", "\n@", "'s'", "\"", "{", "}", "-", "<", "(", ".decl ", "return"];
    let kinds = |text: &str| lexer.scan(text).map(|(kind, _)| kind).collect::<Vec<_>>();
    let random = &mut Rng::with_seed(0);
    for _ in 0..2000 {
        let text: String =
            (0..random.u8(..12)).map(|_| parts[random.usize(..parts.len())]).collect();
        let tokens = kinds(&text);
        if !tokens.contains(&TokenKind::UNDEFINED) {
            let spelling = speller.spell(&tokens).unwrap_or_else(|| panic!("{text:?}"));
            assert_eq!(kinds(&spelling.text), tokens);
            let ends = lexer.scan(&spelling.text).map(|(_, span)| span.end());
            assert!(ends.eq(spelling.ranges.iter().map(|range| range.end)), "{spelling:?}");
        }
    }
}
