//! Lexers that hand over to Rust, the text that they skip, and the manual's recipes.

use onetree_generated_tests::recipes::{self, Parser, Token};
use onetree_runtime::Span;

/// The program with every bracket, or its first error.
fn read(text: &str) -> String {
    Parser::new().parse_text(text).unwrap_or_else(|errors| {
        let message = errors[0].message(text);
        format!("{:?}: {message}", message.span().line_and_column(text))
    })
}

#[test]
fn the_manual_shows_lines_of_this_language() {
    let files =
        [include_str!("../../grammars/recipes.l"), include_str!("../../grammars/recipes.y")];
    let blocks = include_str!("../../../../docs/recipes.md").split("```").skip(1).step_by(2);
    let shown: Vec<_> = blocks.flat_map(|block| block.lines().skip(1)).collect();
    assert!(shown.len() > 20);
    for line in shown {
        assert!(files.iter().any(|file| file.lines().any(|own| own == line)), "{line}");
    }
}

#[test]
fn two_signs_are_a_shift_only_where_they_touch() {
    assert_eq!(read("let a<b<c>>\na >> b > c"), "let a[b[c]];((a >> b) > c);");
    assert!(Parser::new().parse_text("a > > b").is_err());
}

#[test]
fn strings_hold_code_that_holds_strings() {
    assert_eq!(read(r#""a {b > "{c}"} d""#), "join('a ' (b > join(c)) ' d');");
    assert_eq!(read("a > \"b {c} d"), "(1, 5): this string is never closed");
}

#[test]
fn a_line_end_counts_only_outside_brackets() {
    assert_eq!(read("(a\n  >\r\n(b\n))\r\nc"), "(a > b);c;");
    assert_eq!(read("a >\nb"), "(1, 4): unexpected end of line, expected a shift or `>`");
}

#[test]
fn indentation_opens_and_closes_blocks() {
    assert_eq!(read("a:\n  b:\n     c\n\n  d:\n   e\nf:\n g:\n  h"), "a{b{c;}d{e;}}f{g{h;}}");
    assert_eq!(read("a:\n   b\n c"), "(2, 5): the next line is indented like no outer one");
    // More tokens than the scanner finds at a time.
    let deep: String = (0..300).map(|depth| format!("{:depth$}a:\n", "")).collect();
    let expected = format!("{}b;{}", "a{".repeat(300), "}".repeat(300));
    assert_eq!(read(&format!("{deep}{:300}b\n", "")), expected);
}

#[test]
fn a_function_finds_the_end_of_its_token() {
    assert_eq!(read(r###"r##"é"#"## > r"""###), r###"(r##"é"#"## > r"");"###);
    assert_eq!(read("a > r#\"b\""), "(1, 5): this string is never closed");
}

#[test]
fn the_lexer_says_why_it_gave_no_token() {
    assert_eq!(read("a\t"), "(1, 2): indent with spaces, not with tabs");
    assert_eq!(read("a > 256"), "(1, 5): `256` is not a valid number");
    assert_eq!(read("a /* /* */"), "(1, 3): this comment is never closed");
    assert_eq!(read("a $"), "(1, 3): unexpected `$`");
}

#[test]
fn the_error_of_another_lexer_is_carried() {
    let tokens = [(Ok(Token::NAME("a")), Span::new(0, 1)), (Err("no way"), Span::from(1..2))];
    let errors = Parser::new().parse(tokens).unwrap_err();
    assert_eq!(errors[0].message("a?").text(), "no way");
}

#[test]
fn tokens_and_trivia_make_up_the_text() {
    let text = "a /* b /* c */ */ /**/> (\n r\"/* d */\") ";
    let trivia = Parser::trivia(text);
    let spans: Vec<_> = recipes::scan(text).map(|(_, span)| span).collect();
    let mut rebuilt = String::new();
    for span in &spans {
        let parts = trivia.before(*span).iter().chain([span]);
        rebuilt.extend(parts.map(|part| &text[part.range()]));
    }
    assert_eq!(rebuilt, text);
    assert!(trivia.comments_before(spans[1]).eq(["/* b /* c */ */", "/**/"]));
    assert_eq!(trivia.after(spans[0]), trivia.before(spans[1]));
    assert_eq!((trivia.after(spans[0]).len(), trivia.all().len()), (4, 7));
}
