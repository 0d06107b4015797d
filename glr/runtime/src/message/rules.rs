//! What messages need to know of a grammar's rules. Tables of format 1 tell nothing of them.

use alloc::vec;
use alloc::vec::Vec;

use crate::{NonterminalId, RuleId, Symbol, Tables, TokenKind};

/// First sets that still grow after so many rounds are left short, which only makes a message longer.
const MOST_ROUNDS: usize = 64;

pub(super) struct Rule {
    pub(super) left: NonterminalId,
    pub(super) right: Vec<Symbol>,
}

pub(super) fn rules(tables: &Tables) -> Vec<Rule> {
    let (data, chains) = (tables.data(), tables.chains());
    let count = chains.symbol_offsets.len().saturating_sub(1);
    let rule = |id| Rule {
        left: tables.rule_nonterminal(id),
        right: chains.right_side(id).iter().map(|&code| data.symbol(code)).collect(),
    };
    (0..count).map(RuleId::new).map(rule).collect()
}

/// The tokens that each nonterminal can begin with.
pub(super) struct Firsts {
    /// A row of `width` words for each nonterminal.
    bits: Vec<u64>,
    width: usize,
    can_be_empty: Vec<bool>,
}

impl Firsts {
    pub(super) fn new(tables: &Tables, rules: &[Rule]) -> Self {
        let count = tables.data().nonterminal_count as usize;
        let width = (tables.data().token_count as usize).div_ceil(64);
        let mut firsts =
            Self { bits: vec![0; count * width], width, can_be_empty: vec![false; count] };
        for _ in 0..MOST_ROUNDS {
            let both_ways = rules.iter().chain(rules.iter().rev());
            if !both_ways.fold(false, |grew, rule| firsts.add(rule) | grew) {
                break;
            }
        }
        firsts
    }

    /// Says whether the rule added anything.
    fn add(&mut self, rule: &Rule) -> bool {
        let (row, mut grew) = (rule.left.index() * self.width, false);
        let mut join = |word: &mut u64, bits: u64| {
            grew |= bits & !*word != 0;
            *word |= bits;
        };
        for &symbol in &rule.right {
            match symbol {
                Symbol::Token(token) => {
                    join(&mut self.bits[row + token.index() / 64], 1 << (token.index() % 64));
                    return grew;
                }
                Symbol::Nonterminal(id) => {
                    for word in 0..self.width {
                        let bits = self.bits[id.index() * self.width + word];
                        join(&mut self.bits[row + word], bits);
                    }
                    if !self.can_be_empty(id) {
                        return grew;
                    }
                }
            }
        }
        !core::mem::replace(&mut self.can_be_empty[rule.left.index()], true) | grew
    }

    pub(super) fn can_be_empty(&self, id: NonterminalId) -> bool {
        self.can_be_empty[id.index()]
    }

    pub(super) fn has(&self, id: NonterminalId, token: TokenKind) -> bool {
        self.bits[id.index() * self.width + token.index() / 64] >> (token.index() % 64) & 1 == 1
    }

    pub(super) fn count(&self, id: NonterminalId) -> usize {
        let row = &self.bits[id.index() * self.width..][..self.width];
        row.iter().map(|word| word.count_ones() as usize).sum()
    }
}
