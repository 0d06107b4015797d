//! A short sentence through any fork: the cheapest way to its state, its token, and the cheapest
//! way on to the end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};
use onetree_generator::lr::Item;
use onetree_runtime::{StateId, Symbol, TokenKind};

use super::phrases::{Phrases, TOO_LONG, Tokens};
use crate::language::Language;
use crate::tables::{Canonical, ExactState, Fork, Split};

/// How many stacks are tried on the way from a fork to the shift of its token.
const MOST_STACKS: usize = 200;
/// What a shift costs that precedence has taken away. No parse passes it.
const REMOVED: u32 = 1000;

pub(super) struct Routes<'a> {
    language: &'a Language,
    phrases: &'a Phrases<'a>,
    /// For each state of the split automaton: its cost, and the last step of the way to it.
    ways: Vec<(u32, Option<(StateId, Symbol)>)>,
    /// For each core, its cheapest item for each left side and dot, with the cost of its rest.
    exits: HashMap<StateId, Vec<(u32, Item)>>,
    pub(super) work: u64,
}

/// A sentence, and how many of its tokens stand before the fork.
pub(super) type Route = (Tokens, usize);

impl<'a> Routes<'a> {
    pub(super) fn new(language: &'a Language, split: &Split, phrases: &'a Phrases) -> Self {
        let mut ways = vec![(u32::MAX, None); split.states.len()];
        let (initial, cores) = (StateId::new(0), &language.cores);
        // The text's own start symbol, and not that of the extras.
        let selector = cores.grammar.starts()[0].selector.map(Symbol::Token);
        let selected =
            cores.state(initial).transitions.iter().position(|it| Some(it.0) == selector);
        let first = selected.map_or(initial, |position| split.states[0].targets[position]);
        ways[first.index()].0 = 0;
        let mut pending = BinaryHeap::from([Reverse((0, first))]);
        while let Some(Reverse((cost, id))) = pending.pop() {
            if cost > ways[id.index()].0 {
                continue;
            }
            let state = &split.states[id.index()];
            for (&(symbol, _), next) in
                cores.state(state.core).transitions.iter().zip(&state.targets)
            {
                let cell = state.cells.binary_search_by_key(&symbol, |it| Symbol::Token(it.0));
                let is_removed = cell.is_ok_and(|at| !split.rulings.get(state.cells[at].1).shifts);
                let cost = cost + phrases.cost(symbol) + if is_removed { REMOVED } else { 0 };
                if cost < ways[next.index()].0.min(TOO_LONG) {
                    ways[next.index()] = (cost, Some((id, symbol)));
                    pending.push(Reverse((cost, *next)));
                }
            }
        }
        Self { language, phrases, ways, exits: HashMap::new(), work: 0 }
    }

    pub(super) fn cost(&self, fork: &Fork) -> u32 {
        self.ways[fork.state.index()].0.saturating_add(self.phrases.cost(Symbol::Token(fork.token)))
    }

    /// A sentence for each action of a fork, as far as one is found.
    pub(super) fn through(&mut self, tables: &mut Canonical, fork: &Fork) -> Vec<Route> {
        if self.cost(fork) >= TOO_LONG {
            return Vec::new();
        }
        let steps =
            std::iter::successors(self.ways[fork.state.index()].1, |it| self.ways[it.0.index()].1);
        let (mut stack, mut before) = (vec![tables.initial(0)], Vec::new());
        for (_, symbol) in Vec::from_iter(steps).into_iter().rev() {
            self.phrases.push_cheapest(symbol, &mut before);
            stack.push(tables.successor(stack[stack.len() - 1], symbol));
        }
        if fork.token == TokenKind::END {
            return vec![(before.clone(), before.len())];
        }
        let mut routes = Vec::new();
        for stack in self.shifted(tables, stack, fork.token) {
            let cores: Vec<_> = stack.iter().map(|&state| tables.core(state)).collect();
            let sentence = self.ending(&cores).map(|it| [&before[..], &[fork.token], &it].concat());
            routes.extend(sentence.map(|sentence| (sentence, before.len())));
        }
        routes.sort_unstable_by_key(|(tokens, _)| {
            (self.phrases.cost_of_tokens(tokens), tokens.clone())
        });
        routes.dedup();
        routes
    }

    /// The stacks that one becomes by shifting a token.
    fn shifted(
        &mut self,
        tables: &mut Canonical,
        stack: Vec<ExactState>,
        token: TokenKind,
    ) -> Vec<Vec<ExactState>> {
        let (mut pending, mut shifted) = (vec![stack], Vec::new());
        for _ in 0..MOST_STACKS {
            let Some(mut stack) = pending.pop() else { break };
            let top = stack[stack.len() - 1];
            let ruling = tables.cell(top, token);
            let ruling = tables.ruling(ruling).clone();
            for production in
                ruling.reductions.iter().map(|&it| self.language.syntax.production(it))
            {
                let mut reduced = stack[..stack.len() - production.steps.len()].to_vec();
                reduced.push(
                    tables
                        .successor(reduced[reduced.len() - 1], Symbol::Nonterminal(production.lhs)),
                );
                pending.push(reduced);
            }
            if ruling.shifts {
                stack.push(tables.successor(top, Symbol::Token(token)));
                shifted.push(stack);
            }
            self.work += 4;
        }
        shifted
    }

    /// The cheapest tokens that finish a stack. A place is a core, and how many are left under it.
    fn ending(&mut self, stack: &[StateId]) -> Option<Tokens> {
        let Language { syntax, cores, .. } = self.language;
        let rest = |item: Item| &syntax.production(item.rule).steps[item.dot as usize..];
        let mut trail: Vec<Option<(usize, Item)>> = vec![None];
        let mut pending = BinaryHeap::from([Reverse((0, stack.len() - 1, *stack.last()?, 0))]);
        let mut seen = HashSet::new();
        while let Some(Reverse((cost, height, core, step))) = pending.pop() {
            if !seen.insert((height, core)) || cost >= TOO_LONG {
                continue;
            }
            let exits = self.exits.entry(core).or_insert_with(|| {
                let priced = |&item: &Item| (self.phrases.cost_of_steps(rest(item)), item);
                let mut exits: Vec<_> = cores.state(core).kernel.iter().map(priced).collect();
                exits.sort_unstable();
                let mut slots = HashSet::new();
                exits
                    .retain(|(_, item)| slots.insert((syntax.production(item.rule).lhs, item.dot)));
                exits
            });
            self.work += 2 * exits.len() as u64;
            for &(more, item) in &*exits {
                let lhs = syntax.production(item.rule).lhs;
                if lhs.index() == 0 {
                    let items = std::iter::successors(trail[step], |it| trail[it.0]);
                    let items = Vec::from_iter(items).into_iter().rev();
                    return Some(
                        items.flat_map(|(_, item)| self.phrases.filled(rest(item))).collect(),
                    );
                }
                let base = height - item.dot as usize;
                let next = cores.state(stack[base]).target(Symbol::Nonterminal(lhs))?;
                pending.push(Reverse((cost + more, base + 1, next, trail.len())));
                trail.push(Some((step, item)));
            }
        }
        None
    }
}
