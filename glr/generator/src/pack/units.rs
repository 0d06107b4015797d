//! Picks the unit rules that a parser may skip.
//!
//! A skipped rule leaves no trace in the forest, so at most one chain of them may lead from a
//! nonterminal down to a symbol. Of two rules that would break this, the later one keeps its nodes.

use onetree_runtime::internal::UnitChains;
use onetree_runtime::{RuleId, Symbol};

use super::loops::Loops;
use super::symbol_code;
use crate::grammar::Grammar;

/// The most symbols that chains reach from one nonterminal. It bounds their length too, and keeps
/// the table linear where hundreds of keywords can be names.
const MOST_BELOW: usize = 64;

/// The chains, and whether each rule is part of them.
pub(super) fn unit_chains(grammar: &Grammar, loops: &Loops) -> (UnitChains, Vec<bool>) {
    let mut chained = vec![false; grammar.rules().len()];
    let mut below: Vec<Vec<[u32; 2]>> = vec![Vec::new(); grammar.nonterminals().len()];
    // The way out of a cycle is chosen by the height of its nodes, so there each must exist.
    let order = if loops.nonterminals.contains(&true) { Vec::new() } else { bottom_up(grammar) };
    for top in order {
        for &id in &grammar.nonterminals()[top].rules {
            let Some(symbol) = only_symbol(grammar, id) else { continue };
            let mut reached = vec![symbol_code(grammar, symbol)];
            if let Symbol::Nonterminal(lower) = symbol {
                reached.extend(below[lower.index()].iter().map(|&[code, _]| code));
            }
            let chains = &mut below[top];
            if chains.len() + reached.len() <= MOST_BELOW
                && !chains.iter().any(|[code, _]| reached.contains(code))
            {
                chains.extend(reached.into_iter().map(|code| [code, id.index() as u32]));
                chained[id.index()] = true;
            }
        }
        below[top].sort_unstable();
    }
    let symbols = grammar.rules().iter().flat_map(|rule| &rule.rhs);
    let chains = UnitChains {
        symbols: symbols.map(|&symbol| symbol_code(grammar, symbol)).collect(),
        symbol_offsets: offsets(grammar.rules().iter().map(|rule| rule.rhs.len())).into(),
        chain_offsets: offsets(below.iter().map(Vec::len)).into(),
        chains: below.concat().into(),
    };
    (chains, chained)
}

/// The right side of a unit rule that could be skipped.
fn only_symbol(grammar: &Grammar, id: RuleId) -> Option<Symbol> {
    let rule = grammar.rule(id);
    let is_bare = rule.predicate.is_none() && rule.weight == 0 && !grammar.is_accept_rule(id);
    if let [symbol] = rule.rhs[..] { is_bare.then_some(symbol) } else { None }
}

/// The nonterminals of a grammar without cycles, each after those that its unit rules name.
fn bottom_up(grammar: &Grammar) -> Vec<usize> {
    let count = grammar.nonterminals().len();
    let (mut above, mut waiting) = (vec![Vec::new(); count], vec![0_usize; count]);
    for (index, rule) in grammar.rules().iter().enumerate() {
        if let Some(Symbol::Nonterminal(lower)) = only_symbol(grammar, RuleId::new(index)) {
            above[lower.index()].push(rule.lhs.index());
            waiting[rule.lhs.index()] += 1;
        }
    }
    let mut order: Vec<usize> = (0..count).filter(|&index| waiting[index] == 0).collect();
    let mut next = 0;
    while let Some(&lower) = order.get(next) {
        for &upper in &above[lower] {
            waiting[upper] -= 1;
            order.extend((waiting[upper] == 0).then_some(upper));
        }
        next += 1;
    }
    order
}

fn offsets(lengths: impl Iterator<Item = usize>) -> Vec<u32> {
    let ends = lengths.scan(0, |end, length| {
        *end += length as u32;
        Some(*end)
    });
    [0].into_iter().chain(ends).collect()
}
