//! What each conflict comes to, against a parser that tries every run through the tables.

use std::collections::BTreeSet;

use onetree_checker::Analysis;
use onetree_checker::conflicts::{Explanation, Explanations, Outcome};
use onetree_generator::lr::Move;
use onetree_runtime::{StateId, Symbol, TokenKind};
use onetree_testkit::Sample;

use crate::{analyse, forking, paper, read, spell, within};

fn explain(sample: &Sample) -> (Analysis, Vec<Explanation>) {
    let Sample { grammar, automaton } = sample;
    let analysis = analyse(sample, &within(200_000));
    let explanations = Explanations::new(grammar, automaton, &analysis, &within(200_000));
    (analysis, explanations.conflicts)
}

/// Finds the conflicts at which two accepting runs of an input part, among runs of limited length.
struct Runs<'a> {
    sample: &'a Sample,
    tokens: &'a [TokenKind],
    moves_left: usize,
    partings: BTreeSet<(StateId, TokenKind)>,
}

impl Runs<'_> {
    fn accepts(&mut self, stack: &[StateId], position: usize, depth: usize) -> bool {
        let Sample { grammar, automaton } = self.sample;
        let top = |stack: &[StateId]| &automaton.states()[stack[stack.len() - 1].index()];
        let token = self.tokens.get(position).copied().unwrap_or(TokenKind::END);
        if self.moves_left == 0 || depth > 12 + 3 * position {
            return false;
        }
        self.moves_left -= 1;
        let accepting = top(stack).moves(token).filter(|&made| {
            let (pops, symbol, position) = match made {
                Move::Shift if token == TokenKind::END => return true,
                Move::Shift => (0, Symbol::Token(token), position + 1),
                Move::Reduce(id) => (
                    grammar.rule(id).rhs.len(),
                    Symbol::Nonterminal(grammar.rule(id).lhs),
                    position,
                ),
            };
            let mut stack = stack[..stack.len() - pops].to_vec();
            stack.extend(top(&stack).target(symbol));
            self.accepts(&stack, position, depth + 1)
        });
        let count = accepting.count();
        if count > 1 {
            self.partings.insert((stack[stack.len() - 1], token));
        }
        count > 0
    }
}

#[test]
fn harmless_conflicts_never_part_two_parses_and_leads_show_their_sites() {
    let [mut harmless, mut leading, mut open] = [0; 3];
    for sample in forking(100) {
        let source = sample.grammar.source();
        let (analysis, explanations) = explain(&sample);
        let mut partings = BTreeSet::new();
        for tokens in sample.sentences(5).iter().take(30) {
            let mut runs = Runs { sample: &sample, tokens, moves_left: 2000, partings };
            runs.accepts(&[StateId::new(0)], 0, 0);
            partings = runs.partings;
        }
        for Explanation { conflict, outcome, .. } in explanations {
            match outcome {
                Outcome::Harmless => {
                    harmless += 1;
                    let parts = partings.contains(&(conflict.state, conflict.token));
                    assert!(!parts, "{conflict:?} is not harmless in\n{source}");
                }
                Outcome::Sites(leads) => {
                    leading += 1;
                    let lead = &leads[0];
                    let tokens = &lead.sentence.tokens;
                    assert_eq!(
                        *tokens.get(lead.parts_at).unwrap_or(&TokenKind::END),
                        conflict.token
                    );
                    let rules = analysis.sites[lead.site].rules();
                    assert!(
                        tokens.len() > 8 || sample.chart(tokens).sites().contains(&rules),
                        "{source}"
                    );
                }
                Outcome::Open => open += 1,
            }
        }
    }
    assert!(harmless > 50 && leading > open, "{harmless} harmless, {leading} leading, {open} open");
}

#[test]
fn each_example_reaches_its_conflict_with_the_token_next() {
    for sample in forking(100) {
        let source = sample.grammar.source();
        let unsearched = analyse(&sample, &within(0));
        let explanations =
            Explanations::new(&sample.grammar, &sample.automaton, &unsearched, &within(50_000));
        for Explanation { conflict, examples, .. } in explanations.conflicts {
            if !source.contains("%prec")
                && !source.contains("%left")
                && !source.contains("%right")
                && !source.contains("%nonassoc")
            {
                assert_eq!(
                    examples.iter().map(|one| one.needs).collect::<Vec<_>>(),
                    conflict.moves,
                    "{source}"
                );
            }
            for example in examples {
                let read = |state: StateId, &symbol| {
                    sample.automaton.states()[state.index()].target(symbol)
                };
                assert_eq!(
                    example.before.iter().try_fold(StateId::new(0), read),
                    Some(conflict.state)
                );
                let next = example.after.first().copied().unwrap_or(Symbol::Token(TokenKind::END));
                assert_eq!(next, Symbol::Token(conflict.token), "{source}");
            }
        }
    }
}

#[test]
fn a_harmless_conflict_is_told_from_a_harmful_one_beside_it() {
    let sample =
        read("%token a b c\n%%\nS: A '(' E ')' a | B '(' E ')' b; A: c; B: c; E: E '+' E | c;");
    let (_, explanations) = explain(&sample);
    let on = |token| {
        explanations
            .iter()
            .find(|one| Some(one.conflict.token) == sample.grammar.token_named(token))
    };
    assert!(
        matches!(&on("'+'").expect("a conflict").outcome, Outcome::Sites(leads) if leads.len() == 1)
    );
    let fork = on("'('").expect("a conflict");
    assert_eq!(fork.outcome, Outcome::Harmless);
    let examples =
        fork.examples.iter().map(|one| [spell(&sample, &one.before), spell(&sample, &one.after)]);
    assert_eq!(examples.collect::<Vec<_>>(), [["c", "'(' E ')' a"], ["c", "'(' E ')' b"]]);
}

#[test]
fn one_conflict_can_lead_to_several_sites_and_a_cycle_is_one() {
    for (name, count) in [("sml-case", 2), ("cycle", 1)] {
        let (_, explanations) = explain(&paper(name));
        assert!(
            matches!(&explanations[0].outcome, Outcome::Sites(leads) if leads.len() == count),
            "{name}"
        );
    }
}
