//! Shares one budget between the parts of a run.
//!
//! Each part gets a fixed share of the steps, whatever the others took, so that the time that
//! they took never changes its result. All parts have the same deadline.

use std::time::Instant;

use onetree_checker::{Effort, Settings};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    steps: u64,
    deadline: Option<Instant>,
}

impl Budget {
    pub(crate) fn starting_now(effort: Effort) -> Self {
        Self { steps: effort.steps(), deadline: effort.deadline() }
    }

    /// Splits off some of the steps that are left.
    pub(crate) fn take(&mut self, parts: u64, of: u64) -> Self {
        let steps = self.steps / of * parts;
        self.steps -= steps;
        Self { steps, ..*self }
    }

    pub(crate) fn settings(self) -> Settings {
        Settings { deadline: self.deadline, ..Settings::new(Effort::Work(self.steps)) }
    }
}
