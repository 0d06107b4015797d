//! The classes of characters that no token tells apart.

use hashbrown::HashMap;

use super::nfa::Ranges;

/// The characters that examples prefer, the best first.
const READABLE: &str = "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ_;,.:+-*/=<>()[]{}\"'!?#$%&@^`|~\\ \n\t";

#[derive(Debug)]
pub(super) struct Alphabet {
    /// Where each run of characters of one class starts.
    starts: Vec<char>,
    /// For each run, the character that stands for its class.
    delegates: Vec<char>,
    /// Every delegate, the most readable first.
    pub(super) letters: Vec<char>,
}

impl Alphabet {
    pub(super) fn new<'a>(sets: impl Iterator<Item = &'a Ranges> + Clone) -> Self {
        let after = |last: char| (last..=char::MAX).nth(1);
        let bounds = sets.clone().flatten().flat_map(|&(first, last)| [Some(first), after(last)]);
        let mut starts: Vec<_> = bounds.flatten().chain(['\0']).chain(READABLE.chars()).collect();
        starts.sort_unstable();
        starts.dedup();
        let run_of = |letter: char| starts.partition_point(|&start| start <= letter) - 1;
        let (mut classes, mut count) = (vec![0; starts.len()], 1);
        for set in sets {
            let mut parts = HashMap::new();
            for run in set.iter().flat_map(|&(first, last)| run_of(first)..=run_of(last)) {
                classes[run] = *parts.entry(classes[run]).or_insert_with(|| {
                    count += 1;
                    count
                });
            }
        }
        let (mut delegate_of, mut letters) = (HashMap::new(), Vec::new());
        for letter in READABLE.chars().chain(starts.iter().rev().copied()) {
            delegate_of.entry(classes[run_of(letter)]).or_insert_with(|| {
                letters.push(letter);
                letter
            });
        }
        Self {
            delegates: classes.iter().map(|class| delegate_of[class]).collect(),
            starts,
            letters,
        }
    }

    pub(super) fn delegate(&self, letter: char) -> char {
        self.delegates[self.starts.partition_point(|&start| start <= letter) - 1]
    }
}
