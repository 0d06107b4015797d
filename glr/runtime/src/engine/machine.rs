//! The memory of a parser, which one parse hands on to the next.

use alloc::vec::Vec;

use crate::engine::gss::{Base, Fork, Guard, LevelEnd, Path};
use crate::engine::trial::Trial;
use crate::forest::store::{MAX_INDEX, Part, Ref, Store};
use crate::stack::{Cursor, Shifted, Stack};
use crate::{Forest, Limit, NonterminalId, Options, RuleId, StateId, Tables, TokenKind, tuning};

/// What remains of the actions that a fork put off, kept as a stack.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// Leave the value of a part on the stack.
    Evaluate(Ref),
    Reduce(RuleId),
}

/// All of a parser that does not depend on the types of its values.
#[derive(Debug)]
pub struct Machine {
    /// The forest of the whole input, or of the open fork alone.
    pub(crate) forest: Forest,
    pub(crate) options: Options,
    pub(crate) stack: Stack,
    /// The top of the plain stack. Under a fork its `position` and `end` still follow the input.
    pub(crate) top: Cursor,
    /// The forest of each symbol on the plain stack, when `builds_forest`.
    pub(crate) labels: Vec<Ref>,
    pub(crate) builds_forest: bool,
    pub(crate) trial: Trial,
    pub(crate) fork: Fork,
    pub(crate) path: Path,
    pub(crate) steps: Vec<Step>,
    /// The work done so far, tokens aside.
    pub(crate) work: u64,
}

impl Machine {
    /// A machine that has allocated nothing yet.
    pub fn new(tables: &Tables, options: Options) -> Self {
        let start = NonterminalId::new(0);
        Self {
            forest: Forest {
                tables: tables.clone(),
                store: Store::default(),
                root: Ref::NONE,
                start,
            },
            options,
            stack: Stack::default(),
            top: Cursor::initial(StateId::new(0)),
            labels: Vec::new(),
            builds_forest: false,
            trial: Trial::default(),
            fork: Fork::default(),
            path: Path::default(),
            steps: Vec::new(),
            work: 0,
        }
    }

    /// Gets ready for an input of the start symbol with this index.
    pub(crate) fn restart(&mut self, start: usize, builds_forest: bool) {
        let [state, nonterminal] = self.forest.tables.data().starts[start];
        self.forest.start = NonterminalId::new(nonterminal as usize);
        self.forest.root = Ref::NONE;
        self.forest.store.restart(0, 0);
        self.top = Cursor::initial(StateId::new(state as usize));
        self.stack.forget_history();
        self.labels.clear();
        self.builds_forest = builds_forest;
        self.trial.close();
        self.fork.close();
        self.work = 0;
    }

    /// How many more steps may be taken.
    #[inline]
    pub(crate) fn work_left(&self) -> u64 {
        self.options.max_work.saturating_sub(self.work + u64::from(self.top.position))
    }

    /// The position up to which tokens can be shifted without a look at the limits.
    #[inline]
    pub(crate) fn unchecked_until(&self) -> u32 {
        self.options.max_work.saturating_sub(self.work).min(MAX_INDEX as u64) as u32
    }

    /// The limit that has been passed, if any.
    #[inline]
    pub(crate) fn check_limits(&self) -> Result<(), Limit> {
        if self.forest.store.size() > self.options.max_forest_size {
            Err(Limit::ForestSize(self.options.max_forest_size))
        } else if self.work + u64::from(self.top.position) > self.options.max_work {
            Err(Limit::Work(self.options.max_work))
        } else if self.top.position as usize > MAX_INDEX {
            Err(Limit::Tokens(MAX_INDEX))
        } else {
            Ok(())
        }
    }

    /// Opens a fork with the plain stack as its only stack.
    pub(crate) fn open_fork(&mut self) {
        if !self.builds_forest {
            self.forest.store.restart(self.top.position, self.top.end);
        }
        self.open_fork_in_store();
    }

    /// The same, where the store is ready.
    pub(crate) fn open_fork_in_store(&mut self) {
        let labels = self.builds_forest.then_some(&self.labels[..]);
        let base = Base { frames: &self.stack.frames, labels };
        self.fork.open(self.top, base, &mut self.forest.store, self.forest.tables.data());
    }

    /// Reduces the current level of the fork on `token`.
    pub(crate) fn reduce_level(
        &mut self,
        token: TokenKind,
        guard: Guard<'_>,
    ) -> Result<LevelEnd, Limit> {
        let room = self.options.max_forest_size.saturating_sub(self.forest.store.size());
        let (work_left, room) = (self.work_left(), tuning::steps_for_room(room));
        let tables = self.forest.tables.data();
        let labels = self.builds_forest.then_some(&self.labels[..]);
        let base = Base { frames: &self.stack.frames, labels };
        let mut level =
            self.fork.level(&mut self.forest.store, tables, base, token, self.top.position);
        let end = level.reduce(guard, work_left.min(room));
        self.work += level.steps();
        match end {
            LevelEnd::Exhausted if work_left < room => Err(Limit::Work(self.options.max_work)),
            LevelEnd::Exhausted => Err(Limit::ForestSize(self.options.max_forest_size)),
            _ => Ok(end),
        }
    }

    /// Ends a level that has been reduced, by shifting its token.
    #[inline]
    pub(crate) fn shift_level(&mut self) {
        self.fork.seal(&mut self.forest.store, self.forest.tables.data());
        let position = self.top.position;
        self.fork.advance(position + 1, Ref::to(Part::Token(position as usize)));
    }

    /// Those of `candidates` that can come next. A fork that is open must hold an unreduced
    /// level after a shift.
    pub(crate) fn viable(
        &mut self,
        Shifted { state, depth }: Shifted,
        candidates: impl Iterator<Item = TokenKind>,
    ) -> Result<Vec<TokenKind>, Limit> {
        let shifted = Cursor { state, depth, ..self.top };
        let is_plain = !self.fork.is_open();
        let (mark, builds_forest) = (self.forest.store.mark(), self.builds_forest);
        if is_plain {
            self.stack.toggle_history(shifted.position);
            // The labels have moved on with the reductions, and this forest is thrown away.
            self.builds_forest = false;
            let base = Base { frames: &self.stack.frames, labels: None };
            self.fork.open(shifted, base, &mut self.forest.store, self.forest.tables.data());
        }
        let viable = candidates.filter_map(|token| {
            let end = self.reduce_level(token, &mut |_, _, _| true);
            self.fork.rewind(&mut self.forest.store);
            end.map(|end| (end != LevelEnd::Dead).then_some(token)).transpose()
        });
        let viable = viable.collect();
        if is_plain {
            self.fork.close();
            self.forest.store.rewind(mark);
            self.builds_forest = builds_forest;
            self.stack.toggle_history(shifted.position);
        }
        viable
    }
}
