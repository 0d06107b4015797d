//! Forests, alarms and errors on seeded random grammars.

use std::collections::BTreeSet;

use onetree_runtime::{
    Error, Forest, Meeting, Options, Parser, Policy, RuleId, Symbol, TokenKind, Tree,
};
use onetree_testkit::{Chart, Occurrence, Sample, Style, random_grammar, samples};

use crate::{inputs, sample_count, tables, with_ladders};

const TREE_LIMIT: usize = 200;

fn occurrence(rules: [RuleId; 2], tokens: std::ops::Range<usize>) -> Occurrence {
    Occurrence { rules, start: tokens.start, end: tokens.end }
}

/// Checks that a tree follows the rules and covers its tokens.
fn assert_derives(sample: &Sample, tree: &Tree, tokens: &[TokenKind]) {
    let mut leaves = Vec::new();
    for (_, node) in tree.nodes() {
        let symbols: Vec<Symbol> = node.children().map(|child| child.symbol()).collect();
        match (node.rule(), node.symbol()) {
            (Some(rule), _) => assert_eq!(symbols, sample.grammar.rule(rule).rhs),
            (None, Symbol::Token(kind)) => leaves.extend((kind != TokenKind::END).then_some(kind)),
            (None, symbol) => panic!("{symbol:?} has no rule"),
        }
    }
    assert_eq!(leaves, tokens[tree.root().tokens()]);
}

/// Compares a forest with the chart, and says whether it has a site.
fn compare(
    sample: &Sample,
    forest: &Forest,
    chart: &Chart<'_>,
    tokens: &[TokenKind],
    context: &str,
) -> bool {
    let resolution = chart.resolve();
    let meetings = forest.meetings();
    let listed = |keep: fn(&Meeting) -> bool| -> BTreeSet<Occurrence> {
        let kept = meetings.iter().filter(|meeting| keep(meeting));
        kept.map(|meeting| occurrence(meeting.rules, meeting.tokens.clone())).collect()
    };
    assert_eq!(listed(|_| true), chart.occurrences(), "sites of {context}");
    assert_eq!(listed(|meeting| meeting.survives), resolution.surviving_occurrences(), "{context}");
    assert_eq!(listed(|meeting| meeting.alarms), resolution.alarms(), "alarms of {context}");
    for meeting in meetings.iter().take(3) {
        let readings = forest.readings(meeting);
        assert_ne!(readings[0], readings[1], "{context}");
        assert_eq!(readings.each_ref().map(|tree| tree.root().rule()), meeting.rules.map(Some));
        readings.iter().for_each(|tree| assert_derives(sample, tree, tokens));
    }

    let alarms: Vec<Occurrence> =
        forest.alarms().map(|alarm| occurrence(alarm.rules(), alarm.tokens())).collect();
    assert_eq!([alarms.len(), forest.alarm_count()], [resolution.alarms().len(); 2], "{context}");
    assert_eq!(BTreeSet::from_iter(alarms.iter().copied()), resolution.alarms(), "{context}");
    for (index, later) in alarms.iter().enumerate() {
        let is_inside = |inner: &Occurrence| {
            later.start <= inner.start
                && inner.end <= later.end
                && (inner.start, inner.end) != (later.start, later.end)
        };
        assert!(!alarms[..index].iter().any(is_inside), "order of alarms of {context}");
    }

    assert_eq!(forest.count().is_infinite(), resolution.is_infinite(), "{context}");
    if let Some(mut expected) = resolution.trees(TREE_LIMIT) {
        let mut trees: Vec<Vec<RuleId>> = forest.trees().map(|tree| tree.right_parse()).collect();
        assert_eq!(forest.count().to_u128(), Some(expected.len() as u128), "{context}");
        assert_eq!(forest.tree().right_parse(), expected[0], "first tree of {context}");
        assert_eq!(
            forest.nth(trees.len() as u128 - 1).map(|tree| tree.right_parse()).as_ref(),
            trees.last()
        );
        trees.sort();
        expected.sort();
        assert_eq!(trees, expected, "trees of {context}");
    } else {
        let trees: Vec<Tree> = forest.trees().take(12).collect();
        trees.iter().for_each(|tree| assert_derives(sample, tree, tokens));
        assert_eq!(
            trees.iter().map(Tree::right_parse).collect::<BTreeSet<_>>().len(),
            12,
            "{context}"
        );
    }
    !meetings.is_empty()
}

fn check(samples: impl Iterator<Item = Sample>) {
    let (mut ambiguous, mut plain) = (0, 0);
    for sample in samples.take(sample_count()) {
        let tables = tables(&sample);
        let mut parser = Parser::with_options(&tables, Options::new().max_errors(usize::MAX));
        for tokens in inputs(&sample) {
            let context = format!("`{}` in\n{}", sample.spell(&tokens), sample.grammar.source());
            let chart = sample.chart(&tokens);
            let forest = parser.replay(&tokens).expect("no limit is reached");
            assert_eq!(forest.is_some(), chart.is_sentence(), "{context}");
            let Some(forest) = forest else {
                assert!(parser.recognize(tokens.iter().copied()).is_err(), "{context}");
                continue;
            };
            *(if compare(&sample, forest, &chart, &tokens, &context) {
                &mut ambiguous
            } else {
                &mut plain
            }) += 1;

            // Without a forest, the parser stops after the first fork that has alarms.
            let expected = chart.resolve().alarms();
            let errors = parser.recognize(tokens.iter().copied()).err();
            assert_eq!(errors.is_none(), expected.is_empty(), "{context}");
            for error in errors.into_iter().flatten() {
                let Error::Ambiguity(alarm) = error else { panic!("{error} for {context}") };
                assert_eq!(alarm.span().range(), alarm.tokens());
                assert!(expected.contains(&occurrence(alarm.rules(), alarm.tokens())), "{context}");
            }
        }
    }
    assert!(ambiguous > sample_count() && plain > sample_count(), "{ambiguous} and {plain}");
}

#[test]
fn forests_of_plain_grammars() {
    check(samples(Style::PLAIN));
}

#[test]
fn forests_under_precedence() {
    check(samples(Style::PRECEDENCE));
}

#[test]
fn forests_under_declarations() {
    check(samples(Style::DECLARATIONS));
}

#[test]
fn forests_under_precedence_and_declarations() {
    check(samples(Style::BOTH));
}

#[test]
fn forests_under_weights() {
    check(samples(Style::WEIGHTS));
    check(samples(Style { weights: true, ..Style::DECLARATIONS }));
}

#[test]
fn forests_under_every_declaration() {
    check(samples(Style::EXTENDED));
}

#[test]
fn not_before_means_the_same_in_every_kind_of_tables() {
    let mut removed = 0;
    for (seed, lr_type) in
        (0..sample_count() as u64).zip(["lalr", "ielr", "canonical-lr"].iter().cycle())
    {
        let text = random_grammar(seed, Style { not_before: true, ..Style::DECLARATIONS });
        let Some(sample) = Sample::read(&format!("%define lr.type {lr_type}\n{text}")) else {
            continue;
        };
        let mut parser = Parser::new(&tables(&sample));
        for tokens in inputs(&sample) {
            let context = format!("`{}` in\n{}", sample.spell(&tokens), sample.grammar.source());
            let chart = Chart::without_tables(&sample.grammar, &tokens);
            let forest = parser.replay(&tokens).expect("no limit is reached");
            assert_eq!(forest.is_some(), chart.is_sentence(), "{context}");
            match forest {
                Some(forest) => _ = compare(&sample, forest, &chart, &tokens, &context),
                None => {
                    removed += usize::from(Chart::new(&sample.grammar, None, &tokens).is_sentence())
                }
            }
        }
    }
    assert!(removed > sample_count(), "{removed}");
}

#[test]
fn forests_with_ladders_of_unit_rules() {
    let text = |seed| with_ladders(&random_grammar(seed, crate::style(seed)), seed);
    check((0..).filter_map(|seed| Sample::read(&text(seed))));
}

#[test]
fn forests_under_yacc_defaults() {
    let settled = samples(Style::PRECEDENCE)
        .map(|sample| Sample { automaton: sample.automaton.with_yacc_defaults(), ..sample });
    for sample in settled.take(sample_count()) {
        let mut parser = Parser::new(&tables(&sample));
        for tokens in inputs(&sample) {
            let chart = sample.chart(&tokens);
            let expected =
                chart.is_sentence().then(|| chart.resolve().trees(1).expect("one tree").remove(0));
            let parsed =
                parser.parse(tokens.iter().copied()).ok().map(|forest| forest.tree().right_parse());
            assert_eq!(
                parsed,
                expected,
                "`{}` in\n{}",
                sample.spell(&tokens),
                sample.grammar.source()
            );
        }
    }
}

#[test]
fn forests_where_rules_shift_the_end_of_input() {
    let text =
        |seed| random_grammar(seed, Style::DECLARATIONS).replace("%token a b c", "%token a b c 0");
    // Shifting the end straight after the start symbol accepts, so the start symbol is a new one.
    check((0..).filter_map(|seed| Sample::read(&text(seed).replace("%%", "%%\ntop: S ;"))));
}

#[test]
fn the_chart_is_the_same_by_the_rules_alone() {
    for sample in samples(Style::DECLARATIONS).take(sample_count() / 4) {
        for tokens in inputs(&sample) {
            let (by_states, by_rules) =
                (sample.chart(&tokens), Chart::new(&sample.grammar, None, &tokens));
            assert_eq!(by_states.is_sentence(), by_rules.is_sentence());
            assert_eq!(by_states.occurrences(), by_rules.occurrences());
            assert_eq!(by_states.resolve().alarms(), by_rules.resolve().alarms());
        }
    }
}

#[test]
fn expected_tokens_are_exactly_those_that_the_parser_would_take() {
    let mut errors = 0;
    let styles = Style::ALL.into_iter().chain([Style::EXTENDED]);
    for sample in styles.flat_map(|style| samples(style).take(sample_count() / 2)) {
        let tables = tables(&sample);
        let mut parser = Parser::with_options(&tables, Options::new().on_ambiguity(Policy::Keep));
        let mut first_error = |tokens: &[TokenKind]| {
            let errors = [
                parser.recognize(tokens.iter().copied()).err(),
                parser.parse(tokens.iter().copied()).err(),
            ];
            let [without_forest, with_forest] =
                errors.map(|errors| match errors?.into_iter().next() {
                    Some(Error::Syntax(error)) => {
                        Some((error.position(), error.expected().to_vec()))
                    }
                    other => panic!("{other:?}"),
                });
            assert_eq!(without_forest, with_forest);
            with_forest
        };
        for tokens in sample.strings(4) {
            let Some((position, expected)) = first_error(&tokens) else { continue };
            let prefix = &tokens[..position];
            let mut taken = sample.alphabet();
            taken.retain(|&next| {
                first_error(&[prefix, &[next]].concat()).is_none_or(|error| error.0 > position)
            });
            taken.extend(first_error(prefix).is_none().then_some(TokenKind::END));
            assert_eq!(
                expected,
                taken,
                "`{}` in\n{}",
                sample.spell(&tokens),
                sample.grammar.source()
            );
            errors += 1;
        }
    }
    assert!(errors > 1000);
}
