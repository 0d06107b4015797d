//! Each mistake gets its cause and its place.

use onetree_generator::diagnostic::Limit;
use onetree_generator::grammar::Grammar;

/// A grammar with the place at fault between « and », and part of the message or the help.
const MISTAKES: &[(&str, &str)] = &[
    ("«»", "expected `%%` and then the rules"),
    ("%token A %%«»", "expected at least one rule"),
    ("%token NUMBER %% s: «NUMBR»", "did you mean `NUMBER`?"),
    ("«%nonasoc» 'a' %% s: 'a'", "did you mean `%nonassoc`?"),
    ("%% s: 'a' «%dprc» 1", "did you mean `%dprec`?"),
    ("«%dprec» 1 %% s: 'a'", "belongs inside an alternative"),
    ("%% s: 'a'; «%define» api.pure", "belongs before the first `%%`"),
    ("%% s: A; %token A «t»: 'b'", "expected `;` after a declaration"),
    ("%% s: 'a' | s «+» s", "as a token, write `'+'`"),
    ("%left «*» %% s: 'a'", "as a token, write `'*'`"),
    ("%% s: «(»'a' | 'b' ; t: 'c'", "`(` is never closed"),
    ("%% s: 'a'«)»", "as a token, write `')'`"),
    ("%% s: «lists»('a')", "did you mean `list`?"),
    ("%% s: «list»('a', 'b')", "takes 1 argument, but is given 2"),
    ("%% s: «separated_list»(',' 'a')", "commas part the arguments"),
    ("%% s: list(«)»", "expected an argument"),
    ("%% s: «list» ('a' 'b')", "no blank before them"),
    ("%token A %% s: «A»('a' | 'b')", "put a blank before the `(`"),
    ("%no-stdlib %% s: «'a'*»", "`%no-stdlib` leaves out"),
    ("%rule f(X, «X»): X %% s: 'a'", "two parameters are named `X`"),
    ("%rule f(X) «X» %% s: 'a'", "expected `:`"),
    ("%rule f(X): X «Y» %% s: f('a') f('b')", "`Y` is used"),
    ("%rule f(X): 'a' %prec «X» %% s: f(s) | 'b'", "`%prec` takes a token"),
    ("%rule f(X): X | «f(X?)» %% s: f('a')", "`f('a'?)` needs `f(('a'?)?)`"),
    ("%rule f(X): «g(X X)» | g(X*) %rule g(X): f(X) %% s: f('a')", "never ends"),
    ("%rule f(X): X | «f(X X)» %% s: f('a')", "never ends"),
    ("%inline f(X): X | «f(X X)» %% s: f('a')", "never ends"),
    ("%inline f: 'a' | g %inline g: 'b' «f» %% s: f", "inlined in itself"),
    ("%inline «s»: 'a' %% s: 'b'", "is a symbol already"),
    ("%inline f: 'a' «%dprec 1» %% s: f", "cannot have `%dprec`"),
    ("%inline f: 'a' 'b' %% s: f { «$1» } 'c'", "only the final action"),
    ("%token N %soft N «%%» s: N", "the keywords that may stand for `N`"),
    ("%token N ASYNC %soft N «ASINC» %% s: N", "did you mean `ASYNC`?"),
    ("%token N %soft N «s» %% s: N", "`s` is a nonterminal"),
    ("%token N %soft N «error» %% s: N", "never a token of an input"),
    ("%token A B C %soft A «B» %soft B C %% s: A", "has soft keywords"),
    ("%% s: «“»a”", "straight quotes"),
    ("%% s: «\"»a\n\"", "not closed on its line"),
    ("%token NE \"!=\" %% s: «'EQ'»", "one character, not 2"),
    ("%% s: «''»", "one character, not 0"),
    (r"%% s: «'\q'»", r"`\q` is not a valid escape"),
    (r"%% s: «'\0'»", r"`\0` is not a valid escape"),
    (r#"%% s: «"\x100"»"#, r"`\x100` is not a valid escape"),
    ("%% s: 'a' «/*» b", "comment is never closed"),
    ("%% s: 'a' { «\"»} b", "string is never closed"),
    ("«%{» %% s: 'a'", "prologue is never closed"),
    ("%token «<»int A %% s: A", "`<` is never closed"),
    ("%token <int> «%%» s: 'a'", "expected a symbol after `%token`"),
    ("%token «1st» %% s: 'a'", "cannot begin with a digit"),
    ("%token A «99999999999» %% s: A", "too large"),
    ("%token A 300 «B» 300 %% s: A", "both have the code 300"),
    ("%token A 0 «B» 0 %% s: 'a'", "both have the code 0"),
    ("%token A 97 %% s: «'a'»", "both have the code 97"),
    ("%token A 300 %left «A» 301 %% s: A", "two codes"),
    ("%token <a> A %type <b> «A» %% s: A", "two types"),
    ("%left A %right «\"a\"» %token A \"a\" %% s: A", "a precedence twice"),
    ("%nterm a %token «a» %% s: a", "cannot be a token"),
    ("%% s: 'a' %prec «s»", "cannot be a token"),
    ("%% «error»: 'a'", "cannot have rules"),
    ("%start «t» %% s: 'a'", "`t` has no rules"),
    ("%token A %start «A» %% s: A", "`A` is a token"),
    ("%% s: 'a' %dprec 1 «%dprec 2»", "only one `%dprec`"),
    ("%% s: 'a' %merge «f»", "expected `<function>`"),
    ("%% s: 'a' %weight «b»", "a whole number after `%weight`"),
    ("%% s: 'a' %weight -«9999999999»", "too large"),
    ("%% s: 'a' %weight 1 «%weight -2»", "only one `%weight`"),
    ("«%weight» 1 %% s: 'a'", "belongs inside an alternative"),
    ("%% s: 'a' %not-before «;»", "a token after `%not-before`"),
    ("%token ELSE %% s: 'a' %not-before «ELS»", "did you mean `ELSE`?"),
    ("%% s: 'a' %not-before «'b'»", "no token of this grammar"),
    ("%% s: %not-before 'a' «t»; t: 'a'", "write it after the rule's symbols"),
    ("%% s: 'a' %not-before «error»", "never the next token"),
    ("%% s: «%empty» {} {}", "not empty"),
    ("%% s: 'a' «[»x y]", "expected one name"),
    ("%% s: s s { «$s» } | 'a'", "more than one symbol"),
    ("%% s: { «$t» } t; t: 'a'", "names no symbol that the action can see"),
    ("%% s: t[value] { «$valeu» }; t: 'a'", "did you mean `value`?"),
    ("%% s: 'a' { «@2» } 'b'", "comes after 1 symbol"),
    ("«%define lr.type slr» %% s: 'a'", "`lalr`, `ielr`, `canonical-lr`"),
    ("«%define lr.typ ielr» %% s: 'a'", "did you mean `lr.type`?"),
    ("%define lr.type ielr «%define lr.type lalr» %% s: 'a'", "defined twice"),
    ("%% s «->» 'a' | 'b'", "a rule is written `name: symbols`"),
    ("%% s «::=» 'a'", "a rule is written `name: symbols`"),
];

#[test]
fn the_first_error_has_the_cause_and_the_place() {
    for (marked, cause) in MISTAKES {
        let text = marked.replace(['«', '»'], "");
        let error = Grammar::parse(&text).expect_err(marked).remove(0);
        let span = error.span().unwrap();
        let (before, after) = (&text[..span.start()], &text[span.end()..]);
        assert_eq!(format!("{before}«{}»{after}", &text[span.range()]), *marked, "{error}");
        let said = format!("{error} {}", error.help.join(" "));
        assert!(said.contains(cause), "{marked}: {said}");
    }
}

#[test]
fn every_undefined_symbol_is_reported_once() {
    let errors = Grammar::parse("%% s: one two | one three").unwrap_err();
    assert_eq!(
        Vec::from_iter(errors.iter().map(|error| error.span().unwrap().start())),
        [6, 10, 20]
    );
}

#[test]
fn the_limit_counts_rules_and_symbols() {
    let text = "%token A %% s: A A | 'b'";
    assert!(Grammar::parse_within(text, 6).is_ok());
    assert_eq!(Grammar::parse_within(text, 5).unwrap_err()[0].limit, Some(Limit::GrammarSize));
}

#[test]
fn what_is_valid_and_surely_not_meant_is_a_warning() {
    for (marked, said) in [
        ("%token Name %% l: Name «{',' Name}»", "write `(',' Name)*`"),
        ("%% l: '(' «{ i }» ')'; i: 'x'", "write `i*`"),
        ("%type <T> l %% l: i «{('+' | '-') i i}»; i: 'x'", "a repetition in EBNF"),
        ("%% s: 'i' «[e]» ; e: 'x'", "write `e?`"),
        ("«%define api.tokn.type {T}» %% s: 'x'", "did you mean `api.token.type`?"),
        ("«%define parse.eror verbose» %% s: 'x'", "did you mean `parse.error`?"),
    ] {
        let text = marked.replace(['«', '»'], "");
        let warning = Grammar::parse(&text).unwrap().warnings()[0].clone();
        let span = warning.span().unwrap();
        let (before, after) = (&text[..span.start()], &text[span.end()..]);
        assert_eq!(format!("{before}«{}»{after}", &text[span.range()]), marked);
        assert!(format!("{warning} {}", warning.help.join(" ")).contains(said), "{warning:?}");
    }
}

#[test]
fn code_that_names_symbols_is_no_ebnf() {
    for text in [
        "%token A %type <T> s %% s: A { A } | 'b' { 'b' } | 'c' { A | A }",
        "%token A %% s: A { s(A) } | 'b' { return \"b\" } | 'c' {} | 'd' { () }",
        "%% s: 'i'[e] e | 'j' [e] { f($e); } ; e: 'x'",
    ] {
        assert_eq!(Grammar::parse(text).unwrap().warnings(), [], "{text}");
    }
}

#[test]
fn reading_goes_on_and_says_nothing_that_follows_from_a_mistake() {
    for marked in [
        "%token A «¤» B\n«%tokn» C\n%left «%%» s: A B C «D»;",
        "%% s: 'a' %dprec «|» t «=» | «u» ; «t» 'b' ; v: t «$» ;",
        "%%\ns: a «{» f(x);\n | «b»\n ;\na: «'»x ;\nc: a «d» ;",
        "%token A\n«s»: A t ;\nt: «B» ;\n%%\nint main() { return 0; }",
        "%token «A»: B\n%%\ns: A B «C» ;",
        "%% s: ( 'a' «=» | 'b' ) | «t» ;\n«%define» x ;\nu «::=» s ;",
        "«%{»\nint x;\n%token A\n%%\ns: A «B» ;",
        "%start «t» %left A %left «A» %% s: A «B» { «$3» } ;",
        "%rule pair«(»X %% s: pair('a') «t» ;",
    ] {
        let text = marked.replace(['«', '»'], "");
        let mut found = text.clone();
        for span in Grammar::parse(&text).unwrap_err().iter().rev().filter_map(|it| it.span()) {
            found.insert(span.end(), '»');
            found.insert(span.start(), '«');
        }
        assert_eq!(found, marked);
    }
}

#[test]
fn a_hundred_mistakes_end_the_reading() {
    let errors = Grammar::parse(&format!("%%\n{}", "s: {\n".repeat(20_000))).unwrap_err();
    assert_eq!(errors.len(), 101);
}
