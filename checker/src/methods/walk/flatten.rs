//! Rewrites each variant as an automaton for its phrases that are not empty.
//!
//! Below the root of a site only the phrases matter, not their trees. So left recursion becomes a
//! loop, and so does a whole ladder of operator levels. What is left on a walker's stack is then
//! mostly true nesting.

use onetree_generator::TokenSet;
use onetree_generator::graph;

use super::machine::{FREE, Letter, Machine};
use crate::grammar::refined::{Part, Production, Refined, VariantId};
use crate::util::meter::{Exhausted, Meter};
use crate::util::pool::Pool;

pub(super) struct Flattened {
    pub(super) machines: Vec<Machine>,
    /// A variant ranks above those that it can begin with, unless they can begin with it.
    pub(super) ranks: Vec<u32>,
}

pub(super) fn flatten(
    refined: &Refined,
    pool: &mut Pool,
    meter: &mut Meter,
) -> Result<Flattened, Exhausted> {
    let count = refined.variants.len();
    let mut ranks = vec![0; count];
    let mut families = components(refined, |production| left_corners(refined, production));
    for (rank, family) in (1..).zip(&families) {
        family.iter().for_each(|member| ranks[member.index()] = rank);
    }
    let mut layers = vec![0; count];
    let everything = components(refined, |production| production.children().collect());
    for (layer, members) in everything.iter().enumerate() {
        members.iter().for_each(|member| layers[member.index()] = layer);
    }
    families.sort_by_key(|family| layers[family[0].index()]);

    let mut flattened = Flattened { machines: vec![Machine::default(); count], ranks };
    for family in &families {
        let mut shared = Family::new(refined, &flattened, family, pool);
        let size = shared.machine.size();
        for (position, member) in family.iter().enumerate() {
            meter.spend(size)?;
            let machine = shared.with_goal(position);
            // The walk needs no determinism, so an automaton that would explode stays as it is.
            let minimal = meter.share(100 * size as u64, |meter| machine.minimal(meter));
            flattened.machines[member.index()] = minimal.unwrap_or_else(|_| machine.clone());
        }
    }
    Ok(flattened)
}

/// The groups of variants that lead to each other, each after those that it leads to.
fn components(
    refined: &Refined,
    successors: impl Fn(&Production) -> Vec<VariantId>,
) -> Vec<Vec<VariantId>> {
    let edges = refined.productions.iter().flat_map(|production| {
        successors(production).into_iter().map(|next| (production.lhs.index(), next.index()))
    });
    let ids = |nodes: Vec<usize>| nodes.into_iter().map(VariantId::new).collect();
    graph::components(refined.variant_ids().count(), edges).into_iter().map(ids).collect()
}

fn left_corners(refined: &Refined, production: &Production) -> Vec<VariantId> {
    let mut corners = vec![];
    for part in &production.rhs {
        let Part::Variant(id) = *part else { break };
        corners.push(id);
        if refined.variant(id).empty_before.is_clear() {
            break;
        }
    }
    corners
}

/// Whether an automaton is as plain as `operand (operator operand)*`. Copying anything larger
/// measures worse, since the walk then shares less of its work.
fn is_rung(machine: &Machine) -> bool {
    let letters = machine.states.iter().flat_map(|state| &state.moves).map(|&(letter, _)| letter);
    let mut calls = letters.filter(|letter| matches!(letter, Letter::Call(_)));
    let first = calls.next();
    (1..=2).contains(&machine.states.len()) && calls.all(|call| Some(call) == first)
}

/// One automaton for variants that can begin with each other. State `1 + n` is reached at the
/// end of a phrase of the `n`th.
struct Family {
    machine: Machine,
    size: usize,
}

impl Family {
    fn new(refined: &Refined, known: &Flattened, members: &[VariantId], pool: &mut Pool) -> Self {
        let mut machine = Machine::default();
        machine.states.resize(1 + members.len(), Default::default());
        let end_of = |id| members.iter().position(|&member| member == id).map(|n| 1 + n as u32);
        let mut guard = |set: Option<&TokenSet>| Letter::Guard(pool.allowed_by(set));
        for (end, &member) in (1..).zip(members) {
            for production in refined.productions_of(member) {
                // Where the walker is if it has read nothing yet, and if it has read something.
                let (mut unread, mut read) = (Some(0), machine.add_state());
                for (position, &part) in production.rhs.iter().enumerate() {
                    let [before, after] = [machine.add_state(), machine.add_state()];
                    machine.add_move(read, FREE, before);
                    let variant = match part {
                        Part::Token(token) => {
                            machine.add_move(before, Letter::Token(token), after);
                            None
                        }
                        Part::Variant(id) => Some(id),
                    };
                    match (unread, variant.and_then(end_of)) {
                        // This forgets the guards of the empty parts before it, which only adds phrases.
                        (Some(_), Some(corner)) => machine.add_move(corner, FREE, after),
                        (Some(unread), None) => machine.add_move(unread, FREE, before),
                        (None, _) => {}
                    }
                    let mut still_unread = None;
                    if let Some(id) = variant {
                        let inner = &known.machines[id.index()];
                        let is_tail = position + 1 == production.rhs.len()
                            && production.only_before.is_none();
                        if is_tail && members == [id] {
                            machine.add_move(before, FREE, 0);
                        } else if is_rung(inner) {
                            machine.splice(before, inner, after);
                        } else if !refined.variant(id).first.is_clear() {
                            machine.add_move(before, Letter::Call(id), after);
                        }
                        let empty_before = &refined.variant(id).empty_before;
                        if !empty_before.is_clear() {
                            let skip = guard(Some(empty_before));
                            machine.add_move(read, skip, after);
                            still_unread = unread.map(|from| {
                                let to = machine.add_state();
                                machine.add_move(from, skip, to);
                                to
                            });
                        }
                    }
                    (unread, read) = (still_unread, after);
                }
                machine.add_move(read, guard(production.only_before.as_ref()), end);
            }
        }
        Self { machine, size: members.len() }
    }

    fn with_goal(&mut self, goal: usize) -> &Machine {
        for (position, end) in self.machine.states[1..=self.size].iter_mut().enumerate() {
            end.accepts = position == goal;
        }
        &self.machine
    }
}
