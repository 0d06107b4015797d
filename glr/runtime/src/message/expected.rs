//! Puts a long list of expected tokens into a few words.
//!
//! A phrase that can begin here stands for the tokens that it begins with, and "an operator" for the
//! signs that go on with what came before.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::rules::{Firsts, Rule, rules};
use super::words::{self, literal};
use crate::{NonterminalId, Symbol, SyntaxError, Tables, TokenKind};

/// So many tokens are simply listed.
const SHORT_LIST: usize = 5;
/// A phrase or "an operator" must stand for at least so many.
const FEWEST_REPLACED: usize = 3;
const MOST_PHRASES: usize = 3;
const MOST_NAMES: usize = 8;

pub(super) fn in_words(error: &SyntaxError) -> String {
    let tables = &error.tables;
    let mut tokens = error.expected.clone();
    let mut names = Vec::new();
    if tokens.len() > SHORT_LIST {
        let rules = rules(tables);
        names = Phrases::new(tables, &rules).replace(error, &mut tokens);
        if replace_operators(tables, &rules, &mut tokens) {
            names.push("an operator".into());
        }
    }
    tokens.sort_by_key(|&token| words::role(tables, token));
    names.extend(tokens.iter().map(|&token| words::name(tables, token)));
    let mut seen = BTreeSet::new();
    names.retain(|name| seen.insert(name.clone()));
    if names.len() > MOST_NAMES {
        let more = names.drain(MOST_NAMES - 1..).count();
        names.push(format!("{more} more"));
    }
    words::alternatives(&names)
}

struct Phrases<'r> {
    tables: &'r Tables,
    firsts: Firsts,
    /// For each nonterminal: those with a rule that has nothing but it.
    above: Vec<Vec<NonterminalId>>,
    /// How often the rules of other nonterminals name it.
    uses: Vec<usize>,
}

impl<'r> Phrases<'r> {
    fn new(tables: &'r Tables, rules: &[Rule]) -> Self {
        let count = tables.data().nonterminal_count as usize;
        let (mut above, mut uses) = (vec![Vec::new(); count], vec![0; count]);
        for rule in rules {
            for &symbol in &rule.right {
                let Symbol::Nonterminal(id) = symbol else { continue };
                uses[id.index()] += usize::from(id != rule.left);
                above[id.index()].extend((rule.right.len() == 1).then_some(rule.left));
            }
        }
        Self { tables, firsts: Firsts::new(tables, rules), above, uses }
    }

    /// Takes the tokens that phrases begin with out of `tokens`, and names those phrases.
    fn replace(&self, error: &SyntaxError, tokens: &mut Vec<TokenKind>) -> Vec<String> {
        let covered = |id, tokens: &[TokenKind]| {
            tokens.iter().filter(|&&token| self.firsts.has(id, token)).count()
        };
        let data = self.tables.data();
        let can_begin = |&id: &NonterminalId| {
            let is_expected = |token| token == TokenKind::ERROR || error.expected.contains(&token);
            !self.firsts.can_be_empty(id)
                && covered(id, &error.expected) >= FEWEST_REPLACED
                && error.details.shifters.iter().any(|&state| data.has_goto(state, id))
                && self.tables.tokens().all(|it| !self.firsts.has(id, it) || is_expected(it))
        };
        let all = (0..self.uses.len()).map(NonterminalId::new);
        let candidates: Vec<_> =
            all.filter(can_begin).filter_map(|id| Some((id, self.name(id)?))).collect();

        let mut names = Vec::new();
        while names.len() < MOST_PHRASES {
            let useful =
                candidates.iter().filter(|(id, _)| covered(*id, tokens) >= FEWEST_REPLACED);
            let best = useful.min_by_key(|(id, name)| {
                Reverse((words::is_familiar(name), covered(*id, tokens), self.uses[id.index()]))
            });
            let Some((id, name)) = best else { break };
            tokens.retain(|&token| !self.firsts.has(*id, token));
            names.push(words::with_article(name));
        }
        names
    }

    /// The name of the nearest familiar phrase that this is a large kind of, as a product is an
    /// expression; else its own, if a person gave it that and it is more than a list of operators.
    fn name(&self, id: NonterminalId) -> Option<String> {
        const MOST_TRIED: usize = 64;
        let spelling = |id| self.tables.spelling(Symbol::Nonterminal(id));
        let (mut pending, mut seen) = (VecDeque::from([id]), BTreeSet::from([id]));
        while let Some(next) = pending.pop_front().filter(|_| seen.len() <= MOST_TRIED) {
            if self.firsts.count(next) <= 2 * self.firsts.count(id) {
                let words = words::spelled_out(spelling(next));
                if words::is_familiar(&words) {
                    return Some(words);
                }
                pending.extend(self.above[next.index()].iter().filter(|&&it| seen.insert(it)));
            }
        }
        let is_word = spelling(id).chars().all(|it| it.is_alphanumeric() || "_-.".contains(it));
        let mut first = self.tables.tokens().filter(|&token| self.firsts.has(id, token));
        let is_operator = first.all(|token| is_sign(self.tables, token));
        (is_word && !is_operator).then(|| words::spelled_out(spelling(id)))
    }
}

/// Whether a token is made of signs, and is no bracket or separator.
fn is_sign(tables: &Tables, token: TokenKind) -> bool {
    let is_sign = |character| "+-*/%^&|<>=!~?.#@$".contains(character);
    literal(tables, token).is_some_and(|text| text.chars().all(is_sign))
}

/// Takes the operators out of `tokens`, if there are enough of them.
fn replace_operators(tables: &Tables, rules: &[Rule], tokens: &mut Vec<TokenKind>) -> bool {
    let infix = rules.iter().filter_map(|rule| match rule.right[..] {
        [Symbol::Nonterminal(left), Symbol::Token(token), Symbol::Nonterminal(right)] => {
            (left == rule.left || right == rule.left).then_some(token)
        }
        _ => None,
    });
    let infix: BTreeSet<_> = infix.collect();
    let is_operator = |token| {
        let text = literal(tables, token);
        let is_separator = matches!(text, Some("," | ";" | "\\n"));
        is_sign(tables, token) || infix.contains(&token) && text.is_some() && !is_separator
    };
    let are_enough = tokens.iter().filter(|&&it| is_operator(it)).count() > FEWEST_REPLACED;
    if are_enough {
        // After an operand, these call it or index it.
        tokens.retain(|&it| !is_operator(it) && !matches!(literal(tables, it), Some("(" | "[")));
    }
    are_enough
}
