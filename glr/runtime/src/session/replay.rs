//! Runs the actions that a fork put off.
//!
//! The surviving tree in post-order is the rest of an ordinary LR parse, so its actions run on the
//! plain stack like any others. What the stack held before the fork is already in place.

use core::ops::Range;

use super::{Session, Stop};
use crate::engine::actions::Actions;
use crate::engine::machine::{Machine, Step};
use crate::engine::values::Value;
use crate::forest::store::{Decision, Part, Ref};
use crate::stack::Cursor;
use crate::{Limit, RuleId};

impl<A: Actions, T> Session<'_, A, T> {
    /// Evaluates the symbols of the machine's path.
    pub(super) fn replay(&mut self) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        let store = &machine.forest.store;
        let position = store.first_token;
        let mut top = Cursor { position, end: store.end_before(position), ..machine.top };
        machine.steps.clear();
        machine.steps.extend(machine.path.labels.iter().rev().map(|&label| Step::Evaluate(label)));
        while let Some(step) = self.machine.steps.pop() {
            match step {
                Step::Evaluate(part) => match part.node() {
                    Some(node)
                        if matches!(
                            self.machine.forest.store.decision(node),
                            Decision::Merged(_)
                        ) =>
                    {
                        self.evaluate_merged(part, &mut top)?;
                    }
                    _ => self.evaluate(part, &mut top),
                },
                Step::Reduce(rule) => self.reduce_deferred(rule, &mut top)?,
            }
        }
        Ok(())
    }

    /// Shifts a leaf, or plans the first reading of a node.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, part: Ref, top: &mut Cursor) {
        let machine = &mut *self.machine;
        let store = &machine.forest.store;
        match part.part() {
            Part::Phrase(node) | Part::Suffix(node) => {
                let alt = store.first_alt(node);
                if part.suffix().is_none() {
                    machine.steps.push(Step::Reduce(alt.rule));
                }
                for child in [alt.rest, alt.first] {
                    if child != Ref::NONE {
                        machine.steps.push(Step::Evaluate(child));
                    }
                }
            }
            Part::Token(position) => {
                let value = &mut self.deferred[position - store.first_token as usize];
                self.values.put(top.depth, core::mem::replace(value, Value::NONE));
                let span = store.token(position).span;
                machine.stack.put(top.depth, top.frame(span.start()));
                let (position, end) = (position as u32 + 1, span.end() as u32);
                *top = Cursor { depth: top.depth + 1, position, end, ..*top };
            }
            Part::Leaf(leaf) if store.leaves[leaf].slot.is_some() => {}
            Part::Leaf(leaf) => self.evaluate_leaf(leaf, top),
        }
    }

    /// Shifts `error`, or the end of the input.
    #[cold]
    fn evaluate_leaf(&mut self, leaf: usize, top: &mut Cursor) {
        let Machine { forest, path, .. } = &*self.machine;
        let Range { start, end: position } = forest.store.leaves[leaf].tokens;
        let end = forest.store.end_before(position);
        // Straight on the base, `error` replaces the symbols above, and takes over the first frame.
        if path.labels[0] == Ref::to(Part::Leaf(leaf)) {
            top.depth = path.bottom;
            self.values.truncate(path.bottom);
        }
        if start == top.position {
            self.put_empty_deferred(top);
        } else {
            top.depth += 1;
        }

        *top = Cursor { position, end, ..*top };
    }

    #[inline(always)]
    pub(super) fn reduce_deferred(&mut self, rule: RuleId, top: &mut Cursor) -> Result<(), Stop> {
        let length = self.machine.forest.tables.data().rows().shape(rule).1;
        self.act(*top, rule)?;
        if length == 0 {
            self.put_empty_deferred(top);
            // Shared empty phrases can make a tree far larger than its forest.
            self.spend(1, *top)?;
        } else {
            top.depth -= length - 1;
        }
        Ok(())
    }

    fn put_empty_deferred(&mut self, top: &mut Cursor) {
        let start = self.machine.forest.store.token(top.position as usize).span.start();
        self.machine.stack.put(top.depth, top.frame(start));
        top.depth += 1;
    }

    pub(super) fn spend(&mut self, steps: usize, top: Cursor) -> Result<(), Stop> {
        self.machine.work += steps as u64;
        if self.machine.work <= self.machine.options.max_work {
            return Ok(());
        }
        let span = crate::Span::new(top.end as usize, top.end as usize);
        Err(self.stop_at_limit(Limit::Work(self.machine.options.max_work), span))
    }
}
