//! Finds the next token for one state of the parser, as `ts_parser__lex` does.

use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;
use onetree_generator::TokenSet;
use onetree_runtime::TokenKind;

use super::Machine;
use crate::lexer::{Dfa, DfaState};
use crate::tables::{Canonical, ExactState};

/// What stands next in the text.
pub(super) enum Next {
    /// A token that the state has an action for.
    Token(TokenKind, Range<usize>),
    /// A token that is an extra.
    Extra(TokenKind, Range<usize>),
    /// The first token of a rule that is an extra.
    Opener(TokenKind, Range<usize>),
    /// Nothing that can come here, at this byte.
    Stuck(usize),
}

/// How a state looks for tokens.
#[derive(Clone, Copy)]
struct Mode {
    start: DfaState,
    /// A token that is allowed, and that only an external scanner can supply.
    external: Option<TokenKind>,
}

pub(super) struct Scanner<'a> {
    machine: Machine<'a>,
    dfa: Dfa<'a>,
    keyword_start: DfaState,
    extras: TokenSet,
    openers: TokenSet,
    /// By the tokens that are allowed, and the set of reserved words.
    modes: IndexMap<(TokenSet, Option<usize>), Mode, DefaultHashBuilder>,
    mode_of: HashMap<ExactState, usize>,
    bytes_read: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(machine: Machine<'a>) -> Self {
        let Machine { syntax, cores, lexer, .. } = machine;
        let (mut dfa, mut extras, mut openers) =
            (lexer.dfa(), syntax.no_tokens(), syntax.no_tokens());
        extras.extend(syntax.extra_tokens.iter().map(|kind| kind.index()));
        openers.extend(
            syntax.extra_start.into_iter().flat_map(|id| cores.first(id)).map(TokenKind::index),
        );
        let keyword_start = dfa.start(lexer.keywords.ones().map(TokenKind::new));
        let (modes, mode_of) = (IndexMap::default(), HashMap::new());
        Self { machine, dfa, keyword_start, extras, openers, modes, mode_of, bytes_read: 0 }
    }

    /// The steps that it has taken since it was made.
    pub(super) fn work(&self) -> usize {
        self.bytes_read + self.dfa.work()
    }

    /// How much it keeps, in entries of a few bytes.
    pub(super) fn size(&self) -> usize {
        self.dfa.work() / 8
    }

    /// The number of a state's mode. States with one mode find the same token.
    pub(super) fn mode(&mut self, tables: &mut Canonical, state: ExactState) -> usize {
        *self.mode_of.entry(state).or_insert_with(|| {
            let Machine { syntax, lexer, .. } = self.machine;
            let entry = self.modes.entry(tables.allowed(state));
            let index = entry.index();
            entry.or_insert_with_key(|(allowed, reserved)| {
                let reserved = reserved.iter().flat_map(|&set| &syntax.reserved[set]).copied();
                let own = allowed.ones().chain(self.extras.ones()).chain(self.openers.ones());
                let as_lexed = |kind: TokenKind| {
                    syntax.word.filter(|_| lexer.keywords[kind.index()]).unwrap_or(kind)
                };
                let start = self.dfa.start(own.map(TokenKind::new).chain(reserved).map(as_lexed));
                let kinds = allowed.ones().chain(self.extras.ones()).chain(self.openers.ones());
                let mut kinds = kinds.map(TokenKind::new);
                Mode { start, external: kinds.find(|&kind| syntax.token(kind).needs_scanner()) }
            });
            index
        })
    }

    pub(super) fn allowed(&self, mode: usize) -> &TokenSet {
        &self.key(mode).0
    }

    pub(super) fn external(&self, mode: usize) -> Option<TokenKind> {
        self.modes[mode].external
    }

    pub(super) fn is_reserved(&self, mode: usize, kind: TokenKind) -> bool {
        self.key(mode).1.is_some_and(|set| self.machine.syntax.reserved[set].contains(&kind))
    }

    pub(super) fn next(&mut self, mode: usize, text: &str, from: usize) -> Next {
        let scan = self.dfa.scan(self.modes[mode].start, text, from);
        self.bytes_read += 1 + scan.read_to - from;
        let skipped_to =
            if scan.token.is_some() { scan.skipped_to } else { self.dfa.skip(text, from) };
        if skipped_to == text.len() && self.allowed(mode)[TokenKind::END.index()] {
            return Next::Token(TokenKind::END, skipped_to..skipped_to);
        }
        let Some((mut kind, range)) = scan.token else { return Next::Stuck(skipped_to) };
        if Some(kind) == self.machine.syntax.word {
            let keyword = self.dfa.scan(self.keyword_start, text, range.start).token;
            let is_wanted = |keyword: TokenKind| {
                let sets = [self.allowed(mode), &self.extras, &self.openers];
                sets.iter().any(|set| set[keyword.index()]) || self.is_reserved(mode, keyword)
            };
            let keyword =
                keyword.filter(|(keyword, own)| own.end == range.end && is_wanted(*keyword));
            kind = keyword.map_or(kind, |(keyword, _)| keyword);
        }
        if self.allowed(mode)[kind.index()] {
            Next::Token(kind, range)
        } else if range.end > from && self.openers[kind.index()] {
            Next::Opener(kind, range)
        } else if range.end > from && self.extras[kind.index()] {
            Next::Extra(kind, range)
        } else {
            Next::Stuck(range.start)
        }
    }

    fn key(&self, mode: usize) -> &(TokenSet, Option<usize>) {
        self.modes.get_index(mode).expect("it made the mode").0
    }
}
