//! The subset construction that both bottom-up parsers share.

use std::hash::Hash;

use onetree_generator::lr::Item;
use onetree_runtime::Symbol;
use onetree_runtime::internal::LinearAction;

use super::explain::{Clash, Dispute};
use super::{Draft, Ground, Pending, Row};
use crate::tuning::linear::{MOST_CLASHES, STATES_AFTER_A_CLASH};
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};

/// What a state does on one symbol.
pub(super) enum Choice<K> {
    Shift(K),
    Resolve(Pending),
    Accept,
    /// With the number of symbols that have been shifted since the readings parted.
    Clash(Dispute, u32),
}

/// All that a state does, in the order of the symbols.
pub(super) type Choices<K> = Vec<(Symbol, Choice<K>)>;

pub(super) trait States {
    type Kernel: Clone + Hash + Eq;

    fn items(&self, kernel: &Self::Kernel) -> Vec<(Item, Option<Pending>)>;

    fn choices(
        &mut self,
        kernel: &Self::Kernel,
        meter: &mut Meter,
    ) -> Result<Choices<Self::Kernel>, Exhausted>;
}

/// Builds the states breadth first, given the first for each start symbol.
pub(super) fn build<S: States>(
    ground: &Ground,
    mut states: S,
    firsts: Vec<S::Kernel>,
    meter: &mut Meter,
) -> Result<Draft, Exhausted> {
    let (mut draft, mut kernels) = (Draft::default(), Interner::default());
    draft.starts = firsts.into_iter().map(|kernel| kernels.intern(kernel)).collect();
    let mut sources: Vec<Option<(u32, Symbol)>> = vec![None; kernels.len()];
    let mut rows_to_go = if ground.is_thorough { STATES_AFTER_A_CLASH } else { 0 };
    while draft.rows.len() < kernels.len() {
        let state = draft.rows.len() as u32;
        let kernel = kernels[state].clone();
        let choices = match states.choices(&kernel, meter) {
            Ok(choices) if kernels.len() <= ground.max_states => choices,
            // A conflict says more than the limit does.
            _ if !draft.clashes.is_empty() => break,
            _ => return Err(Exhausted),
        };
        let mut row = Row { items: states.items(&kernel), actions: vec![] };
        for (symbol, choice) in choices {
            let action = match choice {
                Choice::Shift(kernel) => {
                    let target = kernels.intern(kernel);
                    sources.resize(kernels.len(), Some((state, symbol)));
                    LinearAction::Shift(target)
                }
                Choice::Resolve(Pending { rule, pushback }) => {
                    LinearAction::Resolve(rule.index() as u32, pushback)
                }
                Choice::Accept => LinearAction::Accept,
                Choice::Clash(..) if draft.clashes.len() >= MOST_CLASHES => continue,
                Choice::Clash(dispute, since) => {
                    let (mut first, mut before) = (state, vec![]);
                    while let Some((source, on)) = sources[first as usize] {
                        before.push(on);
                        first = source;
                    }
                    before.reverse();
                    let mut after = before.split_off(before.len() - since as usize);
                    after.push(symbol);
                    let start = draft.starts.iter().position(|&start| start == first).unwrap_or(0);
                    draft.clashes.push(Clash { dispute, start, before, after });
                    continue;
                }
            };
            row.actions.push((symbol, action));
        }
        draft.rows.push(row);
        if !draft.clashes.is_empty() {
            let Some(fewer) = rows_to_go.checked_sub(1) else { break };
            rows_to_go = fewer;
        }
    }
    Ok(draft)
}
