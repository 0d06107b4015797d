//! The whole automaton, small enough to build and yet exact.
//!
//! It is canonical LR(1) on those lookaheads alone that can decide a conflict. Two states that
//! differ in no other act alike on every token that both allow.

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;
use onetree_generator::Diagnostic;
use onetree_generator::cancel::Cancel;
use onetree_generator::diagnostic::Limit;
use onetree_generator::lr::{Automaton, Cause, Move, Removal, State};
use onetree_runtime::{RuleId, StateId, Symbol, TokenKind};

use super::cores::{Cores, Supplier};
use super::ruling::{Ruling, RulingId, Rulings};
use super::sets::{SetId, Sets};
use crate::syntax::Syntax;

/// A state that the limit allows also brings this many transitions and cells.
const ENTRIES_A_STATE: usize = 400;

/// Like tree-sitter's, it has the states behind a shift that precedence took away.
#[derive(Debug)]
pub(crate) struct Split {
    /// In tree-sitter's order: breadth first, by symbol.
    pub(crate) states: Vec<SplitState>,
    pub(crate) rulings: Rulings,
}

#[derive(Debug)]
pub(crate) struct SplitState {
    pub(crate) core: StateId,
    /// The state that it was first reached from, and by what.
    pub(crate) parent: Option<(StateId, Symbol)>,
    /// The target of each of its core's transitions.
    pub(crate) targets: Vec<StateId>,
    /// The tokens on which its core has rival actions.
    pub(crate) cells: Vec<(TokenKind, RulingId)>,
}

/// A state and a token with more than one action.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fork {
    pub(crate) state: StateId,
    pub(crate) core: StateId,
    pub(crate) token: TokenKind,
    pub(crate) ruling: RulingId,
}

/// A token on which some state with one core has several actions to choose from.
struct Contest {
    token: TokenKind,
    reductions: Vec<RuleId>,
    /// The ruling, if no lookahead can change it.
    foregone: Option<RulingId>,
}

impl Split {
    pub(crate) fn new(
        syntax: &Syntax,
        cores: &Cores,
        max_states: usize,
        cancel: Cancel,
    ) -> Result<Self, Diagnostic> {
        let (mut sets, mut rulings) = (cores.sets.clone(), Rulings::default());
        let contests = core_ids(cores).map(|core| contests((syntax, cores), core, &mut rulings));
        let contests: Vec<_> = contests.collect();
        let masks = masks(cores, &contests, &mut sets);

        let initial = StateId::new(0);
        let mut known = IndexSet::<(StateId, Vec<SetId>), DefaultHashBuilder>::default();
        known.insert((initial, vec![SetId::EMPTY; cores.slots(initial).len()]));
        let (mut parents, mut states, mut size) = (vec![None], Vec::new(), 0);
        let mut key = (initial, Vec::new());
        while let Some((core, lookaheads)) = known.get_index(states.len()).cloned() {
            let (id, own) = (StateId::new(states.len()), (core, &lookaheads[..]));
            let mut targets = Vec::with_capacity(cores.state(core).transitions.len());
            for &(symbol, next) in &cores.state(core).transitions {
                key.0 = next;
                key.1.clear();
                key.1.extend(cores.handed(&mut sets, own, next));
                for (set, &mask) in key.1.iter_mut().zip(&masks[next.index()]) {
                    *set = sets.intersection(*set, mask);
                }
                targets.push(StateId::new(known.get_index_of(&key).unwrap_or_else(|| {
                    parents.push(Some((id, symbol)));
                    known.insert_full(key.clone()).0
                })));
            }
            let cell = |Contest { token, reductions, foregone }: &Contest| {
                let ruling = foregone.unwrap_or_else(|| {
                    let rules = reductions.iter().copied().filter(|&rule| {
                        let lookahead = cores.lookahead(&mut sets, own, cores.end_of(rule));
                        sets.get(lookahead)[token.index()]
                    });
                    rulings.rule((syntax, cores), core, *token, rules.collect())
                });
                (*token, ruling)
            };
            let cells: Vec<_> = contests[core.index()].iter().map(cell).collect();
            cancel.check()?;
            size += targets.len() + cells.len();
            states.push(SplitState { core, parent: parents[id.index()], targets, cells });
            if known.len().max(size / ENTRIES_A_STATE) > max_states {
                let message = format!("the automaton is larger than {max_states} states allow");
                return Err(Diagnostic::past(Limit::States, message));
            }
        }
        Ok(Self { states, rulings })
    }

    /// Every fork, state by state, by its own rulings or by a revision of them.
    pub(crate) fn forks(&self, rulings: &Rulings) -> impl Iterator<Item = Fork> {
        let cells = self.states.iter().enumerate().flat_map(|(index, own)| {
            let state = StateId::new(index);
            own.cells.iter().map(move |&(token, ruling)| Fork {
                state,
                core: own.core,
                token,
                ruling,
            })
        });
        cells.filter(|fork| rulings.get(fork.ruling).action_count() > 1)
    }

    /// A state, and then those on the first path to it, back to the initial one.
    pub(crate) fn ancestry(&self, state: StateId) -> impl Iterator<Item = &SplitState> {
        let get = |id: StateId| &self.states[id.index()];
        std::iter::successors(Some(get(state)), move |state| Some(get(state.parent?.0)))
    }

    /// The same tables in Onetree's own model, with the states that act alike merged.
    pub(crate) fn automaton(&self, cores: &Cores) -> Automaton {
        let classes = self.classes();
        let mut states = Vec::new();
        for (state, class) in self.states.iter().zip(&classes) {
            if class.index() == states.len() {
                let mut merged = cores.state(state.core).clone();
                for (transition, target) in merged.transitions.iter_mut().zip(&state.targets) {
                    transition.1 = classes[target.index()];
                }
                for &(token, ruling) in &state.cells {
                    enforce(&mut merged, token, self.rulings.get(ruling));
                }
                states.push(merged);
            }
        }
        Automaton::from_states(states)
    }

    /// For each state, its class by Moore's refinement. Classes are numbered by their first states.
    fn classes(&self) -> Vec<StateId> {
        let actions = |&(_, id): &(TokenKind, RulingId)| {
            (self.rulings.get(id).shifts, &self.rulings.get(id).reductions)
        };
        let own = self
            .states
            .iter()
            .map(|it| (it.core, it.cells.iter().map(actions).collect::<Vec<_>>()));
        let mut classes = numbered(own);
        loop {
            let refined = numbered(self.states.iter().zip(&classes).map(|(state, &class)| {
                (class, state.targets.iter().map(|it| classes[it.index()]).collect::<Vec<_>>())
            }));
            if refined == classes {
                return classes;
            }
            classes = refined;
        }
    }
}

fn numbered<T: std::hash::Hash + Eq>(keys: impl Iterator<Item = T>) -> Vec<StateId> {
    let mut numbers = HashMap::new();
    let number = |key| {
        let next = StateId::new(numbers.len());
        *numbers.entry(key).or_insert(next)
    };
    keys.map(number).collect()
}

/// Takes away each action on a token that a ruling lacks. Whether a reduction lost, or the token
/// cannot follow it there, makes no difference to any parse.
fn enforce(state: &mut State, token: TokenKind, ruling: &Ruling) {
    let kept = ruling.reductions.first().map_or(Move::Shift, |&rule| Move::Reduce(rule));
    let mut remove = |removed| {
        state.removals.push(Removal { token, removed, rival: kept, cause: Cause::Precedence });
    };
    for reduction in &mut state.reductions {
        if reduction.lookahead[token.index()] && !ruling.reductions.contains(&reduction.rule) {
            reduction.lookahead.remove(token.index());
            remove(Move::Reduce(reduction.rule));
        }
    }
    let shift = state.transitions.binary_search_by_key(&Symbol::Token(token), |&(on, _)| on);
    if let Some(position) = shift.ok().filter(|_| !ruling.shifts) {
        state.transitions.remove(position);
        remove(Move::Shift);
    }
}

fn core_ids(cores: &Cores) -> impl Iterator<Item = StateId> + use<> {
    (0..cores.states().len()).map(StateId::new)
}

fn contests(tables: (&Syntax, &Cores), core: StateId, rulings: &mut Rulings) -> Vec<Contest> {
    let state = tables.1.state(core);
    let (mut seen, mut contested) = (tables.0.no_tokens(), tables.0.no_tokens());
    seen.extend(state.shifts().map(TokenKind::index));
    for reduction in &state.reductions {
        contested.union_with(&(&seen & &reduction.lookahead));
        seen.union_with(&reduction.lookahead);
    }
    let contest = |token: TokenKind| {
        let rivals = state.reductions.iter().filter(|it| it.lookahead[token.index()]);
        let reductions: Vec<_> = rivals.map(|reduction| reduction.rule).collect();
        let alone =
            (reductions.len() == 1).then(|| rulings.rule(tables, core, token, reductions.clone()));
        let foregone = alone.filter(|&ruling| rulings.get(ruling).reductions.is_empty());
        Contest { token, reductions, foregone }
    };
    contested.ones().map(TokenKind::new).map(contest).collect()
}

/// For each slot of each core, the lookaheads that can decide a contest there or further on.
fn masks(cores: &Cores, contests: &[Vec<Contest>], sets: &mut Sets) -> Vec<Vec<SetId>> {
    let mut masks: Vec<_> =
        core_ids(cores).map(|it| vec![SetId::EMPTY; cores.slots(it).len()]).collect();
    let mut predecessors = vec![Vec::new(); masks.len()];
    for core in core_ids(cores) {
        cores
            .state(core)
            .transitions
            .iter()
            .for_each(|(_, next)| predecessors[next.index()].push(core));
        for rule in cores.state(core).reductions.iter().map(|reduction| reduction.rule) {
            let open = contests[core.index()].iter().filter(|it| it.foregone.is_none());
            let tokens = open.filter(|it| it.reductions.contains(&rule)).map(|it| it.token.index());
            let tokens = sets.of(tokens);
            require(
                &mut masks[core.index()],
                cores.supplier(core, cores.end_of(rule)),
                tokens,
                sets,
            );
        }
    }
    let mut pending: Vec<_> = core_ids(cores).collect();
    let mut is_pending = vec![true; masks.len()];
    while let Some(core) = pending.pop() {
        is_pending[core.index()] = false;
        let own = masks[core.index()].clone();
        for (&(lhs, dot), mask) in cores.slots(core).iter().zip(own) {
            for &from in predecessors[core.index()].iter().filter(|_| mask != SetId::EMPTY) {
                let supplier = cores.supplier(from, (lhs, dot - 1));
                if require(&mut masks[from.index()], supplier, mask, sets)
                    && !std::mem::replace(&mut is_pending[from.index()], true)
                {
                    pending.push(from);
                }
            }
        }
    }
    masks
}

/// Notes that it matters which of some tokens a supplier gives, and says whether that is news.
fn require(masks: &mut [SetId], supplier: Supplier, tokens: SetId, sets: &mut Sets) -> bool {
    match supplier {
        Supplier::Nothing => false,
        Supplier::Slot(slot) => sets.grow(&mut masks[slot], tokens),
        Supplier::Predicted(follow) if follow.inherited.is_empty() => false,
        Supplier::Predicted(follow) => {
            let open = sets.difference(tokens, follow.always);
            let mut grew = false;
            follow.inherited.iter().for_each(|&slot| grew |= sets.grow(&mut masks[slot], open));
            grew
        }
    }
}
