//! Trees that need a move which the tables have lost.

use fastrand::Rng;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Item, Move};
use onetree_runtime::{StateId, TokenKind};

use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{self, Derivation, GotoId, Routes, Spine, Step};

/// How many contexts are tried for each lost shift.
const CONTEXTS_A_SHIFT: usize = 8;
/// How far a random spine goes its own way, at most, before it takes the shortest.
const LONGEST_DETOUR: usize = 8;
/// How many subtrees of a random tree get another rule, at most.
const MOST_MUTATIONS: usize = 6;

/// A move that a state has lost on some tokens.
pub(crate) struct Gap {
    pub(crate) state: StateId,
    pub(crate) removed: Move,
    pub(crate) tokens: Vec<TokenKind>,
}

pub(crate) struct Candidates<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) automaton: &'a Automaton,
    pub(crate) routes: &'a Routes<'a>,
}

impl Candidates<'_> {
    /// The smallest tree through a gap for each item that can come next.
    pub(crate) fn smallest(
        &self,
        gap: &Gap,
        meter: &mut Meter,
    ) -> Result<Vec<Derivation>, Exhausted> {
        let routes = self.routes;
        let mut trees = vec![];
        for item in self.items(gap, meter)? {
            let Some(node) = routes.yields.tree_by(item.rule) else { continue };
            let origins = routes.origins(gap.state, item, meter)?;
            let mut spines = routes.suppliers(&origins, meter)?;
            if gap.removed == Move::Shift {
                spines.truncate(CONTEXTS_A_SHIFT);
            }
            for spine in spines {
                meter.spend(1 + gap.tokens.len() / 2)?;
                let nexts: Vec<_> = match gap.removed {
                    Move::Shift => vec![None],
                    Move::Reduce(_) => (gap.tokens.iter().copied().map(Some))
                        .filter(|next| next.is_some_and(|token| routes.supplies(&spine, token)))
                        .collect(),
                };
                let spine = routes.completed(spine);
                for tree in
                    nexts.into_iter().filter_map(|next| routes.surround(&spine, &node, next))
                {
                    meter.spend(tree.0.len())?;
                    trees.push(tree);
                }
            }
        }
        Ok(trees)
    }

    /// A tree in a random context around a gap, with some other rules than the smallest.
    pub(crate) fn random(
        &self,
        gap: &Gap,
        random: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Option<Derivation>, Exhausted> {
        let Some(item) = random.choice(&self.items(gap, meter)?).copied() else { return Ok(None) };
        let origins = self.routes.origins(gap.state, item, meter)?;
        let next = random.choice(&gap.tokens).copied().filter(|_| gap.removed != Move::Shift);
        let tree = random.choice(&origins).and_then(|&goto| {
            let spine = self.wander(goto, next, random, meter)?;
            self.routes.surround(&spine, &self.routes.yields.tree_by(item.rule)?, next)
        });
        let Some(mut tree) = tree else { return meter.spend(4).map(|()| None) };
        for _ in 0..random.usize(..=MOST_MUTATIONS) {
            meter.spend(tree.0.len() / 2)?;
            self.mutate(&mut tree, random);
        }
        meter.spend(tree.0.len())?;
        Ok(Some(tree))
    }

    /// The items of a gap's state that call for its move.
    fn items(&self, gap: &Gap, meter: &mut Meter) -> Result<Vec<Item>, Exhausted> {
        let tables = (self.grammar, self.automaton);
        derivation::items_for(tables, gap.state, gap.removed, &gap.tokens, meter)
    }

    fn wander(
        &self,
        goto: GotoId,
        mut next: Option<TokenKind>,
        random: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Spine> {
        let routes = self.routes;
        let mut spine = Spine::at(goto);
        let mut detour = random.usize(..LONGEST_DETOUR);
        while let Some(goto) = spine.top.filter(|_| next.is_some() || detour > 0) {
            let supplies = |item| routes.yields.opening(routes.after(item), next?);
            let mut edges = routes.edges(goto).to_vec();
            meter.spend(1 + edges.len() / 4).ok()?;
            edges.retain(|edge| {
                next.is_none()
                    || supplies(edge.item).is_some()
                    || routes.yields.can_be_empty(routes.after(edge.item))
            });
            let edge = *random.choice(&edges).filter(|_| spine.items.len() < 8 * LONGEST_DETOUR)?;
            spine.climb(edge);
            detour -= usize::from(next.is_none());
            next = next.filter(|_| supplies(edge.item).is_none());
        }
        Some(routes.completed(spine))
    }

    /// Gives a random node a random rule. Of two nodes it takes the smaller, to spare the gap.
    pub(crate) fn mutate(&self, tree: &mut Derivation, random: &mut Rng) -> Option<()> {
        let mut nodes = derivation::subtrees(self.grammar, &tree.0);
        nodes.retain(|node| matches!(tree.0[node.end - 1], Step::Reduce(_)));
        let two = [random.choice(&nodes)?, random.choice(&nodes)?];
        let node = two.into_iter().min_by_key(|node| node.len())?.clone();
        let lhs = tree.0[node.end - 1].nonterminal(self.grammar)?;
        let rule = *random.choice(&self.grammar.nonterminals()[lhs.index()].rules)?;
        tree.0.splice(node, self.routes.yields.tree_by(rule)?);
        Some(())
    }
}
