//! Shift-resolve: the position automaton made deterministic, with reductions put off as labels.
//!
//! The items, the closure and the shifts are from Schmitz's thesis slides (2007). When to resolve,
//! and the two tests for conflicts, are reconstructed.

use hashbrown::{HashMap, HashSet};
use onetree_generator::lr::{Item, Move};
use onetree_runtime::{RuleId, Symbol, TokenKind};

use super::explain::Dispute;
use super::subsets::{self, Choice, Choices, States};
use super::{Draft, Ground, Pending};
use crate::grammar::items::positions::{PositionId, Positions, Role};
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};

/// A position, with the first reduction on the way to it that has not been made.
type Labelled = (PositionId, Option<Pending>);

struct ShiftResolve<'a> {
    positions: &'a Positions,
    /// Each kernel so far, by all but its pushbacks.
    shapes: HashMap<Vec<(PositionId, Option<RuleId>)>, Vec<Labelled>>,
}

pub(super) fn build(ground: &Ground, meter: &mut Meter) -> Result<Draft, Exhausted> {
    let roots = ground.grammar.starts().iter().map(|start| ground.root(start.rule));
    let firsts = roots.map(|root| Vec::from_iter(root.map(|root| (root, None)))).collect();
    let states = ShiftResolve { positions: &ground.positions, shapes: HashMap::new() };
    subsets::build(ground, states, firsts, meter)
}

impl States for ShiftResolve<'_> {
    type Kernel = Vec<Labelled>;

    fn items(&self, kernel: &Self::Kernel) -> Vec<(Item, Option<Pending>)> {
        kernel.iter().map(|&(id, label)| (self.positions.at(id).item, label)).collect()
    }

    fn choices(
        &mut self,
        kernel: &Self::Kernel,
        meter: &mut Meter,
    ) -> Result<Choices<Self::Kernel>, Exhausted> {
        let positions = self.positions;
        let (mut members, mut steps) = (kernel.clone(), vec![]);
        let (mut entered, mut left) = (HashSet::new(), HashSet::new());
        while let Some((id, label)) = members.pop() {
            meter.spend(cost::ENTRY)?;
            let position = positions.at(id);
            steps.extend(positions.symbol(id).map(|symbol| (symbol, (id.advanced(), label))));
            match position.role {
                Role::Child(child) if entered.insert(child) => {
                    members.extend(positions.context(child).starts.iter().map(|&id| (id, None)));
                }
                Role::End => {
                    let label = label.or(Some(Pending { rule: position.item.rule, pushback: 0 }));
                    if left.insert((position.context, label)) {
                        members.extend(positions.around(id).returns.iter().map(|&id| (id, label)));
                    }
                }
                _ => {}
            }
        }
        steps.sort_unstable();
        steps.dedup();
        let groups = steps.chunk_by(|one, other| one.0 == other.0);
        let choice = |group: &[(Symbol, Labelled)]| {
            (group[0].0, self.choose(group[0].0, group.iter().map(|step| step.1).collect()))
        };
        Ok(groups.map(choice).collect())
    }
}

impl ShiftResolve<'_> {
    /// What to do on a symbol, given the sorted items that it leads to.
    fn choose(&mut self, symbol: Symbol, mut past: Vec<Labelled>) -> Choice<Vec<Labelled>> {
        let is_end = symbol == Symbol::Token(TokenKind::END);
        // A closure may hold one item twice without harm, so this is tested only after a symbol.
        let mut rivals = past.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        if let Some(pair) = rivals.find(|pair| is_end || pair[0].0 == pair[1].0) {
            let labels = [pair[0].1, pair[1].1];
            let moves = labels.map(|label| label.map_or(Move::Shift, |it| Move::Reduce(it.rule)));
            let since = labels.iter().flatten().map(|it| it.pushback).max().unwrap_or(0);
            let rule = self.positions.at(pair[0].0).item.rule;
            return Choice::Clash(Dispute::Rejoins(moves, rule), since);
        }
        match past[0].1 {
            Some(pending) if past.iter().all(|item| item.1 == Some(pending)) => {
                return Choice::Resolve(pending);
            }
            _ if is_end => return Choice::Accept,
            _ => past.iter_mut().flat_map(|item| &mut item.1).for_each(|it| it.pushback += 1),
        }
        // If only the pushbacks can change, they can grow for ever.
        let shape = past.iter().map(|&(id, label)| (id, label.map(|it| it.rule))).collect();
        let known = self.shapes.entry(shape).or_insert_with(|| past.clone());
        match past.iter().zip(known).find(|(new, old)| new != old).and_then(|(new, _)| new.1) {
            Some(Pending { rule, pushback }) => Choice::Clash(Dispute::Waits(rule), pushback - 1),
            None => Choice::Shift(past),
        }
    }
}
