//! The NU test at the precisions `item:K` and `prefix:M`.

use onetree_checker::trial::Trial;
use onetree_checker::{Cutoff, Method, Precision};
use onetree_generator::grammar::LrType;
use onetree_generator::lr::Automaton;
use onetree_testkit::Sample;

use crate::{forking, labelled, paper, read, within};

const NOT_LALR: &str = "%token a b c d %% S: a A c | a B d | b A d | b B c; A: a; B: a;";

fn trial(sample: &Sample, precision: Precision) -> Trial {
    let Sample { grammar, automaton } = sample;
    let trial = Trial::run(grammar, automaton, Method::Noncanonical, precision, &within(300_000));
    trial.expect("the NU test takes every precision")
}

#[test]
fn the_labelled_grammars_pass_where_they_should() {
    for (column, precision) in [
        ("nu_item0", Precision::Item(0)),
        ("nu_item1", Precision::Item(1)),
        ("nu_item2", Precision::Item(2)),
        ("nu_prefix2", Precision::Prefix(2)),
    ] {
        for (name, sample, expected) in labelled(column) {
            let trial = trial(&sample, precision);
            assert_eq!(
                (trial.passed(), trial.cutoff),
                (expected == "yes", None),
                "{name} {column}"
            );
        }
    }
}

#[test]
fn no_ambiguous_grammar_passes_and_longer_strings_pass_more() {
    let mut gains = [0, 0];
    for sample in forking(150).chain([read(NOT_LALR)]) {
        let source = sample.grammar.source();
        let coarse = trial(&sample, Precision::Lr0).passed();
        assert_eq!(trial(&sample, Precision::Item(0)).passed(), coarse, "{source}");
        let mut passes = coarse;
        for (family, gain) in [Precision::Item, Precision::Prefix].into_iter().zip(&mut gains) {
            let trials = (0..3).map(|length| trial(&sample, family(length)));
            let finished = trials.filter(|it| it.cutoff.is_none() && it.left_recursive.is_none());
            let results: Vec<_> =
                [coarse].into_iter().chain(finished.map(|it| it.passed())).collect();
            assert!(results.is_sorted(), "{:?} gives {results:?} for\n{source}", family(0));
            *gain += usize::from(!coarse && results.contains(&true));
            passes |= results.contains(&true);
        }
        for tokens in passes.then(|| sample.sentences(7)).iter().flatten().take(100) {
            assert!(sample.chart(tokens).sites().is_empty(), "{}\n{source}", sample.spell(tokens));
        }
    }
    assert!(gains.iter().all(|&gain| gain > 0), "{gains:?}");
}

#[test]
fn one_token_is_enough_for_an_lr1_grammar() {
    for sample in forking(300).chain([read(NOT_LALR)]) {
        let canonical = Automaton::without_precedence(&sample.grammar, LrType::Canonical, 10_000);
        if canonical.expect("the grammar is small").conflicts().is_empty() {
            assert!(trial(&sample, Precision::Item(1)).passed(), "{}", sample.grammar.source());
        }
    }
}

#[test]
fn an_automaton_that_explodes_runs_out() {
    for precision in [Precision::Item(255), Precision::Prefix(255)] {
        let trial = trial(&paper("g6-palindromes"), precision);
        assert_eq!((trial.passed(), trial.cutoff), (false, Some(Cutoff::Work)), "{precision:?}");
    }
}
