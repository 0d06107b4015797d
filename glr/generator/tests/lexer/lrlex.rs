//! lrlex's format.

use super::*;

#[test]
fn the_longest_match_wins_and_then_the_earlier_rule() {
    let lexer = "%%\nif \"IF\"\n[a-z]+ \"ID\"\n=|== \"EQ\"\n[ \\t]+ ;\n";
    assert_eq!(lex("IF ID EQ", lexer, "if iffy ==="), "IF:if ID:iffy EQ:== EQ:=");
}

#[test]
fn a_failed_long_match_falls_back_to_a_short_one() {
    let lexer = "%%\n[0-9]+(\\.[0-9]+)? \"N\"\n";
    assert_eq!(lex("N \"..\"", lexer, "1..2.5."), "N:1 \"..\":.. N:2.5 ?:.");
}

#[test]
fn a_lazy_repetition_stops_early() {
    let lexer = "%%\n/\\*.*?\\*/ ;\n//.*?$ ;\n[a-z]+ \"ID\"\n\\s ;\n";
    assert_eq!(lex("ID", lexer, "/* a\n*/ b /* c */ d // e\nf // g"), "ID:b ID:d ID:f");
}

#[test]
fn assertions_see_the_text_around_the_token() {
    let lexer = "%%\n^# \"A\"\n# \"B\"\nx\\b \"C\"\n[a-z] \"D\"\n\\s ;\n";
    assert_eq!(lex("A B C D", lexer, "##\n# xx"), "A:# B:# A:# D:x C:x");
}

#[test]
fn states_push_pop_and_replace() {
    let lexer = r#"%x COMMENT
%s LOUD
%%
<INITIAL,COMMENT>\(\* <+COMMENT>;
<COMMENT>\*\) <-COMMENT>;
<COMMENT>. ;
<COMMENT><<EOF>> "YYUNDEF"
! <LOUD>;
<LOUD>[a-z] <INITIAL>"SHOUT"
[a-z] "ID"
"#;
    let lex = |text| lex("ID SHOUT '+'", lexer, text);
    assert_eq!(lex("a(*b(*+*)d*)e!+fg"), "ID:a ID:e '+':+ SHOUT:f ID:g");
    assert_eq!(lex("a(*b(*c*)"), "ID:a ?:(*");
}

#[test]
fn names_find_literals_and_aliases() {
    let text = "%token ARROW \"=>\"\n%%\ns: ARROW '+' \"else if\" '\\n' '<' ';' ;";
    let grammar = Grammar::parse(text).unwrap();
    let lexer = "%%\nto \"=>\"\nplus \"+\"\nelif \"else if\"\n, '\\n'\n\\< \"<\"\n\\  \";\"\n";
    let input = "topluselif,< ";
    assert_eq!(
        show(&grammar, input, Lexer::parse(&grammar, lexer).unwrap().scan(input)),
        "ARROW:to '+':plus \"else if\":elif '\\n':, '<':< ';': "
    );
}

#[test]
fn the_header_sets_flags() {
    let lexer = "%grmtools {\n case_insensitive,\n !dot_matches_new_line,\n \
                 allow_wholeline_comments, size_limit: 9}\n%%\n// \"A\"\nif.* \"A\"\n\\n ;\n";
    assert_eq!(lex("A", lexer, "IF x\nif"), "A:IF x A:if");
}

#[test]
fn a_saved_file_reads_like_a_clean_one() {
    let lexer = "\u{feff}// é\r\n%%\r\n// words\r\n\\w+\t\"ID\" \r\n[ \\n]+ ;";
    assert_eq!(lex("ID", lexer, "\u{feff}né\r\nb €"), "ID:né ID:b ?:€");
}

#[test]
fn mistakes_are_placed() {
    for (lexer, expected) in [
        ("", "1: : the lexer has no `%%`"),
        ("a \"A\"\n", "1: a \"A\": expected `%s`, `%x` or `%%`"),
        ("%%\na \"A\"\nb\n", "3: b: this rule does not end with a token's name or `;`"),
        ("%%\n\na(b \"A\"\n", "3: (: invalid regex: unclosed group"),
        ("%%\n<S>a \"A\"\n", "2: S: start state `S` is not declared"),
        ("%%\na <+S>\"A\"\n", "2: S: start state `S` is not declared"),
        ("%x S S\n%%\n", "1: S: start state `S` is declared twice"),
        ("%%\n<= \"A\"\n", "2: <=: a rule that begins with `<` must list start states"),
        ("%grmtools{fast}\n%%\n", "1: fast: `fast` is not a flag of lrlex"),
    ] {
        assert_eq!(refusal("A", lexer), expected);
    }
}

#[test]
fn a_pattern_that_can_never_match_is_reported() {
    let file = "%x S\n%%\n[a-z]+ \"ID\"\nif \"IF\"\n() ;\n<S>1 ;\n\\+ ;\n[a-z0-9] ;\n";
    let lexer = Lexer::parse(&grammar("ID IF '+'"), file).unwrap();
    let warnings: Vec<_> = lexer.warnings().iter().map(|warning| place(file, warning)).collect();
    assert_eq!(
        warnings,
        [
            "4: if: this pattern can never match: earlier rules take all its text",
            "5: (): this pattern can never match: it takes no text",
            "6: 1: this pattern can never match: no rule enters its start state",
            "7: \\+: this pattern can never match: the grammar's '+' matches itself first",
        ]
    );
    assert!(lexer.tokens_without_pattern().is_empty());
}

#[test]
fn a_rule_that_lrlex_would_end_early_is_reported() {
    let file = "%%\n=|== \"A\"\n>>|> \"A\"\nx?(xy)? \"A\"\n[0-9]+(\\.[0-9]+)? \"A\"\n#.*?# ;\n";
    let lexer = Lexer::parse(&grammar("A"), file).unwrap();
    assert_eq!(
        lexer.warnings().iter().map(|warning| place(file, warning)).collect::<Vec<_>>(),
        [
            "2: =|==: this takes all of `==`, where lrlex would take less",
            "4: x?(xy)?: this takes all of `xy`, where lrlex would take less"
        ]
    );
}

#[test]
fn a_used_token_with_no_pattern_is_reported() {
    let text = "%token A\n%token B UNUSED\n%left MINUS\n%%\ns: A B '-' %prec MINUS | error ;";
    let lexer = Lexer::parse(&Grammar::parse(text).unwrap(), "%%\na \"A\"\n").unwrap();
    let [warning] = lexer.tokens_without_pattern() else { panic!("{lexer:?}") };
    assert_eq!(place(text, warning), "2: B: token B has no pattern");
}

#[test]
fn a_quoted_name_of_grmtools_needs_a_pattern() {
    let text = "%start S\n%%\nS -> (): \"INT\" '+' \"ID\" { } ;";
    let lexer = Lexer::parse(&Grammar::parse(text).unwrap(), "%%\n[a-z]+ \"ID\"\n").unwrap();
    let [warning] = lexer.tokens_without_pattern() else { panic!("{lexer:?}") };
    assert_eq!(&text[warning.span().unwrap().range()], "\"INT\"");
}

#[test]
fn an_exploding_regex_meets_the_limit() {
    for pattern in ["(a|b)*a(a|b){40}", "((a{1000}){1000}){1000}"] {
        let file = format!("%%\nc \"A\"\n{pattern} \"A\"\n");
        let error = Lexer::with_size_limit(&grammar("A"), Some(&file), 1 << 20).unwrap_err();
        assert_eq!(error.limit, Some(Limit::LexerSize));
        assert_eq!(&file[error.span().unwrap().range()], pattern);
    }
}

/// A quadratic scanner would need 10¹¹ steps.
#[test]
fn unclosed_comments_take_linear_time() {
    let grammar = grammar("'/' '*'");
    let lexer = Lexer::parse(&grammar, "%%\n/\\*.*?\\*/ ;\n\\s ;\n").unwrap();
    assert_eq!(lexer.scan(&"/* ".repeat(300_000)).count(), 600_000);
}
