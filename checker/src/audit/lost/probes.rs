//! Sentences that would be lost, if taking some moves away loses any.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use hashbrown::HashSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Removal};
use onetree_runtime::NonterminalId;

use super::candidates::Candidates;
use super::{RANDOM_TREES_A_GAP, gaps};
use crate::Sentence;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{self, Derivation, Routes, Step};

/// A subtree that is yet to get each of its nonterminal's rules.
struct Slot {
    tree: Derivation,
    steps: Range<usize>,
    /// The number of the subtree of a smallest tree that it lies in.
    region: usize,
    /// The nonterminal of the slot whose rule made this one.
    parent: Option<NonterminalId>,
}

/// Sentences with a tree that needs one of some moves that are gone: the smallest in each context,
/// then those with one rule changed, and random ones. Each of the last two kinds gets `steps`.
pub(in crate::audit) fn probes(
    (grammar, automaton): (&Grammar, &Automaton),
    is_chosen: impl Fn(&Removal) -> bool,
    steps: u64,
    meter: &mut Meter,
) -> Result<BTreeSet<Sentence>, Exhausted> {
    let gaps = gaps(automaton, is_chosen);
    let mut sentences = BTreeSet::new();
    if gaps.is_empty() {
        return Ok(sentences);
    }
    let routes = &Routes::new(grammar, automaton, meter)?;
    let candidates = Candidates { grammar, automaton, routes };
    let mut slots = Vec::new();
    for gap in &gaps {
        for tree in candidates.smallest(gap, meter)? {
            if sentences.insert(tree.sentence(grammar)) {
                meter.spend(tree.0.len())?;
                slots.extend(
                    beside_the_gap(&candidates, &tree).into_iter().map(|it| (it, tree.clone())),
                );
            }
        }
    }
    slots.sort_by_key(|((distance, _), _)| *distance);
    let slot = |(((_, steps), tree), region)| Slot { tree, steps, region, parent: None };
    let slots = slots.into_iter().zip(0..).map(slot);
    let _ = meter.share(steps, |meter| vary(&candidates, slots.collect(), &mut sentences, meter));

    let mut random = fastrand::Rng::with_seed(0);
    let _ = meter.share(steps, |meter| -> Result<(), Exhausted> {
        for gap in (0..RANDOM_TREES_A_GAP).flat_map(|_| &gaps) {
            let tree = candidates.random(gap, &mut random, meter)?;
            sentences.extend(tree.map(|tree| tree.sentence(grammar)));
        }
        Ok(())
    });
    Ok(sentences)
}

/// The subtrees that do not reach across the first move that is gone, each with its distance from
/// it in tokens. What follows the move counts as nearer, since that is what tells readings apart.
fn beside_the_gap(candidates: &Candidates, tree: &Derivation) -> Vec<(usize, Range<usize>)> {
    let Err(turn) = tree.run(candidates.grammar, candidates.automaton) else { return Vec::new() };
    let position = |step: usize| derivation::tokens(&tree.0[..step]).count();
    let measured = |steps: Range<usize>| {
        tree.0[steps.end - 1].nonterminal(candidates.grammar)?;
        let after = position(steps.start).checked_sub(turn.position);
        let before = turn.position.checked_sub(position(steps.end)).map(|it| 2 * it + 2);
        Some((after.or(before)?, steps))
    };
    derivation::subtrees(candidates.grammar, &tree.0).into_iter().filter_map(measured).collect()
}

/// Puts every rule that can stand in a slot there, breadth first.
///
/// A round varies a nonterminal once under each parent, and its other slots wait for the next.
/// Otherwise the expressions of a hundred contexts use up the steps before any search gets deep.
fn vary(
    Candidates { grammar, routes, .. }: &Candidates,
    mut slots: VecDeque<Slot>,
    sentences: &mut BTreeSet<Sentence>,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let mut seen = HashSet::<(usize, NonterminalId)>::new();
    let mut this_round = HashSet::new();
    let mut waiting = VecDeque::new();
    loop {
        if slots.is_empty() {
            meter.spend(waiting.len() / 8)?;
            slots.append(&mut waiting);
            this_round.clear();
        }
        let Some(slot) = slots.pop_front() else { return Ok(()) };
        let nonterminal = slot.tree.0[slot.steps.end - 1].nonterminal(grammar);
        let Some(nonterminal) = nonterminal.filter(|&it| !seen.contains(&(slot.region, it))) else {
            continue;
        };
        if !this_round.insert((slot.parent, nonterminal)) {
            waiting.push_back(slot);
            continue;
        }
        let Slot { tree, steps, region, .. } = slot;
        seen.insert((region, nonterminal));
        let parent = Some(nonterminal);
        let rules = &grammar.nonterminals()[nonterminal.index()].rules;
        for own in rules.iter().filter_map(|&rule| routes.yields.tree_by(rule)) {
            let varied = Derivation([&tree.0[..steps.start], &own, &tree.0[steps.end..]].concat());
            meter.spend(varied.0.len() / 2)?;
            sentences.insert(varied.sentence(grammar));
            let mut end = own.len() - 1;
            let subtrees = derivation::subtrees(grammar, &own);
            while let Some(child) = subtrees[..end].last() {
                if matches!(own[child.end - 1], Step::Reduce(_)) {
                    let steps = steps.start + child.start..steps.start + child.end;
                    slots.push_back(Slot { tree: varied.clone(), steps, region, parent });
                }
                end = child.start;
            }
        }
    }
}
