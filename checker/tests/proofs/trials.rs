//! The plain result of each test, against the papers and against other constructions.

use onetree_checker::trial::Trial;
use onetree_checker::{Cutoff, Method, Precision};
use onetree_generator::grammar::LrType;
use onetree_generator::lr::{Automaton, Item};
use onetree_testkit::{Sample, Style, samples};

use crate::{forking, paper, read, sample_count, spell, within};

const ON_ITEMS: [Method; 4] =
    [Method::Lr, Method::LrRegular, Method::RegularUnambiguity, Method::Noncanonical];

fn trial(sample: &Sample, method: Method, precision: Precision) -> Trial {
    let trial =
        Trial::run(&sample.grammar, &sample.automaton, method, precision, &within(3_000_000));
    trial.expect("the method is a test")
}

fn passes(sample: &Sample, method: Method, precision: Precision) -> bool {
    trial(sample, method, precision).passed()
}

#[test]
fn the_case_expression_has_the_two_pairs_of_the_paper() {
    let sample = paper("sml-case");
    let text = |Item { rule, dot }| {
        let (before, after) = sample.grammar.rule(rule).rhs.split_at(dot as usize);
        format!("{} . {}", spell(&sample, before), spell(&sample, after))
    };
    let pairs = trial(&sample, Method::Noncanonical, Precision::Lr0).item_pairs;
    assert_eq!(
        pairs.into_iter().map(|pair| pair.map(text)).collect::<Vec<_>>(),
        [["mrule . ", "match . '|' mrule"], ["match . '|' mrule", "match '|' mrule . "]]
    );
}

#[test]
fn the_tests_separate_the_grammars_of_the_papers() {
    let methods = ON_ITEMS.into_iter().chain([Method::HorizontalVertical]);
    for (name, expected) in [
        // LR, LR-Regular, regular, noncanonical, horizontal and vertical.
        ("g2", [true, true, false, true, true]),
        ("g3-5", [false, true, false, true, true]),
        ("g4-5", [false; 5]),
        ("g5", [false, false, false, true, true]),
        ("g6-palindromes", [false, false, false, false, true]),
        ("g7", [true, true, false, true, false]),
    ] {
        let sample = paper(name);
        let passed: Vec<_> =
            methods.clone().map(|one| passes(&sample, one, Precision::Lr0)).collect();
        assert_eq!(passed, expected, "{name}");
    }
}

#[test]
fn the_order_of_reductions_reports_one_ambiguity_once() {
    let sample = read("%token a\n%%\nS: a A; A: a B | a a; B: a;");
    let pairs = trial(&sample, Method::Noncanonical, Precision::Lr0).item_pairs;
    let numbers = |pair: [Item; 2]| pair.map(|item| (item.rule.index(), item.dot));
    assert_eq!(pairs.into_iter().map(numbers).collect::<Vec<_>>(), [[(2, 2), (3, 2)]]);
}

#[test]
fn each_precision_passes_a_grammar_that_the_one_before_fails() {
    for (rules, least) in [
        ("S: a | a b;", Precision::Slr1),
        ("S: A a | b A c | d c | b d a; A: d;", Precision::Lalr1),
        ("S: a A c | a B d | b A d | b B c; A: a; B: a;", Precision::Lr1),
    ] {
        let sample = read(&format!("%token a b c d\n%%\n{rules}"));
        for &precision in Precision::ALL {
            assert_eq!(passes(&sample, Method::Lr, precision), precision >= least, "{rules}");
        }
    }
}

#[test]
fn the_lr_test_agrees_with_the_canonical_construction() {
    for sample in samples(Style::PLAIN).take(sample_count(400)) {
        let canonical = Automaton::build(&sample.grammar, LrType::Canonical, 10_000);
        let is_lr1 = canonical.expect("the grammar is small").conflicts().is_empty();
        assert_eq!(
            passes(&sample, Method::Lr, Precision::Lr1),
            is_lr1,
            "{}",
            sample.grammar.source()
        );
    }
}

#[test]
fn no_test_passes_an_ambiguous_grammar_and_finer_ones_pass_more() {
    let mut passed = 0;
    for sample in forking(120) {
        let source = sample.grammar.source();
        let sentences = sample.sentences(6);
        let sites = || sentences.iter().take(60).flat_map(|tokens| sample.chart(tokens).sites());
        let ambiguous = sites().next().is_some();
        for method in ON_ITEMS {
            let results: Vec<_> =
                Precision::ALL.iter().map(|&at| passes(&sample, method, at)).collect();
            assert!(!(ambiguous && results.contains(&true)), "{method:?} passes\n{source}");
            assert!(results.is_sorted(), "{method:?} gives {results:?} for\n{source}");
            passed += usize::from(results.contains(&true));
        }
        let regular = trial(&sample, Method::HorizontalVertical, Precision::Lr0);
        for rules in sites().filter(|_| regular.cutoff.is_none()) {
            let listed = regular.rule_pairs.iter().any(|pair| pair.rules() == rules);
            assert!(listed, "{rules:?} is cleared in\n{source}");
        }
    }
    assert!(passed > 20, "only {passed} passes");
}

#[test]
fn brackets_are_unfolded() {
    let sample =
        read("%token a b\n%%\nS: A | B; A: '(' A ')' | '[' a ']'; B: '(' B ')' b | '[' b ']';");
    assert!(passes(&sample, Method::HorizontalVertical, Precision::Lr0));
    let nested = read("%token a\n%%\nS: A A; A: '(' A A ')' | a;");
    assert!(passes(&nested, Method::HorizontalVertical, Precision::Lr0));
}

#[test]
fn brackets_may_stand_in_rules_of_their_own() {
    let rules =
        "S: A A; A: open A A close | block '}' | a; open: '('; close: ')'; block: '{' | block A;";
    assert!(passes(
        &read(&format!("%token a\n%%\n{rules}")),
        Method::HorizontalVertical,
        Precision::Lr0
    ));
}

#[test]
fn a_ladder_of_operators_is_cleared() {
    let levels = "%right '='\n%left '+' '-'\n%left '*'\n%precedence '!'";
    let rules = "E: E '=' E | E '+' E | E '-' E | E '*' E | '!' E | '(' E ')' | 'n';";
    assert!(passes(
        &read(&format!("{levels}\n%%\n{rules}")),
        Method::HorizontalVertical,
        Precision::Lr0
    ));
}

#[test]
fn a_test_that_runs_out_does_not_pass() {
    let sample = paper("g5");
    for method in ON_ITEMS.into_iter().chain([Method::HorizontalVertical]) {
        let trial =
            Trial::run(&sample.grammar, &sample.automaton, method, Precision::Lr1, &within(5));
        assert!(trial.is_some_and(|trial| !trial.passed() && trial.cutoff == Some(Cutoff::Work)));
    }
}
