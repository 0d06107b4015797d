//! Trees written as a parser's moves, and how to build one that passes a given place in the tables.

mod routes;
mod yields;

use std::ops::Range;

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Item, Move};
use onetree_runtime::{NonterminalId, RuleId, StateId, Symbol, TokenKind};

pub(crate) use self::routes::{GotoId, Routes, Spine};
pub(crate) use self::yields::Yields;
use crate::Sentence;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Shift(TokenKind),
    Reduce(RuleId),
}

impl Step {
    /// What the tables do to finish a production. Rule 0 stands for the end of the input there.
    pub(crate) fn closing(rule: RuleId) -> Self {
        if rule.index() == 0 { Self::Shift(TokenKind::END) } else { Self::Reduce(rule) }
    }

    /// What it reduces to.
    pub(crate) fn nonterminal(self, grammar: &Grammar) -> Option<NonterminalId> {
        match self {
            Self::Shift(_) => None,
            Self::Reduce(rule) => Some(grammar.rule(rule).lhs),
        }
    }
}

/// The tokens among some steps. The end of the input is none.
pub(crate) fn tokens(steps: &[Step]) -> impl Iterator<Item = TokenKind> {
    steps.iter().filter_map(|&step| match step {
        Step::Shift(token) if token != TokenKind::END => Some(token),
        _ => None,
    })
}

/// For each step, the steps of the subtree that it ends.
pub(crate) fn subtrees(grammar: &Grammar, steps: &[Step]) -> Vec<Range<usize>> {
    let mut starts = vec![];
    let subtree = |(index, &step): (usize, &Step)| {
        let children = match step {
            Step::Shift(_) => 0,
            Step::Reduce(rule) => grammar.rule(rule).rhs.len(),
        };
        let start = starts.drain(starts.len() - children..).next().unwrap_or(index);
        starts.push(start);
        start..index + 1
    };
    steps.iter().enumerate().map(subtree).collect()
}

/// The tree of a whole sentence, in post-order. The last step reduces to its start symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Derivation(pub(crate) Vec<Step>);

/// One move of a run through the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Turn {
    pub(crate) state: StateId,
    pub(crate) lookahead: TokenKind,
    /// The position of the lookahead in the sentence.
    pub(crate) position: usize,
    pub(crate) made: Move,
}

impl Derivation {
    pub(crate) fn sentence(&self, grammar: &Grammar) -> Sentence {
        let Some(&Step::Reduce(root)) = self.0.last() else {
            unreachable!("a derivation ends at its start symbol")
        };
        Sentence { start: grammar.rule(root).lhs, tokens: tokens(&self.0).collect() }
    }

    /// Whether a rule in it names the end of the input before the last token.
    pub(crate) fn reads_past_the_end(&self) -> bool {
        let end = self.0.iter().position(|&step| step == Step::Shift(TokenKind::END));
        end.is_some_and(|end| tokens(&self.0[end..]).next().is_some())
    }

    /// Makes its moves in the tables. Gives them all, or else the first that the tables lack.
    pub(crate) fn run(&self, grammar: &Grammar, automaton: &Automaton) -> Result<Vec<Turn>, Turn> {
        self.run_with(grammar, automaton, &[])
    }

    /// Like [`Self::run`], but it may also make some reductions that the tables lack.
    pub(crate) fn run_with(
        &self,
        grammar: &Grammar,
        automaton: &Automaton,
        granted: &[Turn],
    ) -> Result<Vec<Turn>, Turn> {
        let mut lookaheads = vec![TokenKind::END; self.0.len() + 1];
        for (index, &step) in self.0.iter().enumerate().rev() {
            lookaheads[index] = match step {
                Step::Shift(token) => token,
                Step::Reduce(_) => lookaheads[index + 1],
            };
        }
        let mut stack = vec![first_state(grammar, automaton, &self.sentence(grammar))];
        let top = |stack: &[StateId]| &automaton.states()[stack[stack.len() - 1].index()];
        let (mut turns, mut position) = (vec![], 0);
        let accept = Step::Shift(TokenKind::END);
        for (&step, lookahead) in self.0.iter().chain([&accept]).zip(lookaheads) {
            let turn = |made| Turn { state: stack[stack.len() - 1], lookahead, position, made };
            let (turn, symbol) = match step {
                Step::Shift(token) => (turn(Move::Shift), Symbol::Token(token)),
                Step::Reduce(id) => {
                    let turn = turn(Move::Reduce(id));
                    let mut reductions = top(&stack).reductions.iter();
                    if !reductions.any(|one| one.rule == id && one.lookahead[lookahead.index()])
                        && !granted.contains(&turn)
                    {
                        return Err(turn);
                    }
                    stack.truncate(stack.len() - grammar.rule(id).rhs.len());
                    (turn, Symbol::Nonterminal(grammar.rule(id).lhs))
                }
            };
            stack.push(top(&stack).target(symbol).ok_or(turn)?);
            turns.push(turn);
            position += tokens(&[step]).count();
        }
        Ok(turns)
    }
}

/// The state in which the tables begin to read a sentence.
pub(crate) fn first_state(
    grammar: &Grammar,
    automaton: &Automaton,
    sentence: &Sentence,
) -> StateId {
    let start = grammar.starts().iter().find(|start| start.nonterminal == sentence.start);
    let selector = start.and_then(|start| start.selector);
    let selected = selector.and_then(|token| automaton.states()[0].target(Symbol::Token(token)));
    selected.unwrap_or(StateId::new(0))
}

/// The items of a state that call for a move on one of some tokens.
pub(crate) fn items_for(
    (grammar, automaton): (&Grammar, &Automaton),
    state: StateId,
    made: Move,
    tokens: &[TokenKind],
    meter: &mut Meter,
) -> Result<Vec<Item>, Exhausted> {
    if let Move::Reduce(rule) = made {
        return Ok(vec![Item { rule, dot: grammar.rule(rule).rhs.len() as u32 }]);
    }
    let mut items = automaton.states()[state.index()].items(grammar);
    meter.spend(cost::copy(items.len()))?;
    items.retain(
        |item| matches!(item.next(grammar), Some(Symbol::Token(next)) if tokens.contains(&next)),
    );
    Ok(items)
}

/// A shortest phrase of a nonterminal by the rules alone, unless it has none of a useful length.
pub fn shortest_phrase(grammar: &Grammar, nonterminal: NonterminalId) -> Option<Vec<TokenKind>> {
    let steps = Yields::new(grammar).tree_from(Symbol::Nonterminal(nonterminal), None)?;
    Some(tokens(&steps).collect())
}
