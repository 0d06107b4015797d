//! The conflicts at which the parser can fork inside each production's trees.
//!
//! The two readings of a site make the same moves up to a conflict, and then different ones. Unless
//! one holds the whole of the other, which takes a cycle, each makes its move inside its own tree.

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict, Move};
use onetree_runtime::{Symbol, index_type};

use super::refined::{Instance, Production, Refined};
use crate::tuning::cost;
use crate::util::collections::Worklist;
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::{Pool, SetOf};

index_type! {
    /// An index into [`Automaton::conflicts`].
    pub(crate) struct ConflictId
}

pub(crate) type Conflicts = SetOf<ConflictId>;

pub(crate) struct Reach {
    pub(crate) pool: Pool<ConflictId>,
    /// By production.
    inside: Vec<Conflicts>,
    has_cycles: bool,
}

impl Reach {
    pub(crate) fn new(
        (grammar, automaton, refined): (&Grammar, &Automaton, &Refined),
        conflicts: &[Conflict],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut pool = Pool::new(conflicts.len());
        let a_set = cost::LOOKUP + cost::bytes(conflicts.len() / 8);
        let mut of_rule = vec![];
        for own in by_rule(grammar, automaton, conflicts, meter)? {
            meter.spend(if own.is_empty() { 0 } else { a_set })?;
            of_rule.push(if own.is_empty() { Conflicts::NONE } else { pool.of_indexes(own) });
        }
        let mut inside = vec![Conflicts::NONE; refined.productions.len()];
        let mut of_variant = vec![Conflicts::NONE; refined.variants.len()];
        let (uses, mut stale) = (refined.uses(), Worklist::full(inside.len()));
        while let Some(index) = stale.pop() {
            let production @ Production { lhs, rule, .. } = &refined.productions[index];
            let (own, before) = (of_rule[rule.index()], pool.bytes());
            inside[index] =
                production.children().fold(own, |all, it| pool.join(all, of_variant[it.index()]));
            if pool.grow(&mut of_variant[lhs.index()], inside[index]) {
                stale.extend(uses[lhs.index()].iter().copied());
            }
            meter.spend(1 + cost::bytes(pool.bytes() - before))?;
        }
        let has_cycles = super::cycles::Ranks::new(refined).has_cycles();
        Ok(Self { pool, inside, has_cycles })
    }

    /// At least the conflicts at which two readings by one of some instances can first part.
    pub(crate) fn of(&mut self, instances: &[Instance]) -> Conflicts {
        instances.iter().fold(Conflicts::NONE, |all, instance| {
            let [one, other] = instance.map(|id| self.inside[id.index()]);
            let own = if self.has_cycles {
                self.pool.join(one, other)
            } else {
                self.pool.meet(one, other)
            };
            self.pool.join(all, own)
        })
    }
}

/// For each rule, the conflicts in which a move is its own.
fn by_rule(
    grammar: &Grammar,
    automaton: &Automaton,
    conflicts: &[Conflict],
    meter: &mut Meter,
) -> Result<Vec<Vec<usize>>, Exhausted> {
    let mut of_rule = vec![vec![]; grammar.rules().len()];
    let mut first = 0;
    for group in conflicts.chunk_by(|one, other| one.state == other.state) {
        for (index, conflict) in (first..).zip(group) {
            for &made in &conflict.moves {
                if let Move::Reduce(rule) = made {
                    of_rule[rule.index()].push(index);
                }
            }
        }
        if group.iter().any(|conflict| conflict.moves[0] == Move::Shift) {
            let items = automaton.states()[group[0].state.index()].items(grammar);
            meter.spend(items.len())?;
            for item in items {
                if let Some(Symbol::Token(token)) = item.next(grammar)
                    && let Ok(place) = group.binary_search_by_key(&token, |it| it.token)
                    && group[place].moves[0] == Move::Shift
                {
                    of_rule[item.rule.index()].push(first + place);
                }
            }
        }
        first += group.len();
    }
    Ok(of_rule)
}
