//! The runtime against the brute-force parser, and on the inputs that are hard for a GLR parser.

mod ebnf;
mod hard_inputs;
mod messages;
mod properties;
mod repair;
mod shortcuts;
mod values;

use std::collections::BTreeSet;

use onetree_generator::pack::pack_within;
use onetree_runtime::{Tables, TokenKind};
use onetree_testkit::{Random, Sample, Style};

/// A sample's tables: dense for some, and displaced for the others.
fn tables(sample: &Sample) -> Tables {
    let is_dense = sample.grammar.source().len().is_multiple_of(2);
    pack_within(&sample.grammar, &sample.automaton, if is_dense { usize::MAX } else { 0 })
}

/// Each kind of declaration in turn.
fn style(seed: u64) -> Style {
    let styles = [&Style::ALL[..], &[Style::WEIGHTS, Style::EXTENDED]].concat();
    styles[seed as usize % styles.len()]
}

/// Gives a random grammar a ladder of unit rules from `S` down to a token, with some rungs missing.
fn with_ladders(text: &str, seed: u64) -> String {
    let mut random = Random::new(seed);
    let (head, rules) = text.split_once("%%").expect("a grammar");
    let defined = |name: &&str| rules.contains(&format!("{name}:"));
    let mut rungs: Vec<&str> = ["S", "A", "B", "C"].into_iter().filter(defined).collect();
    rungs.push(random.pick(&["a", "b"]));
    let mut text = format!("{head}%%{rules}");
    for (index, pair) in rungs.windows(2).enumerate() {
        let declared = random.pick(&["", "", "%merge <either>", "%merge <both>", "%dprec 2"]);
        if random.percent(70) {
            text += &format!("{}: U{index} {declared} ;\nU{index}: {} ;\n", pair[0], pair[1]);
        }
    }
    text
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
