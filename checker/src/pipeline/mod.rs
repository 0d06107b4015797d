//! Lists the sites of a grammar: cheap tests give the candidates, and the jobs settle them.

mod schedule;
pub mod trial;

use std::sync::Arc;

use hashbrown::HashMap;
use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict};
use onetree_generator::pack::pack;

use self::schedule::Account;
use crate::grammar::filters::Filters;
use crate::grammar::reach::Reach;
use crate::grammar::refined::Refined;
use crate::methods::random::{given, writable};
use crate::problem::candidates::{near_conflicts, pair_count};
use crate::problem::ledger::{Gains, Ledger};
use crate::problem::{Subject, inclusion};
use crate::tuning::rounds::{ATTRIBUTION, steps_for_texts};
use crate::util::meter::Meter;
use crate::witness::shortest::Shortest;
use crate::{Analysis, Cutoff, Method, Settings, Status, Tally};

/// Finds every site of a grammar, as its tables restrict it.
///
/// It fails past the limit on pairs, if it is cancelled, and as an internal error if a witness
/// contradicts a proof.
pub fn analyse(
    grammar: &Grammar,
    automaton: &Automaton,
    settings: &Settings,
) -> Result<Analysis, Diagnostic> {
    let deadline = [settings.deadline, settings.effort.deadline()].into_iter().flatten().min();
    let settings = &Settings { deadline, ..settings.clone() };
    let conflicts = &automaton.conflicts();
    if conflicts.is_empty() {
        let tally = Tally {
            method: Method::Conflicts,
            precision: None,
            ruled_out: pair_count(grammar),
            shown: 0,
        };
        return Ok(Analysis {
            sites: vec![],
            tallies: vec![tally],
            cutoff: None,
            harmless: vec![],
        });
    }
    let mut budget = Account::new(settings);
    let refined = &Refined::new(grammar, automaton);
    let filters = Filters::new(refined);
    let mut ledger = list_candidates((grammar, automaton, refined), &filters, settings)?;
    if !ledger.candidates.is_empty() {
        // This only saves work, so it may fail.
        let _ =
            budget.share(8, |meter| inclusion::keep_widest(refined, &mut ledger.candidates, meter));
        let shortest = budget.share(2, |meter| Shortest::new(refined, meter));
        let subject = Subject {
            grammar,
            automaton,
            conflicts,
            refined,
            filters,
            shortest,
            tables: pack(grammar, automaton),
        };
        let gains = budget.share(2, |meter| given::replay(&subject, &settings.given, meter));
        ledger.enter(gains);
        schedule::run(&subject, &mut ledger, settings, &mut budget);
        if let Some(lexicon) = &settings.lexicon {
            let meter = &mut Meter::new(steps_for_texts(settings.effort.steps()), None)
                .until(settings.cancel);
            writable::prefer(subject, &**lexicon, &mut ledger.sightings, meter);
        }
    }
    settings.cancel.check()?;
    ledger.verify(grammar)?;
    ledger.enter(attribute((grammar, automaton, refined), conflicts, &ledger));
    let undecided = !ledger.targets(&[Status::Possible]).is_empty();
    let cutoff = if budget.is_late() {
        Some(Cutoff::Clock)
    } else {
        (undecided && budget.is_spent()).then_some(Cutoff::Work)
    };
    let harmless = ledger.harmless.ones().collect();
    Ok(Analysis {
        harmless,
        tallies: ledger.tallies(),
        sites: ledger.into_sites(grammar, conflicts.len()),
        cutoff,
    })
}

fn list_candidates(
    (grammar, automaton, refined): (&Grammar, &Automaton, &Refined),
    filters: &Filters,
    settings: &Settings,
) -> Result<Ledger, Diagnostic> {
    let filtering = settings.runs(Method::Filters);
    let (candidates, near) =
        near_conflicts(grammar, automaton, refined, settings.max_pairs, |instance| {
            !filtering || filters.let_through(instance)
        })?;
    let mut gains = Gains::none(Method::Filters);
    for (&pair, instances) in &candidates {
        let least = instances.iter().map(|&instance| filters.least_length(instance)).min();
        gains.least_lengths.extend(least.map(|least| (pair, least)));
    }
    let mut ledger = Ledger::new(candidates);
    ledger.credit(Method::Conflicts, None, pair_count(grammar) - near);
    ledger.credit(Method::Filters, None, near - ledger.candidates.len());
    ledger.enter(gains);
    Ok(ledger)
}

/// Narrows the conflicts of each open pair to those inside its rules, unless that takes too long.
fn attribute(
    tables: (&Grammar, &Automaton, &Refined),
    conflicts: &[Conflict],
    ledger: &Ledger,
) -> Gains {
    let (mut gains, open) = (Gains::none(Method::Conflicts), ledger.targets(&[Status::Possible]));
    let meter = &mut Meter::new(ATTRIBUTION, None);
    if !open.is_empty()
        && let Ok(mut reach) = Reach::new(tables, conflicts, meter)
    {
        let mut shared = HashMap::new();
        for target in open.iter().take_while(|target| meter.spend(target.instances.len()).is_ok()) {
            let set = reach.of(target.instances);
            let set = shared.entry(set).or_insert_with(|| Arc::new(reach.pool.get(set).clone()));
            gains.partings.push((target.pair, set.clone()));
        }
    }
    gains
}
