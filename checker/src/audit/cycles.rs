//! Nonterminals that derive themselves.

use std::collections::BTreeMap;

use onetree_generator::grammar::Grammar;
use onetree_generator::graph;
use onetree_runtime::{NonterminalId, RuleId, Symbol};

use super::finding::Topic;
use super::{Finding, Problem, Severity};

/// One finding for each set of nonterminals that derive each other.
pub(super) fn findings(grammar: &Grammar) -> Vec<Finding> {
    let finding = |rules: Vec<RuleId>| {
        let mut nonterminals: Vec<_> = rules.iter().map(|&id| grammar.rule(id).lhs).collect();
        nonterminals.sort_unstable();
        nonterminals.dedup();
        Finding {
            problem: Problem::Cycle { nonterminals },
            severity: Severity::Error,
            span: grammar.rule(rules[0]).span,
            ids: rules.iter().map(|&id| Topic::Cycle.id(grammar.rule(id).fingerprint)).collect(),
            rules,
        }
    };
    cycles(grammar).into_iter().map(finding).collect()
}

/// The rules of each cycle, in order.
pub(super) fn cycles(grammar: &Grammar) -> Vec<Vec<RuleId>> {
    let steps = unit_steps(grammar);
    let ends =
        |&(rule, child): &(RuleId, NonterminalId)| (grammar.rule(rule).lhs.index(), child.index());
    let component = graph::component_numbers(grammar.nonterminals().len(), steps.iter().map(ends));
    let mut cycles = BTreeMap::<usize, Vec<RuleId>>::new();
    for (rule, child) in steps {
        let number = component[child.index()];
        if component[grammar.rule(rule).lhs.index()] == number {
            cycles.entry(number).or_default().push(rule);
        }
    }
    let mut cycles: Vec<_> = cycles.into_values().collect();
    cycles.iter_mut().for_each(Vec::dedup);
    cycles.sort_unstable();
    cycles
}

/// Each rule with each of its children that can cover all that the rule does.
fn unit_steps(grammar: &Grammar) -> Vec<(RuleId, NonterminalId)> {
    let nullable = grammar.nullable();
    let is_solid = |symbol| !matches!(symbol, Symbol::Nonterminal(id) if nullable[id.index()]);
    let mut steps = Vec::new();
    for (index, rule) in grammar.rules().iter().enumerate() {
        let solid = rule.rhs.iter().filter(|&&symbol| is_solid(symbol)).count();
        for &symbol in &rule.rhs {
            if let Symbol::Nonterminal(child) = symbol
                && solid == usize::from(is_solid(symbol))
            {
                steps.push((RuleId::new(index), child));
            }
        }
    }
    steps
}
