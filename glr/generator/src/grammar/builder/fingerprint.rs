//! Hashes each rule's text. Baselines and logs store ids made from these hashes, so the formula
//! can never change.
//!
//! A rule is hashed by the names of its symbols, without its mid-rule actions; those are hashed by
//! their host and their order in it. Rules with the same text are told apart by their order.

use hashbrown::HashMap;
use onetree_runtime::{RuleId, Symbol};

use crate::grammar::{Grammar, Origin, literal};
use crate::hash::Fnv;

/// Adds a field, closed by a byte that UTF-8 never has.
fn with_field(hash: Fnv, field: &[u8]) -> Fnv {
    hash.with(field).with(&[0xff])
}

pub(super) fn assign(grammar: &mut Grammar) {
    let mut fingerprints = vec![0; grammar.rules.len()];
    let mut occurrences = HashMap::new();
    for (number, rule) in grammar.rules.iter().enumerate() {
        let lhs = &grammar.nonterminals[rule.lhs.index()];
        if rule.origin == Origin::Midrule {
            continue;
        }
        let mut hash = with_field(Fnv::EMPTY, lhs.name.as_bytes());
        let mut midrules: Vec<RuleId> = Vec::new();
        for &symbol in &rule.rhs {
            match symbol {
                Symbol::Nonterminal(id) if grammar.nonterminals[id.index()].is_midrule() => {
                    midrules.extend(&grammar.nonterminals[id.index()].rules);
                }
                _ => {
                    hash = with_field(hash, literal::bison_key(grammar.spelling(symbol)).as_bytes())
                }
            }
        }
        let earlier: &mut u32 = occurrences.entry(hash.value()).or_default();
        hash = with_field(hash, &earlier.to_le_bytes());
        *earlier += 1;
        fingerprints[number] = hash.value();
        for (order, midrule) in (0u32..).zip(midrules) {
            fingerprints[midrule.index()] = with_field(hash, &order.to_le_bytes()).value();
        }
    }
    for (rule, fingerprint) in grammar.rules.iter_mut().zip(fingerprints) {
        rule.fingerprint = fingerprint;
    }
}
