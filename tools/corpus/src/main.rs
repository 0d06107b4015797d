//! Measures how much of a folder of grammars `onetree check` decides.
//!
//! It fails on a wrong verdict, and on a figure that is worse than a flag asks for. A budget is
//! the work that its seconds stand for, so that passing does not hang on the machine's speed.

mod fixing;
mod folder;
mod measure;

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use onetree::{Checker, Source, Verdict};
use onetree_checker::Effort;
use onetree_testkit::{Style, samples};

use crate::fixing::{Fixing, fix};
use crate::folder::{Entry, Label};
use crate::measure::{Enumeration, Outcome, measure};

const FULL_BUDGET: Duration = Duration::from_secs(10);
const WITNESS_BUDGET: Duration = Duration::from_millis(500);
const RANDOM_BUDGET: Duration = Duration::from_millis(200);
/// Every sentence of a random grammar up to this length is searched for unlisted sites.
const ENUMERATED_LENGTH: usize = 5;

/// Measures how much of a folder of grammars `onetree check` decides.
#[derive(Parser)]
struct Arguments {
    /// A folder of .y files. Its manifest.tsv, if any, has the column `file`, and may have `label`
    folder: PathBuf,
    /// Give the grammars whose paths begin so the full budget, and a row each. Those without a
    /// label get one anyway
    #[arg(long, value_name = "PREFIX")]
    large: Vec<String>,
    /// How many random grammars to check
    #[arg(long, value_name = "N", default_value_t = 500)]
    random: usize,
    /// Bound each check by the clock, as `--budget` does
    #[arg(long)]
    clock: bool,
    /// Fail if more of the grammars that are labelled ambiguous get no witness
    #[arg(long, value_name = "N")]
    max_unwitnessed: Option<usize>,
    /// Fail if more of those that are labelled unambiguous stay undecided
    #[arg(long, value_name = "N")]
    max_unproven: Option<usize>,
    /// Fail if a large grammar has a lower share of its sites proven
    #[arg(long, value_name = "PERCENT")]
    min_sites_proven: Option<f64>,
    /// Hold this grammar to a share of its own, in place of --min-sites-proven
    #[arg(long, value_name = "PATH=PERCENT", value_parser = floor)]
    floor: Vec<(String, f64)>,
    /// Fail if the report on a large grammar has more lines
    #[arg(long, value_name = "N")]
    max_lines: Option<usize>,
    /// Also fix each large grammar. Fail if that leaves a proven site unhandled, or loses a witness
    #[arg(long)]
    fix: bool,
    /// Fail if a higher share of the random grammars is undecided
    #[arg(long, value_name = "PERCENT")]
    max_undecided: Option<f64>,
    /// The same, for the random grammars that declare precedence
    #[arg(long, value_name = "PERCENT")]
    max_undecided_with_precedence: Option<f64>,
}

fn floor(text: &str) -> Result<(String, f64), Box<dyn Error + Send + Sync>> {
    let (path, share) = text.rsplit_once('=').ok_or("expected PATH=PERCENT")?;
    Ok((path.to_owned(), share.parse()?))
}

/// Some grammars, and those of them that the check did not settle.
#[derive(Default)]
struct Row {
    total: usize,
    missed: Vec<String>,
    time: Duration,
}

struct Run<'a> {
    arguments: &'a Arguments,
    /// By the first part of the path.
    witnessed: BTreeMap<String, Row>,
    proven: Row,
    failures: Vec<String>,
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(failures) if failures.is_empty() => ExitCode::SUCCESS,
        Ok(failures) => {
            failures.iter().for_each(|failure| eprintln!("FAILED: {failure}"));
            ExitCode::FAILURE
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

fn run(arguments: &Arguments) -> Result<Vec<String>, Box<dyn Error>> {
    let entries = folder::entries(&arguments.folder)
        .map_err(|cause| format!("cannot read `{}`: {cause}", arguments.folder.display()))?;
    let mut run =
        Run { arguments, witnessed: BTreeMap::new(), proven: Row::default(), failures: Vec::new() };
    println!("{:<32}verdict        sites  proven  seconds    MB  lines", "");
    for (path, _) in &arguments.floor {
        if !entries.iter().any(|entry| entry.name == *path) {
            run.failures.push(format!("{path} has a floor, and is not in the folder"));
        }
    }
    entries.iter().try_for_each(|entry| run.grammar(entry))?;
    run.totals();
    run.random()?;
    Ok(run.failures)
}

impl Run<'_> {
    fn checker(&self, budget: Duration) -> Checker {
        if self.arguments.clock {
            Checker::new().budget(budget)
        } else {
            Checker::new().work(Effort::Time(budget).steps())
        }
    }

    fn grammar(&mut self, entry: &Entry) -> Result<(), Box<dyn Error>> {
        let Entry { name, path, label } = entry;
        let is_large = self.arguments.large.iter().any(|prefix| name.starts_with(prefix));
        let hurried = *label == Label::Ambiguous && !is_large;
        let checker = self.checker(if hurried { WITNESS_BUDGET } else { FULL_BUDGET });
        let outcome = measure(Source::read(path)?, &checker, Enumeration::None)?;
        self.failures.extend(outcome.faults.iter().map(|fault| format!("{name}: {fault}")));
        let is_proven = outcome.verdict == Verdict::Unambiguous;
        match (label, &outcome.witness) {
            (Label::Ambiguous, _) if is_proven => {
                self.failures.push(format!("{name} is labelled ambiguous, and called unambiguous"));
            }
            (Label::Ambiguous, witness) => {
                let part = name.split_once('/').map_or(".", |(part, _)| part).to_owned();
                self.witnessed.entry(part).or_default().add(name, &outcome, witness.is_some());
            }
            (Label::Unambiguous, Some(witness)) => {
                println!("{name}: a witness overrules its label: {witness}");
            }
            (Label::Unambiguous, None) if outcome.has_conflicts => {
                self.proven.add(name, &outcome, is_proven);
            }
            _ => {}
        }
        if is_large || *label == Label::Unknown {
            self.row(name, &outcome, is_large);
        }
        if is_large && self.arguments.fix && outcome.verdict == Verdict::Unhandled {
            let Fixing { causes, edits, time, faults } =
                fix(&Source::read(path)?, &checker, &outcome.witnesses)?;
            println!("  fixed {causes} causes by {edits} edits, in {:.1} s", time.as_secs_f64());
            self.failures.extend(faults.iter().map(|fault| format!("{name}: {fault}")));
        }
        Ok(())
    }

    fn row(&mut self, name: &str, outcome: &Outcome, is_large: bool) {
        let share = if outcome.sites == 0 { 100.0 } else { percent(outcome.proven, outcome.sites) };
        let (verdict, sites, lines) = (outcome.verdict.name(), outcome.sites, outcome.lines);
        let seconds = outcome.time.as_secs_f64();
        let memory = outcome.megabytes.map_or("?".to_owned(), |it| it.to_string());
        println!(
            "{name:<32}{verdict:<13}{sites:>7}{share:>7.1}%{seconds:>9.2}{memory:>6}{lines:>7}"
        );
        if is_large && self.arguments.max_lines.is_some_and(|most| lines > most) {
            self.failures.push(format!("the report on {name} has {lines} lines"));
        }
        let own = self.arguments.floor.iter().find(|(path, _)| path == name).map(|&(_, it)| it);
        let least = own.or(self.arguments.min_sites_proven.filter(|_| is_large));
        if least.is_some_and(|least| share < least) {
            self.failures.push(format!("{name} has only {share:.1}% of its sites proven"));
        }
    }

    fn totals(&mut self) {
        println!();
        for (part, row) in &self.witnessed {
            row.print(&format!("Labelled ambiguous in {part}/, with a witness"));
        }
        self.proven.print("Labelled unambiguous, with conflicts, and proven");
        let unwitnessed = self.witnessed.values().map(|row| row.missed.len()).sum();
        for (missed, most, what) in [
            (unwitnessed, self.arguments.max_unwitnessed, "without a witness"),
            (self.proven.missed.len(), self.arguments.max_unproven, "without a proof"),
        ] {
            if most.is_some_and(|most| missed > most) {
                self.failures.push(format!("labelled grammars {what}: {missed}"));
            }
        }
    }

    fn random(&mut self) -> Result<(), Box<dyn Error>> {
        let checker = self.checker(RANDOM_BUDGET);
        for (style, title, most) in [
            (Style::PLAIN, "Random", self.arguments.max_undecided),
            (Style::PRECEDENCE, "With precedence", self.arguments.max_undecided_with_precedence),
        ] {
            let mut row = Row::default();
            for (number, sample) in samples(style).take(self.arguments.random).enumerate() {
                let text = sample.grammar.source();
                let enumeration = Enumeration::UpTo(ENUMERATED_LENGTH);
                let outcome = measure(Source::new("random.y", text), &checker, enumeration)?;
                row.add(&format!("#{number}"), &outcome, outcome.verdict != Verdict::Undecided);
                self.failures.extend(outcome.faults.iter().map(|it| format!("{it} in\n{text}")));
            }
            let share = percent(row.missed.len(), row.total);
            row.print(&format!("{title}, {share:.1}% undecided; decided"));
            if most.is_some_and(|most| share > most) {
                self.failures.push(format!("{share:.1}% of the random grammars are undecided"));
            }
        }
        Ok(())
    }
}

impl Row {
    fn add(&mut self, name: &str, outcome: &Outcome, settled: bool) {
        self.total += 1;
        self.time += outcome.time;
        self.missed.extend((!settled).then(|| name.to_owned()));
    }

    fn print(&self, title: &str) {
        let (settled, seconds) = (self.total - self.missed.len(), self.time.as_secs_f64());
        if self.total > 0 {
            println!("{title}: {settled} of {}, in {seconds:.1} s", self.total);
        }
        if !self.missed.is_empty() {
            println!("  not: {}", self.missed.join(" "));
        }
    }
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn failures(manifest: Option<&str>, flags: &[&str]) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("a")).unwrap();
        fs::write(folder.path().join("a/sum.y"), "%% e: e '+' e | 'n' ;").unwrap();
        fs::write(folder.path().join("list.y"), "%% e: e '+' 'n' | 'n' ;").unwrap();
        if let Some(rows) = manifest {
            fs::write(folder.path().join("manifest.tsv"), format!("file\tlabel\n{rows}")).unwrap();
        }
        let words = ["corpus", folder.path().to_str().unwrap(), "--random=3"];
        run(&Arguments::parse_from(words.iter().chain(flags))).unwrap()
    }

    #[test]
    fn a_folder_needs_no_manifest() {
        assert!(failures(None, &[]).is_empty());
    }

    #[test]
    fn a_proof_against_a_label_fails_and_a_witness_against_one_does_not() {
        let failures = failures(Some("a/sum.y\tunambiguous\nlist.y\tambiguous\n"), &[]);
        assert_eq!(failures, ["list.y is labelled ambiguous, and called unambiguous"]);
    }

    #[test]
    fn a_long_report_fails_and_a_whole_fix_does_not() {
        assert!(failures(None, &["--large=a/", "--fix", "--max-lines=250"]).is_empty());
        let failures = failures(None, &["--large=a/", "--max-lines=3"]);
        assert!(failures[0].starts_with("the report on a/sum.y has"), "{failures:?}");
    }

    #[test]
    fn a_missed_target_fails() {
        let failures = failures(None, &["--large=a/", "--min-sites-proven=101"]);
        assert_eq!(failures, ["a/sum.y has only 100.0% of its sites proven"]);
        let flags = ["--large=a/", "--min-sites-proven=101", "--floor=a/sum.y=100"];
        assert!(self::failures(None, &flags).is_empty());
        assert_eq!(self::failures(None, &["--floor=a/sum.y=101", "--floor=gone.y=1"]).len(), 2);
    }
}
