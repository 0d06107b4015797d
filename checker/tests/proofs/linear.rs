//! The parsers that take linear time, against the brute-force parser and the GLR parser.

use onetree_checker::linear::{Construction, LinearParser};
use onetree_checker::trial::Trial;
use onetree_checker::{Method, Precision};
use onetree_generator::diagnostic::Limit;
use onetree_generator::lr::Automaton;
use onetree_generator::pack::pack;
use onetree_linear::Driver;
use onetree_runtime::{Error, Errors, Forest, Options, Parser, Policy, Span, TokenKind};
use onetree_testkit::{Random, Sample, Style, sample_count, samples};

use crate::{labelled, paper, read, within};

fn construct(sample: &Sample, parser: LinearParser) -> Construction {
    let construction = parser.construct(&sample.grammar, &sample.automaton, Automaton::MAX_STATES);
    construction.expect("the grammar is small")
}

fn driver(sample: &Sample, parser: LinearParser) -> Option<Driver> {
    let table = construct(sample, parser).table(&sample.grammar)?;
    Some(Driver::new(&pack(&sample.grammar, &sample.automaton), table, Options::new()))
}

/// Grammars whose rules begin with different tokens and are often optional. Few others come near to
/// a predictive parser.
fn with_options() -> impl Iterator<Item = Sample> {
    (0..).filter_map(|seed| {
        let (mut random, mut text) = (Random::new(seed), "%token a b c %%".to_owned());
        for name in ["S", "A", "B"] {
            let mut rules = vec![];
            for first in ["a", "b", "c", ""] {
                if random.percent(if first.is_empty() { 60 } else { 40 }) {
                    let symbols =
                        if first.is_empty() { &["A", "B"][..] } else { &["S", "A", "B", "c"] };
                    let length = random.pick(&[0, 0, 1, 2]);
                    let rest = Vec::from_iter((0..length).map(|_| random.pick(symbols)));
                    rules.push(format!("{first} {}", rest.join(" ")));
                }
            }
            text += &format!(" {name}: {};", rules.join(" | "));
        }
        Sample::read(&text)
    })
}

fn tokens(sample: &Sample, text: &str) -> Vec<TokenKind> {
    text.split_whitespace().map(|name| sample.grammar.token_named(name).unwrap()).collect()
}

/// Each tree with all its spans, or else each error with its place and its expected tokens.
fn outcomes(result: Result<&Forest, Errors>) -> Vec<String> {
    let spans = |tree: onetree_runtime::Tree| {
        let nodes =
            tree.nodes().map(|(depth, node)| (depth, node.symbol(), node.rule(), node.span()));
        format!("{:?}", Vec::from_iter(nodes))
    };
    match result {
        Ok(forest) => forest.trees().map(spans).collect(),
        Err(errors) => {
            vec![format!("{errors} {:?}", Vec::from_iter(errors.iter().map(Error::span)))]
        }
    }
}

/// Compares an accepted grammar's parser on every short string and on longer sentences.
fn agrees(sample: &Sample, parser: LinearParser, driver: &mut Driver) {
    let tables = pack(&sample.grammar, &sample.automaton);
    let mut glr = Parser::with_options(&tables, Options::new().on_ambiguity(Policy::Keep));
    // A greedy tree is looked for among all, and those can be very many.
    let long = if parser == LinearParser::Predictive { 5 } else { 7 };
    let (start, sentences) = (sample.grammar.starts()[0].nonterminal, sample.sentences(long));
    let short = if sample.alphabet().len() > 3 { 3 } else { 4 };
    for input in sample.strings(short).iter().chain(sentences.iter().rev().take(20)) {
        let case =
            || format!("{parser:?} on `{}`\n{}", sample.spell(input), sample.grammar.source());
        // The gaps show where an empty phrase stands.
        let placed =
            || (0..).zip(input).map(|(at, &kind)| (kind, Span::new(3 * at + 1, 3 * at + 3)));
        let result = driver.forest(start, placed());
        assert_eq!(result.is_ok(), sentences.contains(input), "{}", case());
        if result.is_ok() && parser != LinearParser::Predictive {
            assert!(sample.chart(input).sites().is_empty(), "it is ambiguous: {}", case());
        }
        let (own, wanted) = (outcomes(result), outcomes(glr.parse(placed())));
        assert!(own.len() == 1 && wanted.contains(&own[0]), "{own:?}\n{}", case());
    }
}

#[test]
fn the_labelled_grammars_are_accepted_where_they_should_be() {
    for (name, sample, expected) in labelled("lalr") {
        assert_eq!(sample.automaton.conflicts().is_empty(), expected == "yes", "{name}");
    }
    for &parser in LinearParser::ALL {
        for (name, sample, expected) in labelled(&parser.name().replace('-', "_")) {
            let conflicts = construct(&sample, parser).conflicts;
            let found = match &conflicts[..] {
                [] => "yes",
                all if all.iter().any(|conflict| conflict.is_lost) => "loses",
                _ => "no",
            };
            assert_eq!(found, expected, "{name} {parser:?}");
            assert!(conflicts.iter().all(|conflict| conflict.input.is_some()), "{name} {parser:?}");
            driver(&sample, parser).iter_mut().for_each(|driver| agrees(&sample, parser, driver));
        }
    }
}

#[test]
fn an_accepted_grammar_parses_as_the_references_say() {
    for &parser in LinearParser::ALL {
        let (mut plain, mut forking) = (0, 0);
        let optional = with_options().take(sample_count(2000));
        for sample in samples(Style::PLAIN).take(sample_count(4000)).chain(optional) {
            let is_lalr = sample.automaton.conflicts().is_empty();
            if is_lalr && plain >= sample_count(4000) / 30 {
                continue;
            }
            match driver(&sample, parser) {
                Some(mut driver) => {
                    agrees(&sample, parser, &mut driver);
                    *if is_lalr { &mut plain } else { &mut forking } += 1;
                }
                None => {
                    assert!(
                        !is_lalr || parser != LinearParser::Nlalr,
                        "{}",
                        sample.grammar.source()
                    );
                }
            }
        }
        assert!(plain > 50 && forking > 10, "{parser:?} accepts {plain} and {forking}");
    }
}

#[test]
fn a_greedy_choice_is_shown_to_lose_a_sentence_if_it_does() {
    let mut shown = 0;
    for sample in with_options().take(sample_count(1200)) {
        let mut construction = construct(&sample, LinearParser::Predictive);
        let conflicts = std::mem::take(&mut construction.conflicts);
        if !conflicts.iter().any(|conflict| conflict.diagnostic.message.contains("may lose")) {
            continue;
        }
        let table = construction.table(&sample.grammar).expect("its conflicts are gone");
        let mut greedy =
            Driver::new(&pack(&sample.grammar, &sample.automaton), table, Options::new());
        let start = sample.grammar.starts()[0].nonterminal;
        let mut rejects = |tokens: &[_]| greedy.forest(start, tokens.iter().copied()).is_err();
        let lost =
            Vec::from_iter(conflicts.into_iter().filter(|it| it.is_lost).flat_map(|it| it.input));
        let source = sample.grammar.source();
        for tokens in lost.iter().map(|sentence| &sentence.tokens) {
            assert!(sample.chart(tokens).is_sentence() && rejects(tokens), "{source}");
            shown += 1;
        }
        assert!(!lost.is_empty() || !sample.sentences(6).iter().any(|it| rejects(it)), "{source}");
    }
    assert!(shown > 50, "only {shown} are shown");
}

#[test]
fn the_lost_sentence_need_not_be_the_shortest() {
    let sample = read("%token a b c %% S: a T U; T: b | %empty; U: b V | %empty; V: c | %empty;");
    let conflict = construct(&sample, LinearParser::Predictive).conflicts.remove(0);
    assert_eq!(
        (conflict.is_lost, &*sample.spell(&conflict.input.unwrap().tokens)),
        (true, "a b c")
    );
}

#[test]
fn each_start_symbol_has_its_parser_and_error_rules_recover() {
    let sample = read("%token a b %start S L %% S: b L b; L: I L | %empty; I: a ';' | error ';';");
    let mut glr = Parser::new(&pack(&sample.grammar, &sample.automaton));
    for &parser in LinearParser::ALL {
        let mut driver = driver(&sample, parser).expect("the grammar is LL(1)");
        for start in sample.grammar.starts().iter().map(|start| start.nonterminal) {
            glr.set_start(start);
            for text in ["", "b b", "a ';' a ';'", "b a ';' b", "a a ';' a ';' a ';' ';' a"] {
                let input = tokens(&sample, text);
                let own = outcomes(driver.forest(start, input.clone()));
                assert_eq!(own, outcomes(glr.parse(input)), "{parser:?} on `{text}`");
            }
        }
    }
}

#[test]
fn the_work_is_linear_where_that_of_glr_is_not() {
    let list = "%token a b %% S: L T; L: a L | a; T: a b;";
    let branches = "%token a b c %% S: a S T | c; T: b S | %empty;";
    for (parser, grammar, end) in [
        (LinearParser::ShiftResolve, list, "b"),
        (LinearParser::Nlalr, list, "b"),
        (LinearParser::Predictive, branches, &format!("c {}", "b c ".repeat(5000))),
    ] {
        let sample = read(grammar);
        let tables = pack(&sample.grammar, &sample.automaton);
        let mut input = tokens(&sample, &("a ".repeat(20_000) + end));
        let options = |steps| Options::new().on_ambiguity(Policy::Keep).max_work(steps);
        let (start, steps) = (sample.grammar.starts()[0].nonterminal, 6 * input.len() as u64);
        let table = construct(&sample, parser).table(&sample.grammar).unwrap();
        let is_limit = |errors: Errors| matches!(errors[..], [Error::Limit(..)]);
        let mut glr = Parser::with_options(&tables, options(10 * steps));
        assert!(glr.parse(input.clone()).is_err_and(is_limit));
        let mut hurried = Driver::new(&tables, table.clone(), options(1000));
        assert!(hurried.forest(start, input.clone()).is_err_and(is_limit));
        let mut driver = Driver::new(&tables, table, options(steps));
        assert!(driver.forest(start, input.clone()).is_ok(), "{parser:?}");

        // The GLR parser cannot place this error in time.
        input.extend(tokens(&sample, "a"));
        let errors = driver.forest(start, input.clone()).unwrap_err();
        assert!(matches!(&errors[..], [Error::Syntax(it)] if it.position() == input.len() - 1));
    }
}

#[test]
fn what_only_glr_obeys_is_refused() {
    for (grammar, reason) in [
        ("%left '+' %% e: e '+' e | 'n';", "needs precedence"),
        ("%% s: t 'b' | t 'c'; t: 'a' %not-before 'b';", "needs `%not-before`"),
        ("%glr-parser %% s: %?{ ok } 'a';", "needs predicates"),
        ("%% s: 'a' YYEOF;", "the end of the input inside a rule"),
    ] {
        for &parser in LinearParser::ALL {
            let message = construct(&read(grammar), parser).conflicts.remove(0).diagnostic.message;
            assert!(message.contains(reason), "{message}");
        }
    }
    let ranked = read("%glr-parser %% s: 'a' s t | 'c'; t: 'b' s %dprec 1 | %empty %dprec 2;");
    assert!(driver(&ranked, LinearParser::Predictive).is_none());
    assert!(driver(&read("%left '+' %% e: e '+' 'n' | 'n';"), LinearParser::Nlalr).is_some());
}

#[test]
fn a_construction_stops_at_the_limit() {
    let Sample { grammar, automaton } = paper("g5");
    let error = LinearParser::ShiftResolve.construct(&grammar, &automaton, 5).unwrap_err();
    assert_eq!(error.limit, Some(Limit::States));
}

#[test]
#[ignore = "needs the corpus"]
fn the_small_grammars_of_the_corpus_are_accepted_as_the_manual_says() {
    let corpus = std::env::var("ONETREE_CORPUS").expect("ONETREE_CORPUS is set");
    let file = |name: &str| std::fs::read_to_string(format!("{corpus}/{name}")).unwrap();
    let precisions =
        [Precision::Item(0), Precision::Item(1), Precision::Item(2), Precision::Prefix(2)];
    // For the grammars without conflicts and those with: all, then each parser, then each precision.
    let mut counts = [[0; 8]; 2];
    for row in file("manifest.tsv").lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))) {
        if !row[2].parse().is_ok_and(|rules: usize| rules < 50) {
            continue;
        }
        let sample @ Sample { grammar, automaton } = &read(&file(row[0]));
        let parsers =
            LinearParser::ALL.iter().map(|&it| construct(sample, it).conflicts.is_empty());
        let steps = if row[1] == "unambiguous" { 20_000_000 } else { 500_000 };
        let trial = |it| Trial::run(grammar, automaton, Method::Noncanonical, it, &within(steps));
        let passes = precisions.map(|it| trial(it).is_some_and(|trial| trial.passed()));
        let results = Vec::from_iter([true].into_iter().chain(parsers).chain(passes));
        match row[1] {
            "unambiguous" => {
                let counts = &mut counts[usize::from(!automaton.conflicts().is_empty())];
                counts.iter_mut().zip(results).for_each(|(count, it)| *count += usize::from(it));
            }
            // Only the predictive parser may accept one.
            "ambiguous" => {
                assert!(!results[1..3].contains(&true) && !passes.contains(&true), "{}", row[0])
            }
            _ => {}
        }
    }
    assert_eq!(counts, [[28, 28, 21, 4, 20, 28, 28, 20], [17, 3, 8, 0, 9, 11, 12, 2]]);
}
