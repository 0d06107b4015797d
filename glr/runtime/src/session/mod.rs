//! One parse, from its first token to its result.

mod deferred;
mod follow;
mod gss;
mod memo;
mod plain;
mod recovery;
mod repair;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use self::repair::Waiting;
use crate::engine::actions::{Actions, Product};
use crate::engine::machine::Machine;
use crate::engine::values::Values;
use crate::forest::Meeting;
use crate::forest::tree::Source;
use crate::{Error, Errors, Forest, Limit, Policy, Span, SpannedToken, TokenKind};

/// What the tokens so far amount to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// They are a sentence, though more may follow.
    Complete,
    /// They are the start of a sentence.
    Incomplete,
    /// There has been an error.
    Wrong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Running,
    Accepted,
    Failed,
}

/// The parse cannot go on. The reason is among its errors.
struct Stop;

/// The values of a parser with actions, in memory that outlives the lifetimes in their type.
#[derive(Debug)]
pub struct Spare<S>([Vec<S>; 3]);

impl<S> Default for Spare<S> {
    fn default() -> Self {
        Self([Vec::new(), Vec::new(), Vec::new()])
    }
}

/// Empties a vector and changes its item type. Collecting in place keeps the allocation.
fn recycle<From, To>(mut vector: Vec<From>) -> Vec<To> {
    vector.clear();
    vector.into_iter().filter_map(|_| None).collect()
}

/// A parse that takes its tokens as they come, and ends in a `T`.
///
/// A parser's `begin` makes one. `A` stands for the grammar's actions.
///
/// ```
/// # use onetree::{Loader, Source, runtime::{Parser, Progress}};
/// # let language = Loader::new().load(Source::new("", "%token N %% sum: N | sum '+' N ;"))?;
/// # let lexer = Loader::new().lexer(&language, &Source::new("", "%%\n[0-9]+ \"N\""))?;
/// # let tables = language.tables();
/// let mut parser = Parser::new(tables);
/// let mut session = parser.begin();
/// session.extend(lexer.scan("1+"));
/// assert_eq!(session.progress(), Progress::Incomplete);
/// session.extend(lexer.scan("2"));
/// assert!(session.finish().is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Session<'p, A: Actions, T> {
    machine: &'p mut Machine,
    spare: &'p mut Spare<A::Spare>,
    actions: A,
    extract: fn(&'p Forest, A::Value) -> T,
    /// The value of each symbol on the plain stack.
    values: Values<A::Value>,
    /// The value of each token that the open fork has shifted, if tokens have values.
    deferred: Vec<A::Value>,
    /// The values that merged readings hold off the stack.
    registers: Values<A::Value>,
    errors: Vec<Error<A::Error>>,
    phase: Phase,
    /// The position at which `error` was last shifted.
    recovered_at: Option<u32>,
    /// The position of the last text that the lexer refused with a reason, and that reason.
    lexer_error: Option<(u32, String)>,
    /// The input so far, if it is to be repaired.
    waiting: Option<Box<Waiting<A::Value>>>,
    /// Whether it looks for alarms.
    pub(crate) raises: bool,
    /// Whether it explains a syntax error and tries to go on.
    pub(crate) recovers: bool,
    /// Whether it uses the memo.
    pub(crate) recalls: bool,
}

impl<'p, A: Actions, T> Session<'p, A, T> {
    #[doc(hidden)]
    pub fn new(
        machine: &'p mut Machine,
        spare: &'p mut Spare<A::Spare>,
        start: usize,
        actions: A,
        extract: fn(&'p Forest, A::Value) -> T,
    ) -> Self {
        machine.restart::<A>(start);
        let raises = A::PRODUCT == Product::Value || machine.options.policy != Policy::Keep;
        let [values, deferred, registers] = core::mem::take(spare).0.map(recycle);
        let (tables, repairs) = (&machine.forest.tables, machine.options.repairs);
        let waiting = repairs.then(|| Waiting::new(tables, machine.top.state));
        Self {
            machine,
            spare,
            actions,
            extract,
            values: Values::new(values),
            deferred,
            registers: Values::new(registers),
            errors: Vec::new(),
            phase: Phase::Running,
            recovered_at: None,
            lexer_error: None,
            waiting,
            raises,
            recovers: true,
            recalls: true,
        }
    }

    /// Takes one token, and runs the actions that need no lookahead.
    pub fn push(&mut self, token: impl SpannedToken<A::Token>) {
        self.extend([token]);
    }

    /// Takes tokens until they run out, or until an error that it cannot recover from.
    pub fn extend(&mut self, tokens: impl IntoIterator<Item: SpannedToken<A::Token>>) {
        if let Some(waiting) = &mut self.waiting {
            waiting.extend(&self.actions, tokens.into_iter());
        } else if self.phase == Phase::Running && self.feed(tokens.into_iter()).is_err() {
            self.phase = Phase::Failed;
        }
    }

    /// Whether the input could end here, needs more, or has gone wrong. Predicates that have not
    /// run yet count as true.
    pub fn progress(&mut self) -> Progress {
        if let Some(progress) = self.progress_of_waiting() {
            return progress;
        }
        if !self.errors.is_empty() {
            return Progress::Wrong;
        }
        if self.leave_memo().is_err() {
            self.phase = Phase::Failed;
            return Progress::Wrong;
        }
        match self.machine.viable(self.machine.top.shifted(), core::iter::once(TokenKind::END)) {
            Ok(viable) if viable.is_empty() => Progress::Incomplete,
            Ok(_) => Progress::Complete,
            Err(limit) => {
                self.stop_at_limit(limit, self.end_of_input());
                self.phase = Phase::Failed;
                Progress::Wrong
            }
        }
    }

    /// The errors so far. With [repair](crate::Options::repair), they come only at the end.
    pub fn errors(&self) -> &[Error<A::Error>] {
        &self.errors
    }

    /// Ends the input.
    ///
    /// # Errors
    ///
    /// Fails if there was any error, even one that the grammar recovered from.
    pub fn finish(self) -> Result<T, Errors<A::Error>> {
        match self.finish_recovering() {
            (Some(result), errors) if errors.is_empty() => Ok(result),
            (_, errors) => Err(Errors(errors)),
        }
    }

    /// Ends the input, and returns the errors together with the result that recovery reached.
    pub fn finish_recovering(mut self) -> (Option<T>, Vec<Error<A::Error>>) {
        if let Some(waiting) = self.waiting.take() {
            self.feed_repaired(*waiting);
        } else if self.phase == Phase::Running && self.feed_end().is_err() {
            self.phase = Phase::Failed;
        }
        let is_accepted = self.phase == Phase::Accepted;
        if is_accepted && A::PRODUCT == Product::Forest {
            let root = self.machine.labels.get(0, 0);
            self.machine.forest.root = root;
            if self.raises {
                self.raise(&self.machine.forest.source().alarming(&[root]));
            }
        }
        let value = self.values.take(0);
        *self.spare = Spare(
            [self.values.into_memory(), self.deferred, self.registers.into_memory()].map(recycle),
        );
        let machine: &'p Machine = self.machine;
        (is_accepted.then(|| (self.extract)(&machine.forest, value)), self.errors)
    }

    #[doc(hidden)]
    #[inline]
    pub fn run(
        mut self,
        tokens: impl IntoIterator<Item: SpannedToken<A::Token>>,
    ) -> Result<T, Errors<A::Error>> {
        self.extend(tokens);
        self.finish()
    }

    fn end_of_input(&self) -> Span {
        let end = self.machine.top.end as usize;
        Span::new(end, end)
    }

    #[cold]
    fn stop_at_limit(&mut self, limit: Limit, span: Span) -> Stop {
        self.errors.push(Error::Limit(limit, span));
        Stop
    }

    /// Reports alarms by the policy, and says whether that made them errors.
    #[cold]
    fn raise(&mut self, meetings: &[Meeting]) -> bool {
        let Machine { forest, options, stack, top, .. } = &mut *self.machine;
        let fails = options.policy == Policy::Error && !meetings.is_empty();
        if fails || options.callback.is_some() {
            let source = Source { frames: &stack.frames[..top.depth], ..forest.source() };
            for meeting in meetings.iter().take(options.max_errors) {
                let alarm = source.alarm(meeting, forest.start);
                if let Some(callback) = &mut options.callback {
                    callback(&alarm);
                }
                if fails {
                    self.errors.push(Error::Ambiguity(Box::new(alarm)));
                }
            }
        }
        fails
    }
}

impl<A: Actions, T> fmt::Debug for Session<'_, A, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Session")
            .field("position", &self.machine.top.position)
            .field("errors", &self.errors.len())
            .finish_non_exhaustive()
    }
}
