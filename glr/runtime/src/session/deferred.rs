//! Runs the actions that a fork put off, by the steps of a [plan](crate::engine::plan).

use core::ops::Range;

use super::{Session, Stop};
use crate::engine::actions::Actions;
use crate::engine::machine::Machine;
use crate::engine::plan::{Excess, Register, Step};
use crate::engine::values::Value;
use crate::forest::store::{Part, Ref};
use crate::stack::{Cursor, Held};
use crate::{Limit, Span};

impl<A: Actions, T> Session<'_, A, T> {
    /// Evaluates the symbols of the machine's path.
    pub(super) fn run_deferred(&mut self) -> Result<(), Stop> {
        let mut top = self.machine.origin();
        self.machine.planner.start(&self.machine.path.labels, top.depth);
        loop {
            match self.machine.plan() {
                Ok(()) => {}
                Err(Excess::Work) => return Err(self.stop_at_work_limit(top)),
                Err(Excess::ForestSize) => {
                    let limit = Limit::ForestSize(self.machine.options.max_forest_size);
                    return Err(self.stop_at_limit(limit, self.end_of_input()));
                }
            }
            let is_done = self.machine.planner.is_done();
            if is_done {
                self.machine.remember();
            }
            self.machine.memo.stop_recording();
            top = self.take_steps(top)?;
            if is_done {
                return Ok(());
            }
        }
    }

    /// Takes the machine's steps. The states in the frames that they write mean nothing.
    #[inline(never)]
    pub(super) fn take_steps(&mut self, mut top: Cursor) -> Result<Cursor, Stop> {
        let mut next = 0;
        while let Some(&step) = self.machine.steps.get(next) {
            next += 1;
            match step {
                Step::Shift(offset) => self.shift_deferred(&mut top, offset, |value| {
                    core::mem::replace(value, Value::NONE)
                }),
                Step::ShiftCopy(offset) => {
                    self.shift_deferred(&mut top, offset, |value| A::duplicate(value));
                }
                Step::ShiftLeaf(leaf) => top = self.shift_leaf(leaf as usize, top),
                Step::Reduce(rule) => {
                    let length = self.machine.forest.tables.data().rows().shape(rule).1;
                    self.act(top, rule)?;
                    if length == 0 {
                        top = self.reduce_empty_deferred(top)?;
                    } else {
                        top.depth -= length - 1;
                    }
                }
                Step::Pop(register) => {
                    let value = self.values.take(top.depth - 1);
                    top = self.hold(register, top, value).before(top.depth - 1);
                }
                Step::Hold(register) => {
                    let value = self.values.slots().get(top.depth - 1);
                    self.hold(register, top, value.map_or(Value::NONE, A::duplicate));
                }
                Step::Push(register) => {
                    let value = self.registers.take(register.index());
                    top = self.push_held(register, top, value);
                }
                Step::PushCopy(register) => {
                    let value = A::duplicate(&self.registers.slots()[register.index()]);
                    top = self.push_held(register, top, value);
                }
                Step::Merge(register, rule) => {
                    let one = self.registers.take(register.index());
                    let other = self.values.take(top.depth - 1);
                    self.values.put(top.depth - 1, self.actions.merge(rule, one, other));
                }
            }
        }
        Ok(top)
    }

    #[inline(always)]
    fn shift_deferred(
        &mut self,
        top: &mut Cursor,
        offset: u32,
        take: impl FnOnce(&mut A::Value) -> A::Value,
    ) {
        if A::TOKENS_HAVE_VALUES {
            self.values.put(top.depth, take(&mut self.deferred[offset as usize]));
        }
        let store = &self.machine.forest.store;
        let span = store.tokens.get(offset as usize).span;
        self.machine.stack.put(top.depth, top.frame(span.start()));
        let (position, end) = (store.first_token + offset + 1, span.end() as u32);
        *top = Cursor { depth: top.depth + 1, position, end, ..*top };
    }

    /// Puts the top symbol, with this value, in a register.
    #[inline]
    fn hold(&mut self, register: Register, top: Cursor, value: A::Value) -> Held {
        let Machine { stack, held, .. } = &mut *self.machine;
        let symbol = Held::new(stack.frames[top.depth - 1], top);
        if held.len() <= register.index() {
            held.resize(register.index() + 1, symbol);
        }
        held[register.index()] = symbol;
        self.registers.put(register.index(), value);
        symbol
    }

    #[inline]
    fn push_held(&mut self, register: Register, top: Cursor, value: A::Value) -> Cursor {
        self.values.put(top.depth, value);
        self.machine.stack.push_held(top, self.machine.held[register.index()])
    }

    /// Shifts `error`, or the end of the input.
    #[cold]
    fn shift_leaf(&mut self, leaf: usize, mut top: Cursor) -> Cursor {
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
        }
        Cursor { depth: top.depth + 1, position, end, ..top }
    }

    /// Shared empty phrases can make a tree far larger than its forest, so they count as work.
    fn reduce_empty_deferred(&mut self, top: Cursor) -> Result<Cursor, Stop> {
        self.put_empty_deferred(top);
        self.machine.work += 1;
        if self.machine.work > self.machine.options.max_work {
            return Err(self.stop_at_work_limit(top));
        }
        Ok(Cursor { depth: top.depth + 1, ..top })
    }

    fn put_empty_deferred(&mut self, top: Cursor) {
        let start = self.machine.forest.store.token(top.position as usize).span.start();
        self.machine.stack.put(top.depth, top.frame(start));
    }

    fn stop_at_work_limit(&mut self, top: Cursor) -> Stop {
        let span = Span::new(top.end as usize, top.end as usize);
        self.stop_at_limit(Limit::Work(self.machine.options.max_work), span)
    }
}
