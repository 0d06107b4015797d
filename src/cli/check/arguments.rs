//! The flags of `onetree check`.

use std::path::PathBuf;

use clap::builder::{PossibleValue, TypedValueParser};
use onetree_checker::{Method, Precision};

use super::trials::TESTS;
use crate::cli::bounds::{Bounds, one_of};
use crate::cli::loading::LexerFile;
use crate::cli::streams;

/// The methods that can run alone, besides the papers' tests.
const OTHER_METHODS: [Method; 5] =
    [Method::Confine, Method::RootedWalk, Method::Outward, Method::Bounded, Method::Random];

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The .y files or tree-sitter grammars (a folder or its grammar.json), or - for standard input
    #[arg(required = true, value_name = "GRAMMAR")]
    pub(super) grammars: Vec<PathBuf>,
    /// How to print the report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    pub(super) format: Format,
    /// Print every site in full, and not one for each cause
    #[arg(long)]
    pub(super) all: bool,
    /// Explain each LR conflict: the sites that it leads to, or why it is harmless
    #[arg(long)]
    pub(super) conflicts: bool,
    /// Check again whenever a file changes
    #[arg(long, conflicts_with = "write_baseline")]
    pub(super) watch: bool,
    /// Settle conflicts as a deterministic yacc does: shift, else reduce the earlier rule
    #[arg(long)]
    pub(super) yacc_defaults: bool,
    /// Replay a log of alarms, and shrink each to a witness; - for standard input
    #[arg(long, value_name = "LOG")]
    pub(super) alarms: Option<PathBuf>,
    #[command(flatten)]
    pub(super) lexer: LexerFile,

    /// Accept today's findings: write them to this file, and exit 0
    #[arg(long, value_name = "FILE", help_heading = "Baselines")]
    pub(super) write_baseline: Option<PathBuf>,

    /// Use only this proof or search, and print a test's plain result
    #[arg(long, value_parser = methods(), ignore_case = true, help_heading = "Methods")]
    pub(super) method: Option<Method>,
    /// Run the tests on item pairs with only these items: lr0, slr1, lalr1 or lr1, and for nu also
    /// item:K or prefix:M [default with --method: lr0]
    #[arg(long, value_parser = precision, help_heading = "Methods")]
    precision: Option<Precision>,
    /// Print the result of every test at every precision, side by side
    #[arg(long, conflicts_with_all = ["method", "precision"], help_heading = "Methods")]
    pub(super) compare: bool,

    #[command(flatten)]
    pub(super) bounds: Bounds,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// Each cause with its input, its two trees and its fix
    Human,
    /// The verdict, the sites and the findings, for scripts
    Json,
    /// One self-contained page, with the trees drawn
    Html,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

impl Arguments {
    /// The files to read that the command line names.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        let inputs = self.grammars.iter().chain(&self.bounds.baseline).chain(&self.alarms);
        inputs.chain(&self.lexer.named)
    }

    /// Refuses the combinations that clap cannot express.
    pub(super) fn validate(&self) -> Result<(), &'static str> {
        let piped = self.inputs().filter(|path| streams::is_standard(path)).count();
        if piped > 0 && self.watch {
            return Err("`--watch` needs files, and `-` is the standard input");
        }
        if piped > 1 {
            return Err("only one file can be `-`, the standard input");
        }
        if self.grammars.len() > 1 && self.lexer.named.as_deref().is_some_and(streams::is_standard)
        {
            return Err("a lexer for several grammars cannot be `-`, the standard input");
        }
        if (self.compare || self.conflicts) && matches!(self.format, Format::Html | Format::Sarif) {
            return Err("`--compare` and `--conflicts` need the format `human` or `json`");
        }
        if self.precision.is_some_and(Precision::is_finer)
            && matches!(
                self.method,
                Some(Method::Lr | Method::LrRegular | Method::RegularUnambiguity)
            )
        {
            return Err("only `--method nu` takes the precisions `item:K` and `prefix:M`");
        }
        // Leaving out the baseline's name must not cost a grammar.
        let is_grammar = |path: &PathBuf| {
            self.grammars.contains(path)
                || self.lexer.named.as_ref() == Some(path)
                || path.extension().is_some_and(|it| it == "y" || it == "yy")
                || path.file_name().is_some_and(|it| it == "grammar.json" || it == "grammar.js")
        };
        match &self.write_baseline {
            Some(path) if is_grammar(path) || streams::is_standard(path) => {
                Err("`--write-baseline` needs a file of its own, such as `baseline.json`")
            }
            _ => Ok(()),
        }
    }

    /// The flags that only a `.y` file takes, and whether each is given.
    pub(super) fn flags_for_yacc(&self) -> [(bool, &'static str); 5] {
        [
            (self.conflicts, "--conflicts"),
            (self.lexer.named.is_some(), "--lexer"),
            (self.method.is_some(), "--method"),
            (self.precision.is_some(), "--precision"),
            (self.compare, "--compare"),
        ]
    }

    pub(super) fn precision(&self) -> Option<Precision> {
        let is_test = self.method.is_some_and(|method| TESTS.contains(&method));
        self.precision.or(is_test.then_some(Precision::Lr0))
    }
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let named = |method: Method| (method, PossibleValue::new(method.name()).help(method.title()));
    one_of(TESTS.into_iter().chain(OTHER_METHODS).map(named).collect())
}

fn precision(text: &str) -> Result<Precision, &'static str> {
    let text = text.to_lowercase();
    let is_named = |precision: &&Precision| {
        let name = precision.name();
        let short = name.strip_suffix('1').filter(|&short| short != "lr");
        text == name || text == precision.title().to_lowercase() || short == Some(&text)
    };
    let precision = match text.split_once(':') {
        Some(("item", length)) => length.parse().ok().map(Precision::Item),
        Some(("prefix", length)) => length.parse().ok().map(Precision::Prefix),
        _ => Precision::ALL.iter().find(is_named).copied(),
    };
    precision.ok_or("expected lr0, slr1, lalr1, lr1, item:K or prefix:M, with K or M from 0 to 255")
}
