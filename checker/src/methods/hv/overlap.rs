//! Whether two right sides can derive one string, or one right side in two ways.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use onetree_runtime::TokenKind;

use super::approximation::{Approximation, Tier};
use super::fsa::{Assembly, Fsa};
use super::skeleton::{Letter, Line, Piece};
use crate::grammar::refined::Instance;
use crate::tuning::cost;
use crate::tuning::hv::{MOST_KEPT, MOST_STEPS_A_PRODUCT};
use crate::tuning::witness::LONGEST_WITNESS;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Tokens;
use crate::witness::shortest::Shortest;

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
    sequences: HashMap<(Line, Tier), Arc<Fsa>>,
    /// The size of `sequences`, in units of about 64 bytes.
    kept: usize,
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
            kept: 0,
            apart: HashSet::new(),
            matches: HashMap::new(),
        }
    }

    /// A string that two productions have in common, or that one can split in two ways. It is
    /// `Some(None)` where the two ways differ only inside brackets.
    pub(super) fn of(
        &mut self,
        instance: Instance,
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<Option<Option<Common>>, Exhausted> {
        meter.spend(cost::ALLOCATION)?;
        let [one, other] = instance.map(|id| self.approximation.skeleton.roots[&id].clone());
        if instance[0] != instance[1] {
            return Ok(self.vertical([&one, &other], unfolding, meter)?.map(Some));
        }
        let mut pending = vec![(one, true)];
        while let Some((line, is_whole)) = pending.pop() {
            if let Some(common) = self.horizontal(&line, unfolding, meter)? {
                return Ok(Some(is_whole.then_some(common)));
            }
            pending.extend(line.pieces.iter().filter_map(|&piece| match piece {
                Piece::Letter(letter) => {
                    Some((self.approximation.skeleton.group(letter)?.inside.clone(), false))
                }
                Piece::Node(_) => None,
            }));
        }
        Ok(None)
    }

    /// A string of two lines.
    fn vertical(
        &mut self,
        [one, other]: [&Line; 2],
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<Option<Common>, Exhausted> {
        let one = self.sequence(one, unfolding.tier, meter)?;
        let other = self.sequence(other, unfolding.tier, meter)?;
        self.product([&one, &other], None, unfolding, meter)
    }

    /// A string that the pieces of one line can share out in two ways.
    fn horizontal(
        &mut self,
        line: &Line,
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<Option<Common>, Exhausted> {
        if line.nodes().count() < 2 {
            return Ok(None);
        }
        let links = self.links(line, unfolding.tier, meter)?;
        let (chain, ends) = chain(&links, line.next);
        let skeleton = &mut self.approximation.skeleton;
        let flat = chain.flattened(ends, skeleton, meter)?;
        let mut piece_of = vec![0; 1 + CHAIN_ENDS];
        for (index, link) in links.iter().enumerate().rev() {
            piece_of.resize(piece_of.len() + link.states.len(), index);
        }
        let parts = |[one, other]: [u32; 2]| piece_of[one as usize] != piece_of[other as usize];
        self.product([&flat, &flat], Some(&parts), unfolding, meter)
    }

    /// The tokens of a common string. Where nothing more is known, a group is its shortest phrase.
    pub(super) fn spell(
        &self,
        shortest: &Shortest,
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
                (Some(group), None) => tokens.extend(shortest.phrase(&group.parts, None)?),
                (Some(group), Some((inside, inner))) => {
                    tokens.push(group.brackets[0]);
                    self.spell(shortest, inside, inner, tokens)?;
                    tokens.push(group.brackets[1]);
                }
            }
        }
        Some(())
    }

    fn links(
        &mut self,
        line: &Line,
        tier: Tier,
        meter: &mut Meter,
    ) -> Result<Vec<Arc<Fsa>>, Exhausted> {
        line.pieces.iter().map(|&piece| self.approximation.of(piece, tier, meter)).collect()
    }

    fn sequence(
        &mut self,
        line: &Line,
        tier: Tier,
        meter: &mut Meter,
    ) -> Result<Arc<Fsa>, Exhausted> {
        let key = (line.clone(), tier);
        if let Some(known) = self.sequences.get(&key) {
            return Ok(known.clone());
        }
        let links = self.links(line, tier, meter)?;
        let (chain, ends) = chain(&links, line.next);
        meter.spend(cost::LOOKUP * chain.len())?;
        let built = chain.compiled(ends, &mut self.approximation.skeleton, meter)?;
        self.kept += built.steps();
        if self.kept > MOST_KEPT {
            self.sequences.clear();
            self.kept = 0;
        }
        Ok(self.sequences.entry(key).or_insert(Arc::new(built)).clone())
    }

    /// Whether two letters can stand for one stretch.
    fn can_match(
        &mut self,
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
        let insides = [a, b].map(|group| group.inside.clone());
        let Some(common) = self.vertical(insides.each_ref(), inner, meter)? else {
            self.apart.insert(key);
            return Ok(false);
        };
        self.matches.insert((key, inner), common);
        Ok(true)
    }

    /// A shortest string of two automata. If `parts` is given, it must hold for some two states.
    fn product(
        &mut self,
        automata: [&Fsa; 2],
        parts: Option<&dyn Fn([u32; 2]) -> bool>,
        unfolding: Unfolding,
        meter: &mut Meter,
    ) -> Result<Option<Common>, Exhausted> {
        let mut places = Interner::default();
        places.intern(Place { states: [0, 0], parted: parts.is_none() });
        let mut trails: Vec<Option<(u32, [Letter; 2])>> = vec![None];
        let mut moves = vec![];
        let (mut index, mut work) = (0, 0);
        while (index as usize) < places.len() {
            let Place { states, parted } = places[index];
            let [one, other] = [0, 1].map(|side| &automata[side].states[states[side] as usize]);
            if parted
                && !self.approximation.skeleton.pool.disjoint(one.ends_before, other.ends_before)
            {
                let path = std::iter::successors(trails[index as usize], |&(from, _)| {
                    trails[from as usize]
                });
                let mut common: Common = path.map(|(_, letters)| letters).collect();
                common.reverse();
                return Ok(Some(common));
            }
            self.moves_in_step(&one.moves, &other.moves, &mut moves);
            let steps = 3 + (one.moves.len() + other.moves.len()) / 16 + moves.len() / 3;
            meter.spend(steps)?;
            work += steps;
            if work > MOST_STEPS_A_PRODUCT {
                return Ok(Some(vec![]));
            }
            for (letters, mut states) in moves.drain(..) {
                if parts.is_some() {
                    states.sort_unstable();
                }
                let place =
                    Place { states, parted: parted || parts.is_some_and(|parts| parts(states)) };
                if places.find(&place).is_none() && self.can_match(letters, unfolding, meter)? {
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

/// How many joints a chain has before those of its links, which run from the last link to the first.
const CHAIN_ENDS: usize = 2;

/// Automata end to end, with the first joint and the last.
fn chain(links: &[Arc<Fsa>], next: Tokens) -> (Assembly<'_>, [u32; 2]) {
    let mut assembly = Assembly::default();
    let [end, last]: [u32; CHAIN_ENDS] = std::array::from_fn(|_| assembly.add_joint());
    assembly.add_jump(last, next, end);
    let start = links.iter().rev().fold(last, |then, link| assembly.embed(link, then));
    (assembly, [start, end])
}
