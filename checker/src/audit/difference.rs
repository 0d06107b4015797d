//! Where the two readings of a witness differ.

use onetree_generator::lr::{Item, Move};
use onetree_runtime::{Merge, RuleId, Symbol, TokenKind};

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

/// The place at which a parser first has to choose between two readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parting {
    /// The move that each reading makes.
    pub moves: [Move; 2],
    /// The next token.
    pub token: TokenKind,
    /// For a reading that shifts, the item that it goes on with.
    pub continuing: Option<Item>,
    /// The reading that goes on with a phrase which the other ends here, if only one does.
    pub longer: Option<usize>,
}

impl Parting {
    /// The rule that one reading reduces and the item that the other goes on with, unless both
    /// reduce.
    pub fn contest(&self) -> Option<(RuleId, Item)> {
        match self.moves {
            [Move::Shift, Move::Reduce(rule)] | [Move::Reduce(rule), Move::Shift] => {
                Some((rule, self.continuing?))
            }
            _ => None,
        }
    }

    /// The rule of each reading's move.
    pub fn rules(&self) -> [Option<RuleId>; 2] {
        self.moves.map(|made| match made {
            Move::Reduce(rule) => Some(rule),
            Move::Shift => self.continuing.map(|item| item.rule),
        })
    }
}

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

    /// The rules of the differing nodes of both readings, with repeats.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.rules_of(0).chain(self.rules_of(1))
    }

    /// The rules of one reading's differing nodes, with repeats.
    pub(super) fn rules_of(&self, reading: usize) -> impl Iterator<Item = RuleId> {
        let differing = self.nodes(reading).filter(|&(_, role)| role == Role::Differing);
        differing.filter_map(|(node, _)| node.rule)
    }

    /// Where the readings part, leaving aside what is inside shared phrases. On a cycle, one
    /// reading may just go on where the other has ended.
    pub fn parting(&self) -> Option<Parting> {
        let mut pairs = self.moves(0).into_iter().zip(self.moves(1));
        let ((one, position), (other, _)) = pairs.find(|(one, other)| one.0 != other.0)?;
        let moves = [one, other];
        let shifting = moves.iter().position(|&made| made == Move::Shift);
        let longer = [0, 1].map(|reading| self.outlasts(reading, position));
        Some(Parting {
            moves,
            token: self.witness.sentence.tokens.get(position).copied().unwrap_or(TokenKind::END),
            continuing: shifting.and_then(|reading| self.item_at(reading, position)),
            longer: (longer[0] != longer[1]).then_some(usize::from(longer[1])),
        })
    }

    /// Whether a reading goes on past a position with a phrase that the other ends there.
    fn outlasts(&self, reading: usize, position: usize) -> bool {
        let [own, other] = [reading, 1 - reading].map(|it| &self.witness.readings[it].nodes[1..]);
        let has =
            |symbol, tokens: &_| own.iter().any(|it| (it.symbol, &it.tokens) == (symbol, tokens));
        let mut ended = other.iter().filter(|node| node.tokens.end == position);
        ended.any(|short| {
            let longer = |node: &ReadingNode| {
                (node.symbol, node.tokens.start) == (short.symbol, short.tokens.start)
                    && node.tokens.end > position
            };
            // A left-recursive list holds its own beginning in both readings.
            let is_prefix = has(short.symbol, &short.tokens)
                && other.iter().any(|node| longer(node) && has(node.symbol, &node.tokens));
            own.iter().any(longer) && !is_prefix
        })
    }

    /// The innermost item of a reading that has begun before a position, and goes on after it.
    fn item_at(&self, reading: usize, position: usize) -> Option<Item> {
        let reading = &self.witness.readings[reading];
        let spans = |node: &ReadingNode| node.tokens.start < position && position < node.tokens.end;
        let parent = reading.subtree(reading.nodes.iter().rposition(spans).unwrap_or(0));
        let children = parent.iter().filter(|node| node.depth == parent[0].depth + 1);
        let before = children.take_while(|child| child.tokens.end <= position);
        Some(Item { rule: parent[0].rule?, dot: before.count() as u32 })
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

    /// What an LR parser does to build a reading, and at which position. A shared phrase is one
    /// shift.
    fn moves(&self, reading: usize) -> Vec<(Move, usize)> {
        let mut moves = Vec::new();
        let mut open = Vec::new();
        for (node, role) in self.nodes(reading).filter(|&(_, role)| role != Role::Inside) {
            moves.extend(open.drain(node.depth..).rev());
            match node.rule {
                Some(rule) if role == Role::Differing || node.tokens.is_empty() => {
                    open.push((Move::Reduce(rule), node.tokens.end));
                }
                _ => moves.push((Move::Shift, node.tokens.start)),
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
