//! Looks for a sentence that a predictive parser's greedy choice loses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use onetree_generator::grammar::Grammar;
use onetree_runtime::internal::LinearAction;
use onetree_runtime::{RuleId, Symbol, TokenKind};

use super::Row;
use crate::Sentence;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::Yields;

/// Completes a sentence by the phrases of `rest` that begin with `token`, shortest first, until the
/// parser rejects one.
pub(super) fn find(
    (grammar, yields): (&Grammar, &Yields),
    rows: &[Row],
    beginning: &Sentence,
    (token, rest): (TokenKind, &[Symbol]),
    meter: &mut Meter,
) -> Result<Option<Sentence>, Exhausted> {
    let mut serial = 0;
    let mut forms = BinaryHeap::from([(Reverse(0), serial, vec![], rest.to_vec())]);
    while let Some((_, _, mut tokens, form)) = forms.pop() {
        let rules = match form[0] {
            Symbol::Token(TokenKind::END) => {
                let tokens = [&beginning.tokens[..], &tokens].concat();
                let sentence = Sentence { start: beginning.start, tokens };
                if !accepts(grammar, rows, &sentence, meter)? {
                    return Ok(Some(sentence));
                }
                continue;
            }
            Symbol::Token(next) => {
                tokens.push(next);
                vec![&[][..]]
            }
            Symbol::Nonterminal(id) => {
                let rules = grammar.nonterminals()[id.index()].rules.iter();
                rules.map(|&rule| &grammar.rule(rule).rhs[..]).collect()
            }
        };
        for rhs in rules.into_iter().filter(|rhs| yields.size(rhs) != u64::MAX) {
            let form = [rhs, &form[1..]].concat();
            meter.spend(cost::ALLOCATION + tokens.len() + form.len())?;
            if !tokens.is_empty() || yields.opening(&form, token).is_some() {
                serial += 1;
                let length = tokens.len() + yields.len(&form) as usize;
                forms.push((Reverse(length), serial, tokens.clone(), form));
            }
        }
    }
    Ok(None)
}

fn accepts(
    grammar: &Grammar,
    rows: &[Row],
    sentence: &Sentence,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let mut stack = vec![Symbol::Token(TokenKind::END), Symbol::Nonterminal(sentence.start)];
    for next in sentence.tokens.iter().chain([&TokenKind::END]).copied().map(Symbol::Token) {
        while let Some(top) = stack.pop().filter(|&top| top != next) {
            meter.spend(cost::LOOKUP)?;
            let Symbol::Nonterminal(id) = top else { return Ok(false) };
            let entry = rows[id.index()].actions.iter().find(|entry| entry.0 == next);
            let Some(&(_, LinearAction::Expand(rule))) = entry else { return Ok(false) };
            stack.extend(grammar.rule(RuleId::new(rule as usize)).rhs.iter().rev());
        }
    }
    Ok(true)
}
