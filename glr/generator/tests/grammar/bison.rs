//! Compares whole automata with those of an installed Bison.

use std::process::Command;
use std::{fs, iter};

use onetree_generator::lr::Automaton;

use crate::fixtures::{corpus_manifest, listed};
use crate::{grammar, random};

#[derive(Debug, Default, PartialEq)]
struct Report {
    /// The rule of each kernel item, in each state.
    states: Vec<Vec<usize>>,
    shift_reduce: usize,
    reduce_reduce: usize,
}

fn bisons(text: &str) -> Report {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.y"), text).unwrap();
    // Only the report is wanted, and leaving out m4 saves most of the time.
    let mut command = Command::new("bison");
    command.args(["-Wnone", "--report=state", "g.y"]).env("LC_ALL", "C").env("M4", "/bin/true");
    let output = command.current_dir(&folder).output().expect("bison is installed");
    let listing = fs::read_to_string(folder.path().join("g.output"));
    let mut report = Report::default();
    for line in listing.unwrap_or_else(|_| panic!("{output:?} for:\n{text}")).lines() {
        let words: Vec<_> = line.split_whitespace().collect();
        match (&words[..], report.states.last_mut()) {
            (["State", _], _) => report.states.push(Vec::new()),
            (["State", _, "conflicts:", kinds @ ..], _) => {
                for pair in kinds.chunks(2) {
                    let is_shift = pair[1].starts_with("shift");
                    let total =
                        if is_shift { &mut report.shift_reduce } else { &mut report.reduce_reduce };
                    *total += pair[0].parse::<usize>().unwrap();
                }
            }
            ([first, ..], Some(state)) if !line.contains("%empty") => {
                state.extend(first.parse::<usize>())
            }
            _ => {}
        }
    }
    report
}

fn ours(text: &str) -> Report {
    let grammar = grammar(text);
    let automaton = Automaton::new(&grammar).unwrap();
    let states = automaton
        .states()
        .iter()
        .map(|state| state.kernel.iter().map(|item| item.rule.index()).collect());
    let counts = automaton.conflict_counts();
    Report {
        states: states.collect(),
        shift_reduce: counts.shift_reduce,
        reduce_reduce: counts.reduce_reduce,
    }
}

#[test]
#[ignore = "needs Bison"]
fn random_grammars_have_bisons_automata() {
    for text in random::grammars(2000, &["%left", "%right", "%nonassoc", "%precedence"]) {
        // With useless rules, Bison 3.8.2 splits states wrongly, or aborts.
        let types = ["lalr", "ielr", "canonical-lr"];
        for lr_type in &types[..if grammar(&text).useless_rules().is_empty() { 3 } else { 1 }] {
            let text = format!("%define lr.type {lr_type}\n{text}");
            assert_eq!(ours(&text), bisons(&text), "{text}");
        }
    }
}

#[test]
#[ignore = "needs Bison and the corpus"]
fn the_corpus_has_bisons_split_automata() {
    for (text, row) in listed(&corpus_manifest()) {
        // Bison takes minutes on the larger ones.
        let rules: usize = row[2].parse().unwrap();
        let types =
            iter::zip(["ielr", "canonical-lr"], [600, 150]).filter(|&(_, most)| rules <= most);
        for (lr_type, _) in types {
            let text = format!("%define lr.type {lr_type}\n{text}");
            assert!(ours(&text) == bisons(&text), "{} as {lr_type}", row[0]);
        }
    }
}
