//! Unit rules that need no node in a forest.
//!
//! A real grammar puts a ladder of rules such as `sum: product` above every operand. The generator
//! picks unit rules so that at most one chain of them leads from any nonterminal down to any symbol.
//! A parser may then leave the phrase at the bottom of a chain where a rule wants the one on top,
//! and whoever reads the forest finds the chain here.

use alloc::borrow::Cow;

use crate::RuleId;

/// The chains of a grammar. Symbols are given by their codes.
#[derive(Default)]
pub struct UnitChains {
    /// The right sides of all rules, end to end.
    pub symbols: Cow<'static, [u32]>,
    /// Where each right side starts, and where the last ends.
    pub symbol_offsets: Cow<'static, [u32]>,
    /// For each nonterminal, sorted: every symbol that a chain leads down to, and its top rule.
    pub chains: Cow<'static, [[u32; 2]]>,
    /// Where the chains of each nonterminal start, and where the last end.
    pub chain_offsets: Cow<'static, [u32]>,
}

/// Tables of format 1 have no chains.
pub(super) static NO_CHAINS: UnitChains = UnitChains {
    symbols: Cow::Borrowed(&[]),
    symbol_offsets: Cow::Borrowed(&[]),
    chains: Cow::Borrowed(&[]),
    chain_offsets: Cow::Borrowed(&[]),
};

fn piece<'t, T>(items: &'t [T], offsets: &[u32], index: usize) -> &'t [T] {
    match offsets.get(index..index + 2) {
        Some(&[start, end]) => &items[start as usize..end as usize],
        _ => &[],
    }
}

impl UnitChains {
    /// A rule's right side, or nothing if the tables have no chains.
    #[inline]
    pub fn right_side(&self, rule: RuleId) -> &[u32] {
        piece(&self.symbols, &self.symbol_offsets, rule.index())
    }

    /// The top rule of the chain from the nonterminal with index `top` down to `bottom`.
    pub(super) fn top_rule(&self, top: usize, bottom: u32) -> RuleId {
        let chains = piece(&self.chains, &self.chain_offsets, top);
        let found = chains.binary_search_by_key(&bottom, |&[symbol, _]| symbol);
        RuleId::new(chains[found.expect("a parser skips only these chains")][1] as usize)
    }
}
