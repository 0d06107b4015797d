//! Noncanonical LALR(1): a state is a set of LR(0) states, and a lookahead may be a nonterminal.
//!
//! Shifting, and each finished rule, claim symbols. Where several claim one, the parser shifts it
//! and goes on with them all, in the hope of reducing a phrase that only one claims. Schmitz's
//! thesis slides (2007) only name the method, so this is a reconstruction.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};
use onetree_generator::grammar::LrType;
use onetree_generator::lr::{Automaton, Item, Move, State};
use onetree_runtime::{RuleId, StateId, Symbol, TokenKind};

use super::explain::Dispute;
use super::subsets::{self, Choice, Choices, States};
use super::{Draft, Ground, Pending};
use crate::Sentence;
use crate::grammar::items::forks::sources;
use crate::grammar::refined::VariantId;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::first_state;

struct Nlalr<'a> {
    ground: &'a Ground<'a>,
    states: &'a [State],
    sources: Vec<Vec<StateId>>,
    nullable: FixedBitSet,
    /// For a state and a finished rule, the states in which the next symbol may be shifted.
    afters: HashMap<(StateId, RuleId), BTreeSet<StateId>>,
}

/// A symbol, who claims it, and the state that it then leads to.
type Claim = (Symbol, Move, StateId);

pub(super) fn build(ground: &Ground, meter: &mut Meter) -> Result<Draft, Exhausted> {
    let grammar = ground.grammar;
    let automaton = Automaton::without_precedence(grammar, LrType::Lalr, ground.max_states);
    let automaton = automaton.map_err(|_| Exhausted)?;
    let empty =
        grammar.starts().iter().map(|it| Sentence { start: it.nonterminal, tokens: vec![] });
    let firsts = empty.map(|empty| vec![first_state(grammar, &automaton, &empty)]).collect();
    let states = Nlalr {
        ground,
        states: automaton.states(),
        sources: sources(&automaton),
        nullable: grammar.nullable(),
        afters: HashMap::new(),
    };
    subsets::build(ground, states, firsts, meter)
}

impl States for Nlalr<'_> {
    type Kernel = Vec<StateId>;

    fn items(&self, kernel: &Self::Kernel) -> Vec<(Item, Option<Pending>)> {
        let items = kernel.iter().flat_map(|member| &self.states[member.index()].kernel);
        BTreeSet::from_iter(items).into_iter().map(|&item| (item, None)).collect()
    }

    fn choices(
        &mut self,
        kernel: &Self::Kernel,
        meter: &mut Meter,
    ) -> Result<Choices<Self::Kernel>, Exhausted> {
        let mut claimants = BTreeSet::new();
        for &member in kernel {
            claimants.insert((Move::Shift, member));
            for rule in self.states[member.index()].reductions.iter().map(|it| it.rule) {
                if !self.afters.contains_key(&(member, rule)) {
                    let after = self.after(member, rule, meter)?;
                    self.afters.insert((member, rule), after);
                }
                let after = &self.afters[&(member, rule)];
                meter.spend(after.len())?;
                claimants.extend(after.iter().map(|&state| (Move::Reduce(rule), state)));
            }
        }
        let mut claims: Vec<Claim> = vec![];
        for (claimant, state) in claimants {
            let transitions = &self.states[state.index()].transitions;
            meter.spend(cost::RECORD + transitions.len())?;
            let claimed = transitions.iter().filter(|it| self.may_claim(claimant, it.0));
            claims.extend(claimed.map(|&(symbol, target)| (symbol, claimant, target)));
        }
        claims.sort_unstable();
        let groups = claims.chunk_by(|one, other| one.0 == other.0);
        Ok(groups.map(|claims| (claims[0].0, self.choose(claims))).collect())
    }
}

impl Nlalr<'_> {
    /// Nobody claims what needs `error`, and a rule does not wait for a phrase that is always empty.
    fn may_claim(&self, claimant: Move, symbol: Symbol) -> bool {
        let Symbol::Nonterminal(id) = symbol else {
            return symbol != Symbol::Token(TokenKind::ERROR);
        };
        !self.ground.refined.variant(VariantId::new(id.index())).first.is_clear()
            || claimant == Move::Shift && self.nullable[id.index()]
    }

    /// What to do about the sorted claims on one symbol.
    fn choose(&self, claims: &[Claim]) -> Choice<Vec<StateId>> {
        let (symbol, first, _) = claims[0];
        let last = claims[claims.len() - 1].1;
        // Such a symbol joins a phrase that lies on the stack, so the rule cannot be put off.
        let is_firm = |&&(_, claimant, target): &&Claim| {
            claimant != Move::Shift
                && self.states[target.index()].kernel.iter().any(|it| it.dot > 1)
        };
        match (first, claims.iter().find(is_firm)) {
            (Move::Reduce(rule), _) if first == last => {
                Choice::Resolve(Pending { rule, pushback: 0 })
            }
            (_, Some(&(_, firm, _))) => {
                let moves = if firm == first { [first, last] } else { [first, firm] };
                Choice::Clash(Dispute::Claims(moves), 0)
            }
            _ if symbol == Symbol::Token(TokenKind::END) => Choice::Accept,
            _ => Choice::Shift(Vec::from_iter(BTreeSet::from_iter(claims.iter().map(|it| it.2)))),
        }
    }

    /// DeRemer and Pennello's *lookback*, any number of *includes*, and then *reads*.
    fn after(
        &self,
        state: StateId,
        rule: RuleId,
        meter: &mut Meter,
    ) -> Result<BTreeSet<StateId>, Exhausted> {
        let grammar = self.ground.grammar;
        let is_nullable = |symbol: &Symbol| match symbol {
            Symbol::Token(_) => false,
            Symbol::Nonterminal(id) => self.nullable[id.index()],
        };
        let (mut seen, mut reached) = (HashSet::new(), vec![]);
        // A state, the left side of a rule, and how many of its symbols lead to that state.
        let mut pending = vec![(state, grammar.rule(rule).lhs, grammar.rule(rule).rhs.len())];
        while let Some(entry @ (state, lhs, depth)) = pending.pop() {
            meter.spend(cost::LOOKUP)?;
            if !seen.insert(entry) {
                continue;
            }
            if let Some(depth) = depth.checked_sub(1) {
                pending.extend(self.sources[state.index()].iter().map(|&it| (it, lhs, depth)));
            } else if let Some(target) = self.states[state.index()].target(Symbol::Nonterminal(lhs))
            {
                reached.push(target);
                meter.spend(cost::test(self.states[target.index()].kernel.len()))?;
                for item in &self.states[target.index()].kernel {
                    let (outer, dot) = (grammar.rule(item.rule), item.dot as usize);
                    if outer.rhs[dot..].iter().all(is_nullable) {
                        pending.push((state, outer.lhs, dot - 1));
                    }
                }
            }
        }
        let mut after = BTreeSet::new();
        while let Some(state) = reached.pop() {
            if after.insert(state) {
                let transitions = &self.states[state.index()].transitions;
                meter.spend(cost::RECORD + cost::scan(transitions.len()))?;
                reached.extend(transitions.iter().filter(|it| is_nullable(&it.0)).map(|it| it.1));
            }
        }
        Ok(after)
    }
}
