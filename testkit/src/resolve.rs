//! The meaning of `%dprec`, `%weight` and `%merge`, stated as plainly as possible.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use onetree_generator::grammar::Grammar;
use onetree_runtime::{Merge, NonterminalId, RuleId, Symbol, TokenKind};

use crate::chart::{Phrase, Reading, Readings, children, occurrences, reachable};
use crate::{Chart, Occurrence};

/// The readings of a [`Chart`] that survive.
#[derive(Debug)]
pub struct Resolution<'c> {
    chart: &'c Chart<'c>,
    kept: Readings,
}

impl<'c> Resolution<'c> {
    pub(crate) fn new(chart: &'c Chart<'c>) -> Self {
        let mut scales = Scales { chart, cyclic: cyclic(chart.grammar), known: BTreeMap::new() };
        let decide = |&phrase: &Phrase| (phrase, merge(chart.grammar, scales.heaviest(phrase).1));
        let mut this = Self { chart, kept: chart.readings.keys().map(decide).collect() };
        // A phrase on a cycle gets its readings back, if those that are left have no finite tree.
        loop {
            let finite = this.finite();
            let is_stuck = |&phrase: &Phrase| !finite.contains(&phrase) && this.loops(phrase);
            let stuck: Vec<Phrase> = this.kept.keys().copied().filter(is_stuck).collect();
            if stuck.is_empty() {
                break;
            }
            this.kept
                .extend(stuck.into_iter().map(|phrase| (phrase, chart.readings[&phrase].clone())));
        }
        let surviving = reachable(&this.kept, [chart.root]);
        this.kept.retain(|phrase, _| surviving.contains(phrase));
        this
    }

    /// The alarms.
    pub fn alarms(&self) -> BTreeSet<Occurrence> {
        let mut alarms = BTreeSet::new();
        for (&phrase, readings) in self.kept.iter().filter(|(_, readings)| readings.len() > 1) {
            let loops = self.loops(phrase);
            let alarming =
                |site: &Occurrence| loops || !share_merge(self.chart.grammar, site.rules);
            alarms.extend(occurrences(phrase, readings).filter(alarming));
        }
        alarms
    }

    /// The sites, handled or not, at phrases that are part of a surviving tree.
    pub fn surviving_occurrences(&self) -> BTreeSet<Occurrence> {
        self.kept
            .keys()
            .flat_map(|&phrase| occurrences(phrase, &self.chart.readings[&phrase]))
            .collect()
    }

    /// Whether a cycle survives.
    pub fn is_infinite(&self) -> bool {
        self.kept.keys().any(|&phrase| self.loops(phrase))
    }

    /// The right parse of every tree, unless there are more than `limit`.
    pub fn trees(&self, limit: usize) -> Option<Vec<Vec<RuleId>>> {
        (!self.is_infinite()).then(|| self.trees_of(self.chart.root, limit)).flatten()
    }

    fn trees_of(&self, phrase: Phrase, limit: usize) -> Option<Vec<Vec<RuleId>>> {
        let Some(readings) = self.kept.get(&phrase) else { return Some(vec![Vec::new()]) };
        let mut trees = Vec::new();
        for reading in readings {
            let mut prefixes = vec![Vec::new()];
            for &child in &reading.children {
                let subtrees = self.trees_of(child, limit / prefixes.len())?;
                let extend = |prefix: &Vec<RuleId>| -> Vec<_> {
                    subtrees.iter().map(|subtree| [&prefix[..], subtree].concat()).collect()
                };
                prefixes = prefixes.iter().flat_map(extend).collect();
            }
            trees.extend(prefixes.into_iter().map(|prefix| [prefix, vec![reading.rule]].concat()));
            if trees.len() > limit {
                return None;
            }
        }
        Some(trees)
    }

    fn loops(&self, phrase: Phrase) -> bool {
        let is_as_long = |child: &Phrase| (child.start, child.end) == (phrase.start, phrase.end);
        let (mut below, mut pending) = (BTreeSet::new(), vec![phrase]);
        while let Some(next) = pending.pop() {
            pending.extend(
                children(&self.kept, next).filter(is_as_long).filter(|&child| below.insert(child)),
            );
        }
        below.contains(&phrase)
    }

    /// The phrases with a finite tree, taking that of any shorter phrase for granted.
    fn finite(&self) -> BTreeSet<Phrase> {
        let mut finite = BTreeSet::new();
        loop {
            let before = finite.len();
            for (&phrase, readings) in &self.kept {
                let ends = |child: &Phrase| {
                    child.end - child.start < phrase.end - phrase.start
                        || !self.kept.contains_key(child)
                        || finite.contains(child)
                };
                if readings.iter().any(|reading| reading.children.iter().all(ends)) {
                    finite.insert(phrase);
                }
            }
            if finite.len() == before {
                return finite;
            }
        }
    }
}

fn share_merge(grammar: &Grammar, rules: [RuleId; 2]) -> bool {
    let [one, other] = rules.map(|rule| grammar.rule(rule).declarations);
    one == other && one.merge.is_some()
}

/// Weighs the phrases of a chart.
struct Scales<'c> {
    chart: &'c Chart<'c>,
    cyclic: BTreeSet<Symbol>,
    known: BTreeMap<Phrase, i64>,
}

impl Scales<'_> {
    /// The weight of a phrase, and the readings that `%dprec` and `%weight` leave it. A nonterminal
    /// that can derive itself is not weighed.
    fn heaviest(&mut self, phrase: Phrase) -> (i64, Vec<Reading>) {
        let Some(readings) = self.chart.readings.get(&phrase) else { return (0, Vec::new()) };
        let mut kept = highest(self.chart.grammar, readings);
        if !self.chart.grammar.has_weights() || self.cyclic.contains(&phrase.symbol) {
            return (0, kept);
        }
        let most = kept.iter().map(|reading| self.weight(reading)).max().unwrap_or(0);
        kept.retain(|reading| self.weight(reading) == most);
        (most, kept)
    }

    fn weight(&mut self, reading: &Reading) -> i64 {
        let mut sum = i64::from(self.chart.grammar.rule(reading.rule).weight);
        for &child in &reading.children {
            if !self.known.contains_key(&child) {
                let (weight, _) = self.heaviest(child);
                self.known.insert(child, weight);
            }
            sum += self.known[&child];
        }
        sum
    }
}

/// The nonterminals that can derive themselves. Only a grammar with weights needs them.
fn cyclic(grammar: &Grammar) -> BTreeSet<Symbol> {
    let mut empty = BTreeSet::from([Symbol::Token(TokenKind::END)]);
    let mut derives = BTreeSet::<[Symbol; 2]>::new();
    let mut size = 0;
    while grammar.has_weights() && size < empty.len() + derives.len() {
        size = empty.len() + derives.len();
        for rule in grammar.rules() {
            let lhs = Symbol::Nonterminal(rule.lhs);
            let solid: Vec<_> = rule.rhs.iter().filter(|symbol| !empty.contains(symbol)).collect();
            empty.extend(solid.is_empty().then_some(lhs));
            for child in rule.rhs.iter().filter(|&child| solid.is_empty() || solid == [child]) {
                let below = derives.iter().filter(|[from, _]| from == child).map(|&[_, to]| to);
                let below: Vec<_> = below.chain([*child]).collect();
                derives.extend(below.into_iter().map(|to| [lhs, to]));
            }
        }
    }
    let all = (0..grammar.nonterminals().len()).map(NonterminalId::new).map(Symbol::Nonterminal);
    all.filter(|&symbol| derives.contains(&[symbol, symbol])).collect()
}

fn highest(grammar: &Grammar, readings: &[Reading]) -> Vec<Reading> {
    let rank = |reading: &Reading| grammar.rule(reading.rule).declarations.dprec;
    let highest = readings.iter().map(rank).max().flatten();
    let mut kept = readings.to_vec();
    kept.retain(|reading| rank(reading).is_none() || rank(reading) == highest);
    kept
}

fn merge(grammar: &Grammar, kept: Vec<Reading>) -> Vec<Reading> {
    let first = kept[0].rule;
    let from_right = match grammar.rule(first).declarations.merge {
        Some(Merge::LongestFirst) => false,
        Some(Merge::LongestLast) => true,
        _ => return kept,
    };
    if !kept.iter().all(|reading| share_merge(grammar, [first, reading.rule])) {
        return kept;
    }
    let widest = kept.iter().map(|reading| reading.children.len()).max().unwrap_or(0);
    let preference = |reading: &Reading| {
        let mut lengths: Vec<usize> =
            reading.children.iter().map(|child| child.end - child.start).collect();
        if from_right {
            lengths.reverse();
        }
        lengths.resize(widest, 0);
        (lengths, Reverse(reading.rule))
    };
    kept.into_iter().max_by_key(preference).into_iter().collect()
}
