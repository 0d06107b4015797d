//! The sentences that are worth varying: each is the shortest known that does something.
//!
//! A sentence does something if it keeps two states alive side by side, or makes two readings meet.
//! Varying such sentences draws forks out step by step, until their branches meet with equal scores.

use std::ops::Range;

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use onetree_generator::hash::Fnv;
use onetree_generator::lr::State;
use onetree_runtime::{NonterminalId, SiteId, Symbol, TokenKind};

use super::phrases::{Phrases, Tokens};
use crate::language::Language;
use crate::parse::{Forest, NodeId, Parser, Tie};
use crate::syntax::{START, nonterminal};

/// Only so many stacks at one token are compared.
const WIDEST_CROWD: usize = 6;

pub(super) type Phrase = (NonterminalId, Range<usize>);

pub(super) struct Member {
    pub(super) tokens: Tokens,
    /// Those of all its readings, the longest first.
    pub(super) phrases: Vec<Phrase>,
    /// The nonterminals of those phrases.
    pub(super) nonterminals: FixedBitSet,
    /// The kinds of its ties.
    pub(super) kinds: Vec<SiteId>,
    /// Whether any readings meet, so that scores can change its tree.
    pub(super) is_packed: bool,
    cost: u32,
    /// How many things it is the shortest to do.
    deeds: usize,
    tries: u32,
}

pub(super) struct Corpus {
    pub(super) members: Vec<Member>,
    /// The members by the entry of `conflicts` that they descend from. Each lane gets equal turns.
    lanes: Vec<Vec<usize>>,
    holders: HashMap<u64, usize>,
    /// For each core, a hash that the cores share which differ only in optional parts.
    likenesses: Vec<u64>,
}

fn hash(numbers: impl IntoIterator<Item = usize>) -> u64 {
    numbers.into_iter().fold(Fnv::EMPTY, |hash, it| hash.with(&(it as u32).to_le_bytes())).value()
}

impl Corpus {
    pub(super) fn new(language: &Language, lanes: usize) -> Self {
        let Language { syntax, cores, .. } = language;
        let likeness = |state: &State| {
            let mut owners: Vec<_> =
                state.kernel.iter().map(|it| syntax.production(it.rule).lhs).collect();
            owners.dedup();
            let last = state.kernel.first().and_then(|item| {
                syntax.production(item.rule).symbols().nth((item.dot as usize).checked_sub(1)?)
            });
            let last = last.map(|it| match it {
                Symbol::Token(kind) => kind.index(),
                Symbol::Nonterminal(id) => syntax.tokens.len() + id.index(),
            });
            hash(owners.into_iter().map(NonterminalId::index).chain(last))
        };
        let likenesses = cores.states().iter().map(likeness).collect();
        Self {
            members: Vec::new(),
            lanes: vec![Vec::new(); lanes],
            holders: HashMap::new(),
            likenesses,
        }
    }

    /// Keeps the sentence that a parser has just read, if it is worth it, and says if it does
    /// something new.
    pub(super) fn offer(
        &mut self,
        (parser, root, ties): (&Parser, NodeId, &[Tie]),
        (tokens, cost): (&Tokens, u32),
        lane: usize,
    ) -> bool {
        let (mut deeds, mut is_new) = (0, false);
        for deed in self.deeds(parser) {
            let holder = self.holders.get(&deed).map(|&holder| &mut self.members[holder]);
            is_new |= holder.is_none();
            if holder.as_ref().is_none_or(|holder| cost < holder.cost) {
                holder.into_iter().for_each(|holder| holder.deeds -= 1);
                self.holders.insert(deed, self.members.len());
                deeds += 1;
            }
        }
        if deeds > 0 {
            let phrases = phrases(&parser.forest, root);
            let nonterminals = phrases.iter().map(|(id, _)| id.index()).collect();
            self.lanes[lane].push(self.members.len());
            self.members.push(Member {
                tokens: tokens.clone(),
                phrases,
                nonterminals,
                kinds: ties.iter().map(|tie| tie.contrast.kind).collect(),
                is_packed: parser.forest.is_packed,
                cost,
                deeds,
                tries: 0,
            });
        }
        is_new
    }

    fn deeds(&self, parser: &Parser) -> Vec<u64> {
        let mut deeds = Vec::new();
        for crowd in &parser.log.crowds {
            let all = crowd.iter().take(WIDEST_CROWD).map(|core| self.likenesses[core.index()]);
            for (position, one) in all.clone().enumerate() {
                deeds.extend(
                    all.clone()
                        .take(position)
                        .map(|other| one.min(other).rotate_left(17) ^ one.max(other)),
                );
            }
        }
        let forest = &parser.forest;
        for node in (0..forest.node_count()).map(NodeId::new).filter(|_| forest.is_packed) {
            if forest.alts(node).nth(1).is_some() {
                deeds.push(hash(forest.alts(node).take(2).map(|it| forest.alt(it).rule.index())));
            }
        }
        deeds.sort_unstable();
        deeds.dedup();
        deeds
    }

    /// A random variation of a member, and its lane.
    pub(super) fn vary(&mut self, phrases: &Phrases, rng: &mut Rng) -> Option<(Tokens, usize)> {
        let lane = rng.usize(..self.lanes.len());
        let own = &mut self.lanes[lane];
        let position = rng.choice(0..own.len())?;
        if self.members[own[position]].deeds == 0 {
            own.swap_remove(position);
            return None;
        }
        // Short members, and those that have had few turns, go first.
        let wear = |&it: &usize| {
            u64::from(self.members[it].tries + 8) * u64::from(self.members[it].cost).pow(2)
        };
        let rival = rng.choice(&*own).copied().filter(|&it| self.members[it].deeds > 0);
        let chosen = rival.into_iter().chain([own[position]]).min_by_key(wear)?;
        self.members[chosen].tries += 1;

        let member = &self.members[chosen];
        let (id, range) = rng.choice(&member.phrases)?.clone();
        let mut phrase = Vec::new();
        match rng.u8(..8) {
            0..3 => phrases.push_random(Symbol::Nonterminal(id), rng, &mut phrase),
            3 => {
                let donor = rng.choice(&self.members)?;
                let fitting = donor.phrases.iter().filter(|it| phrases.includes(id, it.0));
                phrase.extend(&donor.tokens[rng.choice(Vec::from_iter(fitting))?.1.clone()]);
            }
            _ => {
                let (outer, wider) = phrases.around((id, &member.tokens[range.clone()]), rng)?;
                let fits = |it: &Phrase| it.1 == range && phrases.includes(it.0, outer);
                if !member.phrases.iter().any(fits) {
                    return Some((phrases.in_context(outer, &wider)?, lane));
                }
                phrase = wider;
            }
        }
        Some((replaced(&member.tokens, range, &phrase), lane))
    }
}

/// The phrases of all the readings of some tokens, the longest first.
pub(super) fn phrases(forest: &Forest, root: NodeId) -> Vec<Phrase> {
    let nodes = forest.post_order(root).into_iter().map(|id| forest.node(id));
    let mut phrases: Vec<_> =
        nodes.filter_map(|it| Some((nonterminal(it.symbol)?, it.range()))).collect();
    phrases.sort_unstable_by_key(|(id, range)| {
        (*id != START, std::cmp::Reverse(range.len()), range.start, *id)
    });
    phrases.dedup();
    phrases
}

pub(super) fn replaced(tokens: &Tokens, range: Range<usize>, phrase: &[TokenKind]) -> Tokens {
    [&tokens[..range.start], phrase, &tokens[range.end..]].concat()
}
