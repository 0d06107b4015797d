//! The LR(0) automaton, and how lookaheads flow through it.
//!
//! Kernel items with one left side and one position of the dot have the same lookahead, so a state
//! needs a set only for each such *slot*. No rule that is used can be empty, so a phrase is followed
//! by what begins the next step, or else by what follows its parent.
//!
//! Tree-sitter lets each lookahead carry the reserved words that hold for it. Here the number of
//! such a set is one more member of the lookahead, after the tokens.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use onetree_generator::Diagnostic;
use onetree_generator::cancel::Cancel;
use onetree_generator::grammar::{Grammar, LrType};
use onetree_generator::graph::components;
use onetree_generator::lr::{Automaton, Item, State};
use onetree_runtime::{NonterminalId, RuleId, StateId, Symbol, TokenKind};

use super::sets::{SetId, Sets};
use crate::syntax::{Step, Syntax, nonterminal};

/// A left side, and how many steps stand before the dot.
type Slot = (NonterminalId, u32);

/// What follows a nonterminal that a state predicts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Follow {
    /// What does, whatever the state's lookaheads are.
    pub(super) always: SetId,
    /// The state's slots whose lookaheads do, sorted.
    pub(super) inherited: Vec<usize>,
}

/// Sorted by nonterminal.
type Prediction = Vec<(NonterminalId, Follow)>;

/// Where the lookahead of an item comes from, in a state that holds the item.
pub(super) enum Supplier<'a> {
    Slot(usize),
    Predicted(&'a Follow),
    /// It is an item that accepts.
    Nothing,
}

#[derive(Debug)]
pub(crate) struct Cores {
    pub(crate) grammar: Grammar,
    /// With LALR(1) lookaheads, and every action.
    automaton: Automaton,
    /// For each state, sorted.
    slots: Vec<Vec<Slot>>,
    prediction_of: Vec<usize>,
    predictions: Vec<Prediction>,
    /// What can begin each nonterminal.
    first: Vec<SetId>,
    pub(super) sets: Sets,
}

impl Cores {
    pub(crate) fn new(
        syntax: &Syntax,
        grammar: Grammar,
        max_states: usize,
        cancel: Cancel,
    ) -> Result<Self, Diagnostic> {
        // The lowered grammar has no precedence, so no action is taken away.
        let automaton = Automaton::build_until(&grammar, LrType::Lalr, max_states, cancel)?;
        let mut flow = Flow::new(syntax);
        let (mut slots, mut prediction_of, mut predictions) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = HashMap::new();
        for state in automaton.states() {
            let slot = |item: &Item| (syntax.production(item.rule).lhs, item.dot);
            let mut own: Vec<_> = state.kernel.iter().map(slot).collect();
            own.sort_unstable();
            own.dedup();
            let mut seeds = BTreeMap::new();
            for item in &state.kernel {
                let steps = &syntax.production(item.rule).steps[item.dot as usize..];
                let Some(id) = steps.first().and_then(|it| nonterminal(it.child.symbol)) else {
                    continue;
                };
                let follow = match steps.get(1) {
                    Some(next) => Follow::always(flow.first_of(next)),
                    None => Follow::of_slot(own.partition_point(|&other| other < slot(item))),
                };
                flow.add(&mut seeds, id, &follow);
            }
            prediction_of.push(*known.entry(seeds).or_insert_with_key(|seeds| {
                predictions.push(flow.close(seeds.clone()));
                predictions.len() - 1
            }));
            slots.push(own);
        }
        let Flow { first, sets, .. } = flow;
        Ok(Self { grammar, automaton, slots, prediction_of, predictions, first, sets })
    }

    pub(crate) fn states(&self) -> &[State] {
        self.automaton.states()
    }

    pub(crate) fn state(&self, core: StateId) -> &State {
        &self.states()[core.index()]
    }

    pub(crate) fn slots(&self, core: StateId) -> &[Slot] {
        &self.slots[core.index()]
    }

    /// The tokens that can begin a nonterminal.
    pub(crate) fn first(&self, id: NonterminalId) -> impl Iterator<Item = TokenKind> {
        let tokens = self.sets.get(self.first[id.index()]).ones();
        tokens.take_while(|&index| index < self.grammar.tokens().len()).map(TokenKind::new)
    }

    pub(crate) fn can_begin(&self, symbol: Symbol, token: TokenKind) -> bool {
        match symbol {
            Symbol::Token(kind) => kind == token,
            Symbol::Nonterminal(id) => self.sets.get(self.first[id.index()])[token.index()],
        }
    }

    /// For the items of a state that have `dot` steps of a production of `lhs` behind them.
    pub(super) fn supplier(&self, core: StateId, (lhs, dot): Slot) -> Supplier<'_> {
        if lhs.index() == 0 {
            return Supplier::Nothing;
        }
        if dot > 0 {
            return Supplier::Slot(self.slots(core).partition_point(|&slot| slot < (lhs, dot)));
        }
        let prediction = &self.predictions[self.prediction_of[core.index()]];
        Supplier::Predicted(&prediction[prediction.partition_point(|(id, _)| *id < lhs)].1)
    }

    /// The slot of a finished production.
    pub(super) fn end_of(&self, rule: RuleId) -> Slot {
        (self.grammar.rule(rule).lhs, self.grammar.rule(rule).rhs.len() as u32)
    }

    /// The lookahead of some items of a state whose slots have `lookaheads`.
    pub(super) fn lookahead(
        &self,
        sets: &mut Sets,
        (core, lookaheads): (StateId, &[SetId]),
        slot: Slot,
    ) -> SetId {
        match self.supplier(core, slot) {
            Supplier::Nothing => SetId::EMPTY,
            Supplier::Slot(slot) => lookaheads[slot],
            Supplier::Predicted(Follow { always, inherited }) => {
                inherited.iter().fold(*always, |set, &slot| sets.union(set, lookaheads[slot]))
            }
        }
    }

    /// The lookaheads that a state hands to one of its successors.
    pub(super) fn handed(
        &self,
        sets: &mut Sets,
        from: (StateId, &[SetId]),
        to: StateId,
    ) -> impl Iterator<Item = SetId> {
        self.slots(to).iter().map(move |&(lhs, dot)| self.lookahead(sets, from, (lhs, dot - 1)))
    }
}

impl Follow {
    fn always(always: SetId) -> Self {
        Self { always, inherited: Vec::new() }
    }

    fn of_slot(slot: usize) -> Self {
        Self { always: SetId::EMPTY, inherited: vec![slot] }
    }
}

/// What is the same in every state.
struct Flow<'a> {
    syntax: &'a Syntax,
    sets: Sets,
    first: Vec<SetId>,
    /// For each nonterminal, those that its productions begin with: what always follows each, and
    /// whether it can be the whole production.
    corners: Vec<BTreeMap<NonterminalId, (SetId, bool)>>,
}

impl<'a> Flow<'a> {
    fn new(syntax: &'a Syntax) -> Self {
        let count = syntax.variables.len();
        let sets = Sets::new(syntax.tokens.len() + syntax.reserved.len());
        let (first, corners) = (vec![SetId::EMPTY; count], vec![BTreeMap::new(); count]);
        let mut flow = Self { syntax, sets, first, corners };
        let mut beginnings = vec![Vec::new(); count];
        for production in &syntax.productions {
            beginnings[production.lhs.index()].extend(production.steps.first());
        }
        let edges = beginnings.iter().enumerate().flat_map(|(lhs, steps)| {
            steps
                .iter()
                .filter_map(move |step| Some((lhs, nonterminal(step.child.symbol)?.index())))
        });
        for members in components(count, edges) {
            let mut first = SetId::EMPTY;
            for step in members.iter().flat_map(|&member| &beginnings[member]) {
                let more = flow.first_of(step);
                flow.sets.grow(&mut first, more);
            }
            members.into_iter().for_each(|member| flow.first[member] = first);
        }
        for production in &syntax.productions {
            let Some(id) = production.symbols().next().and_then(nonterminal) else { continue };
            let next = production.steps.get(1).map(|step| flow.first_of(step));
            let corner = flow.corners[production.lhs.index()].entry(id);
            let (always, is_whole) = corner.or_insert((SetId::EMPTY, false));
            flow.sets.grow(always, next.unwrap_or(SetId::EMPTY));
            *is_whole |= next.is_none();
        }
        flow
    }

    fn first_of(&mut self, step: &Step) -> SetId {
        let tokens = match step.child.symbol {
            Symbol::Token(kind) => self.sets.of([kind.index()]),
            Symbol::Nonterminal(id) => self.first[id.index()],
        };
        let has_word = self.syntax.word.is_some_and(|word| self.sets.get(tokens)[word.index()]);
        if step.reserved == 0 || !has_word {
            return tokens;
        }
        let reserved = self.sets.of([self.syntax.tokens.len() + step.reserved]);
        self.sets.union(tokens, reserved)
    }

    /// Lets more follow a nonterminal, and says whether that is news.
    fn add(
        &mut self,
        follows: &mut BTreeMap<NonterminalId, Follow>,
        id: NonterminalId,
        more: &Follow,
    ) -> bool {
        let mut is_news = !follows.contains_key(&id);
        let follow = follows.entry(id).or_insert(Follow::always(SetId::EMPTY));
        for slot in &more.inherited {
            if let Err(position) = follow.inherited.binary_search(slot) {
                follow.inherited.insert(position, *slot);
                is_news = true;
            }
        }
        self.sets.grow(&mut follow.always, more.always) || is_news
    }

    fn close(&mut self, mut follows: BTreeMap<NonterminalId, Follow>) -> Prediction {
        let mut pending: Vec<_> = follows.keys().copied().collect();
        while let Some(outer) = pending.pop() {
            let own = follows[&outer].clone();
            for (inner, (always, is_whole)) in self.corners[outer.index()].clone() {
                let grew = self.add(&mut follows, inner, &Follow::always(always));
                if (is_whole && self.add(&mut follows, inner, &own)) || grew {
                    pending.push(inner);
                }
            }
        }
        follows.into_iter().collect()
    }
}
