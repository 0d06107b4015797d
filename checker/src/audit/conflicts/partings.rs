//! Finds sentences that show a site, and the conflict at which its two readings first part.

use onetree_generator::TokenSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_generator::pack::pack;
use onetree_runtime::{RuleId, Symbol, TokenKind};

use crate::methods::outward::Unifier;
use crate::tuning::conflicts::{CONTEXTS_A_PHRASE, MEETINGS_A_SENTENCE};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{self, Derivation, Routes, Spine, Step, Turn};
use crate::witness::replay::{Replayer, witness};
use crate::{Method, RulePair, Sentence, Witness};

/// Two trees of a sentence, both allowed by the tables, and the first move in which they differ.
pub(super) struct Parting {
    pub(super) sentence: Sentence,
    pub(super) turn: Turn,
}

pub(super) struct Partings<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    routes: &'a Routes<'a>,
    replayer: Replayer,
}

impl<'a> Partings<'a> {
    pub(super) fn new(grammar: &'a Grammar, automaton: &'a Automaton, routes: &'a Routes) -> Self {
        Self { grammar, automaton, routes, replayer: Replayer::new(&pack(grammar, automaton)) }
    }

    /// Where the readings of a witness part, if the parser's first tree has a node for them.
    pub(super) fn of_witness(&mut self, witness: &Witness, meter: &mut Meter) -> Option<Parting> {
        let Witness { sentence, stretch, readings, .. } = witness;
        let tree = self.replayer.forest(sentence, meter).ok()??.tree();
        let nodes = tree.nodes().map(|(depth, node)| (depth, node.symbol(), node.rule()));
        let whole = post_order(nodes);
        let trees = readings.each_ref().map(|reading| {
            post_order(reading.nodes.iter().map(|node| (node.depth, node.symbol, node.rule)))
        });
        let lhs = trees[0].last()?.nonterminal(self.grammar);
        let count = |end: usize| derivation::tokens(&whole[..end]).count();
        let mut nodes = derivation::subtrees(self.grammar, &whole).into_iter();
        let node = nodes.rfind(|node| {
            whole[node.end - 1].nonterminal(self.grammar) == lhs
                && (count(node.start)..count(node.end)) == *stretch
        })?;
        let (before, after) = (&whole[..node.start], &whole[node.end..]);
        self.compare(trees.map(|tree| Derivation([before, &tree, after].concat())))
    }

    /// Where the readings part, for some of a sentence's ambiguous phrases around a position.
    pub(super) fn near(
        &mut self,
        sentence: &Sentence,
        position: usize,
        meter: &mut Meter,
    ) -> Result<Vec<(RulePair, Parting)>, Exhausted> {
        let Some(forest) = self.replayer.forest(sentence, meter)? else { return Ok(vec![]) };
        let around = forest.meetings().into_iter();
        let around = around.filter(|met| (met.tokens.start..=met.tokens.end).contains(&position));
        let shown = around.take(MEETINGS_A_SENTENCE).map(|met| {
            let pair = RulePair::new(met.rules[0], met.rules[1]);
            (pair, witness(forest, &met, sentence, Method::Random))
        });
        let shown = Vec::from_iter(shown).into_iter();
        Ok(shown.filter_map(|(pair, it)| Some((pair, self.of_witness(&it, meter)?))).collect())
    }

    /// Puts the trees of a phrase in a sentence in which the parser meets their site.
    pub(super) fn of_unifier(
        &mut self,
        unifier: &Unifier,
        meter: &mut Meter,
    ) -> Result<Option<Parting>, Exhausted> {
        let routes = self.routes;
        let gotos = routes.gotos(&unifier.states, self.grammar.rule(unifier.rules.rules()[0]).lhs);
        if let Some(spine) = routes.shortest(&gotos)
            && let Some(parting) = self.place(unifier, &spine, None, meter)?
        {
            return Ok(Some(parting));
        }
        let with_token = |spine: Spine| Some((self.next_from(&spine, &unifier.next)?, spine));
        let contexts = routes.suppliers(&gotos, meter)?.into_iter().filter_map(with_token);
        for (token, spine) in contexts.take(CONTEXTS_A_PHRASE).collect::<Vec<_>>() {
            let parting = self.place(unifier, &routes.completed(spine), Some(token), meter)?;
            if parting.is_some() {
                return Ok(parting);
            }
        }
        Ok(None)
    }

    fn next_from(&self, spine: &Spine, allowed: &TokenSet) -> Option<TokenKind> {
        allowed.ones().map(TokenKind::new).find(|&token| self.routes.supplies(spine, token))
    }

    fn place(
        &mut self,
        unifier: &Unifier,
        spine: &Spine,
        next: Option<TokenKind>,
        meter: &mut Meter,
    ) -> Result<Option<Parting>, Exhausted> {
        let trees = unifier.trees.each_ref().map(|tree| self.routes.surround(spine, tree, next));
        let [Some(one), Some(other)] = trees else { return Ok(None) };
        meter.spend(cost::LOOKUP * (one.0.len() + other.0.len()))?;
        let Some(parting) = self.compare([one, other]) else { return Ok(None) };
        let forest = self.replayer.forest(&parting.sentence, meter)?;
        let mut meetings = forest.into_iter().flat_map(|forest| forest.meetings());
        let shown = meetings.any(|met| RulePair::new(met.rules[0], met.rules[1]) == unifier.rules);
        Ok(shown.then_some(parting))
    }

    fn compare(&self, trees: [Derivation; 2]) -> Option<Parting> {
        let [one, other] = trees.each_ref().map(|tree| tree.run(self.grammar, self.automaton).ok());
        let (turn, _) = one?.into_iter().zip(other?).find(|(one, other)| one != other)?;
        Some(Parting { sentence: trees[0].sentence(self.grammar), turn })
    }
}

/// The steps of a tree, given its nodes in pre-order with their depths.
fn post_order(nodes: impl Iterator<Item = (usize, Symbol, Option<RuleId>)>) -> Vec<Step> {
    let (mut steps, mut open) = (vec![], vec![]);
    for (depth, symbol, rule) in nodes {
        steps.extend(open.drain(depth..).rev());
        open.extend(match symbol {
            Symbol::Token(token) => Some(Step::Shift(token)),
            Symbol::Nonterminal(_) => rule.map(Step::Reduce),
        });
    }
    steps.extend(open.into_iter().rev());
    steps
}
