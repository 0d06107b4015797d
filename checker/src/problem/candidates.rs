//! The pairs of rules that the cheap tests leave.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use onetree_generator::diagnostic::Limit;
use onetree_generator::grammar::{Grammar, Rule};
use onetree_generator::lr::{Automaton, Move};
use onetree_generator::{Diagnostic, TokenSet};
use onetree_runtime::{RuleId, Symbol};

use crate::RulePair;
use crate::grammar::refined::{Instance, Part, Production, Refined};
use crate::tuning::rounds::INSTANCES_A_PAIR;

pub(crate) type Candidates = BTreeMap<RulePair, Vec<Instance>>;

/// A pair of rules that a proof or a search is to settle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target<'a> {
    pub(crate) pair: RulePair,
    pub(crate) instances: &'a [Instance],
}

/// How many pairs of rules of one nonterminal there are, a rule with itself included.
pub(crate) fn pair_count(grammar: &Grammar) -> usize {
    let sizes = grammar.nonterminals().iter().skip(1).map(|nonterminal| nonterminal.rules.len());
    sizes.map(|rules| rules * (rules + 1) / 2).sum()
}

/// The pairs that could hold a conflict and that `keep` lets through, and how many could hold one.
///
/// Two parses of one input make the same moves until they come to a conflict. Unless one reading
/// holds the whole of the other, which takes a cycle, each makes its side of that conflict inside
/// its own reading.
///
/// No budget can bound this, since no pair may be left out. So it fails past a limit instead.
pub(crate) fn near_conflicts(
    grammar: &Grammar,
    automaton: &Automaton,
    refined: &Refined,
    max_pairs: usize,
    mut keep: impl FnMut(Instance) -> bool,
) -> Result<(Candidates, usize), Diagnostic> {
    let troubled = troubled_productions(grammar, automaton, refined);
    let can_cycle = |production: &Production| {
        let solid = |part: &Part| match *part {
            Part::Token(_) => 2,
            Part::Variant(id) => usize::from(refined.variant(id).empty_before.is_clear()),
        };
        production.rhs.iter().map(solid).sum::<usize>() < 2
    };
    let mut candidates = Candidates::new();
    let (mut count, mut looked_at) = (0, 0);
    let mut variants = vec![vec![]; grammar.nonterminals().len()];
    refined.variants.iter().for_each(|variant| variants[variant.nonterminal.index()].push(variant));
    for (nonterminal, variants) in grammar.nonterminals().iter().zip(variants).skip(1) {
        let position =
            |id| nonterminal.rules.partition_point(|&rule| rule < refined.production(id).rule);
        let mut counted = vec![FixedBitSet::new(); nonterminal.rules.len()];
        for variant in variants {
            for &one in variant.productions.iter().filter(|id| troubled[id.index()]) {
                let wraps = can_cycle(refined.production(one));
                for &other in &variant.productions {
                    let counts = if troubled[other.index()] { other >= one } else { wraps };
                    if !counts {
                        continue;
                    }
                    let instance = [one.min(other), one.max(other)];
                    debug_assert_eq!(refined.production(one).lhs, refined.production(other).lhs);
                    let row = &mut counted[position(instance[0])];
                    row.grow(nonterminal.rules.len());
                    count += usize::from(!row.put(position(instance[1])));
                    if keep(instance) {
                        let [one, other] = instance.map(|id| refined.production(id).rule);
                        candidates.entry(RulePair::new(one, other)).or_default().push(instance);
                    }
                }
                looked_at += variant.productions.len();
                if candidates.len().max(looked_at / INSTANCES_A_PAIR) > max_pairs {
                    return Err(too_many(grammar, refined.production(one).rule, max_pairs));
                }
            }
        }
    }
    Ok((candidates, count))
}

fn too_many(grammar: &Grammar, rule: RuleId, max_pairs: usize) -> Diagnostic {
    let Rule { lhs, span, .. } = *grammar.rule(rule);
    let name = grammar.spelling(Symbol::Nonterminal(lhs));
    let message = format!(
        "the rules of `{name}` take the check past its limit of {max_pairs} pairs of rules"
    );
    Diagnostic::past(Limit::Pairs, message).at(span)
}

/// The productions in whose trees the parser can make a move that has a rival.
fn troubled_productions(grammar: &Grammar, automaton: &Automaton, refined: &Refined) -> Vec<bool> {
    let mut in_conflict = vec![false; grammar.rules().len()];
    for conflicts in automaton.conflicts().chunk_by(|one, other| one.state == other.state) {
        let mut shifted = TokenSet::with_capacity(refined.token_count);
        for conflict in conflicts {
            for &action in &conflict.moves {
                match action {
                    Move::Shift => shifted.insert(conflict.token.index()),
                    Move::Reduce(rule) => in_conflict[rule.index()] = true,
                }
            }
        }
        for item in automaton.states()[conflicts[0].state.index()].items(grammar) {
            if matches!(item.next(grammar), Some(Symbol::Token(token)) if shifted[token.index()]) {
                in_conflict[item.rule.index()] = true;
            }
        }
    }
    let uses = refined.uses();
    let mut troubled: Vec<_> =
        refined.productions.iter().map(|production| in_conflict[production.rule.index()]).collect();
    let mut pending: Vec<_> = (0..troubled.len()).filter(|&index| troubled[index]).collect();
    let mut reached = vec![false; refined.variants.len()];
    while let Some(index) = pending.pop() {
        troubled[index] = true;
        let lhs = refined.productions[index].lhs.index();
        if !std::mem::replace(&mut reached[lhs], true) {
            pending.extend(&uses[lhs]);
        }
    }
    troubled
}
