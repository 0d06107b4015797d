//! Looks for short sentences on which the model of Bison's parser fails.
//!
//! It starts from a tree through each conflict and from each witness, and breeds the trees whose
//! sentences take the most room. A subtree put in place of its own descendant nests a fork once more.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;
use hashbrown::HashSet;
use onetree_generator::lr::Move;
use onetree_generator::pack::pack;
use onetree_runtime::{RuleId, Symbol, TokenKind, TreeNode};

use super::machine::{Failure, Machine};
use super::tables::Tables;
use crate::audit::lost::candidates::{Candidates, Gap};
use crate::tuning::bison::{BREEDING_TREES, FRUITLESS_TRIES, NOTABLE_LENGTH, ORDINARY_LENGTH};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{self, Derivation, Routes, Step};
use crate::witness::replay::Replayer;
use crate::{RulePair, Sentence, Site};

/// The shortest sentence found for each way to fail.
#[derive(Default)]
pub(super) struct Failures {
    pub(super) ambiguous: BTreeMap<RulePair, Sentence>,
    /// By the rules of the states that repeat.
    pub(super) loops: BTreeMap<RuleId, Sentence>,
    /// With a rule that the parser was splitting for.
    pub(super) overflow: Option<(RuleId, Sentence)>,
    /// With a rule that names the end of the input.
    pub(super) unfinished: Option<(RuleId, Sentence)>,
}

impl Failures {
    pub(super) fn find(tables: &Tables, sites: &[Site], meter: &mut Meter) -> Self {
        let (grammar, automaton) = (tables.grammar, tables.automaton);
        let gaps = gaps(tables);
        if gaps.is_empty() && naming_the_end(tables).is_none() {
            return Self::default();
        }
        let Ok(routes) = &Routes::new(grammar, automaton, meter) else { return Self::default() };
        let mut search = Search {
            tables,
            candidates: Candidates { grammar, automaton, routes },
            machine: Machine::new(tables),
            replayer: Replayer::new(&pack(grammar, automaton)),
            random: Rng::with_seed(0),
            tried: HashSet::new(),
            trees: Vec::new(),
            failures: Self::default(),
        };
        let _ = meter.share(meter.left() / 4, |meter| search.replay(sites, meter));
        let _ = meter.share(meter.left() / 4, |meter| search.visit(&gaps, meter));
        let _ = meter.share(meter.left() / 3 * 2, |meter| search.breed(ORDINARY_LENGTH, meter));
        let _ = search.breed(NOTABLE_LENGTH, meter);
        search.failures
    }
}

/// Each reduction that has a rival, with the tokens on which it has.
fn gaps(tables: &Tables) -> Vec<Gap> {
    let mut tokens = BTreeMap::<_, Vec<_>>::new();
    for conflict in tables.automaton.conflicts() {
        for &made in conflict.moves.iter().filter(|&&made| made != Move::Shift) {
            tokens.entry((conflict.state, made)).or_default().push(conflict.token);
        }
    }
    tokens.into_iter().map(|((state, removed), tokens)| Gap { state, removed, tokens }).collect()
}

fn naming_the_end(tables: &Tables) -> Option<RuleId> {
    let grammar = tables.grammar;
    let mut rules = (0..grammar.rules().len()).map(RuleId::new);
    let end = Symbol::Token(TokenKind::END);
    rules.find(|&id| !grammar.is_accept_rule(id) && grammar.rule(id).rhs.contains(&end))
}

struct Search<'a> {
    tables: &'a Tables<'a>,
    candidates: Candidates<'a>,
    machine: Machine<'a>,
    replayer: Replayer,
    random: Rng,
    tried: HashSet<Vec<TokenKind>>,
    /// For each number of tokens, the trees that took the most room, in that order.
    trees: Vec<Vec<(usize, Derivation)>>,
    failures: Failures,
}

impl Search<'_> {
    fn replay(&mut self, sites: &[Site], meter: &mut Meter) -> Result<(), Exhausted> {
        for witness in sites.iter().filter_map(Site::witness) {
            if let Some(forest) = self.replayer.forest(witness.sentence(), meter)? {
                let tree = steps_of(forest.tree().nodes());
                self.consider(tree, meter)?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, gaps: &[Gap], meter: &mut Meter) -> Result<(), Exhausted> {
        let start = Symbol::Nonterminal(self.tables.grammar.starts()[0].nonterminal);
        if let Some(smallest) = self.candidates.routes.yields.tree_from(start, None) {
            self.consider(Derivation(smallest), meter)?;
        }
        for gap in gaps {
            for tree in self.candidates.smallest(gap, meter)? {
                self.consider(tree, meter)?;
            }
        }
        Ok(())
    }

    /// Breeds trees of at most `limit` tokens, and shorter than any that takes too much room.
    fn breed(&mut self, limit: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut fruitless = 0;
        while fruitless < FRUITLESS_TRIES {
            let known = self.failures.overflow.as_ref().map(|(_, sentence)| sentence.tokens.len());
            let bound = known.unwrap_or(usize::MAX).min(limit + 1);
            let Some((mut tree, donor)) = self.pick(bound).zip(self.pick(bound)) else { break };
            meter.spend(cost::ALLOCATION + tree.0.len() + donor.0.len())?;
            for _ in 0..self.random.usize(1..=2) {
                match self.random.usize(..4) {
                    0 => self.candidates.mutate(&mut tree, &mut self.random),
                    1 => self.graft(&mut tree, &donor),
                    _ => self.graft_own(&mut tree),
                };
            }
            let is_short = derivation::tokens(&tree.0).count() < bound;
            fruitless = if is_short && self.consider(tree, meter)? { 0 } else { fruitless + 1 };
        }
        Ok(())
    }

    fn pick(&mut self, bound: usize) -> Option<Derivation> {
        let rows = self.trees.iter().take(bound);
        let rows = Vec::from_iter(rows.filter(|row| !row.is_empty()));
        let row = *self.random.choice(&rows)?;
        Some(self.random.choice(row)?.1.clone())
    }

    fn graft_own(&mut self, tree: &mut Derivation) -> Option<()> {
        self.graft(tree, &tree.clone())
    }

    /// Puts a subtree of the donor in place of one of the same nonterminal.
    fn graft(&mut self, tree: &mut Derivation, donor: &Derivation) -> Option<()> {
        let grammar = self.tables.grammar;
        let lhs =
            |tree: &Derivation, node: &Range<usize>| tree.0[node.end - 1].nonterminal(grammar);
        let mut scions = derivation::subtrees(grammar, &donor.0);
        scions.retain(|node| lhs(donor, node).is_some());
        let scion = self.random.choice(scions)?;
        let mut stocks = derivation::subtrees(grammar, &tree.0);
        stocks.retain(|node| lhs(tree, node) == lhs(donor, &scion));
        tree.0.splice(self.random.choice(stocks)?, donor.0[scion].iter().copied());
        Some(())
    }

    /// Runs a tree's sentence, and says whether it takes more room than any other of its length.
    fn consider(&mut self, tree: Derivation, meter: &mut Meter) -> Result<bool, Exhausted> {
        let sentence = tree.sentence(self.tables.grammar);
        let length = sentence.tokens.len();
        if !self.tried.insert(sentence.tokens.clone()) {
            return Ok(false);
        }
        let outcome = self.machine.run(&sentence.tokens);
        meter.spend(cost::SENTENCE + length + cost::LOOKUP * self.machine.work)?;
        match outcome {
            Ok(()) => {}
            Err(Failure::Rejected) => return Ok(false),
            // Precedence may reject the rest of what the parser gave up on.
            Err(_) if self.replayer.forest(&sentence, meter)?.is_none() => return Ok(false),
            Err(failure) => self.note(failure, sentence),
        }
        self.trees.resize(self.trees.len().max(length + 1), Vec::new());
        let (row, room) = (&mut self.trees[length], self.machine.peak);
        let is_record = row.first().is_none_or(|best| room > best.0);
        row.insert(0, (room, tree));
        row.sort_by_key(|it| Reverse(it.0));
        row.truncate(BREEDING_TREES);
        Ok(is_record)
    }

    fn note(&mut self, failure: Failure, sentence: Sentence) {
        let keep_shorter = |known: &mut Sentence| {
            if sentence.tokens.len() < known.tokens.len() {
                known.clone_from(&sentence);
            }
        };
        let Failures { ambiguous, loops, overflow, unfinished } = &mut self.failures;
        let repeated = self.machine.repeated_states();
        match failure {
            Failure::Ambiguous(pair) => {
                keep_shorter(ambiguous.entry(pair).or_insert(sentence.clone()))
            }
            Failure::Exhausted if !repeated.is_empty() => {
                for item in repeated.into_iter().flat_map(|state| &self.tables.state(state).kernel)
                {
                    keep_shorter(loops.entry(item.rule).or_insert(sentence.clone()));
                }
            }
            Failure::Exhausted if self.machine.position() <= sentence.tokens.len() + 1 => {
                let rule =
                    self.machine.split_for.filter(|_| sentence.tokens.len() <= NOTABLE_LENGTH);
                if let Some(rule) = rule {
                    keep_shorter(&mut overflow.get_or_insert((rule, sentence.clone())).1);
                }
            }
            _ => {
                if let Some(rule) = naming_the_end(self.tables) {
                    keep_shorter(&mut unfinished.get_or_insert((rule, sentence.clone())).1);
                }
            }
        }
    }
}

/// A tree's nodes in post-order, given them in pre-order with their depths.
fn steps_of<'t>(nodes: impl Iterator<Item = (usize, TreeNode<'t>)>) -> Derivation {
    let (mut steps, mut open) = (Vec::new(), Vec::new());
    for (depth, node) in nodes {
        steps.extend(open.drain(depth..).rev());
        open.push(match (node.symbol(), node.rule()) {
            (Symbol::Token(token), _) => Step::Shift(token),
            (_, rule) => Step::Reduce(rule.expect("a rule builds each phrase")),
        });
    }
    steps.extend(open.into_iter().rev());
    Derivation(steps)
}
