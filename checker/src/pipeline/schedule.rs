//! Runs the jobs side by side in rounds, on what is still open, with more steps each round.
//!
//! A round's results are entered in a fixed order when it is over, so they do not depend on the
//! number of threads.

use std::time::Instant;

use onetree_generator::cancel::Cancel;

use crate::problem::ledger::Ledger;
use crate::problem::shrink;
use crate::problem::{Job, Round, Subject};
use crate::tuning::rounds::{FAVOURED_WEIGHT, FIRST_ROUND, GROWTH, LARGEST_ROUND, LAST_RESORT};
use crate::util::meter::Meter;
use crate::util::parallel;
use crate::{Method, Progress, Settings, methods};

/// What is left of the budget. Each part of the work draws a meter from it.
pub(crate) struct Account {
    left: u64,
    deadline: Option<Instant>,
    cancel: Cancel,
    late: bool,
}

impl Account {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            left: settings.effort.steps(),
            deadline: settings.deadline,
            cancel: settings.cancel,
            late: false,
        }
    }

    /// Runs something on at most one part in `parts` of what is left.
    pub(crate) fn share<T>(&mut self, parts: u64, work: impl FnOnce(&mut Meter) -> T) -> T {
        let mut meter =
            Meter::new((self.left / parts).min(LARGEST_ROUND), self.deadline).until(self.cancel);
        let result = work(&mut meter);
        self.pay(&meter);
        result
    }

    /// Whether the clock has cut anything short.
    pub(crate) fn is_late(&self) -> bool {
        self.late
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.late || self.left < FIRST_ROUND / 10
    }

    fn pay(&mut self, meter: &Meter) {
        self.left = self.left.saturating_sub(meter.spent());
        self.late |= meter.late();
    }
}

/// A job, and how well it has paid.
struct Worker<'a> {
    job: Box<dyn Job + 'a>,
    /// Whether it is the search that the user asked for, which the proofs beside it only help.
    is_favoured: bool,
    runs_without_gain: u32,
    /// The steps that it has been given and has not yet had a turn to use.
    credit: u64,
    /// With fewer steps than this, it would only repeat its last run.
    least_useful: u64,
}

impl Worker<'_> {
    /// A method that has stopped settling anything keeps a quarter of its share.
    fn weight(&self) -> u64 {
        let full = if self.is_favoured { FAVOURED_WEIGHT } else { self.job.weight() };
        let idle = if self.job.is_on_its_way() { 0 } else { self.runs_without_gain };
        full << 2_u32.saturating_sub(idle / 2)
    }

    /// Takes its steps for this round out of those that the round has left.
    fn take_turn(&mut self, room: &mut u64) -> Option<u64> {
        let steps = self.credit.min(*room);
        (steps > self.least_useful).then(|| {
            (self.credit, *room) = (0, *room - steps);
            steps
        })
    }

    fn note(&mut self, settled: usize, meter: &Meter) {
        self.runs_without_gain = if settled > 0 { 0 } else { self.runs_without_gain + 1 };
        let would_repeat = settled == 0 && meter.left() == 0 && !self.job.resumes();
        self.least_useful = if would_repeat { 2 * meter.spent() } else { 0 };
    }
}

pub(crate) fn run<'a>(
    subject: &'a Subject<'a>,
    ledger: &mut Ledger,
    settings: &Settings,
    budget: &mut Account,
) {
    let worker = |job: Box<dyn Job + 'a>| {
        let is_favoured = settings.has_one_search() && !job.proves();
        Worker { job, is_favoured, runs_without_gain: 0, credit: 0, least_useful: 0 }
    };
    let mut workers: Vec<_> = methods::jobs(subject, settings).into_iter().map(worker).collect();
    let mut steps = FIRST_ROUND;
    let mut last_resort = LAST_RESORT;
    let mut has_alarmed = false;
    for number in 0.. {
        let round = Round::new(subject, ledger, number);
        let mut room = budget.left.min(LARGEST_ROUND);
        workers.retain(|worker| worker.job.has_work(&round) && worker.least_useful < room);
        let proofs_are_over = !workers.iter().any(|worker| worker.job.proves());
        if proofs_are_over && (round.possible.is_empty() || settings.method.is_some()) {
            steps = steps.min(last_resort);
            last_resort -= steps;
        }
        if workers.is_empty() || budget.is_spent() || steps == 0 {
            break;
        }
        let weights: u64 = workers.iter().map(Worker::weight).sum();
        for worker in &mut workers {
            worker.credit += steps.min(room) * worker.weight() / weights;
        }
        // Whoever has saved up for a large run goes first, or the others would leave it no room.
        let mut turns: Vec<_> = workers.iter_mut().enumerate().collect();
        turns.sort_by_key(|(_, worker)| std::cmp::Reverse(worker.credit));
        let turns = turns.into_iter().filter_map(|(index, worker)| {
            let steps = worker.take_turn(&mut room)?;
            Some((index, worker, Meter::new(steps, budget.deadline).until(budget.cancel)))
        });
        let mut results = parallel::map(turns.collect(), |(index, worker, mut meter)| {
            (index, worker.job.run(&round, &mut meter), meter)
        });
        results.sort_by_key(|&(index, ..)| index);
        for (index, mut gains, meter) in results {
            budget.pay(&meter);
            let method = gains.method;
            if method != Method::RootedWalk {
                budget.share(16, |meter| shrink::all(subject, &mut gains.sightings, meter));
            }
            workers[index].note(ledger.enter(gains), &meter);
            if let Some(progress) = &settings.progress {
                let shown = ledger.sightings.len();
                let open = ledger.candidates.len().saturating_sub(shown);
                let first_alarm = ledger.shortest_alarm(subject.grammar).filter(|_| !has_alarmed);
                has_alarmed |= first_alarm.is_some();
                progress(Progress { method, shown, open, first_alarm });
            }
        }
        steps = (steps * GROWTH).min(LARGEST_ROUND);
    }
}
