//! The plain LR loop, which runs whenever there is one stack.

use super::{Phase, Session, Stop};
use crate::engine::actions::{Actions, Product};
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
        let mut unchecked_until = self.plain_limit();
        // The hot loop. Whatever is rare leaves it, one token at a time.
        for token in tokens {
            let (token, span) = token.into_parts(top.position as usize);
            let (kind, value) = match token {
                Some(token) => self.actions.split(token),
                None => (TokenKind::UNDEFINED, Value::NONE),
            };
            let shifted = top.shifted();
            if top.position < unchecked_until
                && let Some(target) = self.reduce_all(&rows, &mut top, kind, span, shifted)?.shift()
            {
                self.shift(&mut top, target, Lexeme { kind, span }, value);
                continue;
            }
            self.machine.top = top;
            self.step(&shared, kind, span, value, shifted)?;
            top = self.machine.top;
            unchecked_until = self.plain_limit();
        }
        self.machine.top = top;
        self.reduce_eagerly(&shared)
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
                action = Some(
                    self.reduce_all(rows, &mut top, lexeme.kind, lexeme.span, shifted)?.action(),
                );
                self.machine.top = top;
            }
            match action {
                Some(Action::Shift(target)) => {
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

    /// Reduces until the tables ask for something else, and returns that.
    #[inline(always)]
    fn reduce_all(
        &mut self,
        rows: &Rows<'_>,
        top: &mut Cursor,
        kind: TokenKind,
        span: Span,
        shifted: Shifted,
    ) -> Result<Cell, Stop> {
        let top_frame = self.machine.stack.frames.get(top.depth.wrapping_sub(1));
        let mut below = top_frame.map_or(top.state, |frame| frame.below);
        let mut cell = if A::CACHES_MOVES {
            self.machine.moves.after_state(below, top.state, kind).enter(top)
        } else {
            rows.cell(top.state, kind)
        };
        while let Some(rule) = cell.reduction() {
            let lhs;
            (below, lhs) = self.reduce(rows, top, rule, span, shifted.depth, Some(below))?;
            cell = if A::CACHES_MOVES {
                self.machine.moves.after_phrase(below, lhs, kind).enter(top)
            } else {
                top.state = rows.goto(below, lhs);
                rows.cell(top.state, kind)
            };
        }
        Ok(cell)
    }

    /// Does all of a reduction but its goto, and gives the state and the nonterminal for that.
    /// Knowing the state below the top symbol spares a unit rule the wait for its frame.
    #[inline(always)]
    pub(super) fn reduce(
        &mut self,
        rows: &Rows<'_>,
        top: &mut Cursor,
        rule: RuleId,
        lookahead: Span,
        shifted_depth: usize,
        below_top: Option<StateId>,
    ) -> Result<(StateId, NonterminalId), Stop> {
        let known = if A::PRODUCT == Product::Value { self.act(*top, rule)? } else { None };
        let (lhs, length) = match known {
            Some((lhs, length)) => (NonterminalId::new(lhs as usize), length as usize),
            None => rows.shape(rule),
        };
        if A::PRODUCT == Product::Forest {
            self.add_phrase(*top, rule, length, lookahead)?;
        }
        let first = top.depth - length;
        let below = match (length, below_top) {
            (0, _) => {
                self.put_empty(top.frame(lookahead.start()), first, shifted_depth)?;
                top.state
            }
            // Only a constant length makes this free of a branch.
            (1, Some(below)) if known.is_some() => below,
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
        let frames = &machine.stack.frames[first..top.depth];
        let store = &mut machine.forest.store;
        let alt = store.binarise(rule, &machine.labels[first..], top.position, |_, child| {
            frames[child].position
        });
        let start = frames.first().map_or(top.position, |frame| frame.position);
        let node = store.add_node(alt, start..top.position);
        machine.labels.truncate(first);
        machine.labels.push(Ref::to(Part::Phrase(node)));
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
                self.machine.forest.store.set_token(top.position, lexeme);
                self.machine.labels.push(Ref::to(Part::Token(top.position as usize)));
            }
            Product::Value if A::TOKENS_HAVE_VALUES => self.values.put(top.depth, value),
            _ => core::mem::forget(value),
        }
        let end = lexeme.span.end() as u32;
        *top = Cursor { state: target, depth: top.depth + 1, position: top.position + 1, end };
    }
}
