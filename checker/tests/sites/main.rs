//! The list of sites, against enumeration by a brute-force parser.

mod budget;
mod confined;
mod hard;
mod larger;
mod soundness;
mod weights;

use onetree_checker::{Analysis, Effort, Method, Settings};
use onetree_testkit::Sample;

/// How many random grammars of one kind to try.
fn sample_count() -> usize {
    onetree_testkit::sample_count(60)
}

fn read(text: &str) -> Sample {
    Sample::read(text).expect("the grammar is valid")
}

fn analysis(sample: &Sample, steps: u64) -> Analysis {
    analyse(sample, &Settings::new(Effort::Work(steps)))
}

/// One proof, with no witness to keep it from judging a site.
fn alone(method: Method, steps: u64) -> Settings {
    Settings { method: Some(method), searches: false, ..Settings::new(Effort::Work(steps)) }
}

fn analyse(sample: &Sample, settings: &Settings) -> Analysis {
    let analysis = onetree_checker::analyse(&sample.grammar, &sample.automaton, settings);
    analysis.expect("the grammar is within the limit")
}
