//! What a part of a check may spend.

use std::time::Instant;

use onetree_checker::{Cutoff, Effort, Settings};
use onetree_generator::cancel::Cancel;

/// Steps, and perhaps a deadline. Only the deadline can make two runs differ.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    steps: u64,
    deadline: Option<Instant>,
    cancel: Cancel,
    pub(super) cutoff: Option<Cutoff>,
}

impl Budget {
    pub(super) fn of(settings: &Settings) -> Self {
        let deadline = [settings.deadline, settings.effort.deadline()].into_iter().flatten().min();
        Self { steps: settings.effort.steps(), deadline, cancel: settings.cancel, cutoff: None }
    }

    /// Splits off `parts` in `of` of the steps, and lets it have as much of the time.
    pub(super) fn take(&mut self, parts: u32, of: u32) -> Self {
        let (now, steps) = (Instant::now(), self.steps / u64::from(of) * u64::from(parts));
        self.steps -= steps;
        let deadline =
            self.deadline.map(|end| now + end.saturating_duration_since(now) / of * parts);
        Self { steps, deadline, cancel: self.cancel, cutoff: None }
    }

    /// Takes back what a part has left, and notes what ended it.
    pub(super) fn settle(&mut self, part: Self) {
        self.steps += part.steps;
        self.note(part.cutoff);
    }

    pub(super) fn note(&mut self, cutoff: Option<Cutoff>) {
        self.cutoff = self.cutoff.filter(|&it| it == Cutoff::Clock).or(cutoff).or(self.cutoff);
    }

    pub(super) fn raise_to(&mut self, steps: u64) {
        self.steps = self.steps.max(steps);
    }

    pub(super) fn spend(&mut self, steps: u64) {
        self.steps = self.steps.saturating_sub(steps);
    }

    pub(super) fn is_spent(&mut self) -> bool {
        let is_late = || {
            self.cancel.is_requested()
                || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        };
        let cutoff =
            if self.steps == 0 { Some(Cutoff::Work) } else { is_late().then_some(Cutoff::Clock) };
        self.note(cutoff);
        cutoff.is_some()
    }

    /// Some settings with this budget in place of their own.
    pub(super) fn within(&self, settings: &Settings) -> Settings {
        Settings { effort: Effort::Work(self.steps), deadline: self.deadline, ..settings.clone() }
    }
}
