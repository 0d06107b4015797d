//! What a lexer can do in each start state, each with a readable text that makes it do so.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap, HashSet};

use onetree_runtime::TokenKind;
use onetree_runtime::scan::{Entry, Neighbour, ScanRule, ScanTables, Switch};

use crate::grammar::Grammar;
use crate::lexer::Lexer;

/// Texts that read better than the shortest, which may be `_`, `.1` or `""`.
const FAMILIAR: [&str; 8] = ["a", "1", "1.5", "\"a\"", "'a", "'a'", "`a`", "A"];
/// How many names in a row may turn out to be keywords.
const NAMES_TRIED: usize = 4;

/// One match.
#[derive(Debug)]
pub(super) struct Move {
    pub(super) mode: u32,
    pub(super) rule: ScanRule,
    pub(super) text: String,
    /// What the rule needs to see after its text.
    pub(super) context: String,
    /// How to make other texts of it.
    pub(super) series: Option<Series>,
}

/// The part of a text that can be counted up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Series {
    Letters { at: usize, capital: bool },
    Digits { at: usize },
}

#[derive(Debug)]
pub(super) struct Moves {
    pub(super) tables: ScanTables,
    pub(super) all: Vec<Move>,
    /// By start state and token, the cheapest first.
    giving: HashMap<(u32, Option<TokenKind>), Vec<usize>>,
    tokens: HashSet<TokenKind>,
}

impl Moves {
    pub(super) fn new(lexer: &Lexer, grammar: &Grammar) -> Self {
        let tables = &lexer.tables;
        let tokens = tables.modes.iter().filter_map(|mode| mode.at_end).collect();
        let mut moves =
            Self { tables: tables.clone(), all: Vec::new(), giving: HashMap::new(), tokens };
        let (mut pending, mut reached) = (vec![0], HashSet::from([0]));
        while let Some(mode) = pending.pop() {
            for (rule, shortest) in shortest_texts(tables, mode) {
                if tables.switches(rule).any(|it| matches!(it, Switch::Stop | Switch::HandOver(_)))
                {
                    continue;
                }
                let entered = tables.switches(rule).filter_map(Switch::entered);
                pending.extend(entered.filter(|&mode| reached.insert(mode)));
                let written = rule.token.map(|kind| as_written(&shortest, kind, lexer, grammar));
                moves.add(mode, rule, written.into_iter().flatten(), &shortest);
            }
        }
        moves
    }

    fn add(
        &mut self,
        mode: u32,
        rule: ScanRule,
        written: impl Iterator<Item = String>,
        shortest: &str,
    ) {
        let familiar = FAMILIAR.iter().filter(|_| rule.token.is_some()).map(|&it| it.to_owned());
        let better = familiar.chain(written).find(|text| self.is_whole(mode, rule, text));
        let mut text = better.unwrap_or_else(|| shortest.to_owned());
        let cuts = self.tables.switches(rule);
        let end = cuts.fold(text.len(), |end, switch| self.tables.cut(switch, &text, 0, 0..end));
        let context = text.split_off(end);
        let mut new = Move { mode, rule, text, context, series: None };
        let letters = new
            .text
            .rfind(['a', 'A'])
            .map(|at| Series::Letters { at, capital: new.text[at..].starts_with('A') });
        let digits = new.text.find('1').map(|at| Series::Digits { at });
        new.series = [letters, digits].into_iter().flatten().find(|series| {
            let is_whole =
                |&number: &usize| self.is_whole(mode, rule, &series.nth(&new.text, number));
            rule.token.is_some() && (1..=NAMES_TRIED).filter(is_whole).count() > 1
        });
        self.tokens.extend(rule.token);
        self.giving.entry((mode, rule.token)).or_default().push(self.all.len());
        self.all.push(new);
    }

    pub(super) fn giving(&self, mode: u32, token: Option<TokenKind>) -> &[usize] {
        self.giving.get(&(mode, token)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn can_give(&self, kind: TokenKind) -> bool {
        self.tokens.contains(&kind)
    }

    /// The text of a move with the next name or number that is not yet used.
    pub(super) fn fresh_text(&self, step: &Move, used: &mut usize) -> String {
        let texts = step.series.into_iter().flat_map(|series| {
            (*used..).take(NAMES_TRIED).map(move |number| (number, series.nth(&step.text, number)))
        });
        let mut texts = texts.collect::<Vec<_>>().into_iter();
        match texts.find(|(_, text)| self.is_whole(step.mode, step.rule, text)) {
            Some((number, text)) => {
                *used = number + 1;
                text
            }
            None => step.text.clone(),
        }
    }

    fn is_whole(&self, mode: u32, rule: ScanRule, text: &str) -> bool {
        self.first_match(mode, Neighbour::Other, text) == Some((rule, text.len()))
    }

    /// The rule that takes the start of a text, and how much it keeps.
    pub(super) fn first_match(
        &self,
        mode: u32,
        before: Neighbour,
        text: &str,
    ) -> Option<(ScanRule, usize)> {
        let (rule, end) = self.tables.longest_match(mode, before, text)?;
        let cuts = self.tables.switches(rule);
        Some((rule, cuts.fold(end, |end, switch| self.tables.cut(switch, text, 0, 0..end))))
    }
}

impl Series {
    /// `a` to `z` and then `aa`, or 1, 2, 3, in place of the `a` or the `1`.
    pub(super) fn nth(self, text: &str, number: usize) -> String {
        let (at, part) = match self {
            Self::Digits { at } => (at, (number + 1).to_string()),
            Self::Letters { at, capital } => {
                let first = if capital { b'A' } else { b'a' };
                let places = std::iter::successors(Some(number), |rest| (rest / 26).checked_sub(1));
                let letters: Vec<_> =
                    places.map(|it| char::from(first + (it % 26) as u8)).collect();
                (at, letters.into_iter().rev().collect())
            }
        };
        [&text[..at], &part, &text[at + 1..]].concat()
    }
}

/// A token as its author spells it: its literal or its name, in capitals if its pattern is. An empty
/// pair of quotes gets a letter.
fn as_written(shortest: &str, kind: TokenKind, lexer: &Lexer, grammar: &Grammar) -> Vec<String> {
    let capitals = shortest.to_ascii_uppercase();
    let word = capitals.split(|it: char| !it.is_ascii_uppercase()).find(|word| word.len() > 1);
    let patterns = lexer.patterns.get(&kind).map_or("", String::as_str);
    let in_capitals = word.is_some_and(|word| patterns.contains(word)).then(|| capitals.clone());
    let quoted = ["\"\"", "''", "<>"].iter().find_map(|pair| shortest.rfind(pair));
    let filled = quoted.map(|at| format!("{}a{}", &shortest[..=at], &shortest[at + 1..]));
    // An alias such as "type name" describes its token, and may yet match its pattern.
    let literal = grammar.tokens()[kind.index()].literal.clone();
    let literal = literal
        .filter(|it| patterns.is_empty() || it.len() <= shortest.len() || patterns.contains(it));
    let name = grammar.tokens()[kind.index()].spelling.rsplit('_').next().unwrap_or_default();
    let name_as_written = patterns.contains(name).then(|| name.to_owned());
    let name_as_written = name_as_written.filter(|_| name.len() > 1);
    [name_as_written, in_capitals, literal, Some(name.to_lowercase()), filled]
        .into_iter()
        .flatten()
        .collect()
}

/// How much a byte hinders reading, and its place among equals.
fn awkwardness(byte: u8) -> (usize, u8) {
    match byte {
        b'a'..=b'z' => (2, byte - b'a'),
        b'1'..=b'9' => (2, byte),
        b'0' => (2, b'9' + 1),
        b' '..=b'~' => (3, byte),
        b'\n' => (4, byte),
        0x80.. | b'\t' => (8, byte),
        _ => (32, byte),
    }
}

/// The most readable text for each rule of a start state, the best first, by Dijkstra's search.
fn shortest_texts(tables: &ScanTables, mode: u32) -> Vec<(ScanRule, String)> {
    let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
    bytes.sort_by_key(|&byte| awkwardness(byte));
    let mut classes = HashSet::new();
    bytes.retain(|&byte| classes.insert(tables.classes[usize::from(byte)]));

    // A rule that needs the start of a line is the last resort.
    let starts = [(0, Neighbour::Other), (1 << 20, Neighbour::Newline)];
    let start = |(cost, before)| {
        Reverse((cost, 0, tables.modes[mode as usize].starts[before as usize], None))
    };
    let mut pending = BinaryHeap::from(starts.map(start));
    let mut came_from: BTreeMap<u32, Option<(u32, u8)>> = BTreeMap::new();
    let (mut found, mut known, mut pushed) = (Vec::new(), HashSet::new(), 0_usize);
    while let Some(Reverse((cost, _, state, from))) = pending.pop() {
        if came_from.contains_key(&state) {
            continue;
        }
        came_from.insert(state, from);
        for rule in Neighbour::ALL.into_iter().filter_map(|after| tables.accepted(state, after)) {
            if !known.contains(&rule) {
                let way = std::iter::successors(from, |(state, _)| came_from[state]);
                let mut text: Vec<u8> = way.map(|(_, byte)| byte).collect();
                text.reverse();
                if let Ok(text) = String::from_utf8(text) {
                    known.insert(rule);
                    found.push((rule, text));
                }
            }
        }
        for &byte in &bytes {
            let next = tables.next(state, byte);
            if next < Entry::STOP && !came_from.contains_key(&next) {
                pushed += 1;
                pending.push(Reverse((
                    cost + awkwardness(byte).0,
                    pushed,
                    next,
                    Some((state, byte)),
                )));
            }
        }
    }
    found
}
