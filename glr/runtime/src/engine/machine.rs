//! The memory of a parser, which one parse hands on to the next.

use alloc::vec::Vec;

use super::actions::{Actions, Product};
use super::gss::{Base, Fork, Guard, LevelEnd, Path};
use super::memo::{Memo, ResultId};
use super::moves::Moves;
use super::plan::{Allowance, Excess, Planner, Step};
use crate::forest::store::{Anchor, Labels, MAX_INDEX, Part, Ref, Store};
use crate::stack::{Cursor, Held, Shifted, Stack};
use crate::{Forest, Limit, NonterminalId, Options, StateId, Tables, TokenKind, tuning};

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
    pub(crate) labels: Labels,
    pub(crate) builds_forest: bool,
    /// What the last parse left behind, which `moves` and `memo` are for.
    product: Product,
    pub(crate) moves: Moves,
    pub(crate) memo: Memo,
    pub(crate) fork: Fork,
    pub(crate) path: Path,
    pub(crate) planner: Planner,
    pub(crate) steps: Vec<Step>,
    /// The symbol in each register of the steps.
    pub(crate) held: Vec<Held>,
    /// The states that would shift the tokens that were last found viable.
    pub(crate) shifters: Vec<StateId>,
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
            // The way out of a cycle is chosen by the height of its nodes, which must keep one shape.
            labels: Labels::new(tables.data().has_cycles()),
            builds_forest: false,
            product: Product::Nothing,
            moves: Moves::new(tables, |_| true),
            memo: Memo::default(),
            fork: Fork::default(),
            path: Path::default(),
            planner: Planner::default(),
            steps: Vec::new(),
            held: Vec::new(),
            shifters: Vec::new(),
            work: 0,
        }
    }

    /// The forest that the last parse built.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// How many forks it has recalled instead of parsing them.
    pub fn recalled_forks(&self) -> u64 {
        self.memo.hits()
    }

    /// Gets ready for an input of the start symbol with this index.
    pub(crate) fn restart<A: Actions>(&mut self, start: usize) {
        let last = core::mem::replace(&mut self.product, A::PRODUCT);
        if last != A::PRODUCT {
            self.memo.clear();
            if last == Product::Value || A::PRODUCT == Product::Value {
                self.moves = Moves::new(&self.forest.tables, A::is_silent);
            }
        }
        let [state, nonterminal] = self.forest.tables.data().starts[start];
        self.forest.start = NonterminalId::new(nonterminal as usize);
        self.forest.root = Ref::NONE;
        self.forest.store.restart(0, 0);
        self.top = Cursor::initial(StateId::new(state as usize));
        self.stack.forget_history();
        self.labels.truncate(0);
        self.builds_forest = A::PRODUCT == Product::Forest;
        self.memo.close();
        self.memo.stop_recording();
        self.steps.clear();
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

    /// Opens a look-up in the memo, unless a remembered fork might reach a limit.
    #[inline(always)]
    pub(crate) fn open_memo(&mut self) -> bool {
        if !self.builds_forest {
            self.forest.store.restart(self.top.position, self.top.end);
        }
        let room = self.options.max_forest_size.saturating_sub(self.forest.store.size());
        let is_far = self.work_left().min(room as u64) > 2 * tuning::MOST_MEMO_WORK;
        if is_far {
            self.memo.open(self.top);
        }
        is_far
    }

    /// Ends the look-up, and writes the path and the product of the fork that it found.
    #[inline(always)]
    pub(crate) fn recall(&mut self, result: ResultId, product: Product) {
        let Some(origin) = self.memo.close() else { return };
        let (frames, store) = (&self.stack.frames[..origin.depth], &mut self.forest.store);
        self.work += self.memo.recall_path(result, origin, frames, &mut self.path);
        match product {
            Product::Nothing => {}
            Product::Value => self.memo.recall_steps(result, &mut self.steps),
            Product::Forest => {
                let anchor = Anchor::new(store.nodes.len(), origin.position, frames, &self.labels);
                self.memo.recall_forest(result, anchor, store, &mut self.path.labels);
            }
        }
    }

    /// Enters the fork that has just ended in the memo, if it was recorded.
    pub(crate) fn remember(&mut self) {
        let labels = self.builds_forest.then_some(&self.labels);
        let base = Base { frames: &self.stack.frames, labels };
        let states = self.forest.tables.data().states.len();
        self.memo.remember((&self.path, &self.steps), base, &self.forest.store, self.work, states);
    }

    /// The top of the plain stack under a fork whose store is its own.
    #[inline(always)]
    pub(crate) fn origin(&self) -> Cursor {
        let position = self.forest.store.first_token;
        Cursor { position, end: self.forest.store.end_before(position), ..self.top }
    }

    /// Plans the next batch of steps.
    pub(crate) fn plan(&mut self) -> Result<(), Excess> {
        let work = self.options.max_work.saturating_sub(self.work);
        let mut left = Allowance { work, entries: self.options.max_forest_size };
        let planned =
            self.planner.plan(&self.forest.store, &self.moves, &mut left, &mut self.steps);
        self.work += work - left.work;
        planned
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
        let labels = self.builds_forest.then_some(&self.labels);
        let base = Base { frames: &self.stack.frames, labels };
        self.fork.open(self.top, base, &mut self.forest.store, self.forest.tables.data());
    }

    /// Reduces the current level of the fork on `token`.
    pub(crate) fn reduce_level(
        &mut self,
        token: TokenKind,
        guard: Guard<'_>,
    ) -> Result<LevelEnd, Limit> {
        self.reduce_level_by(token, guard, true)
    }

    /// The same. Unless it `skips`, stacks that die and the middles of chains get vertices too.
    pub(crate) fn reduce_level_by(
        &mut self,
        token: TokenKind,
        guard: Guard<'_>,
        skips: bool,
    ) -> Result<LevelEnd, Limit> {
        let room = self.options.max_forest_size.saturating_sub(self.forest.store.size());
        let (work_left, room) = (self.work_left(), tuning::steps_for_room(room));
        let tables = self.forest.tables.data();
        let labels = self.builds_forest.then_some(&self.labels);
        let base = Base { frames: &self.stack.frames, labels };
        let mut level = self.fork.level(
            &mut self.forest.store,
            tables,
            skips.then_some(&mut self.moves),
            base,
            token,
            self.top.position,
        );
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
        self.memo.record_level(self.fork.untouched());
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
        self.memo.stop_recording();
        let is_plain = !self.fork.is_open();
        let (mark, builds_forest) = (self.forest.store.mark(), self.builds_forest);
        if is_plain {
            self.stack.toggle_history(shifted.position);
            // The labels have moved on with the reductions, and this forest is thrown away.
            self.builds_forest = false;
            let base = Base { frames: &self.stack.frames, labels: None };
            self.fork.open(shifted, base, &mut self.forest.store, self.forest.tables.data());
        }
        self.shifters.clear();
        let viable = candidates.filter_map(|token| {
            let end = self.reduce_level(token, &mut |_, _, _| true);
            self.shifters.extend(self.fork.shifting_states(&self.stack.frames));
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
