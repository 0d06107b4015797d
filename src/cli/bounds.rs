//! The flags that `check` and `fix` share: what a check is for, and how far it may go.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use onetree_checker::{Effort, Settings, Target};
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::counted;

use super::loading::GrammarLimits;
use super::streams;
use crate::files::LineEnds;
use crate::{Baseline, Checker, Error, ErrorKind};

#[derive(clap::Args)]
pub(super) struct Bounds {
    /// The parser that the verdict and the fixes are for
    #[arg(long, value_parser = targets(), default_value = Target::default().name())]
    target: Target,
    /// Leave alone the findings that this file holds, and fail only on others
    #[arg(long, value_name = "FILE", help_heading = "Baselines")]
    pub(super) baseline: Option<PathBuf>,

    /// The time for a whole check. Running out leaves sites possible, and never drops one
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    #[arg(allow_negative_numbers = true, help_heading = "Limits")]
    budget: Duration,
    /// Bound each grammar by steps of work, not by the clock, for the same result on any machine
    #[arg(long, value_name = "STEPS", conflicts_with = "budget", help_heading = "Limits")]
    work: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    threads: Option<NonZeroUsize>,
    /// The most pairs of rules that may be sites, once the cheap tests have run
    #[arg(long, value_name = "N", default_value_t = Settings::MAX_PAIRS, help_heading = "Limits")]
    max_pairs: usize,
    #[command(flatten)]
    pub(super) limits: GrammarLimits,
}

impl Bounds {
    fn effort(&self) -> Effort {
        self.work.map_or(Effort::Time(self.budget), Effort::Work)
    }

    /// Starts the threads, and reads the baseline.
    pub(super) fn checker(&self) -> Result<Checker, Error> {
        self.with_baseline(self.start()?)
    }

    /// Starts the threads, which can be done only once.
    pub(super) fn start(&self) -> Result<Checker, Error> {
        self.threads.map_or(Ok(()), use_threads)?;
        let mut checker = Checker::new().max_pairs(self.max_pairs).target(self.target);
        checker.effort = self.effort();
        Ok(checker)
    }

    pub(super) fn with_baseline(&self, mut checker: Checker) -> Result<Checker, Error> {
        if let Some(path) = &self.baseline {
            checker = checker.baseline(Baseline::parse(&streams::read(path, LineEnds::Unify)?)?);
        }
        Ok(checker)
    }
}

fn use_threads(count: NonZeroUsize) -> Result<(), Error> {
    rayon::ThreadPoolBuilder::new().num_threads(count.get()).build_global().map_err(|cause| {
        let message = format!("cannot start {}: {cause}", counted(count.get(), "thread"));
        Error::placeless(ErrorKind::Io, Diagnostic::error(message))
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    // Beyond a year, a deadline could overflow the clock.
    const LONGEST: f64 = 365.0 * 24.0 * 3600.0;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::from_secs_f64(seconds.min(LONGEST)))
}

/// Parses one of some values, each with its names.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: Vec<(T, PossibleValue)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(_, names)| names.clone())).map(move |word| {
        let chosen = choices.iter().find(|(_, names)| names.matches(&word, true));
        chosen.expect("the parser admits only these names").0
    })
}

fn targets() -> impl TypedValueParser<Value = Target> {
    one_of(Target::ALL.iter().map(|&target| (target, PossibleValue::new(target.name()))).collect())
}
