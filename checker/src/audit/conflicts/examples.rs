//! Why the parser forks: for each move of a conflict, a sentential form that needs it.

use std::collections::btree_map::{BTreeMap, Entry};

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict, Item, Move};
use onetree_runtime::{RuleId, StateId, Symbol};

use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{Routes, Spine};

/// A sentential form in which one move of a conflict is the right one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// The move.
    pub needs: Move,
    /// The item that calls for it.
    pub item: Item,
    /// The symbols on the stack. The examples of one conflict have the same, where they can.
    pub before: Vec<Symbol>,
    /// The symbols to come. They begin with the conflict's token, or are none if that is the end.
    pub after: Vec<Symbol>,
}

pub(super) struct Examples<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    routes: &'a Routes<'a>,
    /// They do not depend on the token, and a state often has conflicts on many.
    suppliers: BTreeMap<(StateId, RuleId), Vec<Spine>>,
}

impl<'a> Examples<'a> {
    pub(super) fn new(grammar: &'a Grammar, automaton: &'a Automaton, routes: &'a Routes) -> Self {
        Self { grammar, automaton, routes, suppliers: BTreeMap::new() }
    }

    /// An example for each move that a sentence without errors can need, in the order of the moves.
    pub(super) fn of(
        &mut self,
        conflict: &Conflict,
        meter: &mut Meter,
    ) -> Result<Vec<Example>, Exhausted> {
        let mut examples: Vec<Example> = vec![];
        let mut stack = None;
        // A reduction goes first: not every stack that ends in the state can have the token next.
        for &needs in conflict.moves.iter().rev() {
            let items = self.items(conflict, needs, meter)?;
            let next = (needs != Move::Shift).then_some(conflict.token);
            let mut found = None;
            for &item in &items {
                if let Some(stack) = stack.as_deref().filter(|_| found.is_none()) {
                    found = self.routes.along(stack, item, next, meter)?.map(|spine| (item, spine));
                }
            }
            for &item in &items {
                if found.is_none() {
                    found = self.shortest(conflict, item, meter)?.map(|spine| (item, spine));
                }
            }
            if let Some((item, spine)) = found {
                stack = stack.or_else(|| self.stack(&spine, item));
                examples.extend(self.example(conflict, needs, item, &spine));
            }
        }
        examples.reverse();
        Ok(examples)
    }

    fn items(
        &self,
        conflict: &Conflict,
        made: Move,
        meter: &mut Meter,
    ) -> Result<Vec<Item>, Exhausted> {
        let tables = (self.grammar, self.automaton);
        crate::witness::derivation::items_for(
            tables,
            conflict.state,
            made,
            &[conflict.token],
            meter,
        )
    }

    fn shortest(
        &mut self,
        conflict: &Conflict,
        item: Item,
        meter: &mut Meter,
    ) -> Result<Option<Spine>, Exhausted> {
        let (routes, key) = (self.routes, (conflict.state, item.rule));
        if item.next(self.grammar).is_some() {
            return Ok(routes.shortest(&routes.origins(conflict.state, item, meter)?));
        }
        let suppliers = match self.suppliers.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let origins = routes.origins(conflict.state, item, meter)?;
                place.insert(routes.suppliers(&origins, meter)?)
            }
        };
        let spine = suppliers.iter().find(|spine| routes.supplies(spine, conflict.token));
        Ok(spine.map(|spine| routes.completed(spine.clone())))
    }

    fn before(&self, item: Item) -> &[Symbol] {
        &self.grammar.rule(item.rule).rhs[..item.dot as usize]
    }

    /// The states on the stack at an item inside a whole spine.
    fn stack(&self, spine: &Spine, item: Item) -> Option<Vec<StateId>> {
        let mut stack = vec![StateId::new(0)];
        for &symbol in spine.items.iter().rev().chain([&item]).flat_map(|&item| self.before(item)) {
            stack.push(self.automaton.states()[stack.last()?.index()].target(symbol)?);
        }
        Some(stack)
    }

    fn example(
        &self,
        conflict: &Conflict,
        needs: Move,
        item: Item,
        spine: &Spine,
    ) -> Option<Example> {
        let routes = self.routes;
        let outer = spine.items.iter().rev().flat_map(|&item| routes.before(item));
        let selectors = usize::from(spine.items.is_empty() && self.grammar.starts().len() > 1);
        let before = outer.chain(self.before(item).iter().skip(selectors)).copied().collect();
        let mut after = self.grammar.rule(item.rule).rhs[item.dot as usize..].to_vec();
        after.extend(spine.items.iter().flat_map(|&item| routes.after(item)));
        let mut after = routes.yields.unfold(&after, conflict.token)?;
        after.pop();
        Some(Example { needs, item, before, after })
    }
}
