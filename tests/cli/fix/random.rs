//! Fixes against a brute-force parser, on random grammars.

use onetree::runtime::{Symbol, TokenKind};
use onetree::{Checker, Code, Fixed, Fixer, Source, Target};
use onetree_testkit::{Sample, Style, sample_count, samples, twins};

const LENGTH: usize = 6;
const MOST_TREES: usize = 40;

fn fixed(text: &str, target: Target) -> Fixed {
    let fixer = Fixer::new().checker(Checker::new().work(100_000).target(target));
    fixer.fix(&Source::new("g.y", text)).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

/// Nothing if the input is rejected; else its trees by the text of their rules, unless it raises
/// an alarm or has too many.
fn outcome(sample: &Sample, of: &Sample, tokens: &[TokenKind]) -> Option<Option<Vec<Vec<String>>>> {
    let own = |&kind| sample.grammar.token_named(of.grammar.spelling(Symbol::Token(kind))).unwrap();
    let chart = sample.chart(&Vec::from_iter(tokens.iter().map(own)));
    let resolution = chart.is_sentence().then(|| chart.resolve())?;
    let trees = resolution.trees(MOST_TREES).filter(|_| resolution.alarms().is_empty());
    let spelled = |tree: Vec<_>| tree.into_iter().map(|it| sample.grammar.rule_text(it)).collect();
    Some(trees.map(|trees| trees.into_iter().map(spelled).collect()))
}

fn assert_same_decisions(before: &Sample, after: &Sample) {
    for tokens in before.sentences(LENGTH) {
        let [old, new] = [before, after].map(|sample| outcome(sample, before, &tokens));
        let (texts, input) = ([before, after].map(|it| it.grammar.source()), before.spell(&tokens));
        assert!(old == new || old == Some(None) && new.is_some(), "{input}\n{}", texts.join("\n"));
    }
}

#[test]
fn a_fix_keeps_the_language_and_the_trees_that_were_decided() {
    let mut changed = 0;
    for style in Style::ALL.into_iter().chain([Style::EXTENDED]) {
        for sample in samples(style).take(sample_count(40)) {
            let text = sample.grammar.source();
            let result = fixed(text, Target::Onetree);
            let new = result.source().text();
            let has = |code| result.causes().iter().any(|cause| cause.code() == code);
            let is_excused = has(Code::Cycle) || sample.grammar.has_weights();
            assert!(is_excused || !has(Code::UnhandledAmbiguity), "{text}\nto\n{new}");
            if new != text {
                assert_same_decisions(&sample, &Sample::read(new).unwrap());
                assert_eq!(fixed(new, Target::Onetree).source().text(), new, "from\n{text}");
                changed += 1;
            }
        }
    }
    assert!(changed > 30, "only {changed} grammars were changed");
}

#[test]
fn a_fix_for_bison_uses_nothing_that_bison_lacks() {
    let mut changed = 0;
    for sample in samples(Style::PRECEDENCE).take(sample_count(60)) {
        let result = fixed(sample.grammar.source(), Target::Bison);
        let after = Sample::read(result.source().text()).unwrap();
        assert!(
            !["%weight", "%not-before", "%merge"]
                .iter()
                .any(|it| after.grammar.source().contains(it))
        );
        if !result.edits().is_empty() {
            assert_same_decisions(&sample, &after);
            changed += 1;
        }
    }
    assert!(changed > 5, "only {changed} grammars were changed");
}

#[test]
fn writing_down_what_yacc_does_changes_no_tree() {
    let mut changed = 0;
    let as_yacc = |text: &str| {
        let Sample { grammar, automaton } = Sample::read(text).unwrap();
        Sample { grammar, automaton: automaton.with_yacc_defaults() }
    };
    for sample in samples(Style::PRECEDENCE).take(sample_count(100)) {
        let text = sample.grammar.source().replace("%glr-parser\n", "");
        let result = fixed(&text, Target::Bison);
        if !result.edits().is_empty() {
            let new = result.source().text();
            assert_same_decisions(&as_yacc(&text), &as_yacc(new));
            let left = Sample::read(new).unwrap().automaton.conflict_counts().shift_reduce;
            assert!(left < sample.automaton.conflict_counts().shift_reduce, "{text}\nto\n{new}");
            changed += 1;
        }
    }
    assert!(changed > 15, "only {changed} grammars were changed");
}

#[test]
fn a_fix_of_ebnf_keeps_the_rules_and_the_trees_that_were_decided() {
    let mut changed = 0;
    for seed in 0..sample_count(150) as u64 {
        let text = twins(seed).0;
        let before = Sample::read(&text).unwrap();
        // The brute-force parser is too slow for more.
        if before.grammar.rules().len() > 16 {
            continue;
        }
        let result = fixed(&text, Target::Onetree);
        if !result.edits().is_empty() {
            assert_same_decisions(&before, &Sample::read(result.source().text()).unwrap());
            changed += 1;
        }
    }
    assert!(changed > 10, "only {changed} grammars were changed");
}
