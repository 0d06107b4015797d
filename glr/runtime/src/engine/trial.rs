//! A cheap way through the commonest fork: two stacks, of which one soon dies or loses by `%dprec`.
//!
//! Both branches run as plain LR parsers on states alone, and write down what they do. The one that
//! is left is then replayed on the real stack. Anything else, such as a further fork, a tie or an
//! error, abandons the trial, and its tokens are parsed again on the graph-structured stack.
//!
//! Two branches that fork no further give at most two readings. These differ inside one phrase,
//! which holds the place of the fork, and so starts on the stack that both share.

use alloc::vec::Vec;

use crate::stack::{Cursor, Frame};
use crate::tables::{Action, Rows, TableData};
use crate::{Handling, RuleId, StateId, TokenKind, tuning};

#[derive(Debug, Default)]
struct Branch {
    /// How many frames of the shared stack are still under it.
    base: usize,
    /// The state after each of its own symbols.
    states: Vec<StateId>,
    /// Its actions so far, encoded.
    log: Vec<u32>,
    /// The phrases that it reduced on this token and that start on the shared stack: the depth of
    /// each, and its rule.
    on_shared: Vec<(usize, RuleId)>,
}

#[derive(Debug, Default)]
pub(crate) struct Trial {
    branches: [Branch; 2],
    /// The top of the shared stack.
    pub(crate) origin: Option<Cursor>,
}

/// What one more token makes of a trial.
pub(crate) enum TrialEnd {
    /// Both branches have shifted it.
    Pending,
    /// This branch has shifted it, and the other is out.
    Winner(usize),
    Abandon,
}

impl Trial {
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.origin.is_some()
    }

    #[inline]
    pub(crate) fn close(&mut self) {
        self.origin = None;
    }

    #[inline]
    pub(crate) fn open(&mut self, top: Cursor) {
        self.origin = Some(top);
        for branch in &mut self.branches {
            branch.base = top.depth;
            branch.states.clear();
            branch.log.clear();
        }
    }

    #[inline]
    pub(crate) fn log(&self, branch: usize) -> &[u32] {
        &self.branches[branch].log
    }

    /// Takes both branches over a token. On the first, `forked` holds their first actions. `shared`
    /// is the shared stack, with a frame for its top state.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        rows: &Rows<'_>,
        tables: &TableData,
        shared: &[Frame],
        token: TokenKind,
        forked: Option<[Action; 2]>,
    ) -> TrialEnd {
        let mut shifts = [false; 2];
        for (index, branch) in self.branches.iter_mut().enumerate() {
            match branch.advance(rows, shared, token, forked.map(|actions| actions[index])) {
                Action::Shift(_) => shifts[index] = true,
                Action::Error => {}
                _ => return TrialEnd::Abandon,
            }
        }
        match shifts {
            [true, true] => self.compare(rows, tables),
            [false, false] => TrialEnd::Abandon,
            [_, second] => TrialEnd::Winner(usize::from(second)),
        }
    }

    /// Looks for the lowest phrase that both branches have just reduced.
    #[inline(always)]
    fn compare(&self, rows: &Rows<'_>, tables: &TableData) -> TrialEnd {
        let [first, second] = &self.branches;
        // Branches that have met go on alike.
        if first.base != second.base || first.states.last() != second.states.last() {
            return TrialEnd::Pending;
        }
        let phrase = |&(depth, rule): &(usize, RuleId)| (depth, rows.shape(rule).0);
        let pairs = first.on_shared.iter().rev().zip(second.on_shared.iter().rev());
        let Some((one, other)) =
            pairs.take_while(|(one, other)| phrase(one) == phrase(other)).last()
        else {
            return TrialEnd::Pending;
        };
        let [one, other] = [one.1, other.1].map(|rule| tables.declarations(rule));
        match one.against(other) {
            Some(Handling::Dprec) => TrialEnd::Winner(usize::from(other.dprec > one.dprec)),
            _ => TrialEnd::Abandon,
        }
    }
}

impl Branch {
    #[inline(always)]
    fn top(&self, shared: &[Frame]) -> StateId {
        match self.states.last() {
            Some(&state) => state,
            None => shared[self.base].below,
        }
    }

    /// Reduces, shifts if it can, and returns the action on which it stopped.
    #[inline(always)]
    fn advance(
        &mut self,
        rows: &Rows<'_>,
        shared: &[Frame],
        token: TokenKind,
        first: Option<Action>,
    ) -> Action {
        self.on_shared.clear();
        let mut action = first.unwrap_or(rows.action(self.top(shared), token));
        for _ in 0..tuning::TRIAL_ACTIONS_PER_TOKEN {
            let Action::Reduce(rule) = action else { break };
            self.log.push(action.encode());
            let (lhs, length) = rows.shape(rule);
            let own = self.states.len();
            self.states.truncate(own.saturating_sub(length));
            if length >= own {
                self.base -= length - own;
                self.on_shared.push((self.base, rule));
            }
            let state = rows.goto(self.top(shared), lhs);
            self.states.push(state);
            action = rows.action(state, token);
        }
        if let Action::Shift(state) = action {
            self.log.push(action.encode());
            self.states.push(state);
        }
        action
    }
}
