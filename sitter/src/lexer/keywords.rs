//! Finds the tokens that tree-sitter lexes as the `word` first, as `identify_keywords` does.

use std::cmp::Reverse;

use hashbrown::{HashMap, HashSet};
use onetree_generator::diagnostic::Limit;
use onetree_generator::{Diagnostic, TokenSet};
use onetree_runtime::TokenKind;

use super::dfa::{Dfa, Transition};
use super::nfa::Move;
use crate::syntax::Syntax;
use crate::tables::Cores;

/// What one token does to another where both are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Rivalry {
    wins_same_text: bool,
    matches_other_text: bool,
    outlasts: bool,
    cuts_short: bool,
    matches_separators: bool,
}

pub(super) fn find(
    syntax: &Syntax,
    cores: &Cores,
    dfa: Dfa,
    max_bytes: usize,
) -> Result<TokenSet, Diagnostic> {
    let mut keywords = syntax.no_tokens();
    let has_pattern = |&kind: &TokenKind| syntax.token(kind).pattern.is_some();
    let Some(word) = syntax.word.filter(has_pattern) else { return Ok(keywords) };
    let mut finder = Finder { dfa, known: HashMap::new(), max_bytes };
    let too_large = |()| {
        let message = format!("telling keywords from the `word` takes more than {max_bytes} bytes");
        Diagnostic::past(Limit::LexerSize, message).at(syntax.token(word).span)
    };

    let mut candidates = Vec::new();
    for kind in syntax.token_kinds().filter(|&kind| has_pattern(&kind) && kind != word) {
        if finder.begins_with_letter(kind) {
            let rivalry = finder.rivalry(kind, word).map_err(too_large)?;
            candidates
                .extend((rivalry.wins_same_text && !rivalry.matches_other_text).then_some(kind));
        }
    }
    let companions = companions_without(word, syntax, cores);
    let shadowed = finder.shadowed(&candidates).map_err(too_large)?;
    'candidates: for &kind in candidates.iter().filter(|kind| !shadowed.contains(*kind)) {
        // Looking for the word in its place must change nothing for the other tokens.
        let others = companions[kind.index()].ones().map(TokenKind::new).filter(has_pattern);
        for other in others.filter(|other| candidates.binary_search(other).is_err()) {
            let [own, words] = [kind, word].map(|it| finder.rivalry(it, other).map_err(too_large));
            if own? != words? {
                continue 'candidates;
            }
        }
        keywords.insert(kind.index());
    }
    Ok(keywords)
}

/// For each token, those that are allowed with it in a state that does not allow the word.
fn companions_without(word: TokenKind, syntax: &Syntax, cores: &Cores) -> Vec<TokenSet> {
    let mut companions = vec![syntax.no_tokens(); syntax.tokens.len()];
    let mut seen = HashSet::new();
    for state in cores.states() {
        let mut allowed = syntax.no_tokens();
        allowed.extend(
            state.shifts().chain(syntax.extra_tokens.iter().copied()).map(TokenKind::index),
        );
        state.reductions.iter().for_each(|reduction| allowed.union_with(&reduction.lookahead));
        if !allowed[word.index()] && seen.insert(allowed.clone()) {
            allowed.ones().for_each(|token| companions[token].union_with(&allowed));
        }
    }
    companions
}

struct Finder<'a> {
    dfa: Dfa<'a>,
    known: HashMap<[TokenKind; 2], Rivalry>,
    max_bytes: usize,
}

impl Finder<'_> {
    /// The sets of characters that a token can begin with.
    fn beginnings(&mut self, kind: TokenKind) -> Vec<usize> {
        let start = self.dfa.start([kind]);
        let reads = self.dfa.members(start).filter_map(|(member, _)| match *member {
            Move::Read { set, is_separator: false, .. } => Some(set),
            _ => None,
        });
        reads.collect()
    }

    fn begins_with_letter(&mut self, kind: TokenKind) -> bool {
        let sets = self.beginnings(kind).into_iter().flat_map(|set| &self.dfa.nfa.sets[set]);
        sets.flat_map(|&(first, last)| first..=last).all(|it| it.is_alphabetic() || it == '_')
    }

    /// Those of some tokens that lose a text to another of them.
    fn shadowed(&mut self, tokens: &[TokenKind]) -> Result<HashSet<TokenKind>, ()> {
        let start = self.dfa.start(tokens.iter().copied());
        let (mut seen, mut pending) = (HashSet::<_>::from([start]), vec![start]);
        let mut shadowed = HashSet::new();
        while let Some(state) = pending.pop() {
            let winner = self.dfa.outlook(state).accepts.map(|(kind, _)| kind);
            let ending =
                self.dfa.members(state).filter(|(it, _)| matches!(it, Move::Accept { .. }));
            shadowed.extend(ending.map(|&(_, kind)| kind).filter(|&kind| Some(kind) != winner));
            for &letter in &self.dfa.alphabet.letters {
                let next = self.dfa.transition(state, letter).map(|step| step.next);
                pending.extend(next.filter(|&next| seen.insert(next)));
            }
            if self.dfa.work() > self.max_bytes {
                return Err(());
            }
        }
        Ok(shadowed)
    }

    /// Runs two tokens side by side, for as long as both can match.
    fn rivalry(&mut self, own: TokenKind, other: TokenKind) -> Result<Rivalry, ()> {
        if let Some(&known) = self.known.get(&[own, other]) {
            return Ok(known);
        }
        let mut rivalry = Rivalry::default();
        let starts = [own, other].map(|kind| Some(self.dfa.start([kind])));
        let (mut seen, mut pending) = (HashSet::<_>::from([starts]), vec![starts]);
        while let Some([mine, theirs]) = pending.pop() {
            let (Some(mine), Some(theirs)) = (mine, theirs) else {
                rivalry.matches_other_text |= mine.is_some();
                continue;
            };
            let outlooks = [mine, theirs].map(|state| self.dfa.outlook(state));
            let can_skip = outlooks.iter().any(|outlook| outlook.can_skip);
            let best = outlooks.iter().filter_map(|outlook| outlook.accepts).max_by_key(
                |&(kind, level)| {
                    let specificity = self.dfa.nfa.entrances[kind.index()].map(|it| it.specificity);
                    (level, specificity, Reverse(kind))
                },
            );
            let wins = best.is_some_and(|(kind, _)| kind == own);
            rivalry.wins_same_text |= wins && outlooks[1].accepts.is_some();
            rivalry.matches_separators |= can_skip && outlooks[0].accepts.is_some();
            for &letter in &self.dfa.alphabet.letters {
                let steps = [mine, theirs].map(|state| self.dfa.transition(state, letter));
                if let Some((_, level)) = best {
                    let beats = |it: &Transition| {
                        it.precedence > level || (it.precedence == level && !it.skips && !can_skip)
                    };
                    match &steps {
                        [Some(step), None] if !wins => rivalry.outlasts |= beats(step),
                        [None, Some(step)] if wins => rivalry.cuts_short |= !beats(step),
                        _ => {}
                    }
                }
                let next = steps.map(|step| step.map(|step| step.next));
                pending.extend(seen.insert(next).then_some(next));
            }
            if self.dfa.work().saturating_add(seen.len()) > self.max_bytes {
                return Err(());
            }
        }
        self.known.insert([own, other], rivalry);
        Ok(rivalry)
    }
}
