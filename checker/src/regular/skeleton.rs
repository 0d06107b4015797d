//! The grammar with each bracketed stretch of a production as one letter.

use std::ops::Range;

use onetree_runtime::{TokenKind, index_type};

use super::brackets::{self, Bracket};
use crate::collections::Interner;
use crate::meter::{Exhausted, Meter};
use crate::refined::{Part, ProductionId, Refined, VariantId};

index_type! {
    /// A token, by its index, or else a group.
    pub(super) struct Letter
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Piece {
    Letter(Letter),
    Variant(VariantId),
}

impl Piece {
    pub(super) fn variant(self) -> Option<VariantId> {
        match self {
            Self::Letter(_) => None,
            Self::Variant(id) => Some(id),
        }
    }
}

/// A bracketed stretch.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Group {
    pub(super) brackets: [TokenKind; 2],
    pub(super) inside: Vec<Piece>,
}

pub(super) struct Skeleton {
    token_count: usize,
    groups: Interner<Group>,
    /// For each group, one place where it stands, brackets included.
    places: Vec<(ProductionId, Range<usize>)>,
    productions: Vec<Vec<Piece>>,
}

impl Skeleton {
    pub(super) fn new(refined: &Refined, meter: &mut Meter) -> Result<Self, Exhausted> {
        let roles = brackets::find(refined, meter)?;
        let token_count = refined.token_count;
        let (mut groups, mut places, mut productions) = (Interner::default(), vec![], vec![]);
        for (index, production) in refined.productions.iter().enumerate() {
            meter.spend(1 + production.rhs.len())?;
            let (mut pieces, mut open) = (vec![], vec![]);
            for (position, &part) in production.rhs.iter().enumerate() {
                let token = match part {
                    Part::Token(token) => token,
                    Part::Variant(id) => {
                        pieces.push(Piece::Variant(id));
                        continue;
                    }
                };
                let role = roles[token.index()];
                if role == Some(Bracket::Opening) {
                    open.push((token, position, pieces.len()));
                } else if let Some((opening, from, len)) = open.pop_if(|_| role.is_some()) {
                    let group = Group { brackets: [opening, token], inside: pieces.split_off(len) };
                    let group = groups.intern(group) as usize;
                    places.resize(groups.len(), (ProductionId::new(index), from..position + 1));
                    pieces.push(Piece::Letter(Letter::new(token_count + group)));
                } else {
                    pieces.push(Piece::Letter(Letter::new(token.index())));
                }
            }
            productions.push(pieces);
        }
        Ok(Self { token_count, groups, places, productions })
    }

    pub(super) fn letter_count(&self) -> usize {
        self.token_count + self.groups.len()
    }

    pub(super) fn pieces(&self, id: ProductionId) -> &[Piece] {
        &self.productions[id.index()]
    }

    pub(super) fn group(&self, letter: Letter) -> Option<&Group> {
        letter.index().checked_sub(self.token_count).map(|group| &self.groups[group as u32])
    }

    pub(super) fn first_token(&self, letter: Letter) -> TokenKind {
        self.group(letter).map_or(TokenKind::new(letter.index()), |group| group.brackets[0])
    }

    /// The parts that a group stands for.
    pub(super) fn parts<'a>(&self, refined: &'a Refined, group: Letter) -> &'a [Part] {
        let (production, range) = &self.places[group.index() - self.token_count];
        &refined.production(*production).rhs[range.clone()]
    }
}
