//! The list of sites, against enumeration by a brute-force parser.

mod budget;
mod hard;
mod larger;
mod soundness;

use onetree_checker::{Analysis, Effort, Settings, analyse};
use onetree_testkit::Sample;

/// How many random grammars of one kind to try. `ONETREE_SAMPLES` asks for a longer run.
fn sample_count() -> usize {
    std::env::var("ONETREE_SAMPLES").map_or(60, |count| count.parse().expect("a number"))
}

fn read(text: &str) -> Sample {
    Sample::read(text).expect("the grammar is valid")
}

fn analysis(sample: &Sample, steps: u64) -> Analysis {
    analyse(&sample.grammar, &sample.automaton, &Settings::new(Effort::Work(steps)))
}
