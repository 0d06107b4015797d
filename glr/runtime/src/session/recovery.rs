//! Syntax errors, and recovery by the `error` token as in Bison.
//!
//! The parser pops to the nearest state that can shift `error`, shifts it, and drops tokens until
//! one fits. A further error is reported only once three tokens have been shifted.

use super::{Session, Stop};
use crate::engine::actions::Actions;
use crate::engine::values::Value;
use crate::input::Lexeme;
use crate::stack::Shifted;

use crate::{Error, SyntaxError, TokenKind};

const TOKENS_TO_RECOVER: u32 = 3;

impl<A: Actions, T> Session<'_, A, T> {
    /// Deals with a token that every stack refused. Says whether to try it again, or to drop it.
    #[cold]
    pub(super) fn recover(&mut self, lexeme: Lexeme, shifted: Shifted) -> Result<bool, Stop> {
        if !self.recovers {
            return Err(Stop);
        }
        self.machine.memo.stop_recording();
        let position = self.machine.top.position;
        let since_last = self.recovered_at.map_or(u32::MAX, |recovered| position - recovered);
        let drops = since_last == 0;
        if self.machine.fork.is_open() {
            self.machine.fork.rewind(&mut self.machine.forest.store);
            if self.machine.fork.is_fresh() {
                self.machine.fork.close();
            }
        }
        if since_last >= TOKENS_TO_RECOVER {
            self.report(lexeme, shifted)?;
        }
        if drops && lexeme.kind == TokenKind::END
            || self.errors.len() >= self.machine.options.max_errors
        {
            return Err(Stop);
        }

        // One stack or several, the search for a place to recover runs on a fork.
        if !self.machine.fork.is_open() {
            self.machine.open_fork();
        }
        self.reduce_level(lexeme, false)?;
        let machine = &mut *self.machine;
        let tables = machine.forest.tables.data();
        machine.fork.seal(&mut machine.forest.store, tables);
        let (resumed, frames) = (position + u32::from(drops), &machine.stack.frames);
        if !machine.fork.shift_error(
            lexeme.kind,
            resumed,
            frames,
            &mut machine.forest.store,
            tables,
        ) {
            return Err(Stop);
        }
        if drops {
            self.consume(lexeme, Value::NONE);
        }
        self.recovered_at = Some(resumed);
        // What `error` stands for is a guess, and so is any ambiguity that follows from it.
        self.raises = false;
        self.try_collapse()?;
        Ok(!drops)
    }

    fn report(&mut self, lexeme: Lexeme, shifted: Shifted) -> Result<(), Stop> {
        let tables = self.machine.forest.tables.clone();
        let is_candidate = |kind: &TokenKind| {
            ![TokenKind::ERROR, TokenKind::UNDEFINED, lexeme.kind].contains(kind)
        };
        let expected = self.machine.viable(shifted, tables.tokens().filter(is_candidate));
        let expected = expected.map_err(|limit| self.stop_at_limit(limit, lexeme.span))?;
        let (position, Lexeme { kind, span }) = (self.machine.top.position, lexeme);
        let mut error = SyntaxError::new(&tables, (kind, span), position as usize, expected);
        let reason = self.lexer_error.take().filter(|&(at, _)| at == position);
        error.details.lexer_error = reason.map(|(_, reason)| (span, reason));
        error.details.shifters = core::mem::take(&mut self.machine.shifters);
        error.details.stacked = self.machine.stacked_tokens(shifted);
        self.errors.push(Error::Syntax(error));
        Ok(())
    }
}
