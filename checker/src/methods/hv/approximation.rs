//! A regular superset of each node's phrases, built bottom-up and only when it is asked for.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::fsa::{Assembly, Fsa};
use super::neighbours::Neighbours;
use super::recursion::{Families, Occurrence, Recursion};
use super::skeleton::{Letter, Line, NodeId, Piece, Skeleton};
use super::within;
use crate::tuning::cost;
use crate::tuning::hv::{LARGEST_ASSEMBLY, LARGEST_FAMILY, MOST_STEPS_AN_AUTOMATON};
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;

/// How close a superset is. One whose automaton grows too large gives way to the tier before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Tier {
    /// By pairs of neighbouring letters.
    Neighbours,
    /// Mohri and Nederhof's: inside a family, a node may return to any of its callers. That is
    /// exact for left or right recursion.
    Folded,
    /// Self-embedding is exact this many times over: the tier before stands at the cuts.
    Unfolded(u8),
}

impl Tier {
    fn coarser(self) -> Self {
        match self {
            Self::Neighbours | Self::Folded => Self::Neighbours,
            Self::Unfolded(..=1) => Self::Folded,
            Self::Unfolded(times) => Self::Unfolded(times - 1),
        }
    }
}

type Key = (NodeId, Tier);

pub(super) struct Approximation {
    pub(super) skeleton: Skeleton,
    recursion: Recursion,
    neighbours: Neighbours,
    letters: Vec<Arc<Fsa>>,
    built: HashMap<Key, Arc<Fsa>>,
    /// The families, by their first member, whose automata grow too large.
    too_large: HashSet<Key>,
}

impl Approximation {
    pub(super) fn new(skeleton: Skeleton, meter: &mut Meter) -> Result<Self, Exhausted> {
        let letter = |index| Arc::new(Fsa::of_letter(Letter::new(index)));
        Ok(Self {
            recursion: Recursion::new(&skeleton, meter)?,
            neighbours: Neighbours::new(&skeleton, meter)?,
            letters: (0..skeleton.letter_count()).map(letter).collect(),
            built: HashMap::new(),
            too_large: HashSet::new(),
            skeleton,
        })
    }

    pub(super) fn of(
        &mut self,
        piece: Piece,
        tier: Tier,
        meter: &mut Meter,
    ) -> Result<Arc<Fsa>, Exhausted> {
        let wanted = match piece {
            Piece::Letter(letter) => return Ok(self.letters[letter.index()].clone()),
            Piece::Node(id) => self.key(id, tier),
        };
        let mut pending = vec![wanted];
        while let Some(&key) = pending.last() {
            if self.built.contains_key(&key) {
                pending.pop();
                continue;
            }
            let mut missing = self.ingredients(key);
            meter.spend(1 + missing.len())?;
            missing.retain(|key| !self.built.contains_key(key));
            if missing.is_empty() {
                self.build(key, meter)?;
            }
            pending.extend(missing);
        }
        Ok(self.built[&wanted].clone())
    }

    /// Unfolding changes nothing for a node that holds no cut.
    fn key(&self, node: NodeId, tier: Tier) -> Key {
        (node, if self.recursion.above_cut[node.index()] { tier } else { tier.min(Tier::Folded) })
    }

    fn families(&self, tier: Tier) -> &Families {
        if tier > Tier::Folded { &self.recursion.cut } else { &self.recursion.whole }
    }

    /// The nodes whose productions make up an automaton, unless a coarser one must do.
    fn family(&self, (node, tier): Key) -> Option<&[NodeId]> {
        let family = self.families(tier).of(node);
        let fits = family.len() <= LARGEST_FAMILY && !self.too_large.contains(&(family[0], tier));
        (fits && tier > Tier::Neighbours).then_some(family)
    }

    /// The automaton that stands for an occurrence, or `None` for a member of the same family.
    fn stand_in(&self, tier: Tier, child: NodeId, at: Occurrence) -> Option<Key> {
        if tier > Tier::Folded && self.recursion.cuts.contains(&at) {
            return Some(self.key(child, tier.coarser()));
        }
        (!self.families(tier).together(at.node, child)).then(|| self.key(child, tier))
    }

    fn ingredients(&self, key @ (node, tier): Key) -> Vec<Key> {
        match self.family(key) {
            None if tier == Tier::Neighbours => vec![],
            None => vec![(node, tier.coarser())],
            Some(family) => {
                (family.iter().flat_map(|&member| Occurrence::all(&self.skeleton, member)))
                    .filter_map(|(at, child)| self.stand_in(tier, child, at))
                    .collect()
            }
        }
    }

    /// Builds an automaton whose ingredients are there, or else marks its family as too large.
    fn build(&mut self, key @ (node, tier): Key, meter: &mut Meter) -> Result<(), Exhausted> {
        let built = match self.family(key).map(<[_]>::to_vec) {
            None if tier > Tier::Neighbours => self.built[&(node, tier.coarser())].clone(),
            None => Arc::new(self.neighbours.automaton(&self.skeleton, node, meter)?),
            Some(family) => {
                let assemble = |meter: &mut Meter| self.assemble(key, &family, meter);
                let Some(built) = within(MOST_STEPS_AN_AUTOMATON, meter, assemble)? else {
                    self.too_large.insert((family[0], tier));
                    return Ok(());
                };
                Arc::new(built)
            }
        };
        self.built.insert(key, built);
        Ok(())
    }

    fn assemble(
        &mut self,
        (top, tier): Key,
        family: &[NodeId],
        meter: &mut Meter,
    ) -> Result<Fsa, Exhausted> {
        let mut assembly = Assembly::default();
        let ends = |&member: &NodeId| (member, [assembly.add_joint(), assembly.add_joint()]);
        let ends: HashMap<_, _> = family.iter().map(ends).collect();
        // Productions that end alike share their ends, or each would have a copy of its operand.
        let (mut guards, mut suffixes) = (HashMap::new(), HashMap::new());
        for &node in family {
            let [entry, exit] = ends[&node];
            for (line, Line { pieces, next }) in
                self.skeleton.nodes[node.index()].iter().enumerate()
            {
                let mut joint = *guards.entry((*next, exit)).or_insert_with(|| {
                    let joint = assembly.add_joint();
                    assembly.add_jump(joint, *next, exit);
                    joint
                });
                for (position, &piece) in pieces.iter().enumerate().rev() {
                    let inner = match piece {
                        Piece::Letter(letter) => &self.letters[letter.index()],
                        Piece::Node(child) => {
                            match self.stand_in(tier, child, Occurrence { node, line, position }) {
                                Some(stand_in) => &self.built[&stand_in],
                                None => {
                                    assembly.add_jump(ends[&child][1], Tokens::ALL, joint);
                                    joint = ends[&child][0];
                                    continue;
                                }
                            }
                        }
                    };
                    let known = assembly.len();
                    let suffix = suffixes.entry((Arc::as_ptr(inner), joint));
                    joint = *suffix.or_insert_with(|| assembly.embed(inner, joint));
                    meter.spend(cost::LOOKUP + cost::LOOKUP * (assembly.len() - known))?;
                }
                assembly.add_jump(entry, Tokens::ALL, joint);
            }
        }
        if assembly.len() > LARGEST_ASSEMBLY {
            return Err(Exhausted);
        }
        assembly.compiled(ends[&top], &mut self.skeleton, meter)
    }
}
