//! Inputs with a few slips of one token each, for measuring repair.

use onetree_runtime::{Options, Parser, Tables, TokenKind};

use crate::Random;

/// The fewest tokens between two slips.
const GAP: usize = 10;

/// A sentence with a slip in each of `count` equal parts. A slip deletes a token, inserts one, or
/// replaces one by another, which is drawn from the sentence. Each is a syntax error by itself.
///
/// # Panics
///
/// If the sentence is too short, or the grammar takes nearly any string.
pub fn slipped(tables: &Tables, sentence: &[TokenKind], count: usize, seed: u64) -> Vec<TokenKind> {
    let mut parser = Parser::with_options(tables, Options::new().max_errors(1));
    let (mut random, part) = (Random::new(seed), sentence.len() / count);
    let mut result = sentence.to_vec();
    for index in (0..count).rev() {
        let draw = |_| {
            let position = index * part + random.below(part - GAP);
            let (deleted, inserts) = random.pick(&[(1, false), (0, true), (1, true)]);
            let (gone, new) =
                (position..position + deleted, inserts.then(|| random.pick(sentence)));
            let alone = sentence[..gone.start].iter().chain(&new).chain(&sentence[gone.end..]);
            parser.recognize(alone.copied()).is_err().then_some((gone, new))
        };
        let (gone, new) = (0..1000).find_map(draw).expect("some slip is an error");
        result.splice(gone, new);
    }
    result
}
