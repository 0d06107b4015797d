//! Evaluates a phrase whose readings a function of the user's merges.
//!
//! Several readings need the same parts. Each part is evaluated once; its value is then kept aside,
//! and copied for every use but the last.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::{Session, Stop};
use crate::RuleId;
use crate::engine::actions::Actions;
use crate::engine::values::Value;
use crate::forest::store::{Decision, Part, Ref, Scope, Store};
use crate::stack::{Cursor, Frame};

enum Task {
    /// Leave the value of a part on the stack.
    Evaluate(Ref),
    Reduce(RuleId),
    /// Go back to where the last reading began, to evaluate the next.
    SetAside(Cursor),
    /// Merge the value that was set aside with the top one, by the function of this rule.
    Merge(RuleId),
    /// Keep the top value, which is this part's, for its other uses.
    Share(Ref),
}

/// Tells the parts apart. One symbol of the plain stack may have several leaves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Slot(u32),
    Part(Ref),
}

struct Shared<V> {
    uses: usize,
    /// Its frame, its value, and the position and byte at which it ends.
    result: Option<(Frame, V, u32, u32)>,
}

fn key(store: &Store, part: Ref) -> Key {
    match part.part() {
        Part::Leaf(leaf) => store.leaves[leaf].slot.map_or(Key::Part(part), Key::Slot),
        _ => Key::Part(part),
    }
}

/// The readings of a node that are evaluated.
fn readings(store: &Store, node: usize) -> impl Iterator<Item = (RuleId, Vec<Ref>)> {
    let is_merged = matches!(store.decision(node), Decision::Merged(_));
    let all = is_merged.then(|| store.readings(node, Scope::Kept));
    all.into_iter().flatten().chain((!is_merged).then(|| store.first_reading(node)))
}

impl<A: Actions, T> Session<'_, A, T> {
    #[inline(never)]
    pub(super) fn evaluate_merged(&mut self, root: Ref, top: &mut Cursor) -> Result<(), Stop> {
        let mut shared = self.count_uses(root, *top)?;
        self.lift_slots(&mut shared, top);
        let mut set_aside = Vec::new();
        let mut tasks = vec![Task::Evaluate(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(part) if self.reuse(part, &mut shared, top) => {}
                Task::Evaluate(part) => {
                    tasks.push(Task::Share(part));
                    match part.node() {
                        Some(node) => plan(&self.machine.forest.store, node, *top, &mut tasks),
                        None => self.evaluate(part, top),
                    }
                }
                Task::Reduce(rule) => self.reduce_deferred(rule, top)?,
                Task::SetAside(start) => {
                    set_aside.push(self.values.take(start.depth));
                    *top = start;
                }
                Task::Merge(rule) => {
                    if let Some(one) = set_aside.pop() {
                        let other = self.values.take(top.depth - 1);
                        self.values.put(top.depth - 1, self.actions.merge(rule, one, other));
                    }
                }
                Task::Share(part) => {
                    if let Some(entry) =
                        shared.get_mut(&Key::Part(part)).filter(|entry| entry.uses > 0)
                    {
                        let frame = self.machine.stack.frames[top.depth - 1];
                        let value = self
                            .values
                            .slots()
                            .get(top.depth - 1)
                            .map_or(Value::NONE, A::duplicate);
                        entry.result = Some((frame, value, top.position, top.end));
                    }
                }
            }
        }
        Ok(())
    }

    fn count_uses(
        &mut self,
        root: Ref,
        top: Cursor,
    ) -> Result<BTreeMap<Key, Shared<A::Value>>, Stop> {
        let mut shared = BTreeMap::new();
        let mut pending = vec![root];
        while let Some(part) = pending.pop() {
            let store = &self.machine.forest.store;
            let entry = shared.entry(key(store, part)).or_insert(Shared { uses: 0, result: None });
            entry.uses += 1;
            if let Some(node) = part.node().filter(|_| entry.uses == 1) {
                // A long rule can have far more readings than the forest has entries.
                let allowed =
                    self.machine.work_left().min(self.machine.options.max_forest_size as u64);
                let mut children = readings(store, node).flat_map(|(_, children)| children);
                let before = pending.len();
                pending.extend(children.by_ref().take(allowed as usize));
                if children.next().is_some() && allowed < self.machine.work_left() {
                    drop(children);
                    let limit = crate::Limit::ForestSize(self.machine.options.max_forest_size);
                    return Err(self.stop_at_limit(limit, self.end_of_input()));
                }
                drop(children);
                self.spend(pending.len() - before + 1, top)?;
            }
        }
        Ok(shared)
    }

    /// Moves the phrase's symbols from before the fork off the stack, where they are on top.
    fn lift_slots(&mut self, shared: &mut BTreeMap<Key, Shared<A::Value>>, top: &mut Cursor) {
        for (_, entry) in shared.range_mut(..=Key::Slot(u32::MAX)).rev() {
            let frame = self.machine.stack.frames[top.depth - 1];
            entry.result = Some((frame, self.values.take(top.depth - 1), top.position, top.end));
            let (position, end) = (frame.position, frame.previous_end);
            *top = Cursor { state: frame.below, depth: top.depth - 1, position, end };
        }
    }

    /// Counts one use of a part, and pushes its value if that is known.
    fn reuse(
        &mut self,
        part: Ref,
        shared: &mut BTreeMap<Key, Shared<A::Value>>,
        top: &mut Cursor,
    ) -> bool {
        let Some(entry) = shared.get_mut(&key(&self.machine.forest.store, part)) else {
            return false;
        };
        entry.uses -= 1;
        let result = match &entry.result {
            Some((frame, value, position, end)) if entry.uses > 0 => {
                Some((*frame, A::duplicate(value), *position, *end))
            }
            _ => entry.result.take(),
        };
        let Some((frame, value, position, end)) = result else { return false };
        self.machine.stack.put(top.depth, frame);
        self.values.put(top.depth, value);
        *top = Cursor { depth: top.depth + 1, position, end, ..*top };
        true
    }
}

/// Plans the readings of a node that begins at `start`, folded from the left.
fn plan(store: &Store, node: usize, start: Cursor, tasks: &mut Vec<Task>) {
    let planned = tasks.len();
    for (index, (rule, children)) in readings(store, node).enumerate() {
        tasks.extend((index > 0).then_some(Task::SetAside(start)));
        tasks.extend(children.into_iter().map(Task::Evaluate));
        tasks.push(Task::Reduce(rule));
        tasks.extend((index > 0).then_some(Task::Merge(rule)));
    }
    tasks[planned..].reverse();
}
