//! Canonical LR(1) states, each made when a parse first comes to it.
//!
//! A real grammar has too many to build, but the lexer needs them: it looks for just the tokens that
//! the state allows.

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;
use onetree_generator::TokenSet;
use onetree_runtime::{StateId, Symbol, TokenKind, index_type};

use super::cores::Cores;
use super::ruling::{Ruling, RulingId, Rulings};
use super::sets::{SetId, Sets};
use crate::syntax::Syntax;

index_type! {
    /// A state of [`Canonical`].
    pub(crate) struct ExactState
}

pub(crate) struct Canonical<'a> {
    syntax: &'a Syntax,
    cores: &'a Cores,
    sets: Sets,
    /// The core of each, and the lookaheads of its slots.
    states: IndexSet<(StateId, Vec<SetId>), DefaultHashBuilder>,
    successors: HashMap<(ExactState, Symbol), ExactState>,
    cells: HashMap<(ExactState, TokenKind), RulingId>,
    rulings: Rulings,
}

impl<'a> Canonical<'a> {
    pub(crate) fn new(syntax: &'a Syntax, cores: &'a Cores) -> Self {
        let core = StateId::new(0);
        Self {
            syntax,
            cores,
            sets: cores.sets.clone(),
            states: [(core, vec![SetId::EMPTY; cores.slots(core).len()])].into_iter().collect(),
            successors: HashMap::new(),
            cells: HashMap::new(),
            rulings: Rulings::default(),
        }
    }

    /// The initial state for a start symbol: the first for a text, the second for an extra.
    pub(crate) fn initial(&mut self, start: usize) -> ExactState {
        let (initial, selector) = (ExactState::new(0), self.cores.grammar.starts()[start].selector);
        selector.map_or(initial, |selector| self.successor(initial, Symbol::Token(selector)))
    }

    /// How many moves and cells it has worked out.
    pub(crate) fn size(&self) -> usize {
        self.successors.len() + self.cells.len()
    }

    pub(crate) fn core(&self, state: ExactState) -> StateId {
        self.states[state.index()].0
    }

    /// The state after a symbol that a state can read.
    pub(crate) fn successor(&mut self, state: ExactState, symbol: Symbol) -> ExactState {
        *self.successors.entry((state, symbol)).or_insert_with(|| {
            let (core, lookaheads) = &self.states[state.index()];
            let next = self.cores.state(*core).target(symbol).expect("the state reads the symbol");
            let lookaheads = self.cores.handed(&mut self.sets, (*core, lookaheads), next).collect();
            ExactState::new(self.states.insert_full((next, lookaheads)).0)
        })
    }

    pub(crate) fn cell(&mut self, state: ExactState, token: TokenKind) -> RulingId {
        *self.cells.entry((state, token)).or_insert_with(|| {
            let (core, lookaheads) = &self.states[state.index()];
            let rules =
                self.cores.state(*core).reductions.iter().map(|it| it.rule).filter(|&rule| {
                    let slot = self.cores.end_of(rule);
                    let lookahead = self.cores.lookahead(&mut self.sets, (*core, lookaheads), slot);
                    self.sets.get(lookahead)[token.index()]
                });
            self.rulings.rule((self.syntax, self.cores), *core, token, rules.collect())
        })
    }

    pub(crate) fn ruling(&self, id: RulingId) -> &Ruling {
        self.rulings.get(id)
    }

    pub(crate) fn rulings(&self) -> &Rulings {
        &self.rulings
    }

    /// The tokens that a state has an action for, and the number of its set of reserved words.
    pub(crate) fn allowed(&mut self, state: ExactState) -> (TokenSet, Option<usize>) {
        let (core, lookaheads) = &self.states[state.index()];
        let own = self.cores.state(*core);
        let (mut tokens, mut reserved) = (self.syntax.no_tokens(), 0);
        tokens.extend(own.shifts().map(TokenKind::index));
        for reduction in &own.reductions {
            let slot = self.cores.end_of(reduction.rule);
            let lookahead = self.cores.lookahead(&mut self.sets, (*core, lookaheads), slot);
            for member in self.sets.get(lookahead).ones() {
                match member.checked_sub(tokens.len()) {
                    None => tokens.insert(member),
                    Some(set) => reserved = reserved.max(set),
                }
            }
        }
        let word =
            self.syntax.word.filter(|it| tokens[it.index()] && !self.syntax.reserved.is_empty());
        let reserved = word.map(|word| {
            let items = own.target(Symbol::Token(word)).map(|next| &self.cores.state(next).kernel);
            let steps = items.into_iter().flatten();
            let steps = steps.map(|it| &self.syntax.production(it.rule).steps[it.dot as usize - 1]);
            steps.map(|step| step.reserved).fold(reserved, usize::max)
        });
        (tokens, reserved)
    }
}
