//! What a syntax error says, with one stack and with several.

use onetree_generator::lexer::Lexer;
use onetree_generator::pack::pack_within;
use onetree_runtime::{Options, Parser, Policy};
use onetree_testkit::Sample;

const LANGUAGE: &str = r#"
%token ID "identifier" NUM
%%
block: %empty | block stmt ;
stmt: expr ';' | ID '*' ID ';' | ID '*' '(' ID ')' '!' | '{' block '}' | "return" expr ';'
    | "while" expr "do" block "end" | "function" body | "import" file_name ;
body: '(' ')' block "end" ;
file_name: "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l" | "m" ;
expr: product | expr '+' product | expr '-' product | expr "or" product ;
product: operand | product '*' operand | product '/' operand ;
operand: ID | NUM | "nil" | "true" | '~' operand | '(' expr ')' | operand '[' expr ']' ;
"#;

/// The first message, and the offset of each note.
fn message(text: &str) -> String {
    let sample = Sample::read(LANGUAGE).unwrap();
    let lexer = Lexer::implicit(&sample.grammar).unwrap();
    let mut messages = Vec::new();
    for dense_cells in [0, usize::MAX] {
        let tables = pack_within(&sample.grammar, &sample.automaton, dense_cells);
        let mut parser = Parser::with_options(&tables, Options::new().on_ambiguity(Policy::Warn));
        messages.push(parser.parse(lexer.scan(text)).unwrap_err()[0].message(text));
        messages.push(parser.recognize(lexer.scan(text)).unwrap_err()[0].message(text));
    }
    assert!(messages.iter().all(|message| *message == messages[0]), "{messages:?}");
    let notes = messages[0].notes().map(|(span, note)| format!("; {}: {note}", span.start()));
    format!("{}{}", messages[0], notes.collect::<String>())
}

#[test]
fn a_phrase_stands_for_its_first_tokens() {
    assert_eq!(message("return ;"), "unexpected `;`, expected an expression");
    assert_eq!(message("NUM / ;"), "unexpected `;`, expected an expression");
    assert_eq!(message("import ;"), "unexpected `;`, expected a file name");
    assert_eq!(message(";"), "unexpected `;`, expected a statement or the end of the input");
    assert_eq!(message("NUM NUM"), "unexpected `NUM`, expected an operator or `;`");
    assert_eq!(message("function ;"), "unexpected `;`, expected `(`");
}

#[test]
fn the_open_bracket_is_shown() {
    let open = |text| message(text).rsplit_once("; ").map(|(_, note)| note.to_owned());
    for (text, expected) in [
        ("( ( NUM ) ;", Some("0: this `(` is still open")),
        ("( NUM [ NUM )", Some("6: this `[` is still open")),
        ("{ { } NUM ;", Some("0: this `{` is still open")),
        ("{ while ( NUM ) do NUM ;", Some("2: this `while` is still open")),
        ("function ( ) }", Some("0: this `function` is still open")),
        // Inside a fork, and below one.
        ("{ ID * ( ID ;", Some("7: this `(` is still open")),
        ("{ ID * ( ID )", Some("0: this `{` is still open")),
        ("{ ; }", None),
        ("( NUM + ;", None),
        ("{ } )", None),
    ] {
        assert_eq!(open(text).as_deref(), expected, "{text}");
    }
}
