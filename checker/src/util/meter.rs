//! The budget of one search.

use std::time::Instant;

use onetree_generator::cancel::Cancel;

use crate::tuning::steps::STEPS_BETWEEN_GLANCES;
use crate::{Cutoff, Settings};

/// Counts work down, and watches the clock.
///
/// A step is about one probe of a hash table, or 50 ns. No search keeps more than 32 bytes a step.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    left: u64,
    spent: u64,
    next_glance: u64,
    deadline: Option<Instant>,
    cancel: Cancel,
    late: bool,
}

/// The budget ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

impl Meter {
    pub(crate) fn new(steps: u64, deadline: Option<Instant>) -> Self {
        Self {
            left: steps,
            spent: 0,
            next_glance: 0,
            deadline,
            cancel: Cancel::default(),
            late: false,
        }
    }

    /// Makes it late once it is cancelled.
    pub(crate) fn until(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    pub(crate) fn cancel(&self) -> Cancel {
        self.cancel
    }

    /// A meter for a search that has a whole budget to itself, starting now.
    pub(crate) fn of(settings: &Settings) -> Self {
        let deadline = [settings.deadline, settings.effort.deadline()].into_iter().flatten().min();
        Self::new(settings.effort.steps(), deadline).until(settings.cancel)
    }

    /// What has ended the search, if the budget has.
    pub(crate) fn cutoff(&self) -> Option<Cutoff> {
        if self.late { Some(Cutoff::Clock) } else { (self.left == 0).then_some(Cutoff::Work) }
    }

    /// Pays for some steps. Once it has failed, it always fails.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.spent += steps as u64;
        self.left = self.left.saturating_sub(steps as u64);
        if self.spent >= self.next_glance {
            self.glance_at_clock();
        }
        if self.left == 0 { Err(Exhausted) } else { Ok(()) }
    }

    #[cold]
    fn glance_at_clock(&mut self) {
        self.next_glance = self.spent + STEPS_BETWEEN_GLANCES;
        if self.cancel.is_requested()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            self.late = true;
            self.left = 0;
        }
    }

    /// Runs a part of the search on at most `steps` of what is left.
    pub(crate) fn share<T>(&mut self, steps: u64, part: impl FnOnce(&mut Self) -> T) -> T {
        let reserve = self.left.saturating_sub(steps);
        self.left -= reserve;
        let result = part(self);
        debug_assert!(self.left <= steps, "a part gives no steps back");
        if !self.late {
            self.left += reserve;
        }
        result
    }

    pub(crate) fn left(&self) -> u64 {
        self.left
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Whether the clock, and not the count, ended the search.
    pub(crate) fn late(&self) -> bool {
        self.late
    }
}
