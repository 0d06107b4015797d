//! Turns a lexer's rules into tables, by the subset construction.

use std::collections::VecDeque;
use std::hash::Hash;
use std::rc::Rc;

use hashbrown::HashMap;
use onetree_runtime::TokenKind;
use onetree_runtime::scan::{Entry, Neighbour, ScanMode, ScanRule, ScanTables, Switch};
use regex_automata::PatternID;
use regex_automata::nfa::thompson::{Compiler, Config, NFA, WhichCaptures};

use super::handovers::Handover;
use super::names::Names;
use super::spec::{Outcome, Rule, Spec};
use super::threads::{Closer, Thread};
use crate::Diagnostic;

/// How many NFA states may be visited for each byte of the size limit.
const WORK_PER_BYTE: usize = 8;
/// About what a state takes in memory, besides its row and its threads.
const BYTES_PER_STATE: usize = 96;
const EXTRA_COLUMNS: usize = Neighbour::ALL.len();

/// What became of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// It matches some text.
    Wins,
    /// Whatever it matches, an earlier rule matches too, such as this one.
    HiddenBy(usize),
    /// It matches no text, or only the empty one.
    MatchesNothing,
    /// No rule enters its modes.
    NeverTried,
}

pub(super) fn build(
    spec: &Spec,
    names: &Names<'_>,
    limit: usize,
) -> Result<(ScanTables, Vec<Fate>), Diagnostic> {
    let too_large = |rule: Option<&Rule>| Err(super::too_large(limit, rule.and_then(|r| r.span)));
    let config = Config::new().which_captures(WhichCaptures::None).utf8(false);
    let mut compiler = Compiler::new();
    compiler.configure(config.nfa_size_limit(Some(limit)));
    let patterns: Vec<_> = spec.rules.iter().map(|rule| &rule.pattern).collect();
    let Ok(nfa) = compiler.build_many_from_hir(&patterns) else {
        let length = |rule: &&Rule| rule.pattern.properties().minimum_len();
        return too_large(spec.rules.iter().max_by_key(length));
    };
    let mut builder = Builder::new(spec, names, &nfa);
    builder.enter(0);
    while let Some(state) = builder.unfinished.pop_front() {
        builder.add_row(&state);
        if builder.size > limit.min(Entry::STOP as usize)
            || builder.closer.work / WORK_PER_BYTE > limit
        {
            let by_rule = state.threads.chunk_by(|one, other| one.rule == other.rule);
            let busiest = by_rule.max_by_key(|threads| threads.len());
            return too_large(busiest.map(|threads| &spec.rules[threads[0].rule as usize]));
        }
    }
    Ok(builder.finish())
}

/// What tells DFA states apart.
#[derive(PartialEq, Eq, Hash)]
struct State {
    threads: Vec<Thread>,
    /// The last byte, if an assertion may ask about it.
    before: Option<Neighbour>,
    /// What `return yytext[0]` would give, if such a rule is still in the race.
    first_character: Option<TokenKind>,
    /// Nothing is read yet, so nothing is accepted: an empty token would never end.
    fresh: bool,
}

struct Builder<'a> {
    spec: &'a Spec,
    nfa: &'a NFA,
    closer: Closer<'a>,
    /// By byte: its class.
    classes: Vec<usize>,
    /// By class: one of its bytes.
    samples: Vec<u8>,
    /// By class: the token of its character.
    characters: Vec<TokenKind>,
    numbers: HashMap<Rc<State>, u32>,
    unfinished: VecDeque<Rc<State>>,
    /// As in the tables, but with states by number and not by offset.
    rows: Vec<u32>,
    rules: Vec<ScanRule>,
    rule_numbers: HashMap<ScanRule, u32>,
    /// By rule of the file: its switches, as one.
    switches: Vec<Option<Switch>>,
    starts: Vec<Option<[u32; EXTRA_COLUMNS]>>,
    fates: Vec<Fate>,
    size: usize,
}

impl<'a> Builder<'a> {
    fn new(spec: &'a Spec, names: &'a Names<'a>, nfa: &'a NFA) -> Self {
        let by_character = spec.rules.iter().any(|rule| rule.outcome == Outcome::FirstCharacter);
        let (classes, firsts) = group((0..=u8::MAX).map(|byte| {
            let character = by_character.then(|| first_character(names, byte));
            let neighbour = Neighbour::of(Some(byte));
            (nfa.byte_classes().get(byte), neighbour, continues_character(byte), character)
        }));
        let mut rules = Vec::new();
        let mut lists = HashMap::new();
        let as_one = |rule: &'a Rule| match rule.switches[..] {
            [] | [_] => rule.switches.first().copied(),
            _ => Some(*lists.entry(&rule.switches).or_insert_with(|| {
                let first = rules.len() as u32;
                rules.extend(
                    rule.switches.iter().map(|&it| ScanRule { token: None, switch: Some(it) }),
                );
                Switch::Several(first, rule.switches.len() as u32)
            })),
        };
        let switches = spec.rules.iter().map(as_one).collect();
        Self {
            spec,
            nfa,
            closer: Closer::new(nfa, spec.rules.iter().map(Rule::is_lazy).collect()),
            classes,
            characters: firsts.iter().map(|&byte| first_character(names, byte as u8)).collect(),
            samples: firsts.into_iter().map(|byte| byte as u8).collect(),
            numbers: HashMap::new(),
            unfinished: VecDeque::new(),
            rows: Vec::new(),
            rules,
            switches,
            rule_numbers: HashMap::new(),
            starts: vec![None; spec.modes.len()],
            fates: vec![Fate::NeverTried; spec.rules.len()],
            size: 0,
        }
    }

    /// Makes the start states of a mode that can be reached.
    fn enter(&mut self, mode: usize) {
        if self.starts[mode].is_some() {
            return;
        }
        let mut seeds = Vec::new();
        for (index, rule) in self.spec.rules.iter().enumerate() {
            if self.spec.applies(rule, mode) {
                let start = self.nfa.start_pattern(PatternID::must(index));
                seeds.extend(start.map(|at| Thread { rule: index as u32, at }));
                if self.fates[index] == Fate::NeverTried {
                    self.fates[index] = Fate::MatchesNothing;
                }
            }
        }
        self.starts[mode] = Some(Neighbour::ALL.map(|before| self.number(&seeds, before, None)));
    }

    /// The number of a state. `first` is the token's first character, unless nothing is read yet.
    fn number(&mut self, seeds: &[Thread], before: Neighbour, first: Option<TokenKind>) -> u32 {
        let threads = self.closer.close(seeds, None);
        let outcome = |thread: &Thread| self.spec.rules[thread.rule as usize].outcome;
        let by_character = threads.iter().any(|thread| outcome(thread) == Outcome::FirstCharacter);
        let state = State {
            before: self.closer.waits_at_assertion(&threads).then_some(before),
            first_character: first.filter(|_| by_character),
            fresh: first.is_none(),
            threads,
        };
        if let Some(&number) = self.numbers.get(&state) {
            return number;
        }
        let row_size = (self.samples.len() + EXTRA_COLUMNS) * size_of::<u32>();
        self.size += BYTES_PER_STATE + row_size + size_of_val(&state.threads[..]);
        let (state, number) = (Rc::new(state), self.numbers.len() as u32);
        self.numbers.insert(Rc::clone(&state), number);
        self.unfinished.push_back(state);
        number
    }

    fn add_row(&mut self, state: &State) {
        let threads = Neighbour::ALL.map(|after| match state.before {
            Some(before) => self.closer.close(&state.threads, Some([before, after])),
            None => state.threads.clone(),
        });
        let accepted = threads.each_ref().map(|threads| self.accept(state, threads));
        // Neighbouring classes often lead to one state, as most letters do inside a keyword.
        let (mut seeds, mut last_seeds, mut last) = (Vec::new(), Vec::new(), None);
        for class in 0..self.samples.len() {
            let byte = self.samples[class];
            let after = Neighbour::of(Some(byte));
            self.closer.step(&threads[after as usize], byte, &mut seeds);
            let entry = if seeds.is_empty() {
                match accepted[after as usize].filter(|_| !continues_character(byte)) {
                    Some(ScanRule { token, switch: None }) => {
                        token.map_or(Entry::SKIP, |kind| Entry::STOP + kind.index() as u32)
                    }
                    _ => Entry::RESCAN,
                }
            } else {
                let first = state.first_character.unwrap_or(self.characters[class]);
                let known = last.filter(|&(key, _)| key == (after, first) && seeds == last_seeds);
                let number =
                    known.map_or_else(|| self.number(&seeds, after, Some(first)), |(_, it)| it);
                last = Some(((after, first), number));
                std::mem::swap(&mut seeds, &mut last_seeds);
                number
            };
            self.rows.push(entry);
        }
        for rule in accepted {
            self.rows.push(rule.map_or(ScanTables::NO_RULE, |rule| {
                *self.rule_numbers.entry(rule).or_insert_with(|| {
                    self.rules.push(rule);
                    self.rules.len() as u32 - 1
                })
            }));
        }
    }

    /// Chooses among the rules that have matched.
    fn accept(&mut self, state: &State, threads: &[Thread]) -> Option<ScanRule> {
        let matched = self.closer.matched(threads);
        let (&winner, losers) = matched.split_first().filter(|_| !state.fresh)?;
        self.fates[winner] = Fate::Wins;
        for &loser in losers {
            if self.fates[loser] == Fate::MatchesNothing {
                self.fates[loser] = Fate::HiddenBy(winner);
            }
        }
        let (spec, switch) = (self.spec, self.switches[winner]);
        for &switch in &spec.rules[winner].switches {
            let head = if let Switch::Head(mode) = switch { Some(mode) } else { None };
            switch.entered().or(head).into_iter().for_each(|mode| self.enter(mode as usize));
        }
        let token = match spec.rules[winner].outcome {
            Outcome::Skip => None,
            Outcome::Token(kind) => Some(kind),
            Outcome::FirstCharacter => state.first_character,
        };
        Some(ScanRule { token, switch })
    }

    /// Joins equal columns, and replaces the states' numbers by their offsets.
    fn finish(self) -> (ScanTables, Vec<Fate>) {
        let class_count = self.samples.len();
        let old_rows = || self.rows.chunks(class_count + EXTRA_COLUMNS);
        let column = |class: usize| old_rows().map(|row| row[class]).collect::<Vec<_>>();
        let (joined, kept) = group((0..class_count).map(column));
        let width = (kept.len() + EXTRA_COLUMNS) as u32;
        let offset = |entry: u32| if entry < Entry::STOP { entry * width } else { entry };
        let mut rows = Vec::new();
        for row in old_rows() {
            rows.extend(kept.iter().map(|&class| offset(row[class])));
            rows.extend(&row[class_count..]);
        }
        let modes = self.starts.iter().zip(&self.spec.modes).map(|(starts, mode)| ScanMode {
            starts: starts.unwrap_or_default().map(offset),
            at_end: mode.at_end,
        });
        let numbered = (0..).zip(&self.spec.modes);
        let at_end = numbered.filter_map(|(index, mode)| Some([index, mode.handover_at_end?]));
        let tables = ScanTables {
            classes: std::array::from_fn(|byte| joined[self.classes[byte]] as u8),
            class_count: kept.len() as u32,
            rows: rows.into(),
            rules: self.rules.into(),
            modes: modes.collect(),
            handovers: self.spec.handovers.iter().map(Handover::loaded).collect(),
            handovers_at_end: at_end.collect(),
        };
        (tables, self.fates)
    }
}

/// Groups equal keys. Gives each key's group, and the position of each group's first key.
fn group<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<usize>, Vec<usize>) {
    let mut known = HashMap::new();
    let mut firsts = Vec::new();
    let groups = keys.enumerate().map(|(position, key)| {
        *known.entry(key).or_insert_with(|| {
            firsts.push(position);
            firsts.len() - 1
        })
    });
    (groups.collect(), firsts)
}

fn first_character(names: &Names<'_>, byte: u8) -> TokenKind {
    if byte.is_ascii() { names.character(byte.into()) } else { TokenKind::UNDEFINED }
}

/// A token may not end before such a byte, or its span would split a character.
fn continues_character(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}
