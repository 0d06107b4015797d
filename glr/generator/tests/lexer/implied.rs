//! What a grammar implies with no rule in a file, and lists of spellings.

use onetree_generator::lexer::read_spellings;

use super::*;

const GRAMMAR: &str = "%token ID IF \"if\" EOF 0 \"end\"\n%%\ns: IF ID \"==\" '=' ' ' '\\n' error;";

fn lex_with(file: Option<&str>, text: &str) -> String {
    let grammar = Grammar::parse(GRAMMAR).unwrap();
    let lexer = Lexer::with_size_limit(&grammar, file, Lexer::DEFAULT_SIZE_LIMIT).unwrap();
    show(&grammar, text, lexer.scan(text))
}

#[test]
fn literals_left_out_match_themselves_before_patterns() {
    let file = "%%\n[a-z]+ \"ID\"\n. ;\n";
    assert_eq!(lex_with(Some(file), "if,iff===end"), "IF:if ID:iff \"==\":== '=':= ID:end");
}

#[test]
fn a_token_that_the_file_names_does_not_match_itself() {
    assert_eq!(lex_with(Some("%%\nwenn \"IF\"\n"), "wennif"), "IF:wenn ?:i ?:f");
}

#[test]
fn with_no_file_names_match_and_white_space_is_skipped() {
    assert_eq!(lex_with(None, "IF\tifID\t\n\t=x"), "IF:IF IF:if ID:ID '\\n':\n '=':= ?:x");
    assert_eq!(lex_with(None, "EOF"), "?:E ?:O ?:F");
}

#[test]
fn spellings_are_read_as_a_witness_prints_them() {
    let grammar = Grammar::parse(GRAMMAR).unwrap();
    let text = "IF \"if\"\n ' ' '\\n' \"==\" = if";
    let tokens = read_spellings(&grammar, text).unwrap();
    assert_eq!(
        show(&grammar, text, tokens.into_iter()),
        "IF:IF IF:\"if\" ' ':' ' '\\n':'\\n' \"==\":\"==\" '=':= IF:if"
    );
    for word in ["s", "error", "EOF", "'"] {
        let text = format!("ID\n{word} ID");
        let mistake = read_spellings(&grammar, &text).unwrap_err();
        assert_eq!(place(&text, &mistake), format!("2: {word}: the grammar has no token `{word}`"));
    }
}
