//! The plain LR loop, which runs whenever there is one stack.

use super::{Phase, Session, Stop};
use crate::actions::{Actions, Product};
use crate::input::Lexeme;
use crate::stack::{Cursor, Places};
use crate::store::{Part, Ref};
use crate::tables::{Action, Rows};
use crate::{Error, RuleId, Span, SpannedToken, StateId, TokenKind};

impl<A: Actions, T> Session<'_, A, T> {
    /// The hot loop. Whatever is rare leaves it for [`Self::step`], one token at a time.
    pub(super) fn feed(
        &mut self,
        tokens: impl Iterator<Item: SpannedToken<A::Token>>,
    ) -> Result<(), Stop> {
        let tables = self.machine.forest.tables.clone();
        let rows = tables.data().rows();
        let mut top = self.machine.top;
        let mut horizon = self.plain_horizon();
        for token in tokens {
            let (token, span) = token.into_parts(top.position as usize);
            let (kind, value) = token.map_or((TokenKind::UNDEFINED, A::NONE), A::split);
            let lexeme = Lexeme { kind, span };
            let shifted = top;
            if top.position < horizon
                && let Action::Shift(target) =
                    self.reduce_all(rows, &mut top, lexeme, shifted.depth)?
            {
                self.shift(&mut top, target, lexeme, value);
                continue;
            }
            self.machine.top = top;
            self.step(lexeme, value, shifted)?;
            top = self.machine.top;
            horizon = self.plain_horizon();
        }
        self.machine.top = top;
        Ok(())
    }

    #[inline]
    fn plain_horizon(&self) -> u32 {
        if self.machine.fork.is_open() { 0 } else { self.machine.horizon() }
    }

    /// Handles one token, whatever it takes. `shifted` is the top as the last shift left it.
    #[inline(never)]
    pub(super) fn step(
        &mut self,
        lexeme: Lexeme,
        mut value: A::Value,
        mut shifted: Cursor,
    ) -> Result<(), Stop> {
        loop {
            let mut action = Action::Fork(0);
            if !self.machine.fork.is_open() {
                action = self.reduce_plainly(lexeme, shifted.depth)?;
            }
            match action {
                Action::Shift(target) => {
                    let mut top = self.machine.top;
                    self.shift(&mut top, target, lexeme, value);
                    self.machine.top = top;
                    break;
                }
                Action::Accept => {
                    if A::PRODUCT == Product::Forest {
                        self.machine.forest.store.set_token(self.machine.top.position, lexeme);
                    }
                    self.phase = Phase::Accepted;
                    break;
                }
                Action::Fork(_) => match self.step_forked(lexeme, value)? {
                    Some(refused) => value = refused,
                    None => break,
                },
                Action::Reduce(_) | Action::Error => {}
            }
            if !self.recover(lexeme, shifted)? {
                break;
            }
            shifted = self.machine.top;
        }
        self.machine.check_limits().map_err(|limit| self.stop_at_limit(limit, lexeme.span))
    }

    #[inline(never)]
    fn reduce_plainly(&mut self, lookahead: Lexeme, shifted_depth: usize) -> Result<Action, Stop> {
        let mut top = self.machine.top;
        let action = self.machine.forest.tables.data().rows().action(top.state, lookahead.kind);
        if !matches!(action, Action::Reduce(_)) {
            return Ok(action);
        }
        let tables = self.machine.forest.tables.clone();
        let action = self.reduce_all(tables.data().rows(), &mut top, lookahead, shifted_depth);
        self.machine.top = top;
        action
    }

    /// Runs the reductions that every lookahead calls for, so that a stream's actions do not wait.
    pub(super) fn reduce_eagerly(&mut self) -> Result<(), Stop> {
        if A::PRODUCT != Product::Value || self.machine.fork.is_open() {
            return Ok(());
        }
        let tables = self.machine.forest.tables.clone();
        let rows = tables.data().rows();
        let mut top = self.machine.top;
        // The frame of an empty phrase would need the start of the next token.
        while let Some(rule) = rows.only_reduction(top.state).filter(|&rule| rows.shape(rule).1 > 0)
        {
            self.reduce(rows, &mut top, rule, Span::default(), 0)?;
        }
        self.machine.top = top;
        Ok(())
    }

    /// Reduces until the tables ask for something else, and returns that.
    #[inline(always)]
    fn reduce_all(
        &mut self,
        rows: Rows<'_>,
        top: &mut Cursor,
        lookahead: Lexeme,
        shifted_depth: usize,
    ) -> Result<Action, Stop> {
        loop {
            match rows.action(top.state, lookahead.kind) {
                Action::Reduce(rule) => {
                    self.reduce(rows, top, rule, lookahead.span, shifted_depth)?
                }
                action => return Ok(action),
            }
        }
    }

    #[inline(always)]
    fn reduce(
        &mut self,
        rows: Rows<'_>,
        top: &mut Cursor,
        rule: RuleId,
        lookahead: Span,
        shifted_depth: usize,
    ) -> Result<(), Stop> {
        let (lhs, length) = rows.shape(rule);
        match A::PRODUCT {
            Product::Nothing => {}
            Product::Forest => self.add_phrase(*top, rule, length, lookahead)?,
            Product::Value => self.act(*top, rule, length)?,
        }
        if length == 0 {
            self.put_empty(*top, lookahead, shifted_depth)?;
        }
        let first = top.depth - length;
        top.state = rows.goto(self.machine.stack.frames[first].below, lhs);
        top.depth = first + 1;
        Ok(())
    }

    /// Runs a rule's action on the top `length` values.
    #[inline(always)]
    pub(super) fn act(&mut self, top: Cursor, rule: RuleId, length: usize) -> Result<(), Stop> {
        let places = Places { frames: &self.machine.stack.frames, depth: top.depth, end: top.end };
        self.actions.reduce(rule, &mut self.values, places).map_err(|error| {
            self.errors.push(Error::Action(error, places.phrase(length)));
            Stop
        })
    }

    #[inline(always)]
    fn add_phrase(
        &mut self,
        top: Cursor,
        rule: RuleId,
        length: usize,
        lookahead: Span,
    ) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        let first = top.depth - length;
        let frames = &machine.stack.frames[first..top.depth];
        let store = &mut machine.forest.store;
        let alt = store.binarise(rule, &machine.labels[first..], top.position, |_, child| {
            frames[child].position
        });
        let start = frames.first().map_or(top.position, |frame| frame.position);
        let node = store.add_node(alt, start..top.position);
        machine.labels.truncate(first);
        machine.labels.push(Ref::to(Part::Phrase(node)));
        if node < machine.options.max_forest_size {
            Ok(())
        } else {
            self.check_limits(top, lookahead)
        }
    }

    /// A grammar can ask for exponentially many empty reductions, so they count as work.
    fn put_empty(
        &mut self,
        top: Cursor,
        lookahead: Span,
        shifted_depth: usize,
    ) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        let frame = top.frame(lookahead.start());
        if top.depth < shifted_depth {
            machine.stack.put_undoably(top.depth, frame);
        } else {
            machine.stack.put(top.depth, frame);
        }
        machine.work += 1;
        if machine.work < machine.options.max_work {
            Ok(())
        } else {
            self.check_limits(top, lookahead)
        }
    }

    #[cold]
    fn check_limits(&mut self, top: Cursor, lookahead: Span) -> Result<(), Stop> {
        self.machine.top = top;
        self.machine.check_limits().map_err(|limit| self.stop_at_limit(limit, lookahead))
    }

    #[inline(always)]
    fn shift(&mut self, top: &mut Cursor, target: StateId, lexeme: Lexeme, value: A::Value) {
        self.machine.stack.put(top.depth, top.frame(lexeme.span.start()));
        match A::PRODUCT {
            Product::Nothing => {}
            Product::Forest => {
                self.machine.forest.store.set_token(top.position, lexeme);
                self.machine.labels.push(Ref::to(Part::Token(top.position as usize)));
            }
            Product::Value => self.values.push(value),
        }
        let end = lexeme.span.end() as u32;
        *top = Cursor { state: target, depth: top.depth + 1, position: top.position + 1, end };
    }
}
