//! Shares one budget between the parts of a run.
//!
//! Each part gets a fixed number of steps, whatever the others took, so that only the clock can
//! make two runs differ.

use std::time::{Duration, Instant};

use onetree_checker::{Effort, Settings};
use onetree_generator::cancel::Cancel;

/// Enough to try the fixes of a small grammar.
const LEAST_STEPS_FOR_FIXES: u64 = 5_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    steps: u64,
    deadline: Option<Instant>,
    /// The time that it had at first.
    time: Duration,
    cancel: Cancel,
}

impl Allowance {
    pub(crate) fn starting_now(effort: Effort) -> Self {
        let time = if let Effort::Time(time) = effort { time } else { Duration::ZERO };
        Self { steps: effort.steps(), deadline: effort.deadline(), time, cancel: Cancel::default() }
    }

    pub(crate) fn until(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// The budget for one of several grammars. It has all the steps, so that its result is what it
    /// would be alone, but it must leave each later grammar half of an equal share of the time.
    pub(crate) fn for_grammar(self, position: usize, count: usize) -> Self {
        let reserve = self.time.mul_f64((count - position - 1) as f64 / (2 * count) as f64);
        Self { deadline: self.deadline.map(|deadline| deadline - reserve), ..self }
    }

    /// The budgets of the search and of the fixes. The fixes get steps of their own, so that the
    /// search is the same with and without them, and the last tenth of the time.
    pub(crate) fn with_fixes(self) -> (Self, Self) {
        let spare =
            |deadline: Instant| deadline - deadline.saturating_duration_since(Instant::now()) / 10;
        let search = Self { deadline: self.deadline.map(spare), ..self };
        (search, Self { steps: (self.steps / 4).max(LEAST_STEPS_FOR_FIXES), ..self })
    }

    /// Splits off `parts` in `of` of the steps that are left.
    pub(crate) fn take(&mut self, parts: u64, of: u64) -> Self {
        self.take_steps(self.steps / of * parts)
    }

    /// Splits off at most `steps`, and at most a fifth of those that are left.
    pub(crate) fn take_a_little(&mut self, steps: u64) -> Self {
        self.take_steps(steps.min(self.steps / 5))
    }

    fn take_steps(&mut self, steps: u64) -> Self {
        self.steps -= steps;
        Self { steps, ..*self }
    }

    pub(crate) fn is_late(self) -> bool {
        self.cancel.is_requested()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn settings(self) -> Settings {
        Settings {
            deadline: self.deadline,
            cancel: self.cancel,
            ..Settings::new(Effort::Work(self.steps))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_grammar_has_all_the_steps_and_leaves_time_for_the_rest() {
        let whole = Allowance::starting_now(Effort::Time(Duration::from_secs(8)));
        let shares = [0, 1, 2, 3].map(|position| whole.for_grammar(position, 4));
        let spared = shares.map(|share| whole.deadline.unwrap() - share.deadline.unwrap());
        assert_eq!(spared, [3, 2, 1, 0].map(Duration::from_secs));
        assert!(shares.iter().all(|share| share.steps == whole.steps));
    }
}
