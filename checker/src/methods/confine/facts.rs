//! The facts found so far.
//!
//! A fact is kept by its frame and the shapes of its branches. For each next token it has the two
//! gaps, joined over all the ways to it: so the stacks are folded jointly, and a gap holds only
//! what can lie there when the other run is where it is. Tokens with the same gaps are one *piece*.

use std::collections::VecDeque;

use hashbrown::HashMap;
use onetree_runtime::index_type;
use smallvec::SmallVec;

use super::branch::{Branch, Branches, ShapeId};
use super::gaps::Gap;
use super::trail::TrailId;
use crate::tuning::cost;
use crate::util::pool::Tokens;

index_type! {
    /// Two states, one on each run's stack.
    pub(super) struct FrameId
}

index_type! {
    /// A frame with two shapes.
    pub(super) struct FactId
}

/// The pieces of one fact have no token in common.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) tokens: Tokens,
    gaps: [Gap; 2],
    /// One of the ways to it.
    pub(super) trail: TrailId,
    /// Whether what follows from it has been drawn.
    pub(super) is_done: bool,
}

pub(super) type Pieces = SmallVec<[Piece; 1]>;

#[derive(Default)]
pub(super) struct Facts {
    keys: Vec<(FrameId, [ShapeId; 2])>,
    /// By frame, since the facts that are looked up in a row are mostly of one.
    ids: Vec<HashMap<[ShapeId; 2], FactId>>,
    pieces: Vec<Pieces>,
    piece_count: usize,
    /// Each fact with a piece that is not done, once.
    queue: VecDeque<FactId>,
}

impl Facts {
    pub(super) fn len(&self) -> usize {
        self.pieces.len()
    }

    pub(super) fn bytes(&self) -> usize {
        80 * self.len() + size_of::<Piece>() * self.piece_count
    }

    pub(super) fn frame(&self, id: FactId) -> FrameId {
        self.keys[id.index()].0
    }

    pub(super) fn pieces(&self, id: FactId) -> &Pieces {
        &self.pieces[id.index()]
    }

    pub(super) fn branches(&self, id: FactId, piece: Piece) -> [Branch; 2] {
        let shapes = self.keys[id.index()].1;
        [0, 1].map(|side| Branch { shape: shapes[side], gap: piece.gaps[side] })
    }

    pub(super) fn waiting(&self) -> impl ExactSizeIterator<Item = FactId> {
        self.queue.iter().copied()
    }

    /// Covers two branches before some tokens. It calls for a trail only if that is news.
    pub(super) fn add(
        &mut self,
        (frame, branches): (FrameId, [Branch; 2]),
        tokens: Tokens,
        trail: impl FnOnce() -> TrailId,
        sets: &mut Branches,
    ) -> FactId {
        sets.steps += 1;
        if self.ids.len() <= frame.index() {
            self.ids.resize_with(frame.index() + 1, HashMap::new);
        }
        let shapes = branches.map(|it| it.shape);
        let id = *self.ids[frame.index()].entry(shapes).or_insert_with(|| {
            sets.steps += cost::ENTRY;
            self.keys.push((frame, shapes));
            self.pieces.push(Pieces::new());
            FactId::new(self.keys.len() - 1)
        });
        let (pieces, gaps) = (&mut self.pieces[id.index()], branches.map(|it| it.gap));
        let mut news = tokens;
        for piece in pieces.iter() {
            if !sets.tokens.disjoint(news, piece.tokens)
                && (0..2).all(|side| {
                    gaps[side] == Gap::NONE || sets.gaps.pool.includes(piece.gaps[side], gaps[side])
                })
            {
                news = sets.tokens.without(news, piece.tokens);
            }
        }
        sets.steps += cost::copy(pieces.len());
        if news == Tokens::NONE {
            return id;
        }
        sets.steps += cost::LOOKUP + pieces.len();
        if pieces.iter().all(|piece| piece.is_done) {
            self.queue.push_back(id);
        }
        let (new, count) =
            (Piece { tokens: news, gaps, trail: trail(), is_done: false }, pieces.len());
        let mut unseen = news;
        for mut piece in std::mem::take(pieces) {
            let tokens = sets.tokens.meet(piece.tokens, news);
            if tokens != Tokens::NONE {
                let gaps = [0, 1].map(|side| sets.gaps.pool.join(piece.gaps[side], gaps[side]));
                put(pieces, Piece { tokens, gaps, ..new }, sets);
                piece.tokens = sets.tokens.without(piece.tokens, tokens);
                unseen = sets.tokens.without(unseen, tokens);
            }
            put(pieces, piece, sets);
        }
        put(pieces, Piece { tokens: unseen, ..new }, sets);
        self.piece_count = self.piece_count + pieces.len() - count;
        id
    }

    /// The next fact with pieces that are not done, and those. From now on they count as done.
    pub(super) fn take(&mut self, sets: &mut Branches) -> Option<(FactId, Pieces)> {
        let id = self.queue.pop_front()?;
        let pieces = &mut self.pieces[id.index()];
        let (news, count) =
            (pieces.iter().filter(|it| !it.is_done).copied().collect(), pieces.len());
        for piece in std::mem::take(pieces) {
            put(pieces, Piece { is_done: true, ..piece }, sets);
        }
        self.piece_count -= count - pieces.len();
        Some((id, news))
    }
}

/// Adds a piece, as part of one that differs only in its tokens if there is one.
fn put(pieces: &mut Pieces, new: Piece, sets: &mut Branches) {
    match pieces.iter_mut().find(|it| (it.gaps, it.is_done) == (new.gaps, new.is_done)) {
        Some(alike) => _ = sets.tokens.grow(&mut alike.tokens, new.tokens),
        None if new.tokens == Tokens::NONE => {}
        None => pieces.push(new),
    }
}
