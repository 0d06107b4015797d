//! Random grammars in EBNF, against the plain grammars that a textbook would make of them.

use onetree_generator::codegen::plain_bison;
use onetree_runtime::{Count, Options, Parser, Policy, Tables};
use onetree_testkit::{Sample, twins};

use crate::{sample_count, tables};

/// The number of trees of each short string.
fn counts(sample: &Sample, tables: &Tables) -> Vec<Option<Count>> {
    let mut parser = Parser::with_options(tables, Options::new().on_ambiguity(Policy::Keep));
    let strings = sample.strings(4).into_iter();
    strings.map(|tokens| parser.parse(tokens).ok().map(|forest| forest.count())).collect()
}

#[test]
fn every_string_has_as_many_trees_as_in_the_plain_grammar() {
    let mut ambiguous = 0;
    for seed in 0..sample_count() as u64 {
        let (written, plain) = twins(seed);
        let [ours, reference] = [&written, &plain].map(|text| Sample::read(text).expect(text));
        let expected = counts(&reference, &tables(&reference));
        assert!(counts(&ours, &tables(&ours)) == expected, "{written}\nagainst\n{plain}");
        ambiguous += usize::from(expected.iter().flatten().any(|it| it.to_u128() > Some(1)));
    }
    assert!(ambiguous > sample_count() / 10);
}

#[test]
fn the_printed_expansion_has_the_same_rules() {
    for seed in 0..sample_count() as u64 {
        let ours = Sample::read(&twins(seed).0).unwrap();
        let text = plain_bison(&ours.grammar).unwrap();
        let printed = Sample::read(&text).expect(&text);
        assert_eq!(printed.grammar.settings().extensions, [], "{text}");
        let shape = |Sample { grammar, automaton }: &Sample| {
            let lengths = Vec::from_iter(grammar.rules().iter().map(|rule| rule.rhs.len()));
            (lengths, automaton.states().len(), automaton.conflict_counts())
        };
        assert_eq!(shape(&printed), shape(&ours), "{text}");
        assert!(counts(&printed, &tables(&printed)) == counts(&ours, &tables(&ours)), "{text}");
    }
}
