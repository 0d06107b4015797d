//! The plain LR loop, which runs whenever there is one stack.

use super::{Phase, Session, Stop};
use crate::engine::actions::{Actions, Product};
use crate::engine::moves::Context;
use crate::engine::values::{Operands, Value};
use crate::forest::store::{Part, Ref};
use crate::input::Lexeme;
use crate::stack::{Cursor, Frame, Shifted};
use crate::tables::{Action, Cell, Rows};
use crate::{Error, NonterminalId, RuleId, Span, SpannedToken, StateId, TokenKind};

impl<A: Actions, T> Session<'_, A, T> {
    /// Takes tokens, then runs the actions that wait for none.
    pub(super) fn feed(
        &mut self,
        tokens: impl Iterator<Item: SpannedToken<A::Token>>,
    ) -> Result<(), Stop> {
        let tables = self.machine.forest.tables.clone();
        let shared = tables.data().rows();
        let rows = A::ROWS.unwrap_or(shared);
        let mut top = self.machine.top;
        let (mut context, mut unchecked_until) = (self.context(top), self.plain_limit());
        // The hot loop. Whatever is rare leaves it, one token at a time.
        for token in tokens {
            if let Some(reason) = token.lexer_error() {
                self.lexer_error = Some((top.position, reason));
            }
            let (token, span) = token.into_parts(top.position as usize);
            let (kind, value) = match token {
                Some(token) => self.actions.split(token),
                None => (TokenKind::UNDEFINED, Value::NONE),
            };
            let shifted = top.shifted();
            if top.position < unchecked_until
                && let Some(target) =
                    self.reduce_all(&rows, &mut top, &mut context, kind, span, shifted)?.shift()
            {
                self.shift(&mut top, target, Lexeme { kind, span }, value);
                continue;
            }
            self.machine.top = top;
            self.step(&shared, kind, span, value, shifted)?;
            top = self.machine.top;
            (context, unchecked_until) = (self.context(top), self.plain_limit());
        }
        self.machine.top = top;
        self.reduce_eagerly(&shared)
    }

    /// Takes one token, outside the hot loop.
    pub(super) fn feed_one(&mut self, token: Lexeme, value: A::Value) -> Result<(), Stop> {
        let tables = self.machine.forest.tables.clone();
        self.step(&tables.data().rows(), token.kind, token.span, value, self.machine.top.shifted())
    }

    /// Takes the end of the input.
    pub(super) fn feed_end(&mut self) -> Result<(), Stop> {
        let tables = self.machine.forest.tables.clone();
        let shifted = self.machine.top.shifted();
        self.step(&tables.data().rows(), TokenKind::END, self.end_of_input(), Value::NONE, shifted)
    }

    #[inline(always)]
    fn is_forked(&self) -> bool {
        self.machine.memo.is_open() || self.machine.fork.is_open()
    }

    #[inline(always)]
    fn plain_limit(&self) -> u32 {
        if self.is_forked() { 0 } else { self.machine.unchecked_until() }
    }

    /// Handles one token, by the memo if that will do.
    #[inline(never)]
    fn step(
        &mut self,
        shared: &Rows<'_>,
        kind: TokenKind,
        span: Span,
        mut value: A::Value,
        shifted: Shifted,
    ) -> Result<(), Stop> {
        let (rows, lexeme) = (A::ROWS.as_ref().unwrap_or(shared), Lexeme { kind, span });
        let machine = &mut *self.machine;
        if machine.memo.is_open()
            || !machine.fork.is_open()
                && self.recalls
                && rows.cell(machine.top.state, kind).is_fork()
                && machine.open_memo()
        {
            match self.step_memo(lexeme, value)? {
                Some(refused) => value = refused,
                None => return self.check_limits(span),
            }
        }
        self.step_fully(shared, lexeme, value, shifted)?;
        self.check_limits(span)
    }

    /// Handles one token, whatever it takes.
    #[inline(never)]
    fn step_fully(
        &mut self,
        rows: &Rows<'_>,
        lexeme: Lexeme,
        mut value: A::Value,
        mut shifted: Shifted,
    ) -> Result<(), Stop> {
        loop {
            let mut top = self.machine.top;
            let mut action = None;
            if !self.machine.fork.is_open() {
                let (context, Lexeme { kind, span }) = (&mut self.context(top), lexeme);
                action =
                    Some(self.reduce_all(rows, &mut top, context, kind, span, shifted)?.action());
                self.machine.top = top;
            }
            match action {
                Some(Action::Shift(target)) => {
                    if A::PRODUCT == Product::Forest {
                        self.machine.forest.store.forget_lookahead(top.position);
                    }
                    self.shift(&mut top, target, lexeme, value);
                    self.machine.top = top;
                    return Ok(());
                }
                Some(Action::Accept) => {
                    if A::PRODUCT == Product::Forest {
                        self.machine.forest.store.set_token(top.position, lexeme);
                    }
                    self.phase = Phase::Accepted;
                    return Ok(());
                }
                Some(Action::Fork(_)) | None => match self.step_forked(lexeme, value)? {
                    Some(refused) => value = refused,
                    None => return Ok(()),
                },
                Some(Action::Reduce(_) | Action::Error) => {}
            }
            if !self.recover(lexeme, shifted)? {
                return Ok(());
            }
            shifted = self.machine.top.shifted();
        }
    }

    /// Runs the reductions that every lookahead calls for, so that a stream's actions do not wait.
    #[inline(never)]
    fn reduce_eagerly(&mut self, rows: &Rows<'_>) -> Result<(), Stop> {
        if A::PRODUCT != Product::Value || self.is_forked() {
            return Ok(());
        }
        let mut top = self.machine.top;
        // The frame of an empty phrase would need the start of the next token.
        while let Some(rule) = rows.only_reduction(top.state).filter(|&rule| rows.shape(rule).1 > 0)
        {
            let (below, lhs) = self.reduce(rows, &mut top, rule, Span::default(), 0, None)?;
            top.state = rows.goto(below, lhs);
        }
        self.machine.top = top;
        Ok(())
    }

    #[inline(always)]
    fn context(&self, top: Cursor) -> Context {
        let top_frame = self.machine.stack.frames.get(top.depth.wrapping_sub(1));
        Context::of_state(top_frame.map_or(top.state, |frame| frame.below), top.state)
    }

    /// Reduces until the tables ask for something else, and returns that. If it is a shift, `context`
    /// becomes the one after it.
    #[inline(always)]
    fn reduce_all(
        &mut self,
        rows: &Rows<'_>,
        top: &mut Cursor,
        context: &mut Context,
        kind: TokenKind,
        span: Span,
        shifted: Shifted,
    ) -> Result<Cell, Stop> {
        if A::CACHES_MOVES {
            let mut found = self.machine.moves.get(*context, kind);
            top.state = found.state;
            while let Some(rule) = found.cell.reduction() {
                let known = Some(context.below);
                let (below, lhs) = self.reduce(rows, top, rule, span, shifted.depth, known)?;
                *context = Context::of_phrase(below, lhs);
                found = self.machine.moves.get(*context, kind);
                top.state = found.state;
            }
            if let Some(target) = found.cell.shift() {
                *context = Context::of_state(found.state, target);
            }
            return Ok(found.cell);
        }
        let mut cell = rows.cell(top.state, kind);
        while let Some(rule) = cell.reduction() {
            let known = Some(context.below);
            let (below, lhs) = self.reduce(rows, top, rule, span, shifted.depth, known)?;
            (context.below, top.state) = (below, rows.goto(below, lhs));
            cell = rows.cell(top.state, kind);
        }
        context.below = top.state;
        Ok(cell)
    }

    /// Does all of a reduction but its goto, and gives the state and the nonterminal for that.
    #[inline(always)]
    pub(super) fn reduce(
        &mut self,
        rows: &Rows<'_>,
        top: &mut Cursor,
        rule: RuleId,
        lookahead: Span,
        shifted_depth: usize,
        known_below: Option<StateId>,
    ) -> Result<(StateId, NonterminalId), Stop> {
        let constant = if A::PRODUCT == Product::Value { self.act(*top, rule)? } else { None };
        let (lhs, length) = match constant {
            Some((lhs, length)) => (NonterminalId::new(lhs as usize), length as usize),
            None => rows.shape(rule),
        };
        if A::PRODUCT == Product::Forest {
            self.add_phrase(*top, rule, length, lookahead)?;
        }
        let first = top.depth - length;
        let below = match (length, known_below) {
            (0, _) => {
                self.put_empty(top.frame(lookahead.start()), first, shifted_depth)?;
                top.state
            }
            // Only a constant length makes this free of a branch.
            (1, Some(below)) if constant.is_some() => below,
            _ => self.machine.stack.frames[first].below,
        };
        top.depth = first + 1;
        Ok((below, lhs))
    }

    /// Runs a rule's action.
    #[inline(always)]
    pub(super) fn act(&mut self, top: Cursor, rule: RuleId) -> Result<Option<(u32, u32)>, Stop> {
        let frames = &self.machine.stack.frames;
        let mut operands =
            Operands { values: &mut self.values, frames, depth: top.depth, end: top.end };
        self.actions.reduce(rule, &mut operands).map_err(|error| {
            let (_, length) = self.machine.forest.tables.data().rows().shape(rule);
            self.errors.push(Error::Action(error, operands.phrase(length)));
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
        let frames = &machine.stack.frames;
        let start = if length == 0 { top.position } else { frames[first].position };
        let store = &mut machine.forest.store;
        let node = machine.labels.reduce(rule, first, (start, top.position), store, frames);
        if node < machine.options.max_forest_size { Ok(()) } else { self.check_limits(lookahead) }
    }

    /// A grammar can ask for exponentially many empty reductions, so they count as work.
    #[inline(never)]
    fn put_empty(&mut self, frame: Frame, depth: usize, shifted_depth: usize) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        if depth < shifted_depth {
            machine.stack.put_undoably(depth, frame);
        } else {
            machine.stack.put(depth, frame);
        }
        machine.work += 1;
        let place = Span::new(frame.start as usize, frame.start as usize);
        if machine.work < machine.options.max_work { Ok(()) } else { self.check_limits(place) }
    }

    #[inline]
    fn check_limits(&mut self, place: Span) -> Result<(), Stop> {
        self.machine.check_limits().map_err(|limit| self.stop_at_limit(limit, place))
    }

    #[inline(always)]
    pub(super) fn shift(
        &mut self,
        top: &mut Cursor,
        target: StateId,
        lexeme: Lexeme,
        value: A::Value,
    ) {
        self.machine.stack.put(top.depth, top.frame(lexeme.span.start()));
        match A::PRODUCT {
            Product::Forest => {
                debug_assert_eq!(self.machine.forest.store.tokens.len(), top.position as usize);
                self.machine.forest.store.tokens.push(lexeme);
                self.machine.labels.push(top.depth, Ref::to(Part::Token(top.position as usize)));
            }
            Product::Value if A::TOKENS_HAVE_VALUES => self.values.put(top.depth, value),
            _ => core::mem::forget(value),
        }
        let end = lexeme.span.end() as u32;
        *top = Cursor { state: target, depth: top.depth + 1, position: top.position + 1, end };
    }
}
