//! Short phrases and contexts for each nonterminal, by the rules alone. Precedence may forbid one.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use onetree_runtime::{NonterminalId, RuleId, Symbol, TokenKind};

use super::spelling::{Speller, UNWRITABLE};
use crate::syntax::{START, Step, Syntax, nonterminal};

/// Anything that costs this much counts as having no phrase. A few rules can double it many times.
pub(super) const TOO_LONG: u32 = 5000;

pub(super) type Tokens = Vec<TokenKind>;

pub(super) struct Phrases<'a> {
    syntax: &'a Syntax,
    token_costs: Vec<u32>,
    /// For each nonterminal, its cheapest phrase and what that costs.
    cheapest: Vec<(u32, Tokens)>,
    /// For each nonterminal, what stands before and after it in the cheapest sentence.
    contexts: Vec<Option<[Tokens; 2]>>,
    rules: Vec<Vec<RuleId>>,
    uses: Vec<Vec<(RuleId, usize)>>,
    /// For each nonterminal, those whose phrases are its own too.
    includes: Vec<FixedBitSet>,
}

impl<'a> Phrases<'a> {
    pub(super) fn new(syntax: &'a Syntax, speller: &Speller) -> Self {
        let count = syntax.variables.len();
        let mut phrases = Self {
            syntax,
            token_costs: syntax.token_kinds().map(|kind| speller.cost(kind)).collect(),
            cheapest: vec![(TOO_LONG, Vec::new()); count],
            contexts: vec![None; count],
            rules: syntax.rules_by_lhs(),
            uses: vec![Vec::new(); count],
            includes: Vec::new(),
        };
        for rule in syntax.rule_ids().filter(|&rule| syntax.production(rule).lhs.index() > 0) {
            for (position, symbol) in syntax.production(rule).symbols().enumerate() {
                nonterminal(symbol)
                    .into_iter()
                    .for_each(|id| phrases.uses[id.index()].push((rule, position)));
            }
        }
        phrases.find_cheapest();
        phrases.find_contexts();
        phrases.includes = (0..count).map(|index| phrases.units_under(index)).collect();
        phrases
    }

    fn find_cheapest(&mut self) {
        let mut pending = std::collections::VecDeque::from(self.rules[1..].concat());
        while let Some(rule) = pending.pop_front() {
            let production = self.syntax.production(rule);
            let (lhs, cost) = (production.lhs.index(), self.cost_of_steps(&production.steps));
            if cost < self.cheapest[lhs].0 {
                self.cheapest[lhs] = (cost, self.filled(&production.steps));
                pending.extend(self.uses[lhs].iter().map(|&(user, _)| user));
            }
        }
    }

    fn find_contexts(&mut self) {
        let mut costs = vec![TOO_LONG; self.contexts.len()];
        (costs[START.index()], self.contexts[START.index()]) = (0, Some(Default::default()));
        let mut pending = std::collections::VecDeque::from([START]);
        while let Some(outer) = pending.pop_front() {
            for &rule in &self.rules[outer.index()] {
                let steps = &self.syntax.production(rule).steps;
                let whole = costs[outer.index()] + self.cost_of_steps(steps);
                for (position, step) in steps.iter().enumerate().filter(|_| whole < TOO_LONG) {
                    let Some(inner) = nonterminal(step.child.symbol) else { continue };
                    let cost = whole - self.cost(step.child.symbol);
                    if cost < costs[inner.index()]
                        && let Some([before, after]) = self.contexts[outer.index()].clone()
                    {
                        let before = [before, self.filled(&steps[..position])].concat();
                        let after = [self.filled(&steps[position + 1..]), after].concat();
                        (costs[inner.index()], self.contexts[inner.index()]) =
                            (cost, Some([before, after]));
                        pending.push_back(inner);
                    }
                }
            }
        }
    }

    fn units_under(&self, top: usize) -> FixedBitSet {
        let (mut found, mut pending) = (FixedBitSet::with_capacity(self.rules.len()), vec![top]);
        while let Some(index) = pending.pop() {
            if !found.put(index) {
                let productions =
                    self.rules[index].iter().map(|&rule| self.syntax.production(rule));
                let units =
                    productions.filter(|it| it.steps.len() == 1).flat_map(|it| it.nonterminals());
                pending.extend(units.map(NonterminalId::index));
            }
        }
        found
    }

    pub(super) fn cost(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Token(kind) => self.token_costs[kind.index()],
            Symbol::Nonterminal(id) => self.cheapest[id.index()].0,
        }
    }

    pub(super) fn cost_of_steps(&self, steps: &[Step]) -> u32 {
        steps.iter().fold(0, |sum, step| TOO_LONG.min(sum + self.cost(step.child.symbol)))
    }

    pub(super) fn cost_of_tokens(&self, tokens: &[TokenKind]) -> u32 {
        tokens.iter().map(|kind| self.token_costs[kind.index()]).sum()
    }

    /// Whether every phrase of `inner` is one of `outer`.
    pub(super) fn includes(&self, outer: NonterminalId, inner: NonterminalId) -> bool {
        self.includes[outer.index()][inner.index()]
    }

    pub(super) fn push_cheapest(&self, symbol: Symbol, tokens: &mut Tokens) {
        match symbol {
            Symbol::Token(kind) => tokens.push(kind),
            Symbol::Nonterminal(id) => tokens.extend(&self.cheapest[id.index()].1),
        }
    }

    pub(super) fn filled(&self, steps: &[Step]) -> Tokens {
        let mut tokens = Vec::new();
        steps.iter().for_each(|step| self.push_cheapest(step.child.symbol, &mut tokens));
        tokens
    }

    /// The cheapest sentence around a phrase.
    pub(super) fn in_context(&self, id: NonterminalId, phrase: &[TokenKind]) -> Option<Tokens> {
        let [before, after] = self.contexts[id.index()].as_ref()?;
        Some([before, phrase, after].concat())
    }

    /// Adds a short phrase with a random top, and now and then a random child.
    pub(super) fn push_random(&self, mut symbol: Symbol, rng: &mut Rng, tokens: &mut Tokens) {
        let mut after = Vec::new();
        for _ in 0..self.rules.len() {
            let Some(id) = nonterminal(symbol) else { break };
            let Some(rule) = self.draw(&self.rules[id.index()], |rule| rule, rng) else { break };
            let steps = &self.syntax.production(rule).steps[..];
            if steps.is_empty() || (steps.len() > 1 && rng.u8(..4) > 0) {
                tokens.extend(self.filled(steps).into_iter().chain(after));
                return;
            }
            let position = rng.usize(..steps.len());
            tokens.extend(self.filled(&steps[..position]));
            after.splice(..0, self.filled(&steps[position + 1..]));
            symbol = steps[position].child.symbol;
        }
        self.push_cheapest(symbol, tokens);
        tokens.extend(after);
    }

    /// A random phrase with more tokens around a given one, and its nonterminal.
    pub(super) fn around(
        &self,
        (mut id, phrase): (NonterminalId, &[TokenKind]),
        rng: &mut Rng,
    ) -> Option<(NonterminalId, Tokens)> {
        for _ in 0..self.rules.len() {
            let (rule, position) = self.draw(&self.uses[id.index()], |(rule, _)| rule, rng)?;
            let production = self.syntax.production(rule);
            id = production.lhs;
            if production.steps.len() > 1 {
                let (mut tokens, varied) = (Vec::new(), rng.usize(..2 * production.steps.len()));
                for (at, symbol) in production.symbols().enumerate() {
                    match at {
                        _ if at == position => tokens.extend(phrase),
                        _ if at == varied => self.push_random(symbol, rng, &mut tokens),
                        _ => self.push_cheapest(symbol, &mut tokens),
                    }
                }
                return Some((id, tokens));
            }
        }
        None
    }

    /// A few optional parts multiply out to very many long productions, so those get a second and
    /// a third draw.
    fn draw<T: Copy>(&self, all: &[T], rule: impl Fn(T) -> RuleId, rng: &mut Rng) -> Option<T> {
        let excess = |choice| {
            let production = self.syntax.production(rule(choice));
            let excess =
                self.cost_of_steps(&production.steps) - self.cheapest[production.lhs.index()].0;
            excess / (UNWRITABLE / 2)
        };
        let mut choice = *rng.choice(all)?;
        for _ in 0..2 {
            if excess(choice) > 0 {
                choice = std::cmp::min_by_key(choice, *rng.choice(all)?, |&it| excess(it));
            }
        }
        Some(choice)
    }
}
