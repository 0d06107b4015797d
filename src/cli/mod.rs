//! The command line. Each command has a module with its `Arguments` and a `run`.

mod bounds;
mod check;
mod completions;
mod expand;
mod explain;
mod fix;
mod generate;
mod linear;
mod listing;
mod loading;
mod lsp;
mod parse;
mod streams;
mod tables;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use onetree_generator::diagnostic::Limit;

use crate::{Error, ErrorKind};

const EXIT_STATUSES: &str = "\
Exit status:
  0  The grammar is safe to ship, or the input has its one tree
  1  An error finding, a syntax error, or an unhandled ambiguity
  2  Bad usage, or a file that cannot be read
  3  Undecided: a possible ambiguity remains, or a limit was reached";

/// A GLR parser that gives every input one tree or an alarm, and a checker that says which
/// before you ship.
#[derive(Parser)]
#[command(name = "onetree", version, after_help = EXIT_STATUSES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find where a grammar's readings merge, and whether its declarations decide them
    Check(check::Arguments),
    /// Write the declarations that decide a grammar's ambiguities
    Fix(fix::Arguments),
    /// Parse an input, and print its tree or raise an alarm
    Parse(parse::Arguments),
    /// Show a grammar's LR states and conflicts, and enforce its %expect
    Tables(tables::Arguments),
    /// Write a grammar's parser as Rust code
    Generate(generate::Arguments),
    /// Print the plain Bison grammar that EBNF, %rule and %soft stand for
    Expand(expand::Arguments),
    /// Serve an editor, by the Language Server Protocol on the standard streams
    Lsp(lsp::Arguments),
    /// Explain a finding of `check`, with an example
    Explain(explain::Arguments),
    /// Print the script with which a shell completes this command
    Completions(completions::Arguments),
}

/// How a command ended. The values are the exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    Rejected = 1,
    Unusable = 2,
    Undecided = 3,
}

impl Exit {
    fn gravest(statuses: &[Self]) -> Self {
        let gravest_first = [Self::Unusable, Self::Rejected, Self::Undecided];
        gravest_first.into_iter().find(|it| statuses.contains(it)).unwrap_or(Self::Success)
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Fix(arguments) => fix::run(&arguments),
        Command::Tables(arguments) => tables::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Expand(arguments) => expand::run(&arguments),
        Command::Lsp(arguments) => lsp::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments),
    };
    ExitCode::from(outcome.unwrap_or_else(report) as u8)
}

fn raised_by(flag: &str) -> String {
    format!("`{flag}` raises this limit")
}

/// Prints an error, and gives the status that it calls for.
fn report(mut error: Error) -> Exit {
    for diagnostic in &mut error.diagnostics {
        let flag = diagnostic.limit.map(|limit| match limit {
            Limit::GrammarSize => "--max-grammar-size",
            Limit::States => "--max-states",
            Limit::LexerSize => "--max-lexer-size",
            Limit::Pairs => "--max-pairs",
        });
        diagnostic.help.extend(flag.map(raised_by));
    }
    streams::tell(&error.styled());
    match error.kind() {
        ErrorKind::Io | ErrorKind::Invalid => Exit::Unusable,
        ErrorKind::Limit => Exit::Undecided,
    }
}
