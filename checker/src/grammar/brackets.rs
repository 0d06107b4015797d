//! Finds the tokens that nest in every production, and so in every phrase.

use std::collections::BTreeSet;

use onetree_runtime::TokenKind;

use crate::tuning::cost;
use crate::tuning::hv::MOST_BRACKETS;
use crate::util::meter::{Exhausted, Meter};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Opening,
    Closing,
}

type Family = Vec<(TokenKind, Bracket)>;

/// The role of each token. In the tokens of every production, each opening one has a later closing one.
pub(crate) fn find(
    strings: &BTreeSet<Vec<TokenKind>>,
    token_count: usize,
    meter: &mut Meter,
) -> Result<Vec<Option<Bracket>>, Exhausted> {
    let mut uses: Vec<Vec<&[TokenKind]>> = vec![vec![]; token_count];
    for string in strings {
        string.iter().for_each(|token| uses[token.index()].push(string));
    }
    uses.iter_mut().for_each(Vec::dedup);
    let mut roles = vec![None; token_count];
    // Plain pairs go first, so that no larger family takes their tokens.
    for largest in [2, MOST_BRACKETS] {
        for opening in (0..token_count).map(TokenKind::new) {
            let Some(shortest) = uses[opening.index()].iter().min_by_key(|one| one.len()) else {
                continue;
            };
            let later = shortest.iter().rev().take_while(|&&token| token != opening);
            for &closing in later.take(MOST_BRACKETS) {
                let seed = vec![(opening, Bracket::Opening), (closing, Bracket::Closing)];
                if let Some(family) = complete(seed, largest, &uses, &roles, meter)? {
                    family.into_iter().for_each(|(token, role)| roles[token.index()] = Some(role));
                }
            }
        }
    }
    Ok(roles)
}

/// Adds to a family until it nests in every string, from tokens that have no role yet.
fn complete(
    mut family: Family,
    largest: usize,
    uses: &[Vec<&[TokenKind]>],
    roles: &[Option<Bracket>],
    meter: &mut Meter,
) -> Result<Option<Family>, Exhausted> {
    while family.len() <= largest && family.iter().all(|(token, _)| roles[token.index()].is_none())
    {
        let mut flaw = None;
        for &string in family.iter().flat_map(|(token, _)| &uses[token.index()]) {
            meter.spend(1 + cost::scan(string.len()))?;
            flaw = lacks(&family, string).map(|role| (string, role));
            if flaw.is_some() {
                break;
            }
        }
        let Some((string, role)) = flaw else { return Ok(Some(family)) };
        let token = if role == Bracket::Opening { string[0] } else { string[string.len() - 1] };
        if family.iter().any(|&(member, _)| member == token) {
            break;
        }
        family.push((token, role));
    }
    Ok(None)
}

/// The kind of bracket that a string needs one more of.
fn lacks(family: &Family, string: &[TokenKind]) -> Option<Bracket> {
    let mut depth = 0_usize;
    for token in string {
        match family.iter().find(|(member, _)| member == token) {
            Some((_, Bracket::Opening)) => depth += 1,
            Some((_, Bracket::Closing)) if depth == 0 => return Some(Bracket::Opening),
            Some((_, Bracket::Closing)) => depth -= 1,
            None => {}
        }
    }
    (depth > 0).then_some(Bracket::Closing)
}
