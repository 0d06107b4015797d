//! Hidden left recursion: where Bison can push empty phrases for ever, on one lookahead.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Item, Move};
use onetree_runtime::{NonterminalId, RuleId, StateId, Symbol, TokenKind};

use super::tables::Tables;
use crate::tuning::bison::MOST_STEPS;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};

/// A transition on a nonterminal that can be empty.
#[derive(Clone, Copy)]
struct Goto {
    from: StateId,
    on: NonterminalId,
    to: StateId,
}

/// The rules at fault. Precedence can take a loop out of the tables, and then its rule is not.
pub(super) fn hidden_left_recursion(tables: &Tables) -> BTreeSet<RuleId> {
    let grammar = tables.grammar;
    let nullable = grammar.nullable();
    let mut gotos = Vec::new();
    for (index, state) in tables.automaton.states().iter().enumerate() {
        gotos.extend(state.transitions.iter().filter_map(|&(symbol, to)| match symbol {
            Symbol::Nonterminal(on) if nullable[on.index()] => {
                Some(Goto { from: StateId::new(index), on, to })
            }
            _ => None,
        }));
    }
    let suspects = endless(tables, &gotos);
    if suspects.is_clear() {
        return BTreeSet::new();
    }
    let meter = &mut Meter::new(MOST_STEPS, None);
    let states = looping(tables, &gotos, meter).unwrap_or(suspects);
    let items = states.ones().flat_map(|state| &tables.state(StateId::new(state)).kernel);
    let items = BTreeSet::from_iter(items.copied());
    items.into_iter().filter(|&item| hides(grammar, &nullable, item)).map(|it| it.rule).collect()
}

/// The states from which the parser can go on for ever, before some one token.
fn looping(tables: &Tables, gotos: &[Goto], meter: &mut Meter) -> Result<FixedBitSet, Exhausted> {
    let grammar = tables.grammar;
    let mut states = FixedBitSet::with_capacity(tables.automaton.states().len());
    let tokens = (0..grammar.tokens().len()).map(TokenKind::new);
    for token in tokens.filter(|&kind| kind == TokenKind::END || grammar.is_input_token(kind)) {
        meter.spend(states.len())?;
        states |= endless(tables, &open_before(tables, gotos, token, meter)?);
    }
    Ok(states)
}

/// The gotos whose nonterminal the tables can build from nothing, before a token.
fn open_before(
    tables: &Tables,
    gotos: &[Goto],
    token: TokenKind,
    meter: &mut Meter,
) -> Result<Vec<Goto>, Exhausted> {
    let (grammar, mut open, mut moves) = (tables.grammar, HashSet::new(), Vec::new());
    loop {
        let before = open.len();
        for &Goto { from, on, .. } in gotos {
            for &rule in &grammar.nonterminals()[on.index()].rules {
                meter.spend(cost::LOOKUP)?;
                let pass = |state, &symbol: &Symbol| match symbol {
                    Symbol::Nonterminal(id) if open.contains(&(state, id)) => {
                        tables.state(state).target(symbol)
                    }
                    _ => None,
                };
                if let Some(last) = grammar.rule(rule).rhs.iter().try_fold(from, pass) {
                    tables.moves(last, token, &mut moves);
                    open.extend(moves.contains(&Move::Reduce(rule)).then_some((from, on)));
                }
            }
        }
        if open.len() == before {
            return Ok(gotos
                .iter()
                .copied()
                .filter(|it| open.contains(&(it.from, it.on)))
                .collect());
        }
    }
}

/// The states from which some gotos lead on without end.
fn endless(tables: &Tables, gotos: &[Goto]) -> FixedBitSet {
    let count = tables.automaton.states().len();
    let (mut exits, mut sources) = (vec![0_u32; count], vec![Vec::new(); count]);
    for goto in gotos {
        exits[goto.from.index()] += 1;
        sources[goto.to.index()].push(goto.from.index());
    }
    let mut dead_ends = Vec::from_iter((0..count).filter(|&state| exits[state] == 0));
    while let Some(state) = dead_ends.pop() {
        for &source in &sources[state] {
            exits[source] -= 1;
            dead_ends.extend((exits[source] == 0).then_some(source));
        }
    }
    let mut states = FixedBitSet::with_capacity(count);
    states.extend((0..count).filter(|&state| exits[state] > 0));
    states
}

/// Whether all that an item has read can be empty, and its left side can come next.
fn hides(grammar: &Grammar, nullable: &FixedBitSet, item: Item) -> bool {
    let is_solid = |it: &Symbol| !matches!(it, Symbol::Nonterminal(id) if nullable[id.index()]);
    let rule = grammar.rule(item.rule);
    let (read, rest) = rule.rhs.split_at(item.dot as usize);
    if read.iter().any(is_solid) {
        return false;
    }
    let mut reached = FixedBitSet::with_capacity(grammar.nonterminals().len());
    let mut pending = vec![rest];
    while let Some(symbols) = pending.pop() {
        let leading = symbols.iter().position(is_solid).map_or(symbols, |last| &symbols[..=last]);
        for &symbol in leading {
            if let Symbol::Nonterminal(id) = symbol
                && !reached.put(id.index())
            {
                let rules = &grammar.nonterminals()[id.index()].rules;
                pending.extend(rules.iter().map(|&rule| &grammar.rule(rule).rhs[..]));
            }
        }
    }
    reached[rule.lhs.index()]
}
