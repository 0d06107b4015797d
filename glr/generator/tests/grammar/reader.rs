//! What the reader makes of valid files.

use std::collections::BTreeSet;

use onetree_generator::grammar::{Grammar, Referent};
use onetree_generator::lr::Automaton;
use onetree_runtime::{Merge, RuleId, Span, TokenKind};

use crate::grammar;

fn text(grammar: &Grammar, span: Span) -> &str {
    &grammar.source()[span.range()]
}

fn rule_texts(grammar: &Grammar) -> Vec<String> {
    (0..grammar.rules().len()).map(|number| grammar.rule_text(RuleId::new(number))).collect()
}

#[test]
fn rules_have_bisons_numbers() {
    let grammar = grammar("%% s: dead | 'a' { one } t { two } ; dead: dead 'd' ; t: | 't'");
    assert_eq!(
        rule_texts(&grammar),
        ["$accept: s $end", "$@1: %empty", "s: 'a' $@1 t", "t: %empty", "t: 't'"]
    );
    assert_eq!(grammar.useless_rules().len(), 2);
    assert_eq!(grammar.warnings()[0].message, "the nonterminal `dead` is useless");
    let midrule = grammar.nonterminal_named("$@1").unwrap();
    assert_eq!(grammar.nonterminals()[midrule.index()].host, Some(RuleId::new(2)));
}

#[test]
fn further_start_symbols_leave_the_numbers_alone() {
    assert_eq!(
        rule_texts(&grammar("%start b a b %% a: 'a'; b: 'b'")),
        ["$accept: YY_PARSE_b b $end", "a: 'a'", "b: 'b'", "$accept: YY_PARSE_a a $end"]
    );
}

#[test]
fn an_action_ends_at_its_own_brace_in_any_language() {
    let actions = [
        "fn f<'a>(x: &'a str) -> &'a str { x } f($1)",
        "f::<'a, 'b>($1, x as &'static str, '}')",
        "'outer: loop { break 'outer } ('a', $1, '{', '\\'', '\\u{7d}', b'}', 'é')",
        "Box<dyn F + 'a> { $1 } impl<'a> T for U<'a> {}",
        r####"r"\" r#"a"}$2"# br##""#}"## r#type $1"####,
        "/* /* } */ } $2 */ $1",
        "\"two\n} lines $2\" $1",
        "match $1 { n @ 1..=9 => n, all@Some(_) => 0 }",
        "int tag = 'a}' + 1'000'000 + ('x' <<% 2) + $1; // don't }\n",
        r#"puts(R"x(" } \)x"); $1"#,
        "@Override String s = \"}\"; $1",
    ];
    for body in actions {
        let grammar = grammar(&format!("%% s: 'a' {{{body}}} | 'b' {{ '}}' }}"));
        let action = grammar.rules()[1].action.as_ref().unwrap();
        assert_eq!(text(&grammar, action.span), body);
        assert_eq!(
            Vec::from_iter(action.references.iter().map(|r| text(&grammar, r.span))),
            ["$1"]
        );
    }
}

#[test]
fn references_are_resolved() {
    let grammar = grammar(
        "%% s[all]: t[a.b] { $own $[a.b] }[own] t { $$ $all @$ $[a.b] $own @t.end $<T<U>>3 $0 $-1 $ @ }; t: 't'",
    );
    let referents = |rule: usize| {
        let action = grammar.rules()[rule].action.as_ref().unwrap();
        let shown = action.references.iter().map(|reference| {
            let sigil = if reference.location { '@' } else { '$' };
            match reference.referent {
                Referent::Result => format!("{sigil}$"),
                Referent::Position(position) => format!("{sigil}{position}"),
            }
        });
        (action.symbols_before, shown.collect::<Vec<_>>().join(" "))
    };
    assert_eq!(referents(1), (1, "$$ $1".to_owned()));
    assert_eq!(referents(2), (3, "$$ $$ @$ $1 $2 @3 $3 $0 $-1".to_owned()));
}

#[test]
fn code_and_types_are_kept_for_the_generator() {
    let grammar = grammar(
        "%{ first %} %code top { second } %parse-param {a: &'a A} {b: B} %lex-param {c}
         %define api.error { E } %token <&'a str> ID %type <Vec<fn() -> T>> s
         %% s: ID <u8>{} ID %% last 'a",
    );
    let settings = grammar.settings();
    let texts = |spans: &mut dyn Iterator<Item = Span>| {
        Vec::from_iter(spans.map(|span| text(&grammar, span)))
    };
    assert_eq!(texts(&mut settings.code.iter().map(|block| block.span)), [" first ", " second "]);
    assert_eq!(texts(&mut settings.parse_params.iter().copied()), ["a: &'a A", "b: B"]);
    assert_eq!(text(&grammar, settings.epilogue.unwrap()), " last 'a");
    assert_eq!(settings.define("api.error").unwrap().value, "E");
    assert_eq!(grammar.tokens()[3].value_type.as_deref(), Some("&'a str"));
    let types = grammar.nonterminals().iter().map(|nonterminal| nonterminal.value_type.as_deref());
    assert!(types.eq([None, Some("Vec<fn() -> T>"), Some("u8")]));
}

#[test]
fn declarations_have_their_values_and_places() {
    let grammar =
        grammar("%% s: s[x] s %dprec 2 %merge <f> { } | %merge <longest_last> | 'a' %merge <f>");
    let [_, pair, empty, single] = grammar.rules() else { panic!() };
    assert_eq!([pair, empty, single].map(|rule| text(&grammar, rule.span)), ["s[x] s", "|", "'a'"]);
    assert_eq!(text(&grammar, pair.dprec_span.unwrap()), "%dprec 2");
    assert_eq!(text(&grammar, pair.merge_span.unwrap()), "%merge <f>");
    assert_eq!(
        [pair, empty, single].map(|rule| rule.declarations.merge.unwrap()),
        [Merge::User(0), Merge::LongestLast, Merge::User(0)]
    );
    assert_eq!(grammar.merge_functions(), ["f"]);
}

#[test]
fn a_token_is_found_by_any_spelling() {
    let grammar = grammar(r#"%left "if" %token IF "if" STOP 0 "end" %% s: IF '\n' "a\x62" STOP"#);
    let token =
        |spelling| grammar.token_named(spelling).map(|kind| &grammar.tokens()[kind.index()]);
    assert_eq!(token("\"if\"").unwrap().spelling, "IF");
    assert!(token("IF").unwrap().precedence.is_some());
    assert_eq!(token(r"'\012'").unwrap().spelling, r"'\n'");
    assert_eq!(token(r#""a\x62""#).unwrap().literal.as_deref(), Some("ab"));
    assert!(token("\"ab\"").is_none() && token("s").is_none() && token("'").is_none());
    assert_eq!(grammar.token_named("\"end\""), Some(TokenKind::END));
    assert_eq!(token("STOP").unwrap().literal, None);
}

#[test]
fn renaming_the_end_frees_its_old_name() {
    assert_eq!(grammar("%token END 0 %% YYEOF: 'x'").token_named("YYEOF"), None);
}

#[test]
fn fingerprints_depend_on_the_rules_text_alone() {
    let fingerprints = |text| {
        let grammar = grammar(text);
        let all: BTreeSet<_> = grammar.rules().iter().map(|rule| rule.fingerprint).collect();
        assert_eq!(all.len(), grammar.rules().len());
        all
    };
    let plain = fingerprints("%token X %% s: t 'a' | X | X; t: 'b' 'c'");
    let other = r#"%token Y X "x" %start s %% t: 'b' '\x63' { }; s: "x" %dprec 1 | X | t 'a'"#;
    assert_eq!(plain, fingerprints(other));
    let one_midrule = fingerprints("%token X %% s: t 'a' | X | X; t: 'b' { } 'c'");
    assert!(plain.is_subset(&one_midrule));
    assert!(
        one_midrule.is_subset(&fingerprints("%token X %% s: {} t {} 'a' | X | X; t: 'b' { } 'c'"))
    );
}

/// Baselines and logs hold these ids.
#[test]
fn site_ids_never_change() {
    let grammar = grammar("%% e: e '+' e | 'n'");
    assert_eq!(grammar.site_id([RuleId::new(1), RuleId::new(2)]).to_string(), "52e7fffe66aa31da");
}

#[test]
fn each_broken_expectation_is_reported() {
    let failures = |text| {
        let grammar = grammar(text);
        let failures = Automaton::new(&grammar).unwrap().expectation_failures(&grammar);
        Vec::from_iter(failures.into_iter().map(|failure| failure.message))
    };
    assert_eq!(failures("%% s: s s | 'a' | 'a'"), [""; 0]);
    assert_eq!(
        failures("%expect 2 %% s: s s | 'a' | 'a'"),
        [
            "the grammar has 1 shift/reduce conflict, but expects 2",
            "the grammar has 2 reduce/reduce conflicts, but expects 0"
        ]
    );
    assert_eq!(
        failures("%% s: s s %expect 1 | 'a' %expect 1"),
        ["the rule `s: 'a'` has 0 shift/reduce conflicts, but expects 1"]
    );
}

#[test]
fn declarations_keep_their_places() {
    let text = "%glr-parser\n%left '+' '-'\n%right <int> POW\n%%\n\
        e: e '+' e %weight -2 %not-before POW '+' POW {} | e POW e %prec '-' %weight +3 | 'n';";
    let grammar = grammar(text);
    let at = |span: Option<onetree_runtime::Span>| &text[span.unwrap().range()];
    let token = |name| grammar.token_named(name).unwrap();
    let [_, sum, power, atom] = grammar.rules() else { panic!("there are three rules") };
    assert_eq!([sum.weight, power.weight, atom.weight], [-2, 3, 0]);
    assert_eq!(sum.not_before, [token("'+'"), token("POW")]);
    assert_eq!(
        [sum.weight_span, sum.not_before_span, power.prec_span, Some(sum.span)].map(at),
        ["%weight -2", "%not-before POW '+' POW", "%prec '-'", "e '+' e"]
    );
    let settings = grammar.settings();
    let lines =
        settings.precedence_lines.iter().map(|line| (at(Some(line.span)), line.tokens.len()));
    assert_eq!(Vec::from_iter(lines), [("%left '+' '-'", 2), ("%right <int> POW", 1)]);
    assert_eq!(Some(settings.separator), text.find("%%"));
    assert_eq!(settings.extensions.len(), 3);

    let plain = crate::grammar("%token POW %% e: e '+' e | e POW e | 'n';");
    let mut both = grammar.rules().iter().zip(plain.rules());
    assert!(both.all(|(one, other)| one.fingerprint == other.fingerprint));
}

#[test]
fn bison_forks_only_under_glr_parser() {
    for (header, forks) in [
        ("", false),
        ("%glr-parser", true),
        ("%skeleton \"glr.c\"", false),
        ("%skeleton \"glr2.cc\" %glr-parser", true),
        ("%glr-parser %skeleton \"lalr1.cc\"", false),
    ] {
        assert_eq!(
            grammar(&format!("{header} %% s: 'a'")).settings().glr_parser,
            forks,
            "{header}"
        );
    }
}
