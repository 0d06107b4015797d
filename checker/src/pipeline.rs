//! Lists the sites of a grammar.
//!
//! Cheap tests list the candidates. Then all methods run side by side in rounds, on what is still
//! open, with more steps each round. A round's results are entered in a fixed order when it is
//! over, so they do not depend on the number of threads.

use std::time::Instant;

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_generator::pack::pack;
use rayon::prelude::*;

use crate::candidates::{near_conflicts, pair_count};
use crate::filters::Filters;
use crate::jobs::{self, Job, Round, Subject};
use crate::ledger::{Gains, Ledger};
use crate::meter::Meter;
use crate::refined::Refined;
use crate::search::{given, shrink};
use crate::shortest::Shortest;
use crate::{Analysis, Cutoff, Method, Progress, Settings, Status, Tally, inclusion};

const FIRST_ROUND: u64 = 100_000;
const GROWTH: u64 = 3;

/// The steps of a round bound its memory: at 32 bytes each, these are 1.5 GiB.
const LARGEST_ROUND: u64 = 48 << 20;

/// What a search may spend on sites that no proof is left to settle, such as masked ones.
const LAST_RESORT: u64 = 4_000_000;

/// Finds every site of a grammar, as its tables restrict it.
pub fn analyse(grammar: &Grammar, automaton: &Automaton, settings: &Settings) -> Analysis {
    let deadline = [settings.deadline, settings.effort.deadline()].into_iter().flatten().min();
    let settings = &Settings { deadline, ..settings.clone() };
    if automaton.conflicts().is_empty() {
        let tally = Tally {
            method: Method::Conflicts,
            precision: None,
            ruled_out: pair_count(grammar),
            shown: 0,
        };
        return Analysis { sites: vec![], tallies: vec![tally], cutoff: None };
    }
    let mut budget = Budget { left: settings.effort.steps(), deadline, late: false };
    let refined = &Refined::new(grammar, automaton);
    let filters = Filters::new(refined);
    let mut ledger = list_candidates((grammar, automaton, refined), &filters, settings);
    if !ledger.candidates.is_empty() {
        // This only saves work, so it may fail.
        let _ =
            budget.share(8, |meter| inclusion::keep_widest(refined, &mut ledger.candidates, meter));
        let shortest = budget.share(2, |meter| Shortest::new(refined, meter));
        let subject = Subject {
            grammar,
            automaton,
            refined,
            filters,
            shortest,
            tables: pack(grammar, automaton),
        };
        let gains = budget.share(2, |meter| given::replay(&subject, &settings.given, meter));
        ledger.enter(gains);
        run_rounds(&subject, &mut ledger, settings, &mut budget);
    }
    let undecided = !ledger.targets(&[Status::Possible]).is_empty();
    let cutoff = if budget.late {
        Some(Cutoff::Clock)
    } else {
        (undecided && budget.is_spent()).then_some(Cutoff::Work)
    };
    Analysis { tallies: ledger.tallies(), sites: ledger.into_sites(grammar), cutoff }
}

fn list_candidates(
    (grammar, automaton, refined): (&Grammar, &Automaton, &Refined),
    filters: &Filters,
    settings: &Settings,
) -> Ledger {
    let filtering = jobs::is_chosen(Method::Filters, settings);
    let (candidates, near) = near_conflicts(grammar, automaton, refined, |instance| {
        !filtering || filters.let_through(instance)
    });
    let mut gains = Gains::none(Method::Filters);
    for (&pair, instances) in &candidates {
        let least = instances.iter().map(|&instance| filters.least_length(instance)).min();
        gains.least_lengths.extend(least.map(|least| (pair, least)));
    }
    let mut ledger = Ledger::new(candidates);
    ledger.credit(Method::Conflicts, None, pair_count(grammar) - near);
    ledger.credit(Method::Filters, None, near - ledger.candidates.len());
    ledger.enter(gains);
    ledger
}

struct Budget {
    left: u64,
    deadline: Option<Instant>,
    late: bool,
}

impl Budget {
    /// Runs something on at most one part in `parts` of what is left.
    fn share<T>(&mut self, parts: u64, work: impl FnOnce(&mut Meter) -> T) -> T {
        let mut meter = Meter::new((self.left / parts).min(LARGEST_ROUND), self.deadline);
        let result = work(&mut meter);
        self.pay(&meter);
        result
    }

    fn pay(&mut self, meter: &Meter) {
        self.left = self.left.saturating_sub(meter.spent());
        self.late |= meter.late();
    }

    fn is_spent(&self) -> bool {
        self.late || self.left < FIRST_ROUND / 10
    }
}

/// A job, and how well it has paid.
struct Worker {
    job: Box<dyn Job>,
    rounds_without_gain: u32,
}

impl Worker {
    /// A method that has stopped settling anything keeps a quarter of its share.
    fn weight(&self) -> u64 {
        self.job.weight() << 2_u32.saturating_sub(self.rounds_without_gain / 2)
    }
}

fn run_rounds(subject: &Subject, ledger: &mut Ledger, settings: &Settings, budget: &mut Budget) {
    let hire = |job| Worker { job, rounds_without_gain: 0 };
    let mut workers: Vec<_> = jobs::chosen(settings).into_iter().map(hire).collect();
    let mut steps = FIRST_ROUND;
    let mut last_resort = LAST_RESORT;
    for number in 0.. {
        let round = Round::new(subject, ledger, number);
        workers.retain(|worker| worker.job.has_work(&round));
        let is_last_resort = round.possible.is_empty()
            || (settings.method.is_some() && !workers.iter().any(|worker| worker.job.proves()));
        if workers.is_empty() || budget.is_spent() || (is_last_resort && last_resort == 0) {
            break;
        }
        if is_last_resort {
            steps = steps.min(last_resort);
            last_resort -= steps;
        }
        // A last round that is smaller than the one before would only repeat it.
        let total = if budget.left < 2 * steps { budget.left } else { steps }.min(LARGEST_ROUND);
        let weights: u64 = workers.iter().map(Worker::weight).sum();
        let work = |worker: &mut Worker| {
            let mut meter = Meter::new(total * worker.weight() / weights, budget.deadline);
            (worker.job.run(&round, &mut meter), meter)
        };
        let results: Vec<_> = workers.par_iter_mut().with_max_len(1).map(work).collect();
        for (worker, (mut gains, meter)) in workers.iter_mut().zip(results) {
            budget.pay(&meter);
            let method = gains.method;
            if method != Method::RootedWalk {
                budget.share(16, |meter| shrink::all(subject, &mut gains.sightings, meter));
            }
            worker.rounds_without_gain =
                if ledger.enter(gains) > 0 { 0 } else { worker.rounds_without_gain + 1 };
            if let Some(progress) = &settings.progress {
                let shown = ledger.sightings.len();
                progress(Progress {
                    method,
                    shown,
                    open: ledger.candidates.len().saturating_sub(shown),
                });
            }
        }
        steps = (steps * GROWTH).min(LARGEST_ROUND);
    }
}
