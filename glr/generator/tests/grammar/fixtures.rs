//! Files with the results that Bison 3.8.2 gives for them.

use std::path::{Path, PathBuf};
use std::{env, fs};

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;

use crate::{counts, grammar};

pub(crate) fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/grammar/fixtures").join(path)
}

pub(crate) fn corpus_manifest() -> PathBuf {
    Path::new(&env::var_os("ONETREE_CORPUS").expect("ONETREE_CORPUS is set")).join("manifest.tsv")
}

/// The text of each file that a table lists, and its row.
pub(crate) fn listed(table: &Path) -> Vec<(String, Vec<String>)> {
    let rows = fs::read_to_string(table).unwrap();
    let rows = rows.lines().skip(1).map(|line| Vec::from_iter(line.split('\t').map(str::to_owned)));
    let files: Vec<_> =
        rows.map(|row| (fs::read_to_string(table.with_file_name(&row[0])).unwrap(), row)).collect();
    assert!(!files.is_empty());
    files
}

#[test]
fn awkward_files_have_bisons_counts() {
    for (text, row) in listed(&fixture("syntax/expected.tsv")) {
        assert_eq!(counts(&text).map(|count| count.to_string()), row[1..], "{}", row[0]);
        assert_eq!(counts(&text.replace('\n', "\r\n")), counts(&text), "{} with CRLF", row[0]);
        let grammar = grammar(&text);
        assert_eq!(
            Automaton::new(&grammar).unwrap().expectation_failures(&grammar),
            [],
            "{}",
            row[0]
        );
    }
}

#[test]
fn mistakes_are_refused_at_their_lines() {
    for (text, row) in listed(&fixture("invalid/expected.tsv")) {
        let errors = match Grammar::parse(&text) {
            Ok(grammar) => Automaton::new(&grammar).unwrap().expectation_failures(&grammar),
            Err(errors) => errors,
        };
        let [error] = &errors[..] else { panic!("{}: {errors:?}", row[0]) };
        let line = 1 + text[..error.span().unwrap().start()].matches('\n').count();
        assert_eq!(line.to_string(), row[1], "{}: {error}", row[0]);
    }
}

#[test]
fn no_part_of_a_file_makes_the_reader_panic() {
    let tables = ["syntax/expected.tsv", "ebnf/expected.tsv"];
    for (text, row) in tables.into_iter().flat_map(|table| listed(&fixture(table))) {
        for (at, character) in text.char_indices() {
            let (before, after) = (&text[..at], &text[at + character.len_utf8()..]);
            for damaged in
                [before.to_owned(), format!("{before}{after}"), format!("{before}é{after}")]
            {
                for label in
                    Grammar::parse(&damaged).err().into_iter().flatten().flat_map(|e| e.labels)
                {
                    assert!(damaged.get(label.span.range()).is_some(), "{} at {at}", row[0]);
                }
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_has_bisons_counts() {
    for (text, row) in listed(&corpus_manifest()) {
        assert_eq!(counts(&text).map(|count| count.to_string()), row[2..6], "{}", row[0]);
    }
}
