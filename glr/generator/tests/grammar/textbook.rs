//! Compares the automata with Knuth's construction, written in the plainest way.

use std::collections::{BTreeMap, BTreeSet};

use onetree_generator::diagnostic::Limit;
use onetree_generator::grammar::{Grammar, LrType};
use onetree_generator::lr::{Automaton, Move};
use onetree_runtime::{RuleId, Symbol, TokenKind};

use crate::{grammar, random};

/// Rules, each with a dot and a lookahead.
type ItemSet = BTreeSet<(RuleId, usize, TokenKind)>;

struct Knuth<'a> {
    grammar: &'a Grammar,
    /// `None` is the empty phrase.
    first: BTreeMap<Symbol, BTreeSet<Option<TokenKind>>>,
}

impl<'a> Knuth<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut this = Self { grammar, first: BTreeMap::new() };
        loop {
            let before = this.first.clone();
            for rule in grammar.rules() {
                let first = this.first_of(&rule.rhs, None);
                this.first.entry(Symbol::Nonterminal(rule.lhs)).or_default().extend(first);
            }
            if before == this.first {
                return this;
            }
        }
    }

    fn first_of(&self, symbols: &[Symbol], then: Option<TokenKind>) -> BTreeSet<Option<TokenKind>> {
        match symbols {
            [] => [then].into(),
            [Symbol::Token(kind), ..] => [Some(*kind)].into(),
            [symbol, rest @ ..] => {
                let mut first = self.first.get(symbol).cloned().unwrap_or_default();
                if first.remove(&None) {
                    first.extend(self.first_of(rest, then));
                }
                first
            }
        }
    }

    fn closure(&self, mut pending: Vec<(RuleId, usize, TokenKind)>) -> ItemSet {
        let mut set = ItemSet::new();
        while let Some(item @ (rule, dot, lookahead)) = pending.pop() {
            if set.insert(item)
                && let [Symbol::Nonterminal(id), rest @ ..] = &self.grammar.rule(rule).rhs[dot..]
            {
                for token in self.first_of(rest, Some(lookahead)).into_iter().flatten() {
                    let rules = &self.grammar.nonterminals()[id.index()].rules;
                    pending.extend(rules.iter().map(|&rule| (rule, 0, token)));
                }
            }
        }
        set
    }

    /// Walks both automata in step, and gives the item sets that each state stands for.
    fn contexts(&self, automaton: &Automaton) -> Vec<BTreeSet<ItemSet>> {
        let mut contexts = vec![BTreeSet::new(); automaton.states().len()];
        let mut pending = vec![(0, self.closure(vec![(RuleId::new(0), 0, TokenKind::END)]))];
        while let Some((state, set)) = pending.pop() {
            if !contexts[state].insert(set.clone()) {
                continue;
            }
            let mut successors = BTreeMap::<Symbol, Vec<_>>::new();
            for &(rule, dot, lookahead) in &set {
                if let Some(&symbol) = self.grammar.rule(rule).rhs.get(dot) {
                    successors.entry(symbol).or_default().push((rule, dot + 1, lookahead));
                }
            }
            let transitions = &automaton.states()[state].transitions;
            assert!(transitions.iter().map(|(symbol, _)| symbol).eq(successors.keys()));
            for ((_, target), kernel) in transitions.iter().zip(successors.into_values()) {
                pending.push((target.index(), self.closure(kernel)));
            }
        }
        contexts
    }
}

#[test]
fn every_state_is_a_union_of_knuths() {
    for text in random::grammars(200, &["%left"]) {
        let grammar = grammar(&text);
        let knuth = Knuth::new(&grammar);
        for lr_type in [LrType::Lalr, LrType::Canonical] {
            let automaton = Automaton::without_precedence(&grammar, lr_type, 10_000).unwrap();
            let contexts = knuth.contexts(&automaton);
            for (state, sets) in automaton.states().iter().zip(&contexts) {
                let finished = sets.iter().flatten().filter(|&&(rule, dot, _)| {
                    dot == grammar.rule(rule).rhs.len() && !grammar.is_accept_rule(rule)
                });
                let expected: BTreeSet<_> =
                    finished.map(|&(rule, _, token)| (rule, token.index())).collect();
                let found = state
                    .reductions
                    .iter()
                    .flat_map(|r| r.lookahead.ones().map(|token| (r.rule, token)));
                assert!(found.eq(expected), "{lr_type:?}:\n{text}");
            }
            let sets: BTreeSet<_> = contexts.iter().flatten().collect();
            let core =
                |set: &&ItemSet| BTreeSet::from_iter(set.iter().map(|&(rule, dot, _)| (rule, dot)));
            let cores: BTreeSet<_> = sets.iter().map(core).collect();
            let expected = if lr_type == LrType::Lalr { cores.len() } else { sets.len() };
            assert_eq!(automaton.states().len(), expected, "{lr_type:?}:\n{text}");
        }
    }
}

/// Whether, run as a deterministic yacc, an automaton does all that the canonical one does.
fn acts_as_canonical(grammar: &Grammar, lr_type: LrType) -> bool {
    let [canonical, merged] = [LrType::Canonical, lr_type]
        .map(|lr_type| Automaton::build(grammar, lr_type, 100_000).unwrap().with_yacc_defaults());
    let (mut seen, mut pending) = (BTreeSet::new(), vec![(0, 0)]);
    while let Some(pair) = pending.pop() {
        if !seen.insert(pair) {
            continue;
        }
        let (exact, loose) = (&canonical.states()[pair.0], &merged.states()[pair.1]);
        for token in (0..grammar.tokens().len()).map(TokenKind::new) {
            let [wanted, found] =
                [exact, loose].map(|state| state.moves(token).collect::<Vec<Move>>());
            assert!(wanted.len() <= 1 && found.len() <= 1);
            if !wanted.is_empty() && wanted != found {
                return false;
            }
        }
        let targets = exact
            .transitions
            .iter()
            .map(|&(on, to)| (to.index(), loose.target(on).unwrap().index()));
        pending.extend(targets);
    }
    true
}

#[test]
fn ielr_acts_as_canonical_where_lalr_does_not() {
    let mut lalr_failures = 0;
    for text in random::grammars(1000, &["%left", "%right", "%nonassoc"]) {
        let grammar = grammar(&text);
        assert!(acts_as_canonical(&grammar, LrType::Ielr), "{text}");
        lalr_failures += usize::from(!acts_as_canonical(&grammar, LrType::Lalr));
    }
    assert!(lalr_failures > 50, "only {lalr_failures} grammars need splitting");
}

#[test]
fn ielr_acts_as_canonical_under_not_before() {
    let mut random = fastrand::Rng::with_seed(0);
    for text in random::grammars(400, &["%left", "%right", "%nonassoc"]) {
        let plain = grammar(&text);
        let mut text = text.clone();
        let tokens = &plain.tokens()[TokenKind::UNDEFINED.index() + 1..];
        let written = plain.rules()[1..].iter().filter(|rule| !rule.rhs.is_empty());
        for rule in written.rev() {
            if let Some(token) = random.choice(tokens).filter(|_| random.u8(..3) == 0) {
                text.insert_str(rule.span.end(), &format!(" %not-before {} ", token.spelling));
            }
        }
        assert!(acts_as_canonical(&grammar(&text), LrType::Ielr), "{text}");
    }
}

#[test]
fn the_limit_on_states_is_exact() {
    let grammar =
        grammar("%% s: 'n' a '1' | 'n' b '2' | 's' a '2' | 's' b '1' | '(' s ')'; a: 'v'; b: 'v'");
    for (lr_type, states) in [(LrType::Lalr, 17), (LrType::Ielr, 18), (LrType::Canonical, 31)] {
        assert_eq!(Automaton::build(&grammar, lr_type, states).unwrap().states().len(), states);
        let error = Automaton::build(&grammar, lr_type, states - 1).unwrap_err();
        assert_eq!(error.limit, Some(Limit::States));
    }
}

#[test]
fn a_long_chain_of_rules_needs_no_stack() {
    let chain: String = (0..50_000).map(|n| format!("a{n}: a{} ;", n + 1)).collect();
    assert_eq!(crate::counts(&format!("%% {chain} a50000: 'x'")), [50_001, 50_004, 0, 0]);
}
