//! Syntax errors, and recovery by the `error` token as in Bison.
//!
//! The parser pops to the nearest state that can shift `error`, shifts it, and drops tokens until
//! one fits. A further error is reported only once three tokens have been shifted.

use super::{Session, Stop};
use crate::actions::{Actions, Product};
use crate::input::Lexeme;
use crate::stack::Cursor;
use crate::store::Leaf;
use crate::{Error, Symbol, SyntaxError, TokenKind};

const TOKENS_TO_RECOVER: u32 = 3;

impl<A: Actions, T> Session<'_, A, T> {
    /// Deals with a token that every stack refused. Says whether to try it again, or to drop it.
    #[cold]
    pub(super) fn recover(&mut self, lexeme: Lexeme, shifted: Cursor) -> Result<bool, Stop> {
        if !self.recovers {
            return Err(Stop);
        }
        let Cursor { mut position, mut end, .. } = self.machine.top;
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
            self.machine.open_fork(self.machine.top);
        }
        self.reduce_level(lexeme)?;
        let machine = &mut *self.machine;
        let tables = machine.forest.tables.data();
        machine.fork.seal(&mut machine.forest.store, tables);
        let id =
            machine.fork.recovery_point(lexeme.kind, &machine.stack.frames, tables).ok_or(Stop)?;
        self.collapse(id)?;
        if drops {
            (position, end) = (position + 1, lexeme.span.end() as u32);
        }
        self.shift_error(position, end)?;
        Ok(!drops)
    }

    fn report(&mut self, lexeme: Lexeme, shifted: Cursor) -> Result<(), Stop> {
        let tables = self.machine.forest.tables.clone();
        let is_candidate = |kind: &TokenKind| {
            ![TokenKind::ERROR, TokenKind::UNDEFINED, lexeme.kind].contains(kind)
        };
        let expected = self.machine.viable(shifted, tables.tokens().filter(is_candidate));
        let mut expected = expected.map_err(|limit| self.stop_at_limit(limit, lexeme.span))?;
        // People expect the end of the input last.
        expected.sort_by_key(|&kind| kind == TokenKind::END);
        let position = self.machine.top.position as usize;
        let error =
            SyntaxError { tables, found: lexeme.kind, span: lexeme.span, position, expected };
        self.errors.push(Error::Syntax(error));
        Ok(())
    }

    /// Shifts `error` for the input from the top of the stack up to `position` and the byte `end`.
    fn shift_error(&mut self, position: u32, end: u32) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        let (top, store) = (machine.top, &mut machine.forest.store);
        let state = machine.forest.tables.data().error_target(top.state).ok_or(Stop)?;
        // A frame from before the fork already starts at the right token.
        if top.position >= store.first_token {
            machine
                .stack
                .put(top.depth, top.frame(store.token(top.position as usize).span.start()));
        }
        match A::PRODUCT {
            Product::Nothing => {}
            Product::Forest => {
                let symbol = Symbol::Token(TokenKind::ERROR);
                let leaf = Leaf { symbol, tokens: top.position..position, slot: None };
                machine.labels.push(store.add_leaf(leaf));
            }
            Product::Value => {
                self.values.truncate(top.depth);
                self.values.push(A::NONE);
            }
        }
        machine.top = Cursor { state, depth: top.depth + 1, position, end };
        self.recovered_at = Some(position);
        Ok(())
    }
}
