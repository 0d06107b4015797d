//! IELR(1): two states are one unless that would change the winner of a conflict.
//!
//! Compatibility is not transitive, so the result depends on the order of the merges. That order
//! is Bison's, which makes the state counts equal.

use onetree_runtime::StateId;

use super::annotations::Annotations;
use super::{Flow, Lookaheads, duplicate};
use crate::Diagnostic;
use crate::grammar::Grammar;
use crate::lr::State;
use crate::lr::limit::{COMPARISONS_PER_ENTRY, SizeLimit};

/// What is known of a state while the automaton is rebuilt.
struct Isocore {
    core: StateId,
    /// The next state in the ring of those with this core.
    next: StateId,
    /// Only the lookaheads that can sway a conflict.
    lookaheads: Lookaheads,
    /// Whether a transition to it has been rebuilt.
    is_reached: bool,
}

struct Splitter<'a> {
    flow: Flow<'a>,
    annotations: Annotations,
    states: Vec<State>,
    isocores: Vec<Isocore>,
    limit: &'a mut SizeLimit,
}

/// `cores` must have their LALR(1) lookaheads.
pub(in crate::lr) fn split(
    grammar: &Grammar,
    cores: &[State],
    limit: &mut SizeLimit,
) -> Result<Vec<State>, Diagnostic> {
    let flow = Flow::new(grammar, cores, limit)?;
    let annotations = Annotations::new(&flow, limit)?;
    let isocores = (0..cores.len()).map(StateId::new).map(|core| Isocore {
        core,
        next: core,
        lookaheads: flow.no_lookaheads(core),
        is_reached: false,
    });
    let isocores = isocores.collect();
    let mut splitter = Splitter { flow, annotations, states: cores.to_vec(), isocores, limit };
    let mut current = 0;
    while let Some(state) = splitter.states.get(current) {
        for position in 0..state.transitions.len() {
            if let Some(grown) = splitter.rebuild(StateId::new(current), position)? {
                splitter.propagate(grown)?;
            }
        }
        current += 1;
    }
    Ok(splitter.states)
}

impl Splitter<'_> {
    /// Rebuilds, depth first, the transitions that a state's new lookaheads can change.
    fn propagate(&mut self, grown: StateId) -> Result<(), Diagnostic> {
        let mut pending = vec![(grown, 0)];
        while let Some((state, position)) = pending.pop() {
            // From the first successor not yet reached, the main loop is still to come by.
            let transition = self.states[state.index()].transitions.get(position);
            if transition.is_some_and(|(_, target)| self.isocores[target.index()].is_reached) {
                pending.push((state, position + 1));
                pending.extend(self.rebuild(state, position)?.map(|grown| (grown, 0)));
            }
        }
        Ok(())
    }

    /// Points a transition at a state that its lookaheads are compatible with. Returns that state
    /// if it had been reached before and has gained lookaheads.
    fn rebuild(&mut self, from: StateId, position: usize) -> Result<Option<StateId>, Diagnostic> {
        let old = self.states[from.index()].transitions[position].1;
        let core = self.isocores[old.index()].core;
        self.limit.spend(1)?;
        if self.annotations.count(core) == 0 {
            self.isocores[old.index()].is_reached = true;
            return Ok(None);
        }
        let lookaheads = self.handed(from, core);
        let target = self.home(old, &lookaheads)?;
        self.states[from.index()].transitions[position].1 = target;
        let isocore = &mut self.isocores[target.index()];
        let mut has_grown = false;
        for (own, handed) in isocore.lookaheads.iter_mut().zip(&lookaheads) {
            has_grown |= !handed.is_subset(own);
            own.union_with(handed);
        }
        let was_reached = std::mem::replace(&mut isocore.is_reached, true);
        Ok((was_reached && has_grown).then_some(target))
    }

    fn handed(&self, from: StateId, core: StateId) -> Lookaheads {
        let from = &self.isocores[from.index()];
        let mut lookaheads = self.annotations.filters[core.index()].clone();
        for (filter, &item) in lookaheads.iter_mut().zip(&self.flow.cores[core.index()].kernel) {
            if !filter.is_clear() {
                filter.intersect_with(&self.flow.handed(from.core, &from.lookaheads, item));
            }
        }
        lookaheads
    }

    /// The first state in the ring from `first` that can take some lookaheads, or else a new one.
    fn home(&mut self, first: StateId, lookaheads: &Lookaheads) -> Result<StateId, Diagnostic> {
        let core = self.isocores[first.index()].core;
        let mut candidate = first;
        loop {
            let isocore = &self.isocores[candidate.index()];
            self.limit.spend(1 + self.annotations.count(core) / COMPARISONS_PER_ENTRY)?;
            let both = [&lookaheads[..], &isocore.lookaheads];
            if !isocore.is_reached || self.annotations.compatible(self.flow.grammar, core, both) {
                return Ok(candidate);
            }
            if isocore.next == first {
                break;
            }
            candidate = isocore.next;
        }
        let original = self.states[first.index()].clone();
        let new = duplicate(&mut self.states, original, self.limit)?;
        self.isocores[candidate.index()].next = new;
        let lookaheads = self.flow.no_lookaheads(core);
        self.isocores.push(Isocore { core, next: first, lookaheads, is_reached: false });
        Ok(new)
    }
}
