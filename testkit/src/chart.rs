//! A brute-force parser that shares nothing with the runtime.
//!
//! It has no stack. A phrase is derivable from a state if some rule and some split pass the
//! automaton's checks, and the chart is the least fixed point of that.

use std::collections::{BTreeMap, BTreeSet};

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_runtime::{NonterminalId, RuleId, StateId, Symbol, TokenKind};

use crate::Resolution;

/// A symbol over a range of tokens, begun in some state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Phrase {
    pub(crate) state: StateId,
    pub(crate) symbol: Symbol,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reading {
    pub(crate) rule: RuleId,
    pub(crate) children: Vec<Phrase>,
}

/// The readings of each phrase, by rule and then by split. Tokens have no entry.
pub(crate) type Readings = BTreeMap<Phrase, Vec<Reading>>;

/// A site at a range of tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Occurrence {
    /// The two rules, the lower first.
    pub rules: [RuleId; 2],
    /// The position of the first token.
    pub start: usize,
    /// The position after the last token.
    pub end: usize,
}

/// Every parse of one input.
#[derive(Debug)]
pub struct Chart<'g> {
    pub(crate) grammar: &'g Grammar,
    automaton: Option<&'g Automaton>,
    /// Whether it applies `%not-before` itself. An automaton has done so already.
    heeds_not_before: bool,
    tokens: Vec<TokenKind>,
    pub(crate) root: Phrase,
    pub(crate) readings: Readings,
}

impl<'g> Chart<'g> {
    /// Parses from the first start symbol: as the automaton allows, or by the rules alone.
    pub fn new(
        grammar: &'g Grammar,
        automaton: Option<&'g Automaton>,
        tokens: &[TokenKind],
    ) -> Self {
        Self::parse(grammar, automaton, false, tokens)
    }

    fn parse(
        grammar: &'g Grammar,
        automaton: Option<&'g Automaton>,
        heeds_not_before: bool,
        tokens: &[TokenKind],
    ) -> Self {
        let start = grammar.starts()[0];
        let symbol = Symbol::Nonterminal(start.nonterminal);
        let root = Phrase { state: StateId::new(0), symbol, start: 0, end: tokens.len() };
        let mut chart = Self {
            grammar,
            automaton,
            heeds_not_before,
            tokens: tokens.to_vec(),
            root,
            readings: Readings::new(),
        };
        let selected = start.selector.and_then(|kind| chart.after(root.state, Symbol::Token(kind)));
        chart.root.state = selected.unwrap_or(root.state);

        let mut wanted = BTreeSet::from([(0, chart.root.state, start.nonterminal)]);
        loop {
            let before = (wanted.len(), chart.readings.values().map(Vec::len).sum::<usize>());
            for (start, state, nonterminal) in wanted.clone().into_iter().rev() {
                chart.derive(state, nonterminal, start, &mut wanted);
            }
            if before == (wanted.len(), chart.readings.values().map(Vec::len).sum()) {
                break;
            }
        }
        let may_end = chart
            .after(chart.root.state, symbol)
            .and_then(|state| chart.after(state, END))
            .is_some();
        let used = reachable(&chart.readings, [chart.root]);
        chart.readings.retain(|phrase, _| may_end && used.contains(phrase));
        chart
    }

    /// Parses by the rules and their `%not-before` alone, with no tables.
    pub fn without_tables(grammar: &'g Grammar, tokens: &[TokenKind]) -> Self {
        Self::parse(grammar, None, true, tokens)
    }

    /// Whether the input has a tree.
    pub fn is_sentence(&self) -> bool {
        self.readings.contains_key(&self.root)
    }

    /// Every site that occurs in some tree, whatever the declarations say.
    pub fn sites(&self) -> BTreeSet<[RuleId; 2]> {
        self.occurrences().into_iter().map(|occurrence| occurrence.rules).collect()
    }

    /// The same, with their ranges.
    pub fn occurrences(&self) -> BTreeSet<Occurrence> {
        self.readings.iter().flat_map(|(&phrase, readings)| occurrences(phrase, readings)).collect()
    }

    /// What `%dprec`, `%weight` and the built-in merge functions leave of a sentence.
    pub fn resolve(&self) -> Resolution<'_> {
        Resolution::new(self)
    }

    fn after(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.automaton
            .map_or(Some(state), |automaton| automaton.states()[state.index()].target(symbol))
    }

    fn may_reduce(&self, state: StateId, rule: RuleId, position: usize) -> bool {
        let next = self.tokens.get(position).copied().unwrap_or(TokenKind::END);
        if self.heeds_not_before && self.grammar.rule(rule).not_before.contains(&next) {
            return false;
        }
        self.automaton.is_none_or(|automaton| {
            let mut reductions = automaton.states()[state.index()].reductions.iter();
            reductions.any(|reduction| {
                reduction.rule == rule && reduction.lookahead.contains(next.index())
            })
        })
    }

    /// Records every reading of a nonterminal from one place that the chart so far supports.
    fn derive(
        &mut self,
        state: StateId,
        nonterminal: NonterminalId,
        start: usize,
        wanted: &mut BTreeSet<(usize, StateId, NonterminalId)>,
    ) {
        let mut found = Readings::new();
        for &rule in &self.grammar.nonterminals()[nonterminal.index()].rules {
            let mut prefixes = vec![(state, start, Vec::new())];
            for &symbol in &self.grammar.rule(rule).rhs {
                for (state, start, children) in std::mem::take(&mut prefixes) {
                    let Some(next) = self.after(state, symbol) else { continue };
                    if let Symbol::Nonterminal(id) = symbol {
                        wanted.insert((start, state, id));
                    }
                    let candidates =
                        (start..=self.tokens.len()).map(|end| Phrase { state, symbol, start, end });
                    for child in candidates.filter(|&child| self.holds(child)) {
                        prefixes.push((next, child.end, [&children[..], &[child]].concat()));
                    }
                }
            }
            for (last, end, children) in prefixes {
                if self.may_reduce(last, rule, end) {
                    let phrase =
                        Phrase { state, symbol: Symbol::Nonterminal(nonterminal), start, end };
                    found.entry(phrase).or_default().push(Reading { rule, children });
                }
            }
        }
        self.readings.extend(found);
    }

    fn holds(&self, phrase: Phrase) -> bool {
        match phrase.symbol {
            END => phrase.start == self.tokens.len(),
            Symbol::Token(kind) => self.tokens[phrase.start..phrase.end] == [kind],
            Symbol::Nonterminal(_) => self.readings.contains_key(&phrase),
        }
    }
}

const END: Symbol = Symbol::Token(TokenKind::END);

/// `roots` and all phrases under them.
pub(crate) fn reachable(
    readings: &Readings,
    roots: impl IntoIterator<Item = Phrase>,
) -> BTreeSet<Phrase> {
    let mut found = BTreeSet::new();
    let mut pending: Vec<Phrase> = roots.into_iter().collect();
    while let Some(phrase) = pending.pop() {
        if found.insert(phrase) {
            pending.extend(children(readings, phrase));
        }
    }
    found
}

pub(crate) fn children(readings: &Readings, phrase: Phrase) -> impl Iterator<Item = Phrase> {
    readings.get(&phrase).into_iter().flatten().flat_map(|reading| reading.children.iter().copied())
}

/// An occurrence for every two readings. More than two by one rule add nothing.
pub(crate) fn occurrences(
    phrase: Phrase,
    readings: &[Reading],
) -> impl Iterator<Item = Occurrence> {
    let by_rule = readings.chunk_by(|one, other| one.rule == other.rule);
    let rules: Vec<RuleId> =
        by_rule.flat_map(|same| same.iter().take(2).map(|reading| reading.rule)).collect();
    let pairs = (0..rules.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
    pairs.map(move |pair| Occurrence {
        rules: pair.map(|index| rules[index]),
        start: phrase.start,
        end: phrase.end,
    })
}
