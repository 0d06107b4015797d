//! The list of sites, against enumeration by a brute-force parser.

mod budget;
mod hard;
mod soundness;

use onetree_checker::{Analysis, Effort, Settings, analyse};
use onetree_testkit::Sample;

fn read(text: &str) -> Sample {
    Sample::read(text).expect("the grammar is valid")
}

fn analysis(sample: &Sample, steps: u64) -> Analysis {
    analyse(&sample.grammar, &sample.automaton, &Settings::new(Effort::Work(steps)))
}
