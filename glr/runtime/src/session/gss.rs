//! A token inside a fork, and the return to one stack.

use super::{Phase, Session, Stop};
use crate::TokenKind;
use crate::engine::actions::{Actions, Product, Recent};
use crate::engine::gss::{LevelEnd, VertexId};
use crate::input::Lexeme;

impl<A: Actions, T> Session<'_, A, T> {
    /// Handles a token on the graph-structured stack. If every stack dies, the fork stays open and
    /// the token's value comes back.
    #[inline]
    pub(super) fn step_forked(
        &mut self,
        lexeme: Lexeme,
        value: A::Value,
    ) -> Result<Option<A::Value>, Stop> {
        if !self.machine.fork.is_open() {
            self.machine.open_fork();
        }
        match self.reduce_level(lexeme, true)? {
            LevelEnd::Shift => {
                self.machine.shift_level();
                self.consume(lexeme, value);
                self.try_collapse()?;
            }
            LevelEnd::Accept(id) => {
                let machine = &mut *self.machine;
                machine.fork.seal(&mut machine.forest.store, machine.forest.tables.data());
                self.collapse(id)?;
                self.phase = Phase::Accepted;
            }
            LevelEnd::Dead | LevelEnd::Exhausted => return Ok(Some(value)),
        }
        Ok(None)
    }

    #[inline]
    pub(super) fn reduce_level(
        &mut self,
        lookahead: Lexeme,
        skips: bool,
    ) -> Result<LevelEnd, Stop> {
        let Self { machine, actions, values, deferred, .. } = self;
        machine.forest.store.set_token(machine.top.position, lookahead);
        let (position, mut has_asked) = (machine.top.position, false);
        let mut guard = |rule, store: &_, frames: &_| {
            has_asked = true;
            let values = values.slots();
            actions.allows(rule, Recent { store, position, deferred, values, frames })
        };
        let end = machine.reduce_level_by(lookahead.kind, &mut guard, skips);
        // A predicate may answer otherwise next time, and the end of the input comes once.
        if has_asked && A::PRODUCT == Product::Value || lookahead.kind == TokenKind::END {
            machine.memo.stop_recording();
        }
        end.map_err(|limit| self.stop_at_limit(limit, lookahead.span))
    }

    /// Moves the open fork past a token.
    #[inline]
    pub(super) fn consume(&mut self, lexeme: Lexeme, value: A::Value) {
        self.machine.top.position += 1;
        self.machine.top.end = lexeme.span.end() as u32;
        if A::TOKENS_HAVE_VALUES {
            self.deferred.push(value);
        } else {
            core::mem::forget(value);
        }
    }

    #[inline]
    pub(super) fn try_collapse(&mut self) -> Result<(), Stop> {
        self.machine.fork.only_stack().map_or(Ok(()), |id| self.collapse(id))
    }

    /// Makes the stack under the vertex `id` the plain stack. Its phrases are then part of every
    /// reading, so their alarms are due, and their actions.
    fn collapse(&mut self, id: VertexId) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        machine.fork.trace(id, &machine.stack.frames, &mut machine.path);
        machine.fork.close();
        if A::PRODUCT != Product::Forest && machine.forest.store.may_alarm {
            machine.memo.stop_recording();
            if self.raises {
                let meetings = machine.forest.source().alarming(&machine.path.labels);
                if self.raise(&meetings) {
                    return Err(Stop);
                }
            }
        }
        if A::PRODUCT == Product::Value {
            self.run_deferred()?;
        } else {
            self.machine.remember();
        }
        self.adopt_path();
        Ok(())
    }

    /// Makes the machine's path the top of the plain stack.
    #[inline(always)]
    pub(super) fn adopt_path(&mut self) {
        self.deferred.clear();
        let machine = &mut *self.machine;
        if A::PRODUCT == Product::Forest {
            machine.labels.truncate(machine.path.bottom);
            for (depth, &label) in (machine.path.bottom..).zip(&machine.path.labels) {
                machine.labels.push(depth, label);
            }
        }
        machine.top = machine.path.adopt(&mut machine.stack, &machine.forest.store);
        machine.stack.forget_history();
    }
}
