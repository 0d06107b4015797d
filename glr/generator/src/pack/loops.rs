//! Where a parser can act again and again without reading a token.

use onetree_runtime::{Symbol, TokenKind};

use crate::grammar::{Grammar, productive};
use crate::graph;
use crate::lr::Automaton;

pub(super) struct Loops {
    /// Which nonterminals can derive themselves.
    pub(super) nonterminals: Vec<bool>,
    /// Which states can be reached from themselves over empty phrases.
    pub(super) states: Vec<bool>,
}

impl Loops {
    pub(super) fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        // The end of the input has no width, so it counts as empty.
        let is_solid =
            |symbol: &Symbol| matches!(*symbol, Symbol::Token(kind) if kind != TokenKind::END);
        let tokenless = grammar.rules().iter().filter(|rule| !rule.rhs.iter().any(is_solid));
        let empty = productive(tokenless, grammar.nonterminals().len());
        let is_empty = |symbol: Symbol| match symbol {
            Symbol::Token(_) => !is_solid(&symbol),
            Symbol::Nonterminal(id) => empty.contains(id.index()),
        };
        let mut derives = vec![Vec::new(); grammar.nonterminals().len()];
        for rule in grammar.rules() {
            let solid = rule.rhs.iter().filter(|&&symbol| !is_empty(symbol)).count();
            for &symbol in &rule.rhs {
                if let Symbol::Nonterminal(id) = symbol
                    && solid == usize::from(!is_empty(symbol))
                {
                    derives[rule.lhs.index()].push(id.index());
                }
            }
        }
        let gotos = automaton.states().iter().map(|state| {
            let over_empty = state.transitions.iter().filter(|&&(symbol, _)| is_empty(symbol));
            over_empty.map(|&(_, target)| target.index()).collect()
        });
        Self { nonterminals: on_cycles(&derives), states: on_cycles(&gotos.collect::<Vec<_>>()) }
    }
}

/// Which vertices of a graph lie on a cycle.
fn on_cycles(successors: &[Vec<usize>]) -> Vec<bool> {
    let edges = (0..).zip(successors).flat_map(|(from, all)| all.iter().map(move |&to| (from, to)));
    let component = graph::component_numbers(successors.len(), edges);
    let stays =
        |vertex: usize| successors[vertex].iter().any(|&next| component[next] == component[vertex]);
    (0..successors.len()).map(stays).collect()
}
