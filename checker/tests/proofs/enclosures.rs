//! Brackets whose closing token has other uses.

use onetree_checker::trial::Trial;
use onetree_checker::{Method, Precision};
use onetree_testkit::{Random, Sample};

use crate::{read, sample_count, within};

fn trial(sample: &Sample) -> Trial {
    let (method, settings) = (Method::HorizontalVertical, within(3_000_000));
    Trial::run(&sample.grammar, &sample.automaton, method, Precision::Lr0, &settings)
        .expect("the method is a test")
}

#[test]
fn a_closing_token_may_be_an_operator_and_a_name_too() {
    let rules = "E: T | E '>' T; T: n | operator '>' | cast T T '>';";
    assert!(trial(&read(&format!("%token n operator cast\n%%\n{rules}"))).passed());
}

/// `o` always has a later `c` in its rule, and `c` also stands alone, and after `e`.
fn grammar(seed: u64) -> String {
    let mut random = Random::new(seed);
    let chunks =
        ["o S c", "o A c", "o B c", "o A B c", "e c", "c", "e", "a", "S", "A", "A", "B", "B", ""];
    let mut text = "%token o c e a\n%%\n".to_owned();
    for nonterminal in ["S", "A", "B"] {
        for _ in 0..1 + random.below(3) {
            let rhs: Vec<_> = (0..1 + random.below(2)).map(|_| random.pick(&chunks)).collect();
            text += &format!("{nonterminal}: {};\n", rhs.join(" "));
        }
    }
    text
}

#[test]
fn no_site_that_occurs_is_cleared() {
    let mut occurring = 0;
    for seed in 0..sample_count(1500) as u64 {
        let Some(sample) = Sample::read(&grammar(seed)) else { continue };
        let trial = trial(&sample);
        let sentences = sample.sentences(7);
        let sites = sentences.iter().take(40).flat_map(|tokens| sample.chart(tokens).sites());
        for rules in sites.filter(|_| trial.cutoff.is_none()) {
            let listed = trial.rule_pairs.iter().any(|pair| pair.rules() == rules);
            assert!(listed, "{rules:?} is cleared in\n{}", sample.grammar.source());
            occurring += 1;
        }
    }
    assert!(occurring > 1000, "only {occurring} sites");
}

#[test]
fn a_closing_token_inside_makes_the_end_uncertain() {
    for rules in [
        "S: o A c | o A c c; A: a | a c;",
        "S: o A c | o A c c; A: e | e c;",
        "S: o A B c | o A B c c; A: e | e c; B: %empty | a;",
        "S: o A c | o A c c; A: %empty | B c; B: %empty;",
    ] {
        let sample = read(&format!("%token o c e a\n%%\n{rules}"));
        assert!(!trial(&sample).passed(), "{rules}");
    }
}
