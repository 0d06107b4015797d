//! The runtime against the brute-force parser, and on the inputs that are hard for a GLR parser.

mod hard_inputs;
mod properties;
mod values;

use std::collections::BTreeSet;

use onetree_generator::pack::pack_within;
use onetree_runtime::{Tables, TokenKind};
use onetree_testkit::{Random, Sample};

/// A sample's tables: dense for some, and displaced for the others.
fn tables(sample: &Sample) -> Tables {
    let is_dense = sample.grammar.source().len().is_multiple_of(2);
    pack_within(&sample.grammar, &sample.automaton, if is_dense { usize::MAX } else { 0 })
}

fn sample_count() -> usize {
    onetree_testkit::sample_count(250)
}

/// Short strings of any kind, and some longer sentences.
fn inputs(sample: &Sample) -> Vec<Vec<TokenKind>> {
    let mut random = Random::new(1);
    let sentences = sample.sentences(7);
    let mut inputs = sample.strings(3);
    let picks: BTreeSet<usize> =
        (0..sentences.len().min(20)).map(|_| random.below(sentences.len())).collect();
    inputs.extend(picks.into_iter().map(|index| sentences[index].clone()));
    inputs
}
