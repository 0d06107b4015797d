//! `onetree check`.

mod arguments;
mod conflicts;
pub(super) mod lexers;
mod progress;
mod trials;
mod watch;

use std::collections::HashSet;
use std::path::Path;

pub(super) use arguments::Arguments;
use arguments::Format;
use onetree_checker::conflicts::{Explanation, Explanations};
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::counted;
use serde_json::{Value, json};

use self::lexers::Companion;
use self::trials::Trials;
use super::{Exit, loading, streams};
use crate::check::Allowance;
use crate::files::LineEnds;
use crate::formats::text::{self, Detail};
use crate::formats::{html, json, sarif};
use crate::render::escaped;
use crate::{
    AlarmLog, Baseline, Cause, Checker, Code, Error, ErrorKind, Language, LinearParser, Report,
    Severity, Target, Verdict,
};

/// What is printed before the report on one grammar.
struct Extras {
    trials: Option<Trials>,
    conflicts: Option<Vec<Explanation>>,
    /// A parser that takes linear time, where the GLR parser would fork without need.
    linear: Option<LinearParser>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    arguments
        .validate()
        .map_err(|why| Error::placeless(ErrorKind::Invalid, Diagnostic::error(why)))?;
    let checker = arguments.bounds.start()?;
    if arguments.watch {
        watch::watch(arguments, &checker);
        return Ok(Exit::Success);
    }
    run_once(arguments, checker)
}

/// Once it is cancelled, it prints nothing more.
fn run_once(arguments: &Arguments, checker: Checker) -> Result<Exit, Error> {
    let (budget, cancel) = (checker.allowance(), checker.cancel);
    let mut checker = arguments.bounds.with_baseline(checker)?;
    let log = arguments.alarms.as_deref().map(read_log).transpose()?;
    checker = log.iter().cloned().fold(checker, Checker::alarms);
    (checker.method, checker.precision) = (arguments.method, arguments.precision());

    // One unreadable grammar does not hide the findings of the others.
    let (mut statuses, mut failures) = (Vec::new(), Vec::new());
    let mut fail = |error: Error| {
        failures.push(error.clone());
        statuses.extend((!cancel.is_requested()).then(|| super::report(error)));
    };
    let loader =
        arguments.bounds.limits.loader().yacc_defaults(arguments.yacc_defaults).until(cancel);
    let loaded = arguments.grammars.iter().map(|path| {
        let language = loading::load(path, &loader)?;
        if language.is_tree_sitter() {
            loading::refuse_for_sitter(arguments.flags_for_yacc())?;
        }
        Ok((Companion::load(&arguments.lexer, path, &language)?, language))
    });
    let (lexers, languages): (Vec<_>, Vec<_>) =
        loaded.filter_map(|it| it.map_err(&mut fail).ok()).unzip();

    let (mut reports, mut extras) = (Vec::new(), Vec::new());
    for (position, language) in languages.iter().enumerate() {
        let share = budget.for_grammar(position, languages.len());
        checker.texts = lexers[position].source.clone();
        let run = |checker| check(arguments, checker, language, share);
        match progress::showing(language, checker.clone(), run) {
            Ok((report, extra)) => {
                lexers[position].remark_on(&report);
                reports.push(report);
                extras.push(extra);
            }
            Err(error) => fail(error),
        }
    }
    if cancel.is_requested() {
        return Ok(Exit::Undecided);
    }
    let all_checked = statuses.is_empty();
    if let Some(log) = log.filter(|_| all_checked) {
        let sites = reports.iter().flat_map(|report| &report.analysis.sites);
        let grammars = languages.iter().map(|language| &language.grammar);
        streams::warn(&log.source, &log.warnings(grammars, sites));
    }
    keep_stale_once(&mut reports, all_checked);
    // Code scanning fails for want of a file, where it could show the mistake.
    if !reports.is_empty() || arguments.format == Format::Sarif {
        print(arguments, &reports, &extras, &failures)?;
    }
    match &arguments.write_baseline {
        Some(path) if all_checked => {
            let baseline = Baseline::of(reports.iter().flat_map(Report::baseline_entries));
            baseline.write(path)?;
            let (name, ids) = (path.display().to_string(), counted(baseline.len(), "id"));
            streams::tell(&format!("wrote {ids} to `{}`\n", escaped(&name)));
        }
        Some(_) => streams::tell("the baseline is not written, since a grammar was not checked\n"),
        None => statuses.extend(reports.iter().map(|report| status(report.causes()))),
    }
    Ok(Exit::gravest(&statuses))
}

fn check<'a>(
    arguments: &Arguments,
    checker: Checker,
    language: &'a Language,
    mut budget: Allowance,
) -> Result<(Report<'a>, Extras), Error> {
    let trials = if arguments.compare {
        Some(Trials::compare(language, budget.take(3, 4)))
    } else {
        let (method, precision) = (arguments.method, arguments.precision());
        method.zip(precision).and_then(|test| Trials::single(language, test, &mut budget))
    };
    let for_conflicts = arguments.conflicts.then(|| budget.take(1, 2));
    let mut report = checker.check_within(language, budget)?;
    report.note_cutoff(trials.iter().flat_map(Trials::cutoffs));
    let automaton = for_conflicts.map(|_| checker.automaton(language)).transpose()?;
    let conflicts = for_conflicts.zip(automaton.as_deref()).map(|(share, automaton)| {
        let grammar = &language.grammar;
        let explained = Explanations::new(grammar, automaton, &report.analysis, &share.settings());
        report.note_cutoff(explained.cutoff);
        explained.conflicts
    });
    let Language { grammar, automaton, .. } = language;
    let forks_in_vain = report.verdict() == Verdict::Unambiguous
        && report.target() == Target::Onetree
        && !automaton.conflicts().is_empty();
    let linear =
        forks_in_vain.then(|| LinearParser::quickly_accepting(grammar, automaton)).flatten();
    Ok((report, Extras { trials, conflicts, linear }))
}

fn read_log(path: &Path) -> Result<AlarmLog, Error> {
    AlarmLog::parse(&streams::read(path, LineEnds::Unify)?)
}

/// Grammars that are checked together share a baseline, so an entry is stale only if none of them
/// has it. The last report says so.
fn keep_stale_once(reports: &mut [Report<'_>], all_checked: bool) {
    let Some((last, others)) = reports.split_last_mut() else { return };
    for other in others {
        let stale: HashSet<_> = other.stale.drain(..).map(|entry| entry.id).collect();
        last.stale.retain(|entry| stale.contains(&entry.id));
    }
    last.stale.retain(|_| all_checked);
}

pub(super) fn status(causes: &[Cause]) -> Exit {
    if causes.iter().any(|cause| cause.severity() == Severity::Error) {
        Exit::Rejected
    } else if causes.iter().any(|cause| cause.code() == Code::PossibleAmbiguity) {
        Exit::Undecided
    } else {
        Exit::Success
    }
}

fn print(
    arguments: &Arguments,
    reports: &[Report<'_>],
    extras: &[Extras],
    failures: &[Error],
) -> Result<(), Error> {
    let both = reports.iter().zip(extras);
    match arguments.format {
        Format::Human => {
            let detail = if arguments.all { Detail::All } else { Detail::Brief };
            let texts: Vec<_> = both.map(|(report, extras)| extras.text(report, detail)).collect();
            streams::print_styled(&texts.join("\n"))
        }
        Format::Json => {
            let values: Vec<_> = both.map(|(report, extras)| extras.json(report)).collect();
            match &arguments.grammars[..] {
                [_] => streams::print_json(&values[0]),
                _ => streams::print_json(&json!({"schema": json::SCHEMA, "reports": values})),
            }
        }
        Format::Html => streams::print(|output| write!(output, "{}", html::Page(reports))),
        Format::Sarif => streams::print_json(&sarif::value(reports, failures)),
    }
}

impl Extras {
    fn text(&self, report: &Report<'_>, detail: Detail) -> String {
        let grammar = &report.language.grammar;
        let trials = self.trials.as_ref().map(|trials| trials.text(grammar, detail));
        let conflicts = self.conflicts.as_ref().map(|it| conflicts::text(report, it, detail));
        let linear = self.linear.map(|parser| {
            format!(
                "note: this grammar can be parsed in linear time, with `--parser {}`\n",
                parser.name()
            )
        });
        trials.into_iter().chain(conflicts).chain(linear).collect::<String>()
            + &text::render(report, detail)
    }

    fn json(&self, report: &Report<'_>) -> Value {
        let mut value = json::value(report);
        if let Some(parser) = self.linear {
            value["linear_parser"] = parser.name().into();
        }
        if let Some(trials) = &self.trials {
            trials.add_to(&mut value, &report.language.grammar);
        }
        if let Some(conflicts) = &self.conflicts {
            value["conflicts"] = conflicts::json(report, conflicts);
        }
        value
    }
}
