//! The flags of `onetree check`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use onetree_checker::{Effort, Method, Precision, Settings, Target};

use super::trials::TESTS;
use crate::cli::loading::{GrammarLimits, LexerFile};
use crate::cli::streams;

/// The methods that can run alone, besides the papers' tests.
const OTHER_METHODS: [Method; 4] =
    [Method::RootedWalk, Method::Outward, Method::Bounded, Method::Random];

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The .y files, or - for standard input
    #[arg(required = true, value_name = "GRAMMAR")]
    pub(super) grammars: Vec<PathBuf>,
    /// How to print the report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    pub(super) format: Format,
    /// The parser that the verdict is for
    #[arg(long, value_parser = targets(), default_value = Target::default().name())]
    pub(super) target: Target,
    /// Print every site in full, and not one for each root cause
    #[arg(long)]
    pub(super) all: bool,
    /// Explain each LR conflict: the sites that it leads to, or why it is harmless
    #[arg(long)]
    pub(super) conflicts: bool,
    /// Settle conflicts as a deterministic yacc does: shift, else reduce the earlier rule
    #[arg(long)]
    pub(super) yacc_defaults: bool,
    /// Replay a log of alarms, and shrink each to a witness; - for standard input
    #[arg(long, value_name = "LOG")]
    pub(super) alarms: Option<PathBuf>,
    #[command(flatten)]
    pub(super) lexer: LexerFile,

    /// Fail only on findings that this file does not hold
    #[arg(long, value_name = "FILE", help_heading = "Baselines")]
    pub(super) baseline: Option<PathBuf>,
    /// Accept today's findings: write them to this file, and exit 0
    #[arg(long, value_name = "FILE", help_heading = "Baselines")]
    pub(super) write_baseline: Option<PathBuf>,

    /// Use only this proof or search, and print a test's plain result
    #[arg(long, value_parser = methods(), ignore_case = true, help_heading = "Methods")]
    pub(super) method: Option<Method>,
    /// Run the tests on item pairs with only these items [default with --method: lr0]
    #[arg(long, value_parser = precisions(), ignore_case = true, help_heading = "Methods")]
    precision: Option<Precision>,
    /// Print the result of every test at every precision, side by side
    #[arg(long, conflicts_with_all = ["method", "precision"], help_heading = "Methods")]
    pub(super) compare: bool,

    /// The time for the whole run. Running out leaves sites possible, and never drops one
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    #[arg(allow_negative_numbers = true, help_heading = "Limits")]
    budget: Duration,
    /// Bound each grammar by steps of work, not by the clock, for the same result on any machine
    #[arg(long, value_name = "STEPS", conflicts_with = "budget", help_heading = "Limits")]
    work: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub(super) threads: Option<NonZeroUsize>,
    /// The most pairs of rules that may be sites, once the cheap tests have run
    #[arg(long, value_name = "N", default_value_t = Settings::MAX_PAIRS, help_heading = "Limits")]
    pub(super) max_pairs: usize,
    #[command(flatten)]
    pub(super) limits: GrammarLimits,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// Each finding with its input, its two trees and its fix
    Human,
    /// The verdict, the sites and the findings, for scripts
    Json,
    /// One self-contained page, with the trees drawn
    Html,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

impl Arguments {
    /// Refuses the combinations that clap cannot express.
    pub(super) fn validate(&self) -> Result<(), &'static str> {
        let inputs = self.grammars.iter().chain(&self.baseline).chain(&self.alarms);
        let inputs = inputs.chain(&self.lexer.named);
        if inputs.filter(|path| streams::is_standard(path)).count() > 1 {
            return Err("only one file can be `-`, the standard input");
        }
        if self.grammars.len() > 1 && self.lexer.named.as_deref().is_some_and(streams::is_standard)
        {
            return Err("a lexer for several grammars cannot be `-`, the standard input");
        }
        if (self.compare || self.conflicts) && matches!(self.format, Format::Html | Format::Sarif) {
            return Err("`--compare` and `--conflicts` need the format `human` or `json`");
        }
        // Leaving out the baseline's name must not cost a grammar.
        let is_grammar = |path: &PathBuf| {
            self.grammars.contains(path)
                || self.lexer.named.as_ref() == Some(path)
                || path.extension().is_some_and(|it| it == "y" || it == "yy")
        };
        match &self.write_baseline {
            Some(path) if is_grammar(path) || streams::is_standard(path) => {
                Err("`--write-baseline` needs a file of its own, such as `baseline.json`")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn effort(&self) -> Effort {
        self.work.map_or(Effort::Time(self.budget), Effort::Work)
    }

    pub(super) fn precision(&self) -> Option<Precision> {
        let is_test = self.method.is_some_and(|method| TESTS.contains(&method));
        self.precision.or(is_test.then_some(Precision::Lr0))
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    // Beyond a year, a deadline could overflow the clock.
    const LONGEST: f64 = 365.0 * 24.0 * 3600.0;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::from_secs_f64(seconds.min(LONGEST)))
}

/// Parses one of some values, each with its names.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: Vec<(T, PossibleValue)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(_, names)| names.clone())).map(move |word| {
        let chosen = choices.iter().find(|(_, names)| names.matches(&word, true));
        chosen.expect("the parser admits only these names").0
    })
}

pub(in crate::cli) fn targets() -> impl TypedValueParser<Value = Target> {
    one_of(Target::ALL.iter().map(|&target| (target, PossibleValue::new(target.name()))).collect())
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let named = |method: Method| (method, PossibleValue::new(method.name()).help(method.title()));
    one_of(TESTS.into_iter().chain(OTHER_METHODS).map(named).collect())
}

fn precisions() -> impl TypedValueParser<Value = Precision> {
    let named = |&precision: &Precision| {
        let short = precision.name().strip_suffix('1').filter(|&short| short != "lr");
        (precision, PossibleValue::new(precision.name()).alias(precision.title()).aliases(short))
    };
    one_of(Precision::ALL.iter().map(named).collect())
}
