//! Takes a fork's tokens through the [memo](crate::engine::memo).

use super::{Session, Stop};
use crate::engine::actions::{Actions, Product};
use crate::engine::memo::{Answer, ResultId};
use crate::input::Lexeme;

impl<A: Actions, T> Session<'_, A, T> {
    /// Takes a token into the open look-up. If the fork is not known, it is parsed up to here, and
    /// the token's value comes back.
    #[inline(always)]
    pub(super) fn step_memo(
        &mut self,
        lexeme: Lexeme,
        value: A::Value,
    ) -> Result<Option<A::Value>, Stop> {
        let machine = &mut *self.machine;
        let answer = machine.memo.advance(lexeme.kind, &machine.stack.frames);
        if answer == Answer::Unknown {
            return self.leave_memo().map(|()| Some(value));
        }
        machine.forest.store.set_token(machine.top.position, lexeme);
        self.consume(lexeme, value);
        if let Answer::Known(result) = answer {
            self.recall(result)?;
        }
        Ok(None)
    }

    #[inline(always)]
    fn recall(&mut self, result: ResultId) -> Result<(), Stop> {
        self.machine.recall(result, A::PRODUCT);
        if A::PRODUCT == Product::Value {
            self.take_steps(self.machine.origin())?;
        }
        self.adopt_path();
        Ok(())
    }

    /// Parses the look-up's tokens on the graph-structured stack. They began a longer fork before,
    /// which met no predicate, so this one neither dies nor ends on them.
    #[inline(never)]
    pub(super) fn leave_memo(&mut self) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        let Some(origin) = machine.memo.close() else { return Ok(()) };
        let resumed = core::mem::replace(&mut machine.top, origin);
        machine.memo.start_recording(origin, machine.work, &machine.forest.store);
        machine.open_fork_in_store();
        for position in origin.position..resumed.position {
            let machine = &mut *self.machine;
            let Lexeme { kind, span } = machine.forest.store.token(position as usize);
            machine.top.position = position;
            match machine.reduce_level(kind, &mut |_, _, _| true) {
                Ok(_) => machine.shift_level(),
                Err(limit) => return Err(self.stop_at_limit(limit, span)),
            }
        }
        self.machine.top = resumed;
        Ok(())
    }
}
