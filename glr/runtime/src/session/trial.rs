//! Runs a [trial](crate::engine::trial), and acts on how it ends.

use super::{Session, Stop};
use crate::engine::actions::Actions;
use crate::engine::trial::TrialEnd;
use crate::engine::values::Value;
use crate::input::Lexeme;
use crate::tables::{Action, Rows};

impl<A: Actions, T> Session<'_, A, T> {
    /// Takes a token into the open trial, or into a new one that starts with the `forked` actions.
    /// If the trial is abandoned, the token's value comes back.
    #[inline(always)]
    pub(super) fn step_trial(
        &mut self,
        rows: &Rows<'_>,
        lexeme: Lexeme,
        value: A::Value,
        forked: Option<[Action; 2]>,
    ) -> Result<Option<A::Value>, Stop> {
        let machine = &mut *self.machine;
        if forked.is_some() {
            let top = machine.top;
            machine.trial.open(top);
            machine.forest.store.restart(top.position, top.end);
            machine.stack.put_undoably(top.depth, top.frame(lexeme.span.start()));
        }
        let tables = machine.forest.tables.data();
        let end = machine.trial.advance(rows, tables, &machine.stack.frames, lexeme.kind, forked);
        if matches!(end, TrialEnd::Abandon) {
            return self.abandon_trial().map(|()| Some(value));
        }
        machine.forest.store.tokens.push(lexeme);
        self.consume(lexeme, value);
        if let TrialEnd::Winner(branch) = end {
            self.replay_branch(rows, branch)?;
        }
        Ok(None)
    }

    #[inline(always)]
    fn replay_branch(&mut self, rows: &Rows<'_>, branch: usize) -> Result<(), Stop> {
        let Some(mut top) = self.machine.trial.origin.take() else { return Ok(()) };
        let mut next = 0;
        for index in 0..self.machine.trial.log(branch).len() {
            let lexeme = self.machine.forest.store.tokens[next];
            match Action::decode(self.machine.trial.log(branch)[index]) {
                Action::Reduce(rule) => {
                    _ = self.reduce(rows, &mut top, rule, lexeme.span, 0, None)?
                }
                Action::Shift(target) => {
                    let value = core::mem::replace(&mut self.deferred[next], Value::NONE);
                    self.shift(&mut top, target, lexeme, value);
                    next += 1;
                }
                _ => {}
            }
        }
        self.deferred.clear();
        self.machine.top = top;
        Ok(())
    }

    /// Parses the trial's tokens again on the graph-structured stack. Both branches took them all,
    /// so that fork neither dies nor ends on them.
    #[inline(never)]
    pub(super) fn abandon_trial(&mut self) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        let Some(origin) = machine.trial.origin.take() else { return Ok(()) };
        let resumed = core::mem::replace(&mut machine.top, origin);
        machine.open_fork_in_store();
        for position in origin.position..resumed.position {
            let machine = &mut *self.machine;
            let Lexeme { kind, span } = machine.forest.store.token(position as usize);
            machine.top.position = position;
            // A trial meets no predicate.
            match machine.reduce_level(kind, &mut |_, _, _| true) {
                Ok(_) => machine.shift_level(),
                Err(limit) => return Err(self.stop_at_limit(limit, span)),
            }
        }
        self.machine.top = resumed;
        Ok(())
    }
}
