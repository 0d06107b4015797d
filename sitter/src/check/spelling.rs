//! Writes tokens as text. A text is only a proposal, until it has been parsed.

use onetree_runtime::TokenKind;

use crate::language::Language;

/// What a token costs in a witness. Names read best, and what has no text comes last.
const NAME: u32 = 8;
const ORDINARY: u32 = 10;
const UNPRINTABLE: u32 = 30;
pub(super) const UNWRITABLE: u32 = 100;

/// How many ways there are to write some tokens.
pub(super) const STYLES: usize = 12;

pub(super) struct Speller {
    tokens: Vec<Written>,
}

struct Written {
    examples: Vec<String>,
    /// Whether it matches every small letter, so that each use can have its own.
    is_name: bool,
    is_immediate: bool,
}

impl Speller {
    pub(super) fn new(language: &Language) -> Self {
        let mut dfa = language.lexer.dfa();
        let written = |kind| {
            let mut examples = dfa.examples(kind);
            examples.retain(|text| !text.contains('\0'));
            let pattern = language.syntax.token(kind).pattern.as_ref();
            Written {
                examples,
                is_name: ('a'..='z').all(|it| dfa.matches(kind, it.encode_utf8(&mut [0; 4]))),
                is_immediate: pattern.is_some_and(|it| it.marks().is_immediate),
            }
        };
        Self { tokens: language.syntax.token_kinds().map(written).collect() }
    }

    pub(super) fn cost(&self, kind: TokenKind) -> u32 {
        let Written { examples, is_name, .. } = &self.tokens[kind.index()];
        match examples.first() {
            None => UNWRITABLE,
            Some(_) if *is_name => NAME,
            Some(text) if text.bytes().all(|byte| byte.is_ascii_graphic()) => ORDINARY,
            Some(_) => UNPRINTABLE,
        }
    }

    /// The first token that has no text.
    pub(super) fn unwritable(&self, tokens: &[TokenKind]) -> Option<usize> {
        tokens.iter().position(|&kind| self.cost(kind) == UNWRITABLE)
    }

    /// The tokens that have a text, in one of the [`STYLES`]. The first reads best.
    pub(super) fn write(&self, tokens: &[TokenKind], style: usize) -> String {
        let (mut text, mut letters) = (String::new(), ('a'..='z').cycle());
        let (spacing, variant) = (style % 3, style / 3);
        for own in tokens.iter().map(|kind| &self.tokens[kind.index()]) {
            let word = match own.examples.get(variant).or(own.examples.first()) {
                Some(_) if own.is_name && variant % 2 == 0 => letters.next().into_iter().collect(),
                Some(example) => example.clone(),
                None => continue,
            };
            let ends = text.chars().next_back().zip(word.chars().next());
            let is_apart = |(last, next): (char, char)| match spacing {
                _ if own.is_immediate || last.is_whitespace() || next.is_whitespace() => false,
                0 => !is_snug(last, next),
                1 => true,
                _ => last.is_alphanumeric() && next.is_alphanumeric(),
            };
            text.extend(ends.is_some_and(is_apart).then_some(' '));
            text += &word;
        }
        text
    }
}

/// Whether programmers leave out the space between two characters.
fn is_snug(last: char, next: char) -> bool {
    "([$".contains(last)
        || ",;)]".contains(next)
        || (last, next) == ('{', '}')
        || (last.is_alphabetic() && next == '.')
        || (last == '.' && next.is_alphabetic())
}
