//! Where a `%weight` would decide a cause, and which sites a weight can reach.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use onetree_generator::grammar::Grammar;
use onetree_runtime::{RuleId, Symbol};

use super::choice::Example;
use crate::audit::{Declaration, Difference};
use crate::tuning::fixes::LONGEST_REPEAT;
use crate::{Sentence, Site};

/// The rules that have a weight.
pub(super) fn weighted(grammar: &Grammar) -> impl Iterator<Item = RuleId> {
    (0..grammar.rules().len()).map(RuleId::new).filter(|&rule| grammar.rule(rule).weight != 0)
}

/// The rules whose trees may hold one of some rules, by index.
pub(super) fn holders(grammar: &Grammar, rules: impl IntoIterator<Item = RuleId>) -> FixedBitSet {
    let mut found = FixedBitSet::with_capacity(grammar.rules().len());
    let mut pending = Vec::from_iter(rules);
    if pending.is_empty() {
        return found;
    }
    let mut users = vec![Vec::new(); grammar.nonterminals().len()];
    for (index, rule) in grammar.rules().iter().enumerate() {
        for symbol in &rule.rhs {
            if let Symbol::Nonterminal(child) = symbol {
                users[child.index()].push(RuleId::new(index));
            }
        }
    }
    while let Some(rule) = pending.pop() {
        if !found.put(rule.index()) {
            pending.append(&mut users[grammar.rule(rule).lhs.index()]);
        }
    }
    found
}

pub(super) fn is_reached(site: &Site, holders: &FixedBitSet) -> bool {
    site.rules().iter().any(|rule| holders[rule.index()])
}

/// The weights that would favour the wanted reading of most examples, the most promising first.
pub(super) fn candidates(
    grammar: &Grammar,
    examples: &[Example],
    wanted: &[usize],
    strays: &[Declaration],
) -> Vec<(RuleId, i32)> {
    /// In how many examples the wanted reading uses a rule more often, and both readings use it.
    #[derive(Default)]
    struct Tally {
        lead: i32,
        shared: usize,
    }
    let mut tallies = BTreeMap::<RuleId, Tally>::new();
    for (example, &wanted) in examples.iter().zip(wanted) {
        let difference = Difference::of(example.witness);
        let mut counts = BTreeMap::<RuleId, [i32; 2]>::new();
        for (slot, reading) in [wanted, 1 - wanted].into_iter().enumerate() {
            difference
                .rules_of(reading)
                .for_each(|rule| counts.entry(rule).or_default()[slot] += 1);
        }
        for (rule, [more, less]) in counts {
            let tally = tallies.entry(rule).or_default();
            tally.lead += (more - less).signum();
            tally.shared += usize::from(more.min(less) > 0);
        }
    }
    let mut ranked: Vec<_> = tallies.into_iter().collect();
    ranked.retain(|(rule, tally)| {
        grammar.rule(*rule).is_in_the_text()
            && 2 * tally.lead.unsigned_abs() as usize > examples.len()
    });
    // A weight reads best where the author put a rank, or on a rule that says what the phrase is.
    ranked.sort_by_key(|(rule, tally)| {
        let is_stray = strays.iter().any(|stray| stray.rule == *rule);
        let is_unit = matches!(grammar.rule(*rule).rhs[..], [Symbol::Nonterminal(_)]);
        (Reverse(tally.lead.abs()), !is_stray, tally.shared, is_unit, tally.lead < 0)
    });
    ranked.into_iter().map(|(rule, tally)| (rule, tally.lead.signum())).collect()
}

/// Strings in which the end of an example's ambiguous stretch comes again, once and twice. Weights
/// that decide one overlap often tie on a chain of them. Most of these are no sentences.
pub(super) fn stretched(example: &Example) -> impl Iterator<Item = Sentence> {
    let (Sentence { start, tokens }, stretch) =
        (&example.witness.sentence, example.witness.stretch());
    let (before, after) = tokens.split_at(stretch.end);
    let skipped = stretch.len().saturating_sub(LONGEST_REPEAT);
    stretch.skip(skipped).flat_map(move |from| {
        [1, 2].map(|times| Sentence {
            start: *start,
            tokens: [before, &before[from..].repeat(times), after].concat(),
        })
    })
}
