//! Hashes each rule's text. Baselines and logs store ids made from these hashes, so the formula
//! can never change.
//!
//! A rule is hashed by the names of its symbols, without its mid-rule actions; those are hashed by
//! their host and their order in it. Rules with the same text are told apart by their order.

use hashbrown::HashMap;
use onetree_runtime::{RuleId, Symbol};

use crate::grammar::{Grammar, literal};

/// 64-bit FNV-1a.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    /// Adds a field, closed by a byte that UTF-8 never has.
    fn with(self, field: &[u8]) -> Self {
        let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Self(field.iter().chain(&[0xff]).fold(self.0, step))
    }
}

pub(super) fn assign(grammar: &mut Grammar) {
    let mut fingerprints = vec![0; grammar.rules.len()];
    let mut occurrences = HashMap::new();
    for (number, rule) in grammar.rules.iter().enumerate() {
        let lhs = &grammar.nonterminals[rule.lhs.index()];
        if lhs.is_midrule() {
            continue;
        }
        let mut hash = Hash::EMPTY.with(lhs.name.as_bytes());
        let mut midrules: Vec<RuleId> = Vec::new();
        for &symbol in &rule.rhs {
            match symbol {
                Symbol::Nonterminal(id) if grammar.nonterminals[id.index()].is_midrule() => {
                    midrules.extend(&grammar.nonterminals[id.index()].rules);
                }
                _ => hash = hash.with(literal::bison_key(grammar.spelling(symbol)).as_bytes()),
            }
        }
        let earlier: &mut u32 = occurrences.entry(hash.0).or_default();
        hash = hash.with(&earlier.to_le_bytes());
        *earlier += 1;
        fingerprints[number] = hash.0;
        for (order, midrule) in (0u32..).zip(midrules) {
            fingerprints[midrule.index()] = hash.with(&order.to_le_bytes()).0;
        }
    }
    for (rule, fingerprint) in grammar.rules.iter_mut().zip(fingerprints) {
        rule.fingerprint = fingerprint;
    }
}
