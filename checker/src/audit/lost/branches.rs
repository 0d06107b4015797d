//! Tells whether `%nonassoc` had a hand in rejecting a sentence.
//!
//! Packed tables make no difference between such an error and a missing action, so this follows
//! the automaton itself, on a graph of stacks.

use std::collections::{BTreeMap, BTreeSet};

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Cause, Move};
use onetree_runtime::{StateId, Symbol, TokenKind};

use crate::Sentence;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::first_state;

/// A state on some stack, after some number of tokens.
type Node = (usize, StateId);

/// Whether any branch of the parse stops at an error that `%nonassoc` put in the tables.
pub(super) fn meet_nonassoc(
    grammar: &Grammar,
    automaton: &Automaton,
    sentence: &Sentence,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let state = |node: Node| &automaton.states()[node.1.index()];
    let mut below: BTreeMap<Node, BTreeSet<Node>> = BTreeMap::new();
    below.insert((0, first_state(grammar, automaton, sentence)), BTreeSet::new());
    for (position, &token) in sentence.tokens.iter().chain(&[TokenKind::END]).enumerate() {
        // The end of the input is shifted without being used up.
        let after = position + usize::from(token != TokenKind::END);
        let mut grew = true;
        while std::mem::take(&mut grew) {
            let level = below.range((position, StateId::new(0))..(position + 1, StateId::new(0)));
            for top in level.map(|(&node, _)| node).collect::<Vec<_>>() {
                let removals = &state(top).removals;
                meter.spend(4 + removals.len() / 16)?;
                if removals.iter().any(|gone| gone.token == token && gone.cause == Cause::Nonassoc)
                {
                    return Ok(true);
                }
                for made in state(top).moves(token) {
                    let (pops, symbol, level) = match made {
                        Move::Shift => (0, Symbol::Token(token), after),
                        Move::Reduce(id) => {
                            let rule = grammar.rule(id);
                            (rule.rhs.len(), Symbol::Nonterminal(rule.lhs), position)
                        }
                    };
                    let mut bases = BTreeSet::from([top]);
                    for _ in 0..pops {
                        bases = bases.iter().flat_map(|node| &below[node]).copied().collect();
                        meter.spend(bases.len())?;
                    }
                    for base in bases {
                        if let Some(target) = state(base).target(symbol) {
                            grew |= below.entry((level, target)).or_default().insert(base);
                        }
                    }
                }
            }
        }
    }
    Ok(false)
}
