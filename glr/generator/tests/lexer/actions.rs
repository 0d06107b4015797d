//! The C and C++ of flex's actions.

use super::*;

const TOKENS: &str = "A B ID NUM KW_IF '+'";

/// The tokens of `x+` where `x` has this action, and what was assumed.
fn read(code: &str, action: &str) -> (String, Vec<String>) {
    let file = format!("%{{\n{code}\n%}}\n%x S\n%%\nx {action}\n<S>\"+\" return B;\n");
    let grammar = grammar(TOKENS);
    let lexer = Lexer::parse(&grammar, &file).unwrap();
    let assumed = lexer.assumptions().iter().map(|it| it.message.clone());
    (show(&grammar, "x+", lexer.scan("x+")), assumed.collect())
}

#[test]
fn plain_actions_need_no_assumption() {
    for (code, action) in [
        ("", "{ yylval = atoi(yytext); return A; }"),
        ("", "yylval->text = strdup(yytext); return(token::A);"),
        ("", "{\n  /* } */ puts(\"return B; }\"); // {\n  return ::yy::parser::make_A(loc);\n}"),
        ("", "return static_cast<int>(yy::token::A);"),
        ("", "return (token_type) A;"),
        ("", "return symbol_type(token::A, loc);"),
        ("", "%{ return yylval.kind = A; %}"),
        ("", "return TOKEN(A);"),
        ("", "{ LOG_DEBUG(\"x\"); return A; }"),
        ("#define YY_USER_ACTION STEP(yylloc, yyleng);", "return A;"),
        ("", "RETURN_TOKEN(A);"),
        ("", "{ if (big) throw error(); for (;;) { if (n--) break; } return A; }"),
        ("", "{ if (n) { n = 0; return A; } else return A; }"),
        ("", "{ switch (n) { case 1: n++; break; default: return A; } return A; }"),
        ("", "{ auto f = [&]() { return B; }; return A; }"),
        ("", "{\n#if 0\n  return B;\n#endif\n  return A;\n}"),
        ("#define T(t) (yylval.token = t)", "return T(A);"),
        ("#define T(a, b) do { \\\n  count(); return a##b; } while (0)", "T(, A);"),
        ("#define SAVE save(yytext)\n#define K(t) { SAVE; return t; }", "K(A)"),
        ("static int keep(int kind) { yylval.kind = kind; return kind; }", "return keep(A);"),
        (
            "#ifdef X\n#define R(t) { log(); return t; }\n#else\n#define R(t) return t\n#endif",
            "R(A);",
        ),
    ] {
        assert_eq!(read(code, action), ("A:x '+':+".to_owned(), vec![]), "{action}");
    }
}

#[test]
fn start_states_and_the_match_are_followed() {
    for (code, action, tokens) in [
        ("", "BEGIN(S);", "B:+"),
        ("", "{ BEGIN S; return A; }", "A:x B:+"),
        ("", "{ yy_push_state(S, yyscanner); yy_push_state(S); yy_pop_state(); }", "B:+"),
        ("", "{ yy_push_state(S); BEGIN(S); yy_pop_state(); }", "'+':+"),
        ("#define GO(s) BEGIN(s)\nvoid go(void) { GO(S); }", "go();", "B:+"),
        ("", "{ yymore(); BEGIN S; }", "B:x+"),
        ("", "yy_push_state((int) S);", "B:+"),
        ("#define YY_USER_INIT BEGIN(S)", "return A;", "?:x B:+"),
        ("#define yyterminate() return NUM", "return A;", "A:x '+':+ NUM:"),
        ("#define yyterminate() return token::YYEOF", "yyterminate();", ""),
        ("#define A B", "return A;", "B:x '+':+"),
        ("#define A 258", "return A;", "A:x '+':+"),
        ("#define ECHO return A", "ECHO;", "A:x '+':+"),
        ("", "BEGIN(S);\n<S><<EOF>> BEGIN(0);\n<<EOF>> return A;", "B:+ A:"),
        ("", "ECHO;", "'+':+"),
        ("", "yyterminate();", ""),
        ("", "throw error();", "?:x '+':+"),
    ] {
        assert_eq!(read(code, action), (tokens.to_owned(), vec![]), "{action}");
    }
}

#[test]
fn all_else_is_an_assumption_that_is_stated() {
    for (code, action, first, message) in [
        ("", "return is_type(yytext) ? A : B;", "B:x", "this may give A or B"),
        ("", "{ if (plain) return ID; return A; }", "ID:x", "this may give ID or A"),
        ("", "if (n) return A;", "A:x", "this may give A or no token"),
        ("", "{\n#ifdef X\nreturn A;\n#else\nreturn B;\n#endif\n}", "B:x", "may give A or B"),
        ("", "EACH(n) { return A; }", "A:x", "may give A or no token"),
        ("int f(int t) { if (n) t = B; return t; }", "return f(A);", "A:x", "is computed"),
        ("", "{ int kind = A; return kind; }", "A:x", "is computed"),
        ("", "return MY_TOKEN_NUM;", "NUM:x", "the grammar has no token `MY_TOKEN_NUM`"),
        ("", "return NOPE;", "?:x", "assumed to be a syntax error"),
        ("", "{ unput('a'); return A; }", "A:x", "`unput` cannot be followed"),
        ("void skip() { while (input()) {} }", "skip();", "'+':+", "`input` cannot be followed"),
        ("", "{ unput(*yytext); BEGIN(S); }", "?:x B:+", "`unput` cannot be followed"),
        ("", "{ auto made = parser::make_B(loc); return made; }", "B:x", "is computed"),
        ("#define YY_USER_ACTION if (done) return B;", "return A;", "A:x", "to do neither"),
        ("#define YY_USER_INIT if (s) BEGIN(S);", "return A;", "A:x", "to do neither"),
        ("", "do yy_push_state(S); while (--n);", "B:+", "a loop that steers"),
        ("", "{ yyless(010); return A; }", "A:x", "`yyless(010)` cannot be followed"),
        ("", "{ *yytext = '+'; return *yytext; }", "?:x", "this changes `yytext`"),
        ("", "REJECT;", "'+':+", "`REJECT` cannot be followed"),
        ("", "BEGIN(saved);", "'+':+", "`BEGIN(saved)` cannot be followed"),
        ("", "if (!--depth) BEGIN(S);", "B:+", "a condition decides"),
        ("", "FINISH;", "'+':+", "the macro `FINISH` cannot be followed"),
        ("#if X\n#define R return B\n#else\n#define R return A\n#endif", "R;", "A:x", "several"),
    ] {
        let (tokens, assumed) = read(code, action);
        assert!(tokens.starts_with(first), "{action}: {tokens}");
        assert!(matches!(&assumed[..], [only] if only.contains(message)), "{action}: {assumed:?}");
    }
}

#[test]
fn computed_tokens_are_guessed_from_their_patterns_and_names() {
    let file = "%%\n[a-z]+  return lookup(yytext);\n[0-9]+  return number();\n\" \" ;\n";
    let grammar = grammar(TOKENS);
    let lexer = Lexer::parse(&grammar, file).unwrap();
    assert_eq!(show(&grammar, "if iffy 1", lexer.scan("if iffy 1")), "KW_IF:if ID:iffy NUM:1");
    let lines: Vec<_> = lexer.assumptions().iter().map(|it| place(file, it)).collect();
    assert!(lines[0].starts_with("2: return lookup(yytext);") && lines[1].ends_with("to give NUM"));
    assert!(lexer.assumptions()[0].help[0].contains("assumed to be keywords"));
}

#[test]
fn keywords_are_taken_from_a_table_or_a_comparison() {
    let table =
        "%%\n[a-z]+ return find(yytext);\n\" \" ;\n%%\nEntry all[] = {{\"when\", KW_IF}};\n";
    let test = "%%\n[a-z]+ { if (!strcmp(yytext, \"when\")) return KW_IF; return ID; }\n\" \" ;\n";
    for file in [table, test] {
        assert_eq!(lex("ID KW_IF", file, "when if"), "KW_IF:when ID:if");
    }
}

#[test]
fn an_action_that_reads_on_is_assumed_to_finish_its_comment() {
    let file = "%%\n\"/*\" { while (input() != '/') {} }\n[a-z] return A;\n";
    assert_eq!(lex("A", file, "a/*b*/c/**/"), "A:a A:c");
}

#[test]
fn code_between_rules_is_passed_over() {
    let file =
        "%%\n  int n = 0;\n%{\n  step();\n%}\na return A;\n  /* so */\n  b return B;\n%{\n%}\n";
    assert_eq!(lex("A B", file, "ab"), "A:a B:b");
    let lexer = |file: &str| Lexer::parse(&grammar("A B"), file).unwrap();
    assert_eq!(lexer(file).assumptions(), []);
    assert_eq!(lexer(&file.replace("step();", "if (first) return B;")).assumptions().len(), 1);
}

#[test]
fn code_before_the_rules_may_choose_the_start_symbol() {
    let file = "%x S\n%%\n  if (wanted) return take(&wanted);\na BEGIN(S);\n<S>b { BEGIN(0); return A; }\n";
    assert_eq!(lex("START A", file, "abab"), "START: A:b A:b");
    assert_eq!(lex("START A", file, ""), "START:");
}

#[test]
fn deep_or_exploding_code_is_an_assumption() {
    let doubling: String = (1..60).map(|n| format!("#define M{n} M{0} M{0}\n", n - 1)).collect();
    let calls: String = (1..60).map(|n| format!("f{n}() {{ f{0}(); f{0}(); }}\n", n - 1)).collect();
    let nested = format!("{}return A;{}", "{".repeat(5000), "}".repeat(5000));
    let bracketed = format!("return {}A{};", "(".repeat(5000), ")".repeat(5000));
    for (code, action) in [(&*doubling, "M59"), (&calls, "f59();"), ("", &nested), ("", &bracketed)]
    {
        assert!(!read(code, action).1.is_empty());
    }
}
