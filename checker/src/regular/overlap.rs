//! Whether two right sides can derive one string, or one right side in two ways.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use onetree_runtime::TokenKind;

use super::approximation::{Approximation, MOST_STEPS_AN_AUTOMATON, Tier};
use super::fsa::{Assembly, Fsa};
use super::skeleton::{Letter, Piece};
use super::within;
use crate::collections::Interner;
use crate::meter::{Exhausted, Meter};
use crate::refined::Refined;
use crate::rope::LONGEST_WITNESS;
use crate::shortest::Shortest;
use crate::walk::pool::Tokens;

/// How far recursion is unfolded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Unfolding {
    pub(super) tier: Tier,
    /// How many levels of brackets are compared by their insides.
    pub(super) brackets: u8,
}

/// A string of both approximations, as the letters that each reads.
pub(super) type Common = Vec<[Letter; 2]>;

pub(super) struct Overlaps {
    pub(super) approximation: Approximation,
    sequences: HashMap<(Vec<Piece>, Tokens, Tier), Arc<Fsa>>,
    /// The groups that never match, and a string for those that do at some unfolding.
    apart: HashSet<[Letter; 2]>,
    matches: HashMap<([Letter; 2], Unfolding), Common>,
}

/// Two states, and whether some letter lay in different pieces on the way to them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    states: [u32; 2],
    parted: bool,
}

impl Overlaps {
    pub(super) fn new(approximation: Approximation) -> Self {
        Self {
            approximation,
            sequences: HashMap::new(),
            apart: HashSet::new(),
            matches: HashMap::new(),
        }
    }

    /// A string of two sequences, each of which may end only before some tokens.
    pub(super) fn vertical(
        &mut self,
        refined: &Refined,
        [one, other]: [(&[Piece], Tokens); 2],
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<Option<Common>, Exhausted> {
        let one = self.sequence(refined, one, unfolding.tier, meter)?;
        let other = self.sequence(refined, other, unfolding.tier, meter)?;
        self.product(refined, [&one, &other], None, unfolding, meter)
    }

    /// A string that the pieces of one sequence can share out in two ways.
    pub(super) fn horizontal(
        &mut self,
        refined: &Refined,
        (pieces, next): (&[Piece], Tokens),
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<Option<Common>, Exhausted> {
        if pieces.iter().filter_map(|piece| piece.variant()).count() < 2 {
            return Ok(None);
        }
        let links = self.links(refined, pieces, unfolding.tier, meter)?;
        let (chain, ends) = chain(&links, next);
        let Approximation { skeleton, pool, .. } = &mut self.approximation;
        let flat = chain.flattened(ends, skeleton, pool, meter)?;
        let mut piece_of = vec![0; 1 + CHAIN_ENDS];
        for (index, link) in links.iter().enumerate().rev() {
            piece_of.resize(piece_of.len() + link.states.len(), index);
        }
        let parts = |[one, other]: [u32; 2]| piece_of[one as usize] != piece_of[other as usize];
        self.product(refined, [&flat, &flat], Some(&parts), unfolding, meter)
    }

    /// The tokens of a common string. Where nothing more is known, a group is its shortest phrase.
    pub(super) fn spell(
        &self,
        (refined, shortest): (&Refined, &Shortest),
        common: &Common,
        unfolding: Unfolding,
        tokens: &mut Vec<TokenKind>,
    ) -> Option<()> {
        let skeleton = &self.approximation.skeleton;
        for &[one, other] in common {
            let inner = unfolding.inner();
            let inside = inner
                .and_then(|inner| self.matches.get(&([one.min(other), one.max(other)], inner)));
            match (skeleton.group(one), inside.zip(inner)) {
                _ if tokens.len() > LONGEST_WITNESS => return None,
                (None, _) => tokens.push(skeleton.first_token(one)),
                (Some(_), None) => {
                    tokens.extend(shortest.phrase(skeleton.parts(refined, one), None)?)
                }
                (Some(group), Some((inside, inner))) => {
                    tokens.push(group.brackets[0]);
                    self.spell((refined, shortest), inside, inner, tokens)?;
                    tokens.push(group.brackets[1]);
                }
            }
        }
        Some(())
    }

    fn links(
        &mut self,
        refined: &Refined,
        pieces: &[Piece],
        tier: Tier,
        meter: &mut Meter,
    ) -> Result<Vec<Arc<Fsa>>, Exhausted> {
        pieces.iter().map(|&piece| self.approximation.of(refined, piece, tier, meter)).collect()
    }

    fn sequence(
        &mut self,
        refined: &Refined,
        (pieces, next): (&[Piece], Tokens),
        tier: Tier,
        meter: &mut Meter,
    ) -> Result<Arc<Fsa>, Exhausted> {
        let key = (pieces.to_vec(), next, tier);
        if let Some(known) = self.sequences.get(&key) {
            return Ok(known.clone());
        }
        let links = self.links(refined, pieces, tier, meter)?;
        let (chain, ends) = chain(&links, next);
        meter.spend(2 * chain.len())?;
        let Approximation { skeleton, pool, .. } = &mut self.approximation;
        let minimal = |meter: &mut Meter| chain.minimal(ends, skeleton, pool, meter);
        let built = match within(MOST_STEPS_AN_AUTOMATON / 4, meter, minimal)? {
            Some(minimal) => minimal,
            None => chain.flattened(ends, skeleton, pool, meter)?,
        };
        Ok(self.sequences.entry(key).or_insert(Arc::new(built)).clone())
    }

    /// Whether two letters can stand for one stretch.
    fn can_match(
        &mut self,
        refined: &Refined,
        [one, other]: [Letter; 2],
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let skeleton = &self.approximation.skeleton;
        let key = [one.min(other), one.max(other)];
        let [Some(a), Some(b)] = key.map(|letter| skeleton.group(letter)) else {
            return Ok(one == other);
        };
        if one == other || a.brackets != b.brackets || self.apart.contains(&key) {
            return Ok(one == other);
        }
        let Some(inner) =
            unfolding.inner().filter(|&inner| !self.matches.contains_key(&(key, inner)))
        else {
            return Ok(true);
        };
        let (a, b) = (a.clone(), b.clone());
        let closing = self.approximation.pool.of([a.brackets[1]]);
        let Some(common) =
            self.vertical(refined, [(&a.inside, closing), (&b.inside, closing)], inner, meter)?
        else {
            self.apart.insert(key);
            return Ok(false);
        };
        self.matches.insert((key, inner), common);
        Ok(true)
    }

    /// A shortest string of two automata. If `parts` is given, it must hold for some two states.
    fn product(
        &mut self,
        refined: &Refined,
        automata: [&Fsa; 2],
        parts: Option<&dyn Fn([u32; 2]) -> bool>,
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<Option<Common>, Exhausted> {
        let mut places = Interner::default();
        places.intern(Place { states: [0, 0], parted: parts.is_none() });
        let mut trails: Vec<Option<(u32, [Letter; 2])>> = vec![None];
        let mut moves = vec![];
        let mut index = 0;
        while (index as usize) < places.len() {
            let Place { states, parted } = places[index];
            let [one, other] = [0, 1].map(|side| &automata[side].states[states[side] as usize]);
            if parted && !self.approximation.pool.disjoint(one.ends_before, other.ends_before) {
                let path = std::iter::successors(trails[index as usize], |&(from, _)| {
                    trails[from as usize]
                });
                let mut common: Common = path.map(|(_, letters)| letters).collect();
                common.reverse();
                return Ok(Some(common));
            }
            self.moves_in_step(&one.moves, &other.moves, &mut moves);
            meter.spend(3 + (one.moves.len() + other.moves.len()) / 16 + moves.len() / 3)?;
            for (letters, mut states) in moves.drain(..) {
                if parts.is_some() {
                    states.sort_unstable();
                }
                let place =
                    Place { states, parted: parted || parts.is_some_and(|parts| parts(states)) };
                if places.find(&place).is_none()
                    && self.can_match(refined, letters, unfolding, meter)?
                {
                    places.intern(place);
                    trails.push(Some((index, letters)));
                }
            }
            index += 1;
        }
        Ok(None)
    }

    /// Lists the pairs of moves on one token, and those on two groups with the same brackets.
    fn moves_in_step(
        &self,
        one: &[(Letter, u32)],
        other: &[(Letter, u32)],
        both: &mut Vec<([Letter; 2], [u32; 2])>,
    ) {
        let skeleton = &self.approximation.skeleton;
        let brackets = |letter| skeleton.group(letter).map(|group| group.brackets);
        let groups = &other[other.partition_point(|&(letter, _)| brackets(letter).is_none())..];
        let mut rest = other;
        for &(letter, target) in one {
            let pair = |&(rival, to): &(Letter, u32)| ([letter, rival], [target, to]);
            if let own @ Some(_) = brackets(letter) {
                both.extend(groups.iter().filter(|&&(rival, _)| brackets(rival) == own).map(pair));
                continue;
            }
            rest = &rest[rest.iter().take_while(|&&(rival, _)| rival < letter).count()..];
            for same in rest.iter().take_while(|&&(rival, _)| rival == letter).map(pair) {
                if both.last().is_none_or(|last| last.1 != same.1) {
                    both.push(same);
                }
            }
        }
    }
}

impl Unfolding {
    fn inner(self) -> Option<Self> {
        self.brackets.checked_sub(1).map(|brackets| Self { brackets, ..self })
    }
}

/// How many nodes a chain has before those of its links, which run from the last link to the first.
const CHAIN_ENDS: usize = 2;

/// Automata end to end, with the first node and the last.
fn chain(links: &[Arc<Fsa>], next: Tokens) -> (Assembly<'_>, [u32; 2]) {
    let mut assembly = Assembly::default();
    let [end, last]: [u32; CHAIN_ENDS] = std::array::from_fn(|_| assembly.add_node());
    assembly.add_jump(last, next, end);
    let start = links.iter().rev().fold(last, |then, link| assembly.embed(link, then));
    (assembly, [start, end])
}
