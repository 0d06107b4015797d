//! Canonical LR(1): two states are one only if their lookaheads are equal.

use std::rc::Rc;

use hashbrown::HashMap;
use onetree_runtime::StateId;

use super::{Flow, Lookaheads, duplicate};
use crate::Diagnostic;
use crate::grammar::Grammar;
use crate::lr::State;
use crate::lr::limit::SizeLimit;

/// The first state with each core keeps the core's number, as in Bison.
pub(in crate::lr) fn split(
    grammar: &Grammar,
    cores: &[State],
    limit: &mut SizeLimit,
) -> Result<Vec<State>, Diagnostic> {
    let flow = Flow::new(grammar, cores, limit)?;
    limit.spend_token_sets(cores.iter().map(|core| core.kernel.len()).sum())?;
    let mut states = cores.to_vec();
    let initial = StateId::new(0);
    let mut contents: Vec<Option<Rc<(StateId, Lookaheads)>>> = vec![None; cores.len()];
    contents[0] = Some(Rc::new((initial, flow.no_lookaheads(initial))));
    let mut known = HashMap::<Rc<(StateId, Lookaheads)>, StateId>::new();
    let mut current = 0;
    while let Some(content) = contents.get(current).cloned() {
        let (core, lookaheads) = &*content.expect("a core follows one with a lower number");
        for (position, &(_, next)) in cores[core.index()].transitions.iter().enumerate() {
            let kernel = &cores[next.index()].kernel;
            limit.spend(kernel.len())?;
            let key =
                (next, kernel.iter().map(|&item| flow.handed(*core, lookaheads, item)).collect());
            states[current].transitions[position].1 = match known.get(&key) {
                Some(&state) => state,
                None => {
                    let mut state = next;
                    if contents[next.index()].is_some() {
                        state = duplicate(&mut states, cores[next.index()].clone(), limit)?;
                        contents.push(None);
                    }
                    known.insert(Rc::clone(contents[state.index()].insert(Rc::new(key))), state);
                    state
                }
            };
        }
        current += 1;
    }
    Ok(states)
}
