//! Skeletons in which each operand has only the productions that precedence allows in it.
//!
//! A variant knows what stands on its left, but learns its followers only at the end. So its
//! automaton has a copy of the operands for each level of a long ladder of operators. An operand's
//! *view* leaves out the productions that cannot occur in it before the tokens that follow it.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use onetree_runtime::NonterminalId;

use super::recursion::Families;
use super::skeleton::{Line, NodeId, Piece, Skeleton};
use crate::grammar::refined::{Part, ProductionId, Refined, VariantId};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;

/// How a view treats the productions that it keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precedence {
    /// Any can stand anywhere. That tells most operators apart, with one copy of the operands.
    Roughly,
    Exactly,
}

/// The productions of each name. Those nodes that precedence acts on stand by their names.
type View = BTreeMap<NodeId, BTreeSet<Line>>;

/// The skeleton of the views that some roots need, unless precedence acts nowhere.
pub(super) fn skeleton(
    refined: &Refined,
    whole: &Skeleton,
    roots: &BTreeSet<ProductionId>,
    precedence: Precedence,
    meter: &mut Meter,
) -> Result<Option<Skeleton>, Exhausted> {
    let mut names = names(refined, whole);
    if names.iter().all(Option::is_none) {
        return Ok(None);
    }
    if precedence == Precedence::Exactly {
        (0..).zip(&mut names).for_each(|(own, name)| *name = name.and(Some(NodeId::new(own))));
    }
    meter.spend(cost::RECORD * refined.productions.len())?;
    let (families, known) = (HashMap::new(), HashMap::new());
    let mut views = Views { refined, precedence, skeleton: whole.clone(), names, families, known };
    views.skeleton.roots.clear();
    for &root in roots {
        let line = views.line(&whole.roots[&root], meter)?;
        views.skeleton.roots.insert(root, line);
    }
    for (index, group) in whole.groups.iter().enumerate() {
        views.skeleton.groups[index].inside = views.line(&group.inside, meter)?;
    }
    let Views { mut skeleton, names, .. } = views;
    let replaced = skeleton.nodes.iter_mut().zip(names).filter(|(_, name)| name.is_some());
    replaced.for_each(|(lines, _)| lines.clear());
    skeleton.find_nullable();
    Ok(Some(skeleton))
}

/// For each variant that precedence acts on, or on one that it holds, the node that names it.
fn names(refined: &Refined, skeleton: &Skeleton) -> Vec<Option<NodeId>> {
    let key = |index: usize| (refined.variants[index].nonterminal, skeleton.hoisted[index]);
    let mut alike: BTreeMap<(NonterminalId, _), Vec<usize>> = BTreeMap::new();
    (0..refined.variants.len()).for_each(|index| alike.entry(key(index)).or_default().push(index));
    let mut names = vec![None; refined.variants.len()];
    skeleton.settle(|node| {
        let alike = &alike[&key(node)];
        let restricted = |line: &Line| {
            line.next != Tokens::ALL && !line.pieces.is_empty()
                || line.nodes().any(|child| names[child.index()].is_some())
        };
        (alike.len() > 1 || skeleton.nodes[node].iter().any(restricted))
            && names[node].replace(NodeId::new(alike[0])).is_none()
    });
    names
}

struct Views<'a> {
    refined: &'a Refined,
    precedence: Precedence,
    skeleton: Skeleton,
    names: Vec<Option<NodeId>>,
    /// The first node of each set of names that are recursive together. Views share them.
    families: HashMap<Vec<(NodeId, Vec<Line>)>, usize>,
    known: HashMap<(NodeId, Tokens), Piece>,
}

impl Views<'_> {
    fn line(&mut self, line: &Line, meter: &mut Meter) -> Result<Line, Exhausted> {
        let (mut pieces, mut next) = (line.pieces.clone(), line.next);
        for piece in pieces.iter_mut().rev() {
            let before = self.step_back(*piece, next);
            if let Some((node, name)) =
                piece.node().and_then(|id| Some((id, self.names[id.index()]?)))
            {
                *piece = match self.known.get(&(node, next)) {
                    Some(&known) => known,
                    None => {
                        let view = self.view(node, next, meter)?;
                        let merged = Piece::Node(self.add(&view, name, meter)?);
                        *self.known.entry((node, next)).or_insert(merged)
                    }
                };
            }
            next = before;
        }
        Ok(Line { pieces, next: line.next })
    }

    /// At least the tokens that can come at the start of a piece, given those after it.
    fn step_back(&mut self, piece: Piece, next: Tokens) -> Tokens {
        match piece {
            Piece::Letter(letter) => {
                let token = self.skeleton.first_token(letter);
                self.skeleton.pool.of([token])
            }
            Piece::Node(id) if self.skeleton.hoisted[id.index()].is_some() => Tokens::ALL,
            Piece::Node(id) => {
                let mut tokens = self.skeleton.pool.get(next).clone();
                self.refined.step_back(Part::Variant(VariantId::new(id.index())), &mut tokens);
                self.skeleton.pool.add(&tokens)
            }
        }
    }

    /// The productions that a node can use, outside brackets, when one of some tokens follows it.
    fn view(&mut self, top: NodeId, next: Tokens, meter: &mut Meter) -> Result<View, Exhausted> {
        let mut view = View::new();
        let mut followers = BTreeMap::from([(top, next)]);
        let mut stale = BTreeSet::from([top]);
        while let Some(node) = stale.pop_first() {
            for line in self.skeleton.nodes[node.index()].clone() {
                meter.spend(cost::LOOKUP + cost::ENTRY * line.pieces.len())?;
                let mut next = self.skeleton.pool.meet(followers[&node], line.next);
                if next == Tokens::NONE {
                    continue;
                }
                let mut pieces = line.pieces;
                for piece in pieces.iter_mut().rev() {
                    let before = self.step_back(*piece, next);
                    if let Some(child) = piece.node()
                        && let Some(name) = self.names[child.index()]
                    {
                        let known = followers.entry(child).or_insert(Tokens::NONE);
                        stale.extend(self.skeleton.pool.grow(known, next).then_some(child));
                        *piece = Piece::Node(name);
                    }
                    next = before;
                }
                let next =
                    if self.precedence == Precedence::Exactly { line.next } else { Tokens::ALL };
                let name = self.names[node.index()].unwrap_or(node);
                view.entry(name).or_default().insert(Line { pieces, next });
            }
        }
        Ok(view)
    }

    /// Gives the names of a view their nodes, from the bottom up, and then that of `top`.
    fn add(&mut self, view: &View, top: NodeId, meter: &mut Meter) -> Result<NodeId, Exhausted> {
        let is_name = |node: &NodeId| self.names[node.index()].is_some();
        let lines = |name: &NodeId| view.get(name).into_iter().flatten();
        let children = |name| lines(name).flat_map(Line::nodes).filter(is_name);
        let names: BTreeSet<_> = view.keys().flat_map(children).chain([top]).collect();
        let names: Vec<_> = names.into_iter().collect();
        let local = |name| NodeId::new(names.partition_point(|&other| other < name));
        let graph: Vec<_> = names.iter().map(|name| children(name).map(local).collect()).collect();
        let mut nodes = BTreeMap::new();
        for mut family in Families::new(&graph).members {
            family.sort_unstable();
            let productions = |nodes: &BTreeMap<_, _>| -> Vec<(NodeId, Vec<Line>)> {
                let members = family.iter().map(|member| names[member.index()]);
                members
                    .map(|name| (name, lines(&name).map(|line| renamed(line, nodes)).collect()))
                    .collect()
            };
            let (key, count) = (productions(&nodes), self.skeleton.nodes.len());
            meter.spend(key.iter().map(|(_, lines)| 8 + cost::RECORD * lines.len()).sum())?;
            let first = *self.families.entry(key).or_insert(count);
            nodes.extend(
                family.iter().map(|member| names[member.index()]).zip((first..).map(NodeId::new)),
            );
            if first == count {
                self.skeleton.nodes.extend(productions(&nodes).into_iter().map(|(_, lines)| lines));
            }
        }
        Ok(nodes[&top])
    }
}

fn renamed(line: &Line, nodes: &BTreeMap<NodeId, NodeId>) -> Line {
    let rename = |&piece: &Piece| {
        piece.node().and_then(|name| nodes.get(&name)).map_or(piece, |&id| Piece::Node(id))
    };
    Line { pieces: line.pieces.iter().map(rename).collect(), next: line.next }
}
