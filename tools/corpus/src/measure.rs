//! Checks one grammar, and holds the result against a brute-force parser.

use std::fs;
use std::time::{Duration, Instant};

use onetree::{Checker, Error, Loader, Report, Site, Source, Status, Verdict};
use onetree_testkit::Sample;

/// A longer witness would take the brute-force parser too long.
const LONGEST_CONFIRMED: usize = 60;

pub(crate) struct Outcome {
    pub(crate) verdict: Verdict,
    pub(crate) has_conflicts: bool,
    pub(crate) sites: usize,
    pub(crate) proven: usize,
    /// The shortest witness.
    pub(crate) witness: Option<String>,
    pub(crate) witnesses: Vec<Vec<String>>,
    /// Of the default report.
    pub(crate) lines: usize,
    pub(crate) time: Duration,
    /// The peak of the process's memory during the check, where the system tells it.
    pub(crate) megabytes: Option<u64>,
    /// What the brute-force parser contradicts.
    pub(crate) faults: Vec<String>,
}

/// How far to look for sites that the check left out.
#[derive(Clone, Copy)]
pub(crate) enum Enumeration {
    None,
    UpTo(usize),
}

pub(crate) fn measure(
    source: Source,
    checker: &Checker,
    enumeration: Enumeration,
) -> Result<Outcome, Error> {
    reset_peak_memory();
    let began = Instant::now();
    let language = Loader::new().load(source)?;
    let report = checker.check(&language)?;
    let (time, megabytes) = (began.elapsed(), peak_megabytes());
    let counts = language.counts();
    let shortest = report.sites().filter(|site| site.witness().is_some());
    let shortest = shortest.min_by_key(|site| site.witness().map(|tokens| tokens.len()));
    Ok(Outcome {
        verdict: report.verdict(),
        has_conflicts: counts.shift_reduce + counts.reduce_reduce > 0,
        sites: report.sites().len(),
        proven: report.sites().filter(|site| site.status() == Status::Proven).count(),
        witness: shortest.and_then(|site| site.witness()).map(|tokens| tokens.join(" ")),
        witnesses: (report.sites().filter_map(|site| site.witness()))
            .map(|tokens| tokens.into_iter().map(str::to_owned).collect())
            .collect(),
        lines: report.to_string().lines().count(),
        time,
        megabytes,
        faults: faults(language.source(), &report, shortest, enumeration),
    })
}

fn faults(
    source: &Source,
    report: &Report<'_>,
    shortest: Option<Site<'_>>,
    enumeration: Enumeration,
) -> Vec<String> {
    let sample = Sample::read(source.text()).expect("the check has read it");
    let mut faults = Vec::new();
    if let Some((site, words)) = shortest.and_then(|site| Some((site, site.witness()?)))
        && words.len() <= LONGEST_CONFIRMED
        && sample.grammar.starts().len() == 1
    {
        let tokens: Vec<_> = words.iter().filter_map(|it| sample.grammar.token_named(it)).collect();
        if !sample.chart(&tokens).sites().contains(&site.rules()) {
            faults.push(format!("`{}` does not show site {}", words.join(" "), site.id()));
        }
    }
    if let Enumeration::UpTo(length) = enumeration {
        let is_listed = |rules: &_| report.sites().any(|site| site.rules() == *rules);
        let mut sentences = sample.sentences(length).into_iter();
        let missed = sentences.find(|tokens| !sample.chart(tokens).sites().iter().all(is_listed));
        faults.extend(missed.map(|it| format!("a site of `{}` is not listed", sample.spell(&it))));
    }
    faults
}

/// Only Linux can; elsewhere no peak is read either.
fn reset_peak_memory() {
    _ = fs::write("/proc/self/clear_refs", "5");
}

fn peak_megabytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
}
