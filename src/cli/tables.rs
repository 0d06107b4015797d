//! `onetree tables`.

use std::path::PathBuf;

use onetree_generator::Diagnostic;
use serde::Serialize;

use super::linear::{ParserFlag, Table};
use super::listing::Listing;
use super::loading::{self, GrammarLimits};
use super::{Exit, streams};
use crate::draw::automaton::AutomatonDot;
use crate::{Counts, Error, ErrorKind, Language, LinearParser};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .y file, or - for standard input
    grammar: PathBuf,
    /// How to print the tables
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// Leave the rules and states out of the human format
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    parser: ParserFlag,
    #[command(flatten)]
    limits: GrammarLimits,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The rules, the states with their items and actions, and the conflicts
    Human,
    /// The numbers of rules, states and conflicts
    Json,
    /// The automaton, for Graphviz
    Dot,
}

#[derive(Serialize)]
struct Json {
    schema: u32,
    rules: usize,
    states: usize,
    shift_reduce: usize,
    reduce_reduce: usize,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let language = loading::load(&arguments.grammar, &arguments.limits.loader())?;
    if let Some(parser) = arguments.parser.linear() {
        return run_linear(arguments, &language, parser);
    }
    match arguments.format {
        Format::Human => streams::print(|output| {
            let listing = Listing::new(&language);
            if !arguments.summary {
                listing.rules(output)?;
                listing.states(output)?;
            }
            listing.conflicts(output)?;
            listing.totals(output)
        })?,
        Format::Dot => streams::print(|output| write!(output, "{}", AutomatonDot(&language)))?,
        Format::Json => {
            let Counts { rules, states, shift_reduce, reduce_reduce } = language.counts();
            streams::print_json(&Json { schema: 1, rules, states, shift_reduce, reduce_reduce })?;
        }
    }
    let Err(broken) = language.check_expectations() else { return Ok(Exit::Success) };
    streams::tell(&broken.styled());
    Ok(Exit::Rejected)
}

fn run_linear(
    arguments: &Arguments,
    language: &Language,
    parser: LinearParser,
) -> Result<Exit, Error> {
    let construction = arguments.limits.loader().construct(language, parser)?;
    let table = Table { language, parser, construction };
    let conflicts = &table.construction.conflicts;
    match arguments.format {
        Format::Human => {
            if !conflicts.is_empty() {
                let diagnostics = conflicts.iter().map(|conflict| conflict.diagnostic.clone());
                streams::tell(&Error::within(&language.source, diagnostics).styled());
            }
            streams::print(|output| {
                if !arguments.summary && conflicts.is_empty() {
                    Listing::new(language).rules(output)?;
                    table.rows(output)?;
                }
                table.totals(output)
            })?;
        }
        Format::Json => streams::print_json(&table.json())?,
        Format::Dot => {
            let error = Diagnostic::error("`--format dot` draws only the GLR parser's automaton");
            return Err(Error::placeless(ErrorKind::Invalid, error));
        }
    }
    Ok(if conflicts.is_empty() { Exit::Success } else { Exit::Rejected })
}
