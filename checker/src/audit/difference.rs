//! Where the two readings of a witness differ.

use onetree_generator::lr::Move;
use onetree_runtime::{Merge, RuleId, Symbol};

use crate::{Reading, ReadingNode, Witness};

/// The part that a node of one reading plays beside the other reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The root, or a phrase that the other reading lacks.
    Differing,
    /// A largest phrase that both have: the same symbol over the same tokens.
    Shared,
    /// A part of a shared phrase.
    Inside,
}

/// The two moves between which a parser first has to choose, the lesser first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fork(pub [Move; 2]);

/// A witness, with the role of each node.
#[derive(Clone, Debug)]
pub struct Difference<'a> {
    witness: &'a Witness,
    roles: [Vec<Role>; 2],
}

impl<'a> Difference<'a> {
    /// Compares the readings of a witness.
    pub fn of(witness: &'a Witness) -> Self {
        let [first, second] = &witness.readings;
        Self { witness, roles: [roles(first, second), roles(second, first)] }
    }

    /// The nodes of reading 0 or 1 in pre-order, each with its role.
    pub fn nodes(&self, reading: usize) -> impl Iterator<Item = (&'a ReadingNode, Role)> {
        self.witness.readings[reading].nodes.iter().zip(self.roles[reading].iter().copied())
    }

    /// The ambiguous stretch, with each shared phrase written as its nonterminal.
    pub fn short_form(&self) -> Vec<Symbol> {
        let shared = self.nodes(0).filter(|&(_, role)| role == Role::Shared);
        shared.filter(|(node, _)| !node.tokens.is_empty()).map(|(node, _)| node.symbol).collect()
    }

    /// The rules of the differing nodes, with repeats.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        let nodes = self.nodes(0).chain(self.nodes(1));
        nodes.filter(|&(_, role)| role == Role::Differing).filter_map(|(node, _)| node.rule)
    }

    /// The conflict at which the readings part, leaving aside what is inside shared phrases.
    pub fn fork(&self) -> Option<Fork> {
        let [one, other] = self.parting()?;
        Some(Fork([one.min(other), one.max(other)]))
    }

    /// The reading that shifts at the fork, and so gives each token to the nearest phrase.
    pub(super) fn shifting(&self) -> Option<usize> {
        self.parting()?.iter().position(|&choice| choice == Move::Shift)
    }

    /// The reading that a built-in merge function keeps.
    pub(super) fn kept_by(&self, function: Merge) -> Option<usize> {
        let mut lengths = [0, 1].map(|reading| -> Vec<usize> {
            let children = self.nodes(reading).filter(|(node, _)| node.depth == 1);
            children.map(|(node, _)| node.tokens.len()).collect()
        });
        match function {
            Merge::LongestFirst => {}
            Merge::LongestLast => lengths.iter_mut().for_each(|lengths| lengths.reverse()),
            Merge::User(_) => return None,
        }
        let differing = lengths[0].iter().zip(&lengths[1]).find(|(one, other)| one != other);
        Some(usize::from(differing.is_some_and(|(one, other)| one < other)))
    }

    /// The first moves that differ, in the order of the readings.
    fn parting(&self) -> Option<[Move; 2]> {
        let mut pairs = self.moves(0).into_iter().zip(self.moves(1));
        pairs.find(|(one, other)| one != other).map(Into::into)
    }

    /// What an LR parser does to build a reading, taking a shared phrase as one shift.
    fn moves(&self, reading: usize) -> Vec<Move> {
        let mut moves = Vec::new();
        let mut open = Vec::new();
        for (node, role) in self.nodes(reading).filter(|&(_, role)| role != Role::Inside) {
            moves.extend(open.drain(node.depth..).rev());
            match node.rule {
                Some(rule) if role == Role::Differing || node.tokens.is_empty() => {
                    open.push(Move::Reduce(rule));
                }
                _ => moves.push(Move::Shift),
            }
        }
        moves.extend(open.into_iter().rev());
        moves
    }
}

fn roles(reading: &Reading, other: &Reading) -> Vec<Role> {
    let is_shared = other.shares();
    let mut shared_depth = None;
    let role = |node: &ReadingNode| {
        if shared_depth.is_some_and(|depth| node.depth > depth) {
            return Role::Inside;
        }
        shared_depth = (node.depth > 0 && is_shared(node)).then_some(node.depth);
        if shared_depth.is_some() { Role::Shared } else { Role::Differing }
    };
    reading.nodes.iter().map(role).collect()
}
