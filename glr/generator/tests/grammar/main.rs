//! The `.y` reader and the LR automata.

mod bison;
mod ebnf;
mod fixtures;
mod grmtools;
mod mistakes;
mod random;
mod reader;
mod textbook;

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;

#[track_caller]
fn grammar(text: &str) -> Grammar {
    Grammar::parse(text).unwrap_or_else(|errors| panic!("{errors:?} in:\n{text}"))
}

/// Rules, states, shift/reduce conflicts and reduce/reduce conflicts.
#[track_caller]
fn counts(text: &str) -> [usize; 4] {
    let grammar = grammar(text);
    let automaton = Automaton::new(&grammar).unwrap();
    let conflicts = automaton.conflict_counts();
    [
        grammar.rule_count(),
        automaton.states().len(),
        conflicts.shift_reduce,
        conflicts.reduce_reduce,
    ]
}
