//! The parts of the known witnesses in which their two readings differ.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use onetree_runtime::{NonterminalId, RuleId, Symbol, TokenKind, index_type};

use crate::tuning::cost;
use crate::tuning::random::{CROSSINGS_A_KIND, LONGEST_PHRASE};
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::{Grade, Sightings};
use crate::{Reading, ReadingNode, RulePair, Witness};

index_type! {
    /// A cutting in a [`Stock`].
    pub(super) struct CuttingId
}

/// A node of a reading, as far as it is needed to use it elsewhere.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Cutting {
    pub(super) nonterminal: NonterminalId,
    pub(super) rule: RuleId,
    pub(super) tokens: Vec<TokenKind>,
    /// Their places count from its first token.
    pub(super) children: Vec<(Symbol, Range<usize>)>,
}

/// A node of one reading that begins in one child of a node of the other, and ends in a later one.
///
/// In `a < b , c > d`, the arguments of a template do so with the two comparisons. Wherever those
/// two stand in that order, the same may happen.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Crossing {
    /// The phrases around its first token, and those around its last, from the inside out.
    pub(super) ends: [Vec<CuttingId>; 2],
}

/// Some cuttings, each listed once under each of its keys.
struct Index<Key> {
    lists: HashMap<Key, Vec<CuttingId>>,
    listed: HashSet<(Key, CuttingId)>,
}

impl<Key> Default for Index<Key> {
    fn default() -> Self {
        Self { lists: HashMap::new(), listed: HashSet::new() }
    }
}

impl<Key: Copy + Eq + std::hash::Hash> Index<Key> {
    fn add(&mut self, key: Key, id: CuttingId) {
        if self.listed.insert((key, id)) {
            self.lists.entry(key).or_default().push(id);
        }
    }

    fn get(&self, key: Key) -> &[CuttingId] {
        self.lists.get(&key).map_or(&[], Vec::as_slice)
    }
}

/// What cuttings are looked up by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// A node that the other reading lacks.
    Of(NonterminalId),
    /// Such a node, or a root.
    By(RuleId),
    /// The root of a reading.
    Root,
    RootOf(NonterminalId),
    /// A root whose other reading is by this rule.
    RootAgainst(RuleId),
    /// A root with such a child.
    RootOver(NonterminalId),
}

#[derive(Default)]
pub(super) struct Stock {
    cuttings: Interner<Cutting>,
    index: Index<Kind>,
    /// Grouped by their rules, so that a trick with many spellings is not tried more often.
    crossings: Vec<Vec<Crossing>>,
    crossing_kinds: Interner<(RuleId, [Option<RuleId>; 2])>,
    taken: BTreeMap<RulePair, Grade>,
}

impl Stock {
    pub(super) fn is_empty(&self) -> bool {
        self.cuttings.len() == 0
    }

    pub(super) fn cutting(&self, id: CuttingId) -> &Cutting {
        &self.cuttings[id.index() as u32]
    }

    pub(super) fn all(&self, kind: Kind) -> &[CuttingId] {
        self.index.get(kind)
    }

    pub(super) fn crossings(&self) -> &[Vec<Crossing>] {
        &self.crossings
    }

    /// Adds the witnesses that are new, or better than those that it has.
    pub(super) fn take_in(
        &mut self,
        sightings: &Sightings,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        meter.spend(cost::copy(sightings.len()))?;
        for (&pair, sighting) in sightings {
            if sighting.witness.stretch.len() <= LONGEST_PHRASE
                && self.taken.get(&pair).is_none_or(|&known| sighting.grade < known)
            {
                self.taken.insert(pair, sighting.grade);
                self.add(&sighting.witness, meter)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, witness: &Witness, meter: &mut Meter) -> Result<(), Exhausted> {
        let ([one, other], sentence) = (&witness.readings, &witness.sentence.tokens);
        for (own, rival) in [(one, other), (other, one)] {
            meter.spend(cost::LOOKUP * own.nodes.len())?;
            let is_shared = rival.shares();
            let mut spans = HashSet::new();
            for (index, node) in own.nodes.iter().enumerate().rev() {
                if index > 0 && (node.tokens.is_empty() || is_shared(node)) {
                    continue;
                }
                let Some(id) = self.cut(own, index, sentence) else { continue };
                meter.spend(cost::ALLOCATION + cost::scan(own.subtree(index).len()))?;
                let Cutting { nonterminal, rule, ref children, .. } =
                    self.cuttings[id.index() as u32];
                let mut kinds = vec![Kind::Of(nonterminal), Kind::By(rule)];
                if index == 0 {
                    kinds.extend([Kind::Root, Kind::RootOf(nonterminal)]);
                    kinds.extend(rival.nodes[0].rule.map(Kind::RootAgainst));
                    kinds.extend(children.iter().filter_map(|(symbol, tokens)| match *symbol {
                        Symbol::Nonterminal(child) if !tokens.is_empty() => {
                            Some(Kind::RootOver(child))
                        }
                        _ => None,
                    }));
                }
                kinds.into_iter().for_each(|kind| self.index.add(kind, id));
                if node.tokens.len() > 1 && spans.insert(node.tokens.clone()) {
                    meter.spend(cost::TABLES + cost::copy(rival.nodes.len()))?;
                    self.add_crossing(rule, &node.tokens, rival, sentence);
                }
            }
        }
        Ok(())
    }

    fn cut(
        &mut self,
        reading: &Reading,
        index: usize,
        sentence: &[TokenKind],
    ) -> Option<CuttingId> {
        let ReadingNode {
            symbol: Symbol::Nonterminal(nonterminal),
            rule: Some(rule),
            ref tokens,
            depth,
        } = reading.nodes[index]
        else {
            return None;
        };
        let children = reading.subtree(index).iter().filter(|node| node.depth == depth + 1);
        let place =
            |node: &ReadingNode| node.tokens.start - tokens.start..node.tokens.end - tokens.start;
        let children = children.map(|child| (child.symbol, place(child))).collect();
        let cutting =
            Cutting { nonterminal, rule, tokens: sentence[tokens.clone()].to_vec(), children };
        Some(CuttingId::new(self.cuttings.intern(cutting) as usize))
    }

    /// Notes how a reading divides the tokens that the other has under one node.
    fn add_crossing(
        &mut self,
        rule: RuleId,
        span: &Range<usize>,
        reading: &Reading,
        sentence: &[TokenKind],
    ) {
        let ends =
            [(span.start, span.end - 1), (span.end - 1, span.start)].map(|(inside, outside)| {
                let mut length = 0;
                let around = reading.nodes.iter().enumerate().rev().filter(|(_, node)| {
                    node.rule.is_some()
                        && node.tokens.contains(&inside)
                        && !node.tokens.contains(&outside)
                        && std::mem::replace(&mut length, node.tokens.len()) < length
                });
                around
                    .filter_map(|(index, _)| self.cut(reading, index, sentence))
                    .collect::<Vec<_>>()
            });
        let telling = |end: &Vec<CuttingId>| {
            end.iter().map(|&id| self.cutting(id)).find(|it| it.tokens.len() > 1).map(|it| it.rule)
        };
        let kind = (rule, ends.each_ref().map(telling));
        if kind.1 == [None; 2] {
            return;
        }
        let kind = self.crossing_kinds.intern(kind) as usize;
        self.crossings.resize_with(self.crossing_kinds.len(), Vec::new);
        let size = |it: &Crossing| -> usize {
            it.ends.iter().flatten().map(|id| self.cuttings[id.index() as u32].tokens.len()).sum()
        };
        let (alike, new) = (&mut self.crossings[kind], Crossing { ends });
        if !alike.contains(&new) {
            alike.push(new);
            alike.sort_by_key(size);
            alike.truncate(CROSSINGS_A_KIND);
        }
    }
}
