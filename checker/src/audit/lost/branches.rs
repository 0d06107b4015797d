//! Tells whether `%nonassoc` had a hand in rejecting a sentence, and what would get it accepted.
//!
//! Packed tables make no difference between such an error and a missing action, so this follows
//! the automaton itself, on a graph of stacks.

use std::collections::{BTreeMap, BTreeSet};

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Cause, Item, Move};
use onetree_runtime::{StateId, Symbol, TokenKind};

use crate::Sentence;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{Turn, first_state};

/// A state on some stack, after some number of tokens.
type Node = (usize, StateId);

/// How the branches of a parse end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// One stops at an error that `%nonassoc` put in the tables.
    Nonassoc,
    Accepted,
    Rejected,
}

/// Follows every branch, with some reductions `granted` that the tables lack.
pub(super) fn follow(
    grammar: &Grammar,
    automaton: &Automaton,
    sentence: &Sentence,
    granted: &[Turn],
    meter: &mut Meter,
) -> Result<Ending, Exhausted> {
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
                    return Ok(Ending::Nonassoc);
                }
                let here = granted.iter().filter(|it| (it.position, it.state) == top);
                for made in state(top).moves(token).chain(here.map(|turn| turn.made)) {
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
    let has_ended = |&node: &Node| {
        let is_whole =
            |item: &Item| grammar.is_accept_rule(item.rule) && item.next(grammar).is_none();
        state(node).kernel.iter().any(is_whole)
    };
    Ok(if below.keys().any(has_ended) { Ending::Accepted } else { Ending::Rejected })
}
