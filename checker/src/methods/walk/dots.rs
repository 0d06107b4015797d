//! The productions of each variant as a trie of dots.
//!
//! Walkers start at the trie's root, so all that comes before they choose their productions is
//! walked once. With a hundred operators, that is a hundredth of the work.

use std::ops::Range;

use onetree_runtime::index_type;

use super::network::{Edge, Network, PhraseId, PlaceId};
use crate::grammar::refined::{Part, ProductionId, Refined, VariantId};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;
use crate::witness::shortest::Shortest;

index_type! {
    /// A production, numbered so that those behind one dot are neighbours.
    pub(super) struct Leaf
}

/// A place in some productions of one variant.
#[derive(Clone, Debug)]
pub(super) struct Dot {
    pub(super) variant: VariantId,
    pub(super) leaves: Range<Leaf>,
    /// About how many tokens the shortest of them has.
    pub(super) least: u32,
    /// Empty at the end of a single production.
    pub(super) branches: Vec<Branch>,
    /// The ends of productions that it can reach without reading, and before which tokens.
    pub(super) ends: Vec<(PlaceId, Tokens)>,
}

impl Dot {
    pub(super) fn is_end(&self) -> bool {
        self.branches.is_empty()
    }
}

/// One way on from a dot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    /// The same dot, with no other way on.
    pub(super) chosen: PlaceId,
    /// The part that comes next and the dot after it, unless a production ends here.
    pub(super) step: Option<(Part, PlaceId)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Dots {
    /// The place of the first dot. The others follow it.
    first: usize,
    dots: Vec<Dot>,
    roots: Vec<Option<PlaceId>>,
    leaves: Vec<Leaf>,
}

impl Dots {
    pub(super) fn get(&self, place: PlaceId) -> &Dot {
        &self.dots[place.index() - self.first]
    }

    pub(super) fn root(&self, variant: VariantId) -> Option<PlaceId> {
        self.roots[variant.index()]
    }

    pub(super) fn leaf(&self, production: ProductionId) -> Leaf {
        self.leaves[production.index()]
    }

    /// Adds the dots to a network as its last places.
    pub(super) fn new(
        refined: &Refined,
        shortest: &Shortest,
        network: &mut Network,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let leaves = vec![Leaf::new(0); refined.productions.len()];
        let dots = Self { first: network.place_count(), leaves, ..Self::default() };
        let mut builder = Builder { refined, shortest, network, dots, leaf_count: 0 };
        for variant in refined.variant_ids() {
            let root = builder.add_trie(variant, meter)?;
            builder.dots.roots.push(root);
        }
        Ok(builder.dots)
    }
}

struct Builder<'a> {
    refined: &'a Refined,
    shortest: &'a Shortest,
    network: &'a mut Network,
    dots: Dots,
    leaf_count: usize,
}

impl Builder<'_> {
    /// Takes the productions in the order of their parts, and closes each dot as it is left.
    fn add_trie(
        &mut self,
        variant: VariantId,
        meter: &mut Meter,
    ) -> Result<Option<PlaceId>, Exhausted> {
        let parts = |id: ProductionId| &self.refined.production(id).rhs[..];
        let mut productions = self.refined.variant(variant).productions.clone();
        productions.sort_by_key(|&id| parts(id));
        // The branches found so far at each dot of the current production.
        let mut open: Vec<Vec<Branch>> = vec![vec![]];
        for (position, &id) in productions.iter().enumerate() {
            let own = parts(id);
            open.resize(own.len() + 1, vec![]);
            let mut branch = Branch { chosen: self.add_end(id), step: None };
            let next = productions.get(position + 1).map_or(&[][..], |&next| parts(next));
            let shared = own.iter().zip(next).take_while(|(one, other)| one == other).count();
            for &part in own[shared..].iter().rev() {
                let mut branches = open.pop().unwrap_or_default();
                branches.push(branch);
                let after = self.add_dot(branches, meter)?;
                branch = self.add_step(part, after);
            }
            open[shared].push(branch);
        }
        open.pop()
            .filter(|branches| !branches.is_empty())
            .map(|branches| self.add_dot(branches, meter))
            .transpose()
    }

    fn add(&mut self, dot: Dot, edges: Vec<Edge>, distance: u32) -> PlaceId {
        let exit =
            dot.ends.iter().fold(Tokens::NONE, |exit, end| self.network.pool.join(exit, end.1));
        self.dots.dots.push(dot);
        self.network.add_place(edges, exit, distance)
    }

    fn add_end(&mut self, id: ProductionId) -> PlaceId {
        let production = self.refined.production(id);
        let leaf = Leaf::new(self.leaf_count);
        self.leaf_count += 1;
        self.dots.leaves[id.index()] = leaf;
        let only_before = self.network.pool.allowed_by(production.only_before.as_ref());
        let dot = Dot {
            variant: production.lhs,
            leaves: leaf..Leaf::new(self.leaf_count),
            least: self.shortest.total_len(&production.rhs),
            branches: vec![],
            ends: vec![(PlaceId::new(self.network.place_count()), only_before)],
        };
        self.add(dot, vec![], 0)
    }

    fn add_step(&mut self, part: Part, after: PlaceId) -> Branch {
        let network = &mut *self.network;
        let (on, phrase, empty_before) = match part {
            Part::Token(token) => (network.pool.of([token]), PhraseId::TOKEN, Tokens::NONE),
            Part::Variant(id) => {
                let phrase = network.phrase_of(id);
                (
                    network.first_of(phrase),
                    phrase,
                    network.pool.add(&self.refined.variant(id).empty_before),
                )
            }
        };
        let distance = self.shortest.len(part).saturating_add(network.place(after).distance);
        let mut edges = vec![Edge { on, phrase, target: after }];
        let mut ends = vec![];
        let Dot { variant, ref leaves, least, .. } = *self.dots.get(after);
        if empty_before != Tokens::NONE {
            let skipping = network.place(after).edges.clone();
            edges.extend(
                skipping
                    .into_iter()
                    .map(|edge| Edge { on: network.pool.meet(edge.on, empty_before), ..edge }),
            );
            ends.extend(
                self.dots
                    .get(after)
                    .ends
                    .iter()
                    .map(|&(end, next)| (end, network.pool.meet(next, empty_before))),
            );
        }
        edges.retain(|edge| edge.on != Tokens::NONE);
        let branch =
            Branch { chosen: PlaceId::new(network.place_count()), step: Some((part, after)) };
        self.add(
            Dot { variant, leaves: leaves.clone(), least, branches: vec![branch], ends },
            edges,
            distance,
        );
        branch
    }

    /// The dot with some branches, of which there is at least one.
    fn add_dot(&mut self, branches: Vec<Branch>, meter: &mut Meter) -> Result<PlaceId, Exhausted> {
        let mut dot = self.dots.get(branches[0].chosen).clone();
        let first = self.network.place(branches[0].chosen);
        let (mut edges, mut distance) = (first.edges.clone(), first.distance);
        for branch in &branches[1..] {
            let (other, place) = (self.dots.get(branch.chosen), self.network.place(branch.chosen));
            dot.leaves.end = other.leaves.end;
            dot.least = dot.least.min(other.least);
            dot.ends.extend(&other.ends);
            edges.extend(&place.edges);
            distance = distance.min(place.distance);
        }
        meter.spend(cost::ALLOCATION + edges.len() + dot.ends.len())?;
        Ok(match branches[..] {
            [only] => only.chosen,
            _ => self.add(Dot { branches, ..dot }, edges, distance),
        })
    }
}
