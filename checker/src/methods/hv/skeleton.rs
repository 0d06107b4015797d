//! The grammar with each bracketed stretch of a production as one letter.

use hashbrown::HashMap;
use onetree_runtime::{TokenKind, index_type};

use crate::grammar::brackets::{self, Bracket};
use crate::grammar::refined::{Part, Production, ProductionId, Refined, VariantId};
use crate::tuning::cost;
use crate::util::collections::{Interner, Worklist};
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::{Pool, Tokens};

index_type! {
    /// A token, by its index, or else a group.
    pub(super) struct Letter
}

index_type! {
    /// A nonterminal of a skeleton. The first ones are the variants, in their order.
    pub(super) struct NodeId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Piece {
    Letter(Letter),
    Node(NodeId),
}

impl Piece {
    pub(super) fn node(self) -> Option<NodeId> {
        match self {
            Self::Letter(_) => None,
            Self::Node(id) => Some(id),
        }
    }
}

/// Pieces in a row, and the tokens that may come after them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Line {
    pub(super) pieces: Vec<Piece>,
    pub(super) next: Tokens,
}

impl Line {
    pub(super) fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.pieces.iter().filter_map(|piece| piece.node())
    }
}

/// A bracketed stretch.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub(super) brackets: [TokenKind; 2],
    pub(super) inside: Line,
    /// What it is in one of the productions that have it.
    pub(super) parts: Vec<Part>,
}

#[derive(Clone)]
pub(super) struct Skeleton {
    pub(super) pool: Pool,
    token_count: usize,
    pub(super) groups: Vec<Group>,
    /// The productions of each node.
    pub(super) nodes: Vec<Vec<Line>>,
    nullable: Vec<bool>,
    /// Each production as the top of a site, before the tokens that can follow it there.
    pub(super) roots: HashMap<ProductionId, Line>,
    /// For each variant, the first token that its callers read in its place.
    pub(super) hoisted: Vec<Option<TokenKind>>,
}

impl Skeleton {
    pub(super) fn new(refined: &Refined, meter: &mut Meter) -> Result<Self, Exhausted> {
        let hoisted: Vec<_> = refined.variant_ids().map(|id| lone_opener(refined, id)).collect();
        let rows: Vec<_> = refined.productions.iter().map(|one| hoist(one, &hoisted)).collect();
        let token = |&(part, _): &(Part, usize)| match part {
            Part::Token(token) => Some(token),
            Part::Variant(_) => None,
        };
        let strings = rows.iter().map(|row| row.iter().filter_map(token).collect()).collect();
        let roles = brackets::find(&strings, refined.token_count, meter)?;
        let mut this = Self {
            pool: Pool::new(refined.token_count),
            token_count: refined.token_count,
            groups: vec![],
            nodes: vec![vec![]; refined.variants.len()],
            nullable: vec![],
            roots: HashMap::new(),
            hoisted,
        };
        let mut groups = Interner::default();
        for (index, (production, row)) in refined.productions.iter().zip(rows).enumerate() {
            meter.spend(3 * cost::LOOKUP + row.len())?;
            let pieces = this.group_up(&production.rhs, &row, &roles, &mut groups);
            let guard = this.pool.allowed_by(production.only_before.as_ref());
            let next =
                this.pool.add(&production.allowed_among(&refined.variant(production.lhs).follow));
            this.roots.insert(ProductionId::new(index), Line { pieces: pieces.clone(), next });
            this.nodes[production.lhs.index()].push(Line { pieces, next: guard });
        }
        this.find_nullable();
        Ok(this)
    }

    fn group_up(
        &mut self,
        rhs: &[Part],
        row: &[(Part, usize)],
        roles: &[Option<Bracket>],
        known: &mut Interner<([TokenKind; 2], Vec<Piece>)>,
    ) -> Vec<Piece> {
        let (mut pieces, mut open) = (vec![], vec![]);
        for &(part, position) in row {
            let token = match part {
                Part::Token(token) => token,
                Part::Variant(id) => {
                    pieces.push(Piece::Node(NodeId::new(id.index())));
                    continue;
                }
            };
            let role = roles[token.index()];
            if role == Some(Bracket::Opening) {
                open.push((token, position, pieces.len()));
            } else if let Some((opening, from, len)) = open.pop_if(|_| role.is_some()) {
                let (brackets, inside) = ([opening, token], pieces.split_off(len));
                let group = known.intern((brackets, inside.clone())) as usize;
                if group == self.groups.len() {
                    let inside = Line { pieces: inside, next: self.pool.of([token]) };
                    self.groups.push(Group {
                        brackets,
                        inside,
                        parts: rhs[from..=position].to_vec(),
                    });
                }
                pieces.push(Piece::Letter(Letter::new(self.token_count + group)));
            } else {
                pieces.push(Piece::Letter(Letter::new(token.index())));
            }
        }
        pieces
    }

    /// Calls `update` for each node, and again for its parents whenever it reports a change.
    pub(super) fn settle(&self, mut update: impl FnMut(usize) -> bool) {
        let mut parents = vec![vec![]; self.nodes.len()];
        for (parent, lines) in self.nodes.iter().enumerate() {
            lines
                .iter()
                .flat_map(Line::nodes)
                .for_each(|child| parents[child.index()].push(parent));
        }
        let mut stale = Worklist::full(self.nodes.len());
        while let Some(node) = stale.pop() {
            if update(node) {
                stale.extend(parents[node].iter().copied());
            }
        }
    }

    pub(super) fn find_nullable(&mut self) {
        let mut nullable = vec![false; self.nodes.len()];
        self.settle(|node| {
            let empty = |piece: &Piece| piece.node().is_some_and(|id| nullable[id.index()]);
            self.nodes[node].iter().any(|line| line.pieces.iter().all(empty))
                && !std::mem::replace(&mut nullable[node], true)
        });
        self.nullable = nullable;
    }

    pub(super) fn can_be_empty(&self, piece: Piece) -> bool {
        piece.node().is_some_and(|id| self.nullable[id.index()])
    }

    pub(super) fn letter_count(&self) -> usize {
        self.token_count + self.groups.len()
    }

    pub(super) fn group(&self, letter: Letter) -> Option<&Group> {
        letter.index().checked_sub(self.token_count).map(|group| &self.groups[group])
    }

    pub(super) fn first_token(&self, letter: Letter) -> TokenKind {
        self.group(letter).map_or(TokenKind::new(letter.index()), |group| group.brackets[0])
    }

    pub(super) fn last_token(&self, letter: Letter) -> TokenKind {
        self.group(letter).map_or(TokenKind::new(letter.index()), |group| group.brackets[1])
    }
}

/// The token that begins a variant, if its productions have no other but after left recursion.
///
/// `open: '{'` and `block: '{' | block item` put a bracket in another rule than its partner.
fn lone_opener(refined: &Refined, id: VariantId) -> Option<TokenKind> {
    let recursive = |production: &&Production| production.rhs.first() == Some(&Part::Variant(id));
    let opener = |production: &Production| match production.rhs.split_first()? {
        (&Part::Token(token), rest) if production.children().count() == rest.len() => Some(token),
        _ => None,
    };
    let mut openers = refined.productions_of(id).filter(|one| !recursive(one)).map(opener);
    let first = openers.next()?;
    first.filter(|_| openers.all(|other| other == first))
}

/// The right side once hoisted tokens are read by the callers, with each part's old position.
fn hoist(production: &Production, hoisted: &[Option<TokenKind>]) -> Vec<(Part, usize)> {
    let mut row = vec![];
    for (position, &part) in production.rhs.iter().enumerate() {
        if let Part::Variant(id) = part {
            row.extend(hoisted[id.index()].map(|token| (Part::Token(token), position)));
        }
        row.push((part, position));
    }
    row.split_off(usize::from(hoisted[production.lhs.index()].is_some()))
}
