//! The readings with the best score, as visible trees, and the ties between them.

use std::sync::Arc;

use hashbrown::HashMap;
use onetree_checker::Reading;
use onetree_generator::lr::Move;
use onetree_runtime::{RuleId, Symbol, TokenKind};

use super::forest::{AltId, Forest, NodeId};
use crate::contrast::Contrast;
use crate::read::{Kind, NameId};
use crate::syntax::Syntax;
use crate::tables::RulingId;
use crate::tree::{Entry, Node, Shape, Tree};

/// How many different trees of one phrase are told apart. Two are enough for an alarm.
const MOST_TREES: usize = 6;

/// Readings of one phrase that have the best score, and that users can tell apart.
#[derive(Clone, Debug)]
pub(crate) struct Tie {
    pub(crate) node: NodeId,
    /// One for each tree, the smallest first. There are two or more.
    pub(crate) alts: Vec<AltId>,
    /// Of the first two.
    pub(crate) contrast: Contrast,
}

pub(crate) struct Readings<'a> {
    syntax: &'a Syntax,
    forest: &'a Forest,
    root: NodeId,
    /// Each node's best score. It is empty where there is nothing to choose.
    scores: Vec<i64>,
    /// For each node of a best reading but the root, one such reading's node and alternative above.
    parents: Vec<Option<(NodeId, Option<AltId>)>>,
    /// The nodes of best readings that have several best alternatives, outermost first.
    pub(crate) meetings: Vec<NodeId>,
}

/// A node that is yet to be written into a tree.
struct Visit {
    node: NodeId,
    alias: Option<Kind>,
    field: Option<NameId>,
    depth: usize,
}

impl<'a> Readings<'a> {
    pub(crate) fn new(syntax: &'a Syntax, forest: &'a Forest, root: NodeId) -> Self {
        let (scores, parents, meetings) = (Vec::new(), Vec::new(), Vec::new());
        let mut readings = Self { syntax, forest, root, scores, parents, meetings };
        if forest.is_packed {
            readings.weigh();
            readings.find_meetings();
        }
        readings
    }

    fn weigh(&mut self) {
        self.scores = vec![0; self.forest.node_count()];
        for node in self.forest.post_order(self.root) {
            let best = self.forest.alts(node).map(|alt| self.score(alt)).max();
            self.scores[node.index()] =
                best.unwrap_or_else(|| self.sum(self.forest.own_extras(node)));
        }
    }

    fn find_meetings(&mut self) {
        let mut parents = vec![None; self.forest.node_count()];
        let (mut meetings, mut pending) = (Vec::new(), vec![self.root]);
        while let Some(node) = pending.pop() {
            meetings.extend(self.best(node).nth(1).map(|_| node));
            let of_alt =
                |alt| self.forest.children(alt).iter().rev().map(move |&it| (it, Some(alt)));
            let extras = self.forest.own_extras(node).iter().map(|&extra| (extra, None));
            for (child, alt) in self.best(node).flat_map(of_alt).chain(extras) {
                if parents[child.index()].is_none() {
                    parents[child.index()] = Some((node, alt));
                    pending.push(child);
                }
            }
        }
        (self.parents, self.meetings) = (parents, meetings);
    }

    fn sum(&self, nodes: &[NodeId]) -> i64 {
        nodes.iter().map(|node| self.scores[node.index()]).sum()
    }

    fn score(&self, alt: AltId) -> i64 {
        i64::from(self.forest.alt(alt).score) + self.sum(self.forest.children(alt))
    }

    pub(crate) fn is_best(&self, node: NodeId, alt: AltId) -> bool {
        self.scores.get(node.index()).is_none_or(|&best| self.score(alt) == best)
    }

    fn best(&self, node: NodeId) -> impl Iterator<Item = AltId> {
        self.forest.alts(node).filter(move |&alt| self.is_best(node, alt))
    }

    /// The alternative that a tree takes where nothing else is asked for.
    pub(crate) fn first(&self, node: NodeId) -> Option<AltId> {
        self.best(node).min_by_key(|&alt| self.forest.alt(alt).rule)
    }

    /// The tie at one of the meetings, unless its readings differ only in hidden nodes. `pay` is
    /// told of the work, and can stop it.
    pub(crate) fn tie<E>(
        &self,
        node: NodeId,
        mut pay: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Option<Tie>, E> {
        let mut trees: Vec<(Tree, AltId)> = Vec::new();
        for alt in self.best(node) {
            let (tree, visits) = self.build(node, &HashMap::from([(node, alt)]));
            pay(2 * visits)?;
            if trees.iter().all(|(known, _)| *known != tree) {
                trees.push((tree, alt));
            }
            if trees.len() == MOST_TREES {
                break;
            }
        }
        // The order depends on the trees alone, so that reordering a grammar keeps its ids.
        let order = |(one, _): &(Tree, AltId), (other, _): &(Tree, AltId)| {
            let key =
                |node: Node| (node.range.end, node.kind.to_owned(), node.field.map(str::to_owned));
            let by_size = one.entries.len().cmp(&other.entries.len());
            by_size.then_with(|| one.nodes().map(key).cmp(other.nodes().map(key)))
        };
        trees.sort_by(order);
        let [(one, _), (other, _), ..] = &trees[..] else { return Ok(None) };
        pay(8 * other.entries.len())?;
        let contrast = Contrast::of([one, other]);
        Ok(Some(Tie { node, alts: trees.into_iter().map(|(_, alt)| alt).collect(), contrast }))
    }

    /// The first tree of the whole input.
    pub(crate) fn tree(&self) -> Tree {
        self.build(self.root, &HashMap::new()).0
    }

    /// The tokens of that tree with their places, but for the extras and the end.
    pub(crate) fn tokens(&self) -> Vec<(TokenKind, std::ops::Range<usize>)> {
        let (mut tokens, mut pending) = (Vec::new(), vec![self.root]);
        while let Some(id) = pending.pop() {
            match self.forest.node(id).symbol {
                Symbol::Token(TokenKind::END) => {}
                Symbol::Token(kind) => tokens.push((kind, self.forest.node(id).range())),
                _ => pending
                    .extend(self.first(id).iter().flat_map(|&it| self.forest.children(it)).rev()),
            }
        }
        tokens
    }

    /// The trees of the whole input with each of a tie's first two readings.
    pub(crate) fn whole_trees(&self, tie: &Tie) -> [Tree; 2] {
        self.trees_under(tie, |_| false)
    }

    /// The same, but only from the nearest node that is visible by its own name.
    pub(crate) fn near_trees(&self, tie: &Tie) -> [Tree; 2] {
        self.trees_under(tie, |node| {
            let is_aliased =
                self.parents[node.index()].and_then(|(_, alt)| alt).is_some_and(|alt| {
                    let steps = &self.syntax.production(self.forest.alt(alt).rule).steps;
                    let mut own = steps.iter().zip(self.forest.children(alt));
                    own.any(|(step, &child)| child == node && step.child.alias.is_some())
                });
            // An extra hangs from the token after it, but stands higher up in the tree.
            let own = self.forest.node(node);
            let holds_it = own.range().start <= self.forest.node(tie.node).range().start;
            holds_it && !is_aliased && self.syntax.kind(own.symbol).is_some()
        })
    }

    fn trees_under(&self, tie: &Tie, is_top: impl Fn(NodeId) -> bool) -> [Tree; 2] {
        let (mut top, mut choices) = (tie.node, HashMap::new());
        while let Some((parent, alt)) = self.parents[top.index()].filter(|_| !is_top(top)) {
            choices.extend(alt.map(|alt| (parent, alt)));
            top = parent;
        }
        [0, 1].map(|side| {
            choices.insert(tie.node, tie.alts[side]);
            self.build(top, &choices).0
        })
    }

    /// The tree under a node, and how many nodes of the forest that has visited.
    fn build(&self, top: NodeId, choices: &HashMap<NodeId, AltId>) -> (Tree, usize) {
        let (forest, syntax) = (self.forest, self.syntax);
        let (mut entries, mut visits) = (Vec::new(), 0);
        let mut pending = vec![Visit { node: top, alias: None, field: None, depth: 0 }];
        while let Some(Visit { node: id, alias, mut field, mut depth }) = pending.pop() {
            visits += 1;
            let node = forest.node(id);
            if let Some(kind) = alias.or(syntax.kind(node.symbol)) {
                let rule = match node.symbol {
                    Symbol::Token(kind) => syntax.token(kind).rule,
                    Symbol::Nonterminal(id) => syntax.variable(id).rule,
                };
                let range = node.range();
                let leading = forest.run(node.extras).first().filter(|_| id == self.root);
                let start = leading.map_or(range.start, |&extra| forest.node(extra).range().start);
                let shape = Shape { kind, field: field.take(), start, end: range.end, depth };
                entries.push(Entry { shape, rule, has_one_token: node.has_one_token });
                depth += 1;
            }
            let Some(alt) = choices.get(&id).copied().or_else(|| self.first(id)) else { continue };
            let steps = &syntax.production(forest.alt(alt).rule).steps;
            for (position, &node) in forest.children(alt).iter().enumerate().rev() {
                let child = steps.get(position).map(|step| step.child);
                let (alias, own_field) = child.map_or((None, None), |it| (it.alias, it.field));
                pending.push(Visit { node, alias, field: own_field.or(field), depth });
                if position > 0 || id == self.root {
                    let extras = forest.run(forest.node(node).extras).iter().rev();
                    pending.extend(extras.map(|&node| Visit {
                        node,
                        alias: None,
                        field: None,
                        depth,
                    }));
                }
            }
        }
        (Tree { names: Arc::clone(&syntax.names), entries }, visits)
    }

    /// The moves that build an alternative, in order: a reduction, or `None` for a shift.
    fn moves(&self, alt: AltId) -> Vec<Option<AltId>> {
        let (mut moves, mut pending) = (Vec::new(), vec![Some(alt)]);
        while let Some(alt) = pending.pop() {
            moves.push(alt);
            let children = alt.into_iter().flat_map(|alt| self.forest.children(alt));
            pending.extend(children.map(|&child| self.first(child)));
        }
        moves.reverse();
        moves
    }

    /// The productions that an alternative uses, as often as it does.
    pub(crate) fn productions(&self, alt: AltId) -> impl Iterator<Item = RuleId> {
        self.moves(alt).into_iter().flatten().map(|alt| self.forest.alt(alt).rule)
    }

    /// The cell of the tables in which a tie's first two readings part, and the move of each.
    pub(crate) fn parting(&self, tie: &Tie) -> Option<(RulingId, [Move; 2])> {
        let [one, other] = [0, 1].map(|side| self.moves(tie.alts[side]));
        let kind = |alt: Option<AltId>| {
            alt.map_or(Move::Shift, |it| Move::Reduce(self.forest.alt(it).rule))
        };
        let (one, other) =
            one.into_iter().zip(other).find(|&(one, other)| kind(one) != kind(other))?;
        Some((self.forest.alt(one.or(other)?).ruling, [kind(one), kind(other)]))
    }

    /// One of a tie's readings in a forest of tokens, with its hidden nodes.
    pub(crate) fn derivation(&self, tie: &Tie, side: usize) -> Reading {
        let (mut nodes, mut pending) = (Vec::new(), vec![(tie.node, Some(tie.alts[side]), 0)]);
        while let Some((id, alt, depth)) = pending.pop() {
            let node = self.forest.node(id);
            if node.symbol != Symbol::Token(TokenKind::END) {
                nodes.push((
                    node.symbol,
                    alt.map(|it| self.forest.alt(it).rule),
                    node.range(),
                    depth,
                ));
            }
            let children = alt.map_or(&[][..], |alt| self.forest.children(alt));
            pending
                .extend(children.iter().rev().map(|&child| (child, self.first(child), depth + 1)));
        }
        Reading::of(nodes)
    }
}
