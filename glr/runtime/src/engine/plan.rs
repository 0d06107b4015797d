//! Turns the forest of a fork into the steps that run its actions.
//!
//! The surviving tree in post-order is the rest of an ordinary LR parse, so its actions run on the
//! plain stack like any others. What the stack held before the fork is already in place.
//!
//! Where a function of the user's merges readings, several need the same parts. Each part is
//! evaluated once. Its value is then held aside, and copied for every use but the last.

use alloc::vec::Vec;

use super::moves::Moves;
use crate::forest::store::{Decision, Part, Ref, Scope, Store};
use crate::{RuleId, tuning};

crate::index_type! {
    /// A place off the stack for one symbol with its value.
    pub(crate) struct Register
}

/// One thing to do on the plain stack. It names no position, so it serves any fork of one shape.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// Shift the token that has this many of the fork's before it.
    Shift(u32),
    /// The same with a copy of its value, which another reading needs.
    ShiftCopy(u32),
    /// Shift `error` or the end of the input, by its index among the leaves.
    ShiftLeaf(u32),
    Reduce(RuleId),
    /// Move the top symbol to a register.
    Pop(Register),
    /// Copy it there.
    Hold(Register),
    /// Move a symbol back.
    Push(Register),
    /// Copy it back.
    PushCopy(Register),
    /// Merge a register's value with the top one, by the function of this rule.
    Merge(Register, RuleId),
}

#[derive(Clone, Copy, Debug)]
enum Task {
    /// Leave the value of a part on the stack.
    Evaluate(Ref),
    /// The same under a merge, where it may have other uses.
    Use(Ref),
    Take(Step),
}

/// The uses that a part under a merge has left, and where its value is after the first.
#[derive(Clone, Copy, Debug, Default)]
struct Uses {
    left: u32,
    held: Option<Register>,
}

/// Planning a merge would pass a limit.
pub(crate) enum Excess {
    Work,
    ForestSize,
}

/// What planning may use. A long rule can have far more readings than the forest has entries.
pub(crate) struct Allowance {
    pub(crate) work: u64,
    pub(crate) entries: usize,
}

/// Plans a batch of steps at a time, since shared empty phrases can make a tree far larger than
/// its forest.
#[derive(Debug, Default)]
pub(crate) struct Planner {
    /// What remains to be planned, the next last.
    tasks: Vec<Task>,
    /// By node, then by leaf, then by token, then by symbol of the plain stack from its top.
    uses: Vec<Uses>,
    unvisited: Vec<Ref>,
    /// How many registers the current merge has taken.
    registers: usize,
    /// The depth of the plain stack when it forked.
    depth: usize,
}

impl Planner {
    /// Begins with the symbols of one stack, the lowest first.
    pub(crate) fn start(&mut self, labels: &[Ref], depth: usize) {
        self.tasks.clear();
        self.tasks.extend(labels.iter().rev().map(|&label| Task::Evaluate(label)));
        self.uses.clear();
        self.depth = depth;
    }

    pub(crate) fn is_done(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Replaces `steps` by the next batch.
    pub(crate) fn plan(
        &mut self,
        store: &Store,
        moves: &Moves,
        allowance: &mut Allowance,
        steps: &mut Vec<Step>,
    ) -> Result<(), Excess> {
        steps.clear();
        while steps.len() < tuning::STEPS_PER_BATCH
            && let Some(task) = self.tasks.pop()
        {
            match task {
                Task::Take(Step::Reduce(rule)) if moves.skips(rule) => {}
                Task::Take(step) => steps.push(step),
                Task::Use(part) => steps.extend(self.use_once(store, part)),
                Task::Evaluate(part) => match part.part() {
                    Part::Phrase(node) if is_merged(store, node) => {
                        self.count_uses(store, part, allowance)?;
                        self.pop_base(store, steps);
                        self.tasks.push(Task::Use(part));
                    }
                    Part::Phrase(node) | Part::Suffix(node) => {
                        self.push_first_reading(store, node, Task::Evaluate);
                    }
                    Part::Token(position) => steps.push(Step::Shift(offset(store, position))),
                    Part::Leaf(leaf) if store.leaves[leaf].slot.is_some() => {}
                    Part::Leaf(leaf) => steps.push(Step::ShiftLeaf(leaf as u32)),
                },
            }
        }
        Ok(())
    }

    #[inline]
    fn push_first_reading(&mut self, store: &Store, node: usize, task: impl Fn(Ref) -> Task) {
        self.tasks.push(Task::Take(Step::Reduce(store.first_alt(node).rule)));
        let planned = self.tasks.len();
        store.visit_first_children(node, |child| self.tasks.push(task(child)));
        self.tasks[planned..].reverse();
    }

    /// One symbol of the plain stack may have several leaves, which share their uses.
    fn uses(&mut self, store: &Store, part: Ref) -> &mut Uses {
        let index = match part.part() {
            Part::Phrase(node) | Part::Suffix(node) => node,
            Part::Leaf(leaf) => match store.leaves[leaf].slot {
                None => store.nodes.len() + leaf,
                Some(slot) => first_base_use(store) + self.depth - 1 - slot as usize,
            },
            Part::Token(position) => {
                store.nodes.len() + store.leaves.len() + offset(store, position) as usize
            }
        };
        &mut self.uses[index]
    }

    fn count_uses(
        &mut self,
        store: &Store,
        root: Ref,
        allowance: &mut Allowance,
    ) -> Result<(), Excess> {
        // Every earlier merge has run its counts down to zero.
        self.uses.resize(first_base_use(store) + store.leaves.len(), Uses::default());
        self.registers = 0;
        self.unvisited.clear();
        self.unvisited.push(root);
        while let Some(part) = self.unvisited.pop() {
            let uses = self.uses(store, part);
            uses.left += 1;
            let Some(node) = part.node().filter(|_| uses.left == 1) else { continue };
            let before = self.unvisited.len();
            if is_merged(store, node) {
                for (_, children) in store.readings(node, Scope::Kept) {
                    self.unvisited.extend(children);
                    match self.unvisited.len() - before {
                        count if count as u64 >= allowance.work => return Err(Excess::Work),
                        count if count > allowance.entries => return Err(Excess::ForestSize),
                        _ => {}
                    }
                }
            } else {
                store.visit_first_children(node, |child| self.unvisited.push(child));
            }
            let work = (self.unvisited.len() - before + 1) as u64;
            allowance.work = allowance.work.checked_sub(work).ok_or(Excess::Work)?;
        }
        Ok(())
    }

    /// Moves the phrase's symbols from before the fork off the stack, where they are on top.
    fn pop_base(&mut self, store: &Store, steps: &mut Vec<Step>) {
        for uses in self.uses[first_base_use(store)..].iter_mut().take_while(|uses| uses.left > 0) {
            steps.push(Step::Pop(*uses.held.insert(Register::new(self.registers))));
            self.registers += 1;
        }
    }

    fn new_register(&mut self) -> Register {
        self.registers += 1;
        Register::new(self.registers - 1)
    }

    /// Counts one use of a part. Gives the step that pushes it, or else plans it.
    fn use_once(&mut self, store: &Store, part: Ref) -> Option<Step> {
        let uses = self.uses(store, part);
        uses.left -= 1;
        let is_last = uses.left == 0;
        match (part.part(), uses.held) {
            (_, Some(_)) if is_last => return uses.held.take().map(Step::Push),
            (_, Some(register)) => return Some(Step::PushCopy(register)),
            (Part::Token(position), _) if is_last => {
                return Some(Step::Shift(offset(store, position)));
            }
            (Part::Token(position), _) => return Some(Step::ShiftCopy(offset(store, position))),
            _ => {}
        }
        if !is_last {
            let register = self.new_register();
            self.uses(store, part).held = Some(register);
            self.tasks.push(Task::Take(Step::Hold(register)));
        }
        match part.part() {
            Part::Leaf(leaf) => return Some(Step::ShiftLeaf(leaf as u32)),
            Part::Phrase(node) if is_merged(store, node) => self.push_readings(store, node),
            Part::Phrase(node) | Part::Suffix(node) => {
                self.push_first_reading(store, node, Task::Use);
            }
            Part::Token(_) => {}
        }
        None
    }

    /// Plans the readings of a node, folded from the left.
    fn push_readings(&mut self, store: &Store, node: usize) {
        let (planned, so_far) = (self.tasks.len(), self.new_register());
        for (index, (rule, children)) in store.readings(node, Scope::Kept).enumerate() {
            self.tasks.extend((index > 0).then_some(Task::Take(Step::Pop(so_far))));
            self.tasks.extend(children.into_iter().map(Task::Use));
            self.tasks.push(Task::Take(Step::Reduce(rule)));
            self.tasks.extend((index > 0).then_some(Task::Take(Step::Merge(so_far, rule))));
        }
        self.tasks[planned..].reverse();
    }
}

#[inline]
fn is_merged(store: &Store, node: usize) -> bool {
    matches!(store.decision(node), Decision::Merged(_))
}

fn offset(store: &Store, position: usize) -> u32 {
    position as u32 - store.first_token
}

fn first_base_use(store: &Store) -> usize {
    store.nodes.len() + store.leaves.len() + store.tokens.len()
}
