//! Files on which a release gave other tokens than flex 2.6.4 or lrlex 0.14.2.

use std::fs;
use std::path::Path;

use super::*;

#[test]
fn each_file_gives_the_tokens_of_its_own_tool_or_a_warning() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/lexer/fixtures");
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let grammar = Grammar::parse(&read("any.y")).unwrap();
    for row in read("expected.tsv").lines().skip(1) {
        let [name, text, expected] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let lexer = Lexer::parse(&grammar, &read(name)).unwrap();
        assert_eq!(lexer.assumptions(), [], "{name}");
        let warns = |of: &str| lexer.warnings().iter().any(|it| it.message.contains(of));
        let text = text.replace("\\n", "\n");
        let tokens = lexer.scan(&text).map(|(kind, _)| grammar.spelling(Symbol::Token(kind)));
        match name {
            "option-typo.l" => assert!(warns("flex has no option `case_insensitive`")),
            "lrlex-string.l" => assert!(warns("lrlex would take less")),
            _ => assert_eq!(tokens.collect::<Vec<_>>().join(" "), expected, "{name}"),
        }
    }
}

#[test]
fn a_literal_that_no_rule_uses_is_no_keyword() {
    let text = "%token W\n%precedence \"tight\"\n%%\nt: '~' t %prec \"tight\" | W ;";
    let grammar = Grammar::parse(text).unwrap();
    let lexer = Lexer::parse(&grammar, "%%\n[a-z]+ return W;\n").unwrap();
    assert_eq!(show(&grammar, "~tight", lexer.scan("~tight")), "'~':~ W:tight");
}

#[test]
fn help_is_in_the_format_of_the_file() {
    for (file, help) in
        [("%%\na return A;\n", "`regex return B;`"), ("%%\na \"A\"\n", "`regex \"B\"`")]
    {
        let lexer = Lexer::parse(&grammar("A B"), file).unwrap();
        assert!(lexer.tokens_without_pattern()[0].help[0].ends_with(help));
    }
}
