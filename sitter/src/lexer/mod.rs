//! Tree-sitter's lexer, which looks for the tokens that the parser's state allows.

mod alphabet;
mod dfa;
mod keywords;
mod nfa;

use std::collections::VecDeque;

pub(crate) use dfa::{Dfa, DfaState};
use hashbrown::HashMap;
use onetree_generator::{Diagnostic, TokenSet};
use onetree_runtime::TokenKind;

use self::alphabet::Alphabet;
use self::nfa::Nfa;
use crate::syntax::Syntax;
use crate::tables::Cores;

/// How many texts of one token are found.
const EXAMPLES: usize = 4;
/// How many states are tried to find them.
const MOST_TRIED: usize = 2000;

#[derive(Debug)]
pub(crate) struct Lexer {
    nfa: Nfa,
    alphabet: Alphabet,
    /// The tokens that are lexed as the `word`, and then told apart.
    pub(crate) keywords: TokenSet,
}

impl Lexer {
    pub(crate) fn new(
        syntax: &Syntax,
        cores: &Cores,
        max_bytes: usize,
    ) -> Result<Self, Diagnostic> {
        let nfa = Nfa::new(syntax, max_bytes)?;
        let alphabet = Alphabet::new(nfa.sets.iter());
        let keywords = keywords::find(syntax, cores, Dfa::new(&nfa, &alphabet), max_bytes)?;
        Ok(Self { nfa, alphabet, keywords })
    }

    pub(crate) fn dfa(&self) -> Dfa<'_> {
        Dfa::new(&self.nfa, &self.alphabet)
    }
}

impl Dfa<'_> {
    /// A few short texts that a token matches, the most readable first.
    pub(crate) fn examples(&mut self, kind: TokenKind) -> Vec<String> {
        let Some(entrance) = self.nfa.entrances[kind.index()] else { return Vec::new() };
        let mut pending = VecDeque::from([(self.state(vec![entrance.bare]), String::new())]);
        let (mut examples, mut visits) = (Vec::new(), HashMap::new());
        for _ in 0..MOST_TRIED {
            let Some((state, text)) = pending.pop_front().filter(|_| examples.len() < EXAMPLES)
            else {
                break;
            };
            for &letter in &self.alphabet.letters {
                let Some(step) = self.transition(state, letter).filter(|it| it.is_taken) else {
                    continue;
                };
                let count: &mut usize = visits.entry(step.next).or_default();
                *count += 1;
                pending
                    .extend((*count <= EXAMPLES).then(|| (step.next, format!("{text}{letter}"))));
            }
            examples.extend(
                (self.outlook(state).accepts.is_some() && !text.is_empty()).then_some(text),
            );
        }
        examples
    }

    /// Whether a token matches the whole of a text.
    pub(crate) fn matches(&mut self, kind: TokenKind, text: &str) -> bool {
        let start = self.start([kind]);
        self.scan(start, text, 0).token == Some((kind, 0..text.len()))
    }
}
