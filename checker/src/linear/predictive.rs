//! The top-down parser of Aho, Johnson and Ullman (1975), for their class 2.
//!
//! It is LL(1), except that a nonterminal which may be empty always takes a token that it can. That
//! loses no sentence if whatever else could take the token is the same nonterminal.

use std::collections::{BTreeMap, VecDeque};

use hashbrown::HashMap;
use onetree_generator::{TokenSet, graph};
use onetree_runtime::internal::LinearAction;
use onetree_runtime::{RuleId, Symbol, TokenKind};

use super::explain::{Clash, Dispute};
use super::{Draft, Ground, Row};
use crate::grammar::items::positions::{ContextId, PositionId, Positions, Role};
use crate::tuning::cost;
use crate::tuning::linear::MOST_CLASHES;
use crate::util::meter::{Exhausted, Meter};

struct Predictive<'a> {
    ground: &'a Ground<'a>,
    positions: &'a Positions,
    /// For each context, the position after it on a shortest way down from a root.
    callers: HashMap<ContextId, PositionId>,
    draft: Draft,
}

pub(super) fn build(ground: &Ground, meter: &mut Meter) -> Result<Draft, Exhausted> {
    let (grammar, positions) = (ground.grammar, &ground.positions);
    let draft = Draft {
        rows: vec![Row::default(); grammar.nonterminals().len()],
        starts: grammar.starts().iter().map(|start| start.nonterminal.index() as u32).collect(),
        ..Draft::default()
    };
    let mut this = Predictive { ground, positions, callers: callers(positions), draft };
    // Left recursion causes conflicts of the other kinds, and those make a greedy choice moot.
    this.find_left_recursion();
    if !this.draft.clashes.is_empty() {
        return Ok(this.draft);
    }
    let mut contested = vec![];
    for context in (1..positions.contexts.len()).map(ContextId::new) {
        contested.push((context, this.fill_row(context, meter)?));
    }
    if this.draft.clashes.is_empty() {
        for (context, tokens) in contested {
            this.draft.is_greedy |= !tokens.is_empty();
            this.find_losses(context, tokens, meter)?;
        }
    }
    if this.draft.clashes.is_empty() && this.draft.rows.len() > ground.max_states {
        return Err(Exhausted);
    }
    Ok(this.draft)
}

fn callers(positions: &Positions) -> HashMap<ContextId, PositionId> {
    let mut callers = HashMap::new();
    let mut starts = VecDeque::from(positions.roots.clone());
    while let Some(start) = starts.pop_front() {
        for at in positions.onward(start) {
            if let Role::Child(child) = positions.at(at).role
                && callers.try_insert(child, at.advanced()).is_ok()
            {
                starts.extend(&positions.context(child).starts);
            }
        }
    }
    callers
}

impl Predictive<'_> {
    /// The positions from one on that only empty phrases lead to.
    fn front(&self, from: PositionId) -> impl Iterator<Item = PositionId> + use<'_> {
        std::iter::successors(Some(from), |&at| match self.positions.at(at).role {
            Role::Child(child) => {
                let variant = self.ground.refined.variant(self.positions.context(child).variant);
                (!variant.empty_before.is_clear()).then(|| at.advanced())
            }
            _ => None,
        })
    }

    /// The tokens that can begin the symbol after a position.
    fn first(&self, at: PositionId) -> TokenSet {
        let refined = &self.ground.refined;
        let mut first = refined.no_tokens();
        match self.positions.at(at).role {
            Role::Token(token) => first.insert(token.index()),
            Role::Child(child) => {
                first.union_with(&refined.variant(self.positions.context(child).variant).first);
            }
            _ => {}
        }
        first
    }

    fn find_left_recursion(&mut self) {
        let positions = self.positions;
        let corners = |&start: &PositionId| {
            self.front(start).filter_map(|at| match positions.at(at).role {
                Role::Child(child) => Some(child.index()),
                _ => None,
            })
        };
        let edges = positions.contexts.iter().enumerate().flat_map(|(index, context)| {
            context.starts.iter().flat_map(corners).map(move |corner| (index, corner))
        });
        let component = graph::component_numbers(positions.contexts.len(), edges);
        let loops = positions.contexts.iter().enumerate().filter_map(|(index, context)| {
            let returns = |corner: usize| component[corner] == component[index];
            context.starts.iter().copied().find(|start| corners(start).any(returns))
        });
        for start in Vec::from_iter(loops) {
            let (position, around) = (positions.at(start), positions.around(start));
            let phrase = vec![Symbol::Nonterminal(around.nonterminal)];
            self.clash(
                position.context,
                vec![],
                phrase,
                Dispute::LeftRecursion(position.item.rule),
            );
        }
    }

    /// Enters a nonterminal's rules. Gives the tokens that one begins with, though an empty phrase
    /// could stand before them.
    fn fill_row(
        &mut self,
        id: ContextId,
        meter: &mut Meter,
    ) -> Result<BTreeMap<TokenKind, RuleId>, Exhausted> {
        let context = self.positions.context(id);
        let (mut entries, mut empty) = (BTreeMap::new(), None);
        for &start in &context.starts {
            let rule = self.positions.at(start).item.rule;
            let mut first = self.ground.refined.no_tokens();
            for at in Vec::from_iter(self.front(start)) {
                meter.spend(cost::ALLOCATION)?;
                first.union_with(&self.first(at));
                if self.positions.at(at).role == Role::End
                    && let Some(rival) = empty.replace(rule)
                {
                    self.clash(id, vec![], vec![], Dispute::BothEmpty([rival, rule]));
                }
            }
            meter.spend(cost::ENTRY * first.count_ones(..))?;
            let mut rivals = BTreeMap::new();
            for token in first.ones().map(TokenKind::new) {
                if let Some(rival) = entries.insert(token, rule) {
                    rivals.entry(rival).or_insert(token);
                }
            }
            for (rival, token) in rivals {
                let dispute = Dispute::BothBegin([rival, rule]);
                self.clash(id, vec![], vec![Symbol::Token(token)], dispute);
            }
        }
        let mut contested = BTreeMap::new();
        if let Some(empty) = empty {
            let follow = &self.ground.refined.variant(context.variant).follow;
            meter.spend(cost::ENTRY * follow.count_ones(..))?;
            for token in follow.ones().map(TokenKind::new) {
                let rule = *entries.entry(token).or_insert(empty);
                contested.extend((rule != empty).then_some((token, rule)));
            }
        }
        let action = |(token, rule): (_, RuleId)| {
            (Symbol::Token(token), LinearAction::Expand(rule.index() as u32))
        };
        self.draft.rows[context.nonterminal.index()].actions =
            entries.into_iter().map(action).collect();
        Ok(contested)
    }

    /// Looks through the symbols that can follow a nonterminal for others that need its tokens.
    fn find_losses(
        &mut self,
        id: ContextId,
        contested: BTreeMap<TokenKind, RuleId>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let positions = self.positions;
        // For each context that can end with the nonterminal, the position after the child that does.
        let mut endings = HashMap::new();
        let mut pending = VecDeque::from_iter((!contested.is_empty()).then_some((id, None)));
        while let Some((context, ending)) = pending.pop_front() {
            if endings.try_insert(context, ending).is_err() {
                continue;
            }
            for &after in &positions.context(context).returns {
                for at in Vec::from_iter(self.front(after)) {
                    meter.spend(cost::ALLOCATION + cost::test(contested.len()))?;
                    let (position, first) = (positions.at(at), self.first(at));
                    if position.role == Role::End {
                        pending.push_back((position.context, Some((after, context))));
                    } else if position.role != Role::Child(id)
                        && let Some((&token, &taker)) =
                            contested.iter().find(|it| first[it.0.index()])
                    {
                        let mut before = self.before(after).to_vec();
                        let mut inner = context;
                        while let Some((after, child)) = endings[&inner] {
                            before.extend(self.before(after));
                            inner = child;
                        }
                        let dispute = Dispute::Greed { taker, needer: position.item.rule, token };
                        self.clash(position.context, before, self.rest(at).to_vec(), dispute);
                    }
                }
            }
        }
        Ok(())
    }

    /// The symbols of a rule before the child that a position comes after.
    fn before(&self, after: PositionId) -> &[Symbol] {
        let item = self.positions.at(after).item;
        let rhs = &self.ground.grammar.rule(item.rule).rhs;
        if self.ground.grammar.is_accept_rule(item.rule) {
            &[]
        } else {
            &rhs[..item.dot as usize - 1]
        }
    }

    fn rest(&self, at: PositionId) -> &[Symbol] {
        let item = self.positions.at(at).item;
        &self.ground.grammar.rule(item.rule).rhs[item.dot as usize..]
    }

    /// Records a conflict between some symbols of a context. Only a greedy choice needs all the rest.
    fn clash(
        &mut self,
        mut context: ContextId,
        mut before: Vec<Symbol>,
        mut after: Vec<Symbol>,
        dispute: Dispute,
    ) {
        if self.draft.clashes.len() >= MOST_CLASHES {
            return;
        }
        let needs_rest = after.is_empty() || matches!(dispute, Dispute::Greed { .. });
        let mut top = RuleId::new(0);
        before.reverse();
        while let Some(&caller) = self.callers.get(&context) {
            before.extend(self.before(caller).iter().rev());
            after.extend(self.rest(caller).iter().filter(|_| needs_rest));
            (context, top) =
                (self.positions.at(caller).context, self.positions.at(caller).item.rule);
        }
        before.reverse();
        let start = self.ground.grammar.starts().iter().position(|it| it.rule == top).unwrap_or(0);
        self.draft.clashes.push(Clash { dispute, start, before, after });
    }
}
