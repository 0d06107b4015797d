//! Finds brackets whose closing token has other uses too, such as `?` and `:` in C.
//!
//! A stretch can be one letter only if the input alone says where it ends. So the opening token must
//! always have its partner in the same rule, and the closing token may occur between the two only
//! after a token that never stands before the true partner, as `>` does after `operator`.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use onetree_runtime::TokenKind;

use super::neighbours::Neighbours;
use super::skeleton::{Group, Letter, Line, Piece, Skeleton};
use crate::grammar::refined::{Part, VariantId};
use crate::tuning::cost;
use crate::tuning::hv::MOST_PARTNERS;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};

type Pair = [TokenKind; 2];

/// Makes a group of each such stretch. One pair may hide the closing token that is in another's way.
pub(super) fn add(skeleton: &mut Skeleton, meter: &mut Meter) -> Result<(), Exhausted> {
    let mut pairs = candidates(skeleton, meter)?;
    if pairs.is_empty() {
        return Ok(());
    }
    let neighbours = Neighbours::new(skeleton, meter)?;
    loop {
        let mut waiting = vec![];
        for &pair in &pairs {
            if is_enclosure(skeleton, &neighbours, pair, meter)? {
                enclose(skeleton, pair);
            } else {
                waiting.push(pair);
            }
        }
        if waiting.len() == pairs.len() {
            return Ok(());
        }
        pairs = waiting;
    }
}

fn piece(token: TokenKind) -> Piece {
    Piece::Letter(Letter::new(token.index()))
}

fn lines(skeleton: &Skeleton) -> impl Iterator<Item = &Line> {
    skeleton.nodes.iter().flatten().chain(skeleton.groups.iter().map(|group| &group.inside))
}

/// Each token, with those that come after some node wherever it stands.
fn candidates(skeleton: &Skeleton, meter: &mut Meter) -> Result<Vec<Pair>, Exhausted> {
    let token = |piece: &Piece| match *piece {
        Piece::Letter(letter) if skeleton.group(letter).is_none() => {
            Some(skeleton.first_token(letter))
        }
        _ => None,
    };
    let mut partners = BTreeMap::<TokenKind, Vec<TokenKind>>::new();
    for Line { pieces, .. } in lines(skeleton) {
        meter.spend(1 + pieces.len() * pieces.len() / 8)?;
        for (position, opening) in
            pieces.iter().enumerate().filter_map(|(at, one)| Some((at, token(one)?)))
        {
            let beyond_a_node = pieces[position..].iter().skip_while(|one| one.node().is_none());
            let later = beyond_a_node.filter_map(token).filter(|&closing| closing != opening);
            let known =
                partners.entry(opening).or_insert_with(|| later.take(MOST_PARTNERS).collect());
            known.retain(|&closing| pieces[position..].contains(&piece(closing)));
        }
    }
    Ok(partners
        .into_iter()
        .flat_map(|(opening, all)| all.into_iter().rev().map(move |closing| [opening, closing]))
        .collect())
}

/// Replaces each stretch by what `group` makes of its inside. It fails if one is left open.
fn nest(
    pieces: &[Piece],
    [opening, closing]: Pair,
    mut group: impl FnMut(Vec<Piece>) -> Piece,
) -> Option<Vec<Piece>> {
    let (mut nested, mut open) = (vec![], vec![]);
    for &next in pieces {
        if next == piece(opening) {
            open.push(nested.len());
        } else if let Some(start) = open.pop_if(|_| next == piece(closing)) {
            let inside = nested.split_off(start);
            nested.push(group(inside));
        } else {
            nested.push(next);
        }
    }
    open.is_empty().then_some(nested)
}

fn is_enclosure(
    skeleton: &Skeleton,
    neighbours: &Neighbours,
    pair @ [opening, closing]: Pair,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    // In what follows, the opening token stands for a whole stretch.
    let last_token = |letter| match skeleton.last_token(letter) {
        token if Piece::Letter(letter) == piece(opening) => [token, closing],
        token => [token; 2],
    };
    let mut pending = vec![];
    meter.spend(cost::test(lines(skeleton).count()))?;
    for line in lines(skeleton).filter(|line| line.pieces.contains(&piece(opening))) {
        let note = |inside| {
            pending.push(inside);
            piece(opening)
        };
        if nest(&line.pieces, pair, note).is_none() {
            return Ok(false);
        }
    }
    if pending.is_empty() {
        return Ok(false);
    }
    let mut before_partner = FixedBitSet::with_capacity(skeleton.letter_count());
    for inside in &pending {
        meter.spend(cost::ALLOCATION)?;
        let letters = neighbours.last_of(skeleton, &[&[piece(opening)], &inside[..]].concat());
        before_partner.extend(
            letters.ones().flat_map(|letter| last_token(Letter::new(letter))).map(TokenKind::index),
        );
    }
    let mut seen = FixedBitSet::with_capacity(skeleton.nodes.len());
    while let Some(pieces) = pending.pop() {
        meter.spend(cost::LOOKUP + cost::copy(pieces.len()))?;
        for (position, &next) in pieces.iter().enumerate() {
            if next == piece(closing) {
                let Some(&Piece::Letter(before)) = pieces[..position].last() else {
                    return Ok(false);
                };
                if last_token(before).iter().any(|token| before_partner[token.index()]) {
                    return Ok(false);
                }
            } else if let Some(node) = next.node().filter(|node| !seen.put(node.index())) {
                let lines = skeleton.nodes[node.index()].iter();
                pending
                    .extend(lines.filter_map(|line| nest(&line.pieces, pair, |_| piece(opening))));
            }
        }
    }
    Ok(true)
}

fn enclose(skeleton: &mut Skeleton, pair: Pair) {
    let (first_letter, next) = (skeleton.letter_count(), skeleton.pool.of([pair[1]]));
    let mut insides = Interner::default();
    let mut group =
        |inside| Piece::Letter(Letter::new(first_letter + insides.intern(inside) as usize));
    let Skeleton { nodes, groups, roots, .. } = skeleton;
    // The roots come last, since their order is a hash table's. They repeat the nodes' lines.
    let all = nodes
        .iter_mut()
        .flatten()
        .chain(groups.iter_mut().map(|group| &mut group.inside))
        .chain(roots.values_mut());
    for line in all.filter(|line| line.pieces.contains(&piece(pair[0]))) {
        line.pieces = nest(&line.pieces, pair, &mut group).expect("the pair nests in every line");
    }
    for pieces in insides.into_values() {
        let mut parts = vec![Part::Token(pair[0])];
        for &piece in &pieces {
            match piece {
                Piece::Node(id) => parts.push(Part::Variant(VariantId::new(id.index()))),
                Piece::Letter(letter) => match skeleton.group(letter) {
                    Some(group) => parts.extend(&group.parts),
                    None => parts.push(Part::Token(skeleton.first_token(letter))),
                },
            }
        }
        parts.push(Part::Token(pair[1]));
        skeleton.groups.push(Group { brackets: pair, inside: Line { pieces, next }, parts });
    }
}
