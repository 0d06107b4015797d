//! The papers' tests, the reports on conflicts and the search for lost sentences.

mod bison;
mod cancel;
mod conflicts;
mod enclosures;
mod finer;
mod linear;
mod lost;
mod outward;
mod trials;

use onetree_checker::{Analysis, Effort, Settings};
use onetree_runtime::Symbol;
use onetree_testkit::{Sample, Style, sample_count, samples};

fn read(text: &str) -> Sample {
    Sample::read(text).expect("the grammar is valid")
}

fn paper(name: &str) -> Sample {
    let path = format!("{}/../grammars/papers/{name}.y", env!("CARGO_MANIFEST_DIR"));
    read(&std::fs::read_to_string(path).expect("the grammar ships"))
}

/// The grammars of `grammars/deterministic`, with their names and one column of `expected.tsv`.
fn labelled(column: &str) -> Vec<(String, Sample, String)> {
    let file = |name: &str| {
        let path = format!("{}/../grammars/deterministic/{name}", env!("CARGO_MANIFEST_DIR"));
        std::fs::read_to_string(path).expect("the file ships")
    };
    let table = file("expected.tsv");
    let rows: Vec<Vec<_>> = table.lines().map(|line| line.split('\t').collect()).collect();
    let column = rows[0].iter().position(|&name| name == column).expect("the column exists");
    rows[1..].iter().map(|row| (row[0].into(), read(&file(row[0])), row[column].into())).collect()
}

fn within(steps: u64) -> Settings {
    Settings::new(Effort::Work(steps))
}

/// Random grammars with conflicts, half of them with precedence. `ONETREE_SAMPLES` asks for more.
fn forking(count: usize) -> impl Iterator<Item = Sample> {
    [Style::PLAIN, Style::PRECEDENCE].into_iter().flat_map(move |style| {
        let forks = |sample: &Sample| !sample.automaton.conflicts().is_empty();
        samples(style).filter(forks).take(sample_count(count))
    })
}

fn spell(sample: &Sample, symbols: &[Symbol]) -> String {
    symbols.iter().map(|&symbol| sample.grammar.spelling(symbol)).collect::<Vec<_>>().join(" ")
}

fn analyse(sample: &Sample, settings: &Settings) -> Analysis {
    let analysis = onetree_checker::analyse(&sample.grammar, &sample.automaton, settings);
    analysis.expect("the grammar is within the limit")
}
