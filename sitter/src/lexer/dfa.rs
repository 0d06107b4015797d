//! The lexer's deterministic states, each made when a text first comes to it.

use std::cmp::Reverse;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexMap;
use onetree_runtime::{TokenKind, index_type};

use super::alphabet::Alphabet;
use super::nfa::{Move, Nfa, NfaState};

index_type! {
    /// A state of the [`Dfa`].
    pub(crate) struct DfaState
}

/// What a state knows without reading on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    /// The best token that ends here, and its precedence.
    pub(super) accepts: Option<(TokenKind, i32)>,
    pub(super) can_skip: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transition {
    pub(super) next: DfaState,
    pub(super) precedence: i32,
    pub(super) skips: bool,
    /// Whether the lexer takes it, and does not prefer the token that it already has.
    pub(super) is_taken: bool,
}

/// What the lexer makes of the text at one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scan {
    /// The best token, and its bytes.
    pub(crate) token: Option<(TokenKind, Range<usize>)>,
    /// Where the separators end.
    pub(crate) skipped_to: usize,
    /// How far it has read.
    pub(crate) read_to: usize,
}

pub(crate) struct Dfa<'a> {
    pub(super) nfa: &'a Nfa,
    pub(super) alphabet: &'a Alphabet,
    states: IndexMap<Vec<NfaState>, Outlook, DefaultHashBuilder>,
    transitions: HashMap<(DfaState, char), Option<Transition>>,
    /// How many states of the NFA it has visited, and kept.
    work: usize,
}

impl<'a> Dfa<'a> {
    pub(super) fn new(nfa: &'a Nfa, alphabet: &'a Alphabet) -> Self {
        Self { nfa, alphabet, states: IndexMap::default(), transitions: HashMap::new(), work: 0 }
    }

    pub(crate) fn work(&self) -> usize {
        self.work
    }

    /// The state that looks for some tokens, and skips the separators before them.
    pub(crate) fn start(&mut self, tokens: impl IntoIterator<Item = TokenKind>) -> DfaState {
        let entrances = tokens.into_iter().filter_map(|kind| self.nfa.entrances[kind.index()]);
        self.state(entrances.map(|entrance| entrance.with_separators).collect())
    }

    /// Where the separators at one place end.
    pub(crate) fn skip(&mut self, text: &str, from: usize) -> usize {
        let start = self.state(Vec::from_iter(self.nfa.blank));
        self.scan(start, text, from).skipped_to
    }

    pub(crate) fn scan(&mut self, mut state: DfaState, text: &str, from: usize) -> Scan {
        let mut scan = Scan { token: None, skipped_to: from, read_to: from };
        let mut letters = text[from..].chars();
        loop {
            if let Some((kind, _)) = self.outlook(state).accepts {
                scan.token = Some((kind, scan.skipped_to..scan.read_to));
            }
            let Some(letter) = letters.next() else { return scan };
            let transition = self.transition(state, self.alphabet.delegate(letter));
            let Some(transition) = transition.filter(|it| it.is_taken) else { return scan };
            (state, scan.read_to) = (transition.next, scan.read_to + letter.len_utf8());
            if transition.skips {
                scan.skipped_to = scan.read_to;
            }
        }
    }

    pub(super) fn outlook(&self, state: DfaState) -> Outlook {
        self.states[state.index()]
    }

    /// The move and the token of each of a state's members.
    pub(super) fn members(&self, state: DfaState) -> impl Iterator<Item = &'a (Move, TokenKind)> {
        let (members, _) = self.states.get_index(state.index()).expect("it made the state");
        members.iter().map(|member| &self.nfa.states[member.index()])
    }

    pub(super) fn transition(&mut self, state: DfaState, letter: char) -> Option<Transition> {
        if let Some(&known) = self.transitions.get(&(state, letter)) {
            return known;
        }
        let Outlook { accepts, can_skip } = self.outlook(state);
        let (mut targets, mut highest, mut skips, mut goes_on) =
            (Vec::new(), i32::MIN, true, false);
        let mut visited = 0;
        for (member, token) in self.members(state) {
            visited += 1;
            if let &Move::Read { set, next, precedence, is_separator } = member {
                let ranges = &self.nfa.sets[set];
                let range = ranges.get(ranges.partition_point(|&(_, last)| last < letter));
                if range.is_some_and(|&(first, _)| first <= letter) {
                    targets.push(next);
                    (highest, skips) = (highest.max(precedence), skips && is_separator);
                    goes_on |= accepts.is_some_and(|(kind, _)| kind == *token);
                }
            }
        }
        self.work += visited;
        let is_taken = accepts.is_none_or(|(_, precedence)| {
            highest > precedence || (highest == precedence && !skips && (goes_on || !can_skip))
        });
        let transition = (!targets.is_empty()).then(|| Transition {
            next: self.state(targets),
            precedence: highest,
            skips,
            is_taken,
        });
        self.transitions.insert((state, letter), transition);
        transition
    }

    pub(super) fn state(&mut self, mut pending: Vec<NfaState>) -> DfaState {
        let (mut seen, mut members) = (HashSet::new(), Vec::new());
        let (mut best, mut can_skip) = (None, false);
        while let Some(member) = pending.pop() {
            if !seen.insert(member) {
                continue;
            }
            match &self.nfa.states[member.index()] {
                (Move::Fork(targets), _) => {
                    pending.extend(targets);
                    continue;
                }
                (Move::Read { is_separator, .. }, _) => can_skip |= is_separator,
                &(Move::Accept { precedence }, token) => {
                    let specificity = self.nfa.entrances[token.index()].map(|it| it.specificity);
                    best = best.max(Some((precedence, specificity, Reverse(token))));
                }
            }
            members.push(member);
        }
        self.work += seen.len();
        members.sort_unstable();
        let accepts = best.map(|(precedence, _, Reverse(token))| (token, precedence));
        DfaState::new(self.states.insert_full(members, Outlook { accepts, can_skip }).0)
    }
}
