//! The grammars and inputs on which GLR parsers are known to fail.

use onetree_generator::lexer::Lexer;
use onetree_generator::pack::pack;
use onetree_runtime::{
    Error, Errors, Forest, Limit, Options, Parser, Policy, Span, Symbol, TokenKind,
};
use onetree_testkit::Sample;

/// A parser for some rules, and the tokens of a text in which literals match themselves.
fn prepare(rules: &str, text: &str, options: Options) -> (Parser, Vec<(TokenKind, Span)>) {
    let Sample { grammar, automaton } = Sample::read(&format!("%%\n{rules}")).unwrap();
    let tokens = Lexer::implicit(&grammar).unwrap().scan(text).collect();
    (Parser::with_options(&pack(&grammar, &automaton), options), tokens)
}

fn parse(rules: &str, text: &str, options: Options) -> Result<Forest, Errors> {
    let (mut parser, tokens) = prepare(rules, text, options);
    parser.parse(tokens).cloned()
}

fn forest(rules: &str, text: &str) -> Forest {
    parse(rules, text, Options::new().on_ambiguity(Policy::Keep)).unwrap()
}

const SUMS: &str = "e: e '+' e | 'n' ;";
const TRIPLES: &str = "s: s s s | s s | 'b' ;";

fn sum(operands: usize) -> String {
    vec!["n"; operands].join("+")
}

#[test]
fn sums_have_catalan_many_trees() {
    assert_eq!(forest(SUMS, &sum(6)).trees().count(), 42);
    let hundredth = "896519947090131496687170070074100632420837521538745909320";
    let forest = forest(SUMS, &sum(101));
    assert_eq!((forest.count().to_string().as_str(), forest.count().to_u128()), (hundredth, None));
    assert_ne!(forest.nth(1 << 120).unwrap(), forest.nth((1 << 120) + 1).unwrap());
}

#[test]
fn walking_a_forest_shows_dropped_readings_too() {
    let forest = forest("e: e '+' e %dprec 2 | e '*' e %dprec 1 | 'n' ;", "n*n+n*n");
    let readings: Vec<_> = forest
        .root()
        .readings()
        .map(|reading| (reading.children()[0].tokens(), reading.is_kept()))
        .collect();
    assert_eq!(readings, [(0..3, true), (0..1, false), (0..5, false)]);
    assert!(!forest.root().is_unhandled());
    assert_eq!((forest.count().to_u128(), forest.alarms().len()), (Some(1), 0));
}

#[test]
fn the_order_of_ranks_does_not_matter() {
    for [one, two, three] in [[1, 1, 2], [1, 2, 1], [2, 1, 1]] {
        let rules = format!(
            "s: a %dprec {one} | b %dprec {two} | c %dprec {three} ; a: 'x' ; b: 'x' ; c: 'x' ;"
        );
        let tree = parse(&rules, "x", Options::new()).unwrap().tree();
        assert_eq!([one, two, three][tree.root().rule().unwrap().index() - 1], 2);
    }
}

#[test]
fn built_in_merges_pick_an_associativity() {
    let tree =
        |merge| forest(&format!("e: e '+' e %merge <{merge}> | 'n' ;"), "n+n+n").tree().to_string();
    assert_eq!(tree("longest_first"), "e(e(e('n') '+' e('n')) '+' e('n'))");
    assert_eq!(tree("longest_last"), "e(e('n') '+' e(e('n') '+' e('n')))");
}

#[test]
fn hidden_left_recursion_and_cycles_end() {
    let hidden = forest("s: e s 'b' | 'x' ; e: %empty ;", "xbb");
    assert_eq!(hidden.tree().to_string(), "s(e() s(e() s('x') 'b') 'b')");
    assert_eq!(hidden.count().to_u128(), Some(1));

    for rules in [
        "a: a | 'x' ;",
        "a: a a | 'x' | %empty ;",
        "a: a %dprec 2 | 'x' %dprec 1 ;",
        "a: a %merge <f> | 'x' %merge <f> ;",
    ] {
        let forest = forest(rules, "x");
        assert_eq!(
            (forest.count().to_string().as_str(), forest.trees().take(5).count()),
            ("infinite", 5)
        );
        assert!(forest.alarms().len() > 0);
    }
    let settled = parse("a: a %dprec 1 | 'x' %dprec 2 ;", "x", Options::new()).unwrap();
    assert_eq!(settled.tree().to_string(), "a('x')");
}

#[test]
fn an_empty_phrase_has_an_empty_span_in_its_place() {
    let tree = forest("s: e 'a' e t e ; t: e 'b' ; e: %empty ;", "  a   b  ").tree();
    let spans: Vec<_> = tree.nodes().map(|(_, node)| node.span().range()).collect();
    assert_eq!(spans, [2..7, 2..2, 2..3, 3..3, 6..7, 6..6, 6..7, 7..7]);
}

#[test]
fn the_worst_case_is_cubic() {
    let spaces = "l: l w l | w 'x' w ; w: %empty | w '_' ;";
    for (rules, word) in [(TRIPLES, "b"), (spaces, "_x_")] {
        let [small, large] = [40, 80].map(|count| forest(rules, &word.repeat(count)).size());
        assert!(large < 9 * small, "{small} and {large}");
    }
}

#[test]
fn nothing_recurses_on_a_million_brackets() {
    const DEPTH: usize = 1_000_000;
    let nested = format!("{}x{}", "(".repeat(DEPTH), ")".repeat(DEPTH));
    let plain = "s: '(' s ')' | 'x' ;";
    let forked =
        "s: a %dprec 1 | b %dprec 2 ; a: l a ')' | 'x' ; b: r b ')' | 'x' ; l: '(' ; r: '(' ;";
    for (rules, rules_used) in [(plain, DEPTH + 1), (forked, 2 * DEPTH + 2)] {
        let (mut parser, tokens) = prepare(rules, &nested, Options::new());
        parser.recognize(tokens.iter().copied()).unwrap();
        let forest = parser.parse(tokens).unwrap();
        let tree = forest.trees().next().unwrap();
        assert_eq!((forest.count().to_u128(), tree.right_parse().len()), (Some(1), rules_used));
        assert_eq!(tree.to_string().matches("'('").count(), DEPTH);
    }
}

#[test]
fn limits_give_errors() {
    let limit = |rules: &str, text: &str, options: Options| match parse(rules, text, options)
        .unwrap_err()[..]
    {
        [Error::Limit(limit, _)] => limit,
        ref other => panic!("{other:?}"),
    };
    let (list, many) = ("l: %empty | l 'b' ;", "b".repeat(20_000));
    for rules in [TRIPLES, list] {
        assert_eq!(
            limit(rules, &many, Options::new().max_forest_size(5000)),
            Limit::ForestSize(5000)
        );
        assert_eq!(limit(rules, &many, Options::new().max_work(5000)), Limit::Work(5000));
    }
    let doubling: String =
        (0..60).map(|level| format!("a{level}: a{next} a{next} ;", next = level + 1)).collect();
    assert_eq!(
        limit(&format!("{doubling} a60: %empty ;"), "", Options::new().max_work(5000)),
        Limit::Work(5000)
    );
}

#[test]
fn thousands_of_equal_rules_list_a_bounded_number_of_alarms() {
    let forest = forest(&format!("s: {} ;", vec!["'a'"; 3000].join("|")), "a");
    assert_eq!(forest.count().to_u128(), Some(3000));
    assert!((3000..20_000).contains(&forest.alarms().len()));
}

#[test]
fn kinds_that_no_input_holds_are_syntax_errors() {
    let (mut parser, _) = prepare("s: error | %empty ;", "", Options::new().max_errors(1));
    for kind in [TokenKind::END, TokenKind::ERROR, TokenKind::new(1000)] {
        assert_eq!(
            parser.parse([kind]).unwrap_err()[0].to_string(),
            "unexpected text, expected end of input"
        );
    }
}

/// The tree must be a derivation of the tokens. An unambiguous grammar has only one.
fn assert_derives(forest: &Forest, tokens: &[(TokenKind, Span)]) {
    let (tree, mut leaves) = (forest.tree(), Vec::new());
    for (_, node) in tree.nodes() {
        if let Some(rule) = node.rule() {
            let children: Vec<_> = node.children().map(|child| child.spelling()).collect();
            let found = format!("{}: {}", node.spelling(), children.join(" "));
            assert_eq!(found, forest.tables().rule_text(rule));
            let [first, last] = [node.tokens().start, node.tokens().end - 1].map(|at| tokens[at].1);
            assert_eq!(node.span().range(), first.start()..last.end());
        } else {
            leaves.push((node.symbol(), node.span()));
        }
    }
    assert!(leaves.into_iter().eq(tokens.iter().map(|&(kind, span)| (Symbol::Token(kind), span))));
}

#[test]
fn phrases_and_tokens_too_large_for_sixteen_bits_are_kept_whole() {
    let rules = "top: list '=' list | list '=' list '=' list ; list: item | list item ;
                 item: a 'x' 'y' | b 'x' 'z' | '(' top ')' ; a: 'n' ; b: 'n' ;";
    for length in [1, 2000, 2100, 11_000] {
        let list = "nxynxz".repeat(length);
        let text = format!("{list}=({list}={list})=nxy");
        let (mut parser, mut tokens) = prepare(rules, &text, Options::new());
        let mut end = 0;
        for (index, (_, span)) in tokens.iter_mut().enumerate() {
            *span = Span::new(end, end + if index % 997 < 3 { 65_535 + index % 997 } else { 1 });
            end = span.end();
        }
        assert_derives(parser.parse(tokens.iter().copied()).unwrap(), &tokens);
    }
}

#[test]
fn tables_too_large_for_the_cache_of_moves_still_skip_chains() {
    let rules = format!("s: {} ; a: b ; b: 'n' ;", "a ".repeat(17_000));
    let (mut parser, tokens) = prepare(&rules, &"n".repeat(17_000), Options::new());
    let forest = parser.parse(tokens.iter().copied()).unwrap();
    assert_derives(forest, &tokens);
    assert!(forest.size() < 2 * tokens.len());
}
