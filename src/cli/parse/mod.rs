//! `onetree parse`.

mod input;
mod json;
mod outline;
mod picture;
mod sitter;

use std::iter;
use std::path::{Path, PathBuf};

use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::{Severity, counted};
use onetree_linear::Driver;
use onetree_runtime::{
    self as runtime, Alarm, Forest, Limit, NonterminalId, Options, Parser, Policy, Symbol,
    SyntaxError,
};

use self::input::Input;
use super::linear::ParserFlag;
use super::loading::{GrammarLimits, LexerFile};
use super::{Exit, streams};
use crate::files::LineEnds;
use crate::language::parse_errors;
use crate::language::sitter::{grammar_file, is_json};
use crate::render;
use crate::{Error, ErrorKind, Language, Source};

const ALARMS_FOR_PEOPLE: usize = 5;
const ALARMS_FOR_SCRIPTS: usize = 1000;
/// What the phrases of the listed alarms may hold: on average, and in all at the least.
const TOKENS_PER_ALARM: usize = 5000;
const FEWEST_TOKENS: usize = 1_000_000;
const MOST_SYNTAX_ERRORS_SHOWN: usize = 20;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .y file, or a tree-sitter grammar: its folder or its grammar.json
    grammar: PathBuf,
    /// The text to parse, or - for standard input
    input: PathBuf,
    /// More texts, for a tree-sitter grammar
    #[arg(value_name = "MORE")]
    more: Vec<PathBuf>,
    /// The inputs are tree-sitter's test files: parse each example in them
    #[arg(long)]
    corpus: bool,
    /// Read the input as token spellings between white space, as in a witness
    #[arg(long, conflicts_with = "lexer")]
    tokens: bool,
    #[command(flatten)]
    lexer: LexerFile,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Tree)]
    format: Format,
    /// What an ambiguity that no declaration decides does
    #[arg(long, value_enum, value_name = "POLICY", default_value_t = OnAmbiguity::Error)]
    on_ambiguity: OnAmbiguity,
    /// Which of the grammar's start symbols to parse [default: the first]
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// Settle conflicts as a deterministic yacc does: shift, else the earlier rule
    #[arg(long)]
    yacc_defaults: bool,
    /// Go on after a syntax error, by inserting and deleting tokens
    #[arg(long)]
    repair: bool,
    /// Append a line for each alarm to this file, for `check --alarms`
    #[arg(long, value_name = "FILE")]
    alarm_log: Option<PathBuf>,
    #[command(flatten)]
    parser: ParserFlag,
    #[command(flatten)]
    limits: GrammarLimits,
    /// The most nodes and alternatives that the forest may have
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_FOREST_SIZE, help_heading = "Limits")]
    max_forest_size: usize,
    /// The most steps that the parse may take
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_WORK, help_heading = "Limits")]
    max_work: u64,
    /// The most steps that the search for one repair may take
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_REPAIR_WORK, help_heading = "Limits")]
    max_repair_work: u64,
    /// The most alarms to list [default: 5 as text, 1000 in JSON and in a log]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_alarms: Option<usize>,
    /// The most edges that a picture may have
    #[arg(long, value_name = "N", default_value_t = 100_000, help_heading = "Limits")]
    max_picture_size: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The tree, a node a line
    Tree,
    /// The number of trees, the right parse, the alarms and the errors
    Json,
    /// The shared forest as a picture, with merges and dropped readings marked
    Svg,
    /// The same picture, for Graphviz
    Dot,
    /// Only errors and alarms
    None,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum OnAmbiguity {
    /// Show the alarm and exit 1
    Error,
    /// Show the alarm and take the first reading
    Warn,
    /// Keep every reading
    Keep,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let paths = [Some(&arguments.grammar), Some(&arguments.input), arguments.lexer.named.as_ref()];
    if paths
        .into_iter()
        .flatten()
        .chain(&arguments.more)
        .filter(|path| streams::is_standard(path))
        .count()
        > 1
    {
        let error = Diagnostic::error("only one file can be `-`, the standard input");
        return Err(Error::placeless(ErrorKind::Invalid, error));
    }
    if arguments.repair && arguments.parser.linear().is_some() {
        let error = Diagnostic::error("`--repair` needs `--parser glr`");
        return Err(Error::placeless(ErrorKind::Invalid, error));
    }
    let loader = arguments.lexer.limit(arguments.limits.loader());
    let loader = loader.yacc_defaults(arguments.yacc_defaults);
    let path = grammar_file(&arguments.grammar)?;
    let source = streams::read(&path, LineEnds::Unify)?;
    if is_json(&source) {
        return sitter::run(arguments, &loader, (&path, source));
    } else if arguments.corpus || !arguments.more.is_empty() {
        let error =
            Diagnostic::error("only a tree-sitter grammar takes `--corpus`, or several inputs");
        return Err(Error::placeless(ErrorKind::Invalid, error));
    }
    let language = loader.load(source)?;
    streams::warn(&language.source, &language.warnings());
    let start = start_symbol(&language, arguments.start.as_deref())?;
    let linear =
        arguments.parser.linear().map(|it| loader.linear_table(&language, it)).transpose()?;
    let input = Input::read(arguments, &language, &loader)?;
    let conclude = |result: Result<&Forest, runtime::Errors>| match result {
        Ok(forest) => accepted(arguments, &language, &input.source, forest),
        Err(errors) => rejected(arguments, &language, &input, &errors),
    };
    if let Some(table) = linear {
        let options = Options::new().max_work(arguments.max_work);
        let options = options.max_forest_size(arguments.max_forest_size);
        let driver = &mut Driver::new(language.tables(), table, options);
        return conclude(input.parse_linearly(driver, start));
    }
    let parser = |policy, max_work: u64, repairs| {
        let options = Options::new().on_ambiguity(policy).max_work(max_work);
        let options = options.repair(repairs).max_repair_work(arguments.max_repair_work);
        let mut parser = Parser::with_options(
            language.tables(),
            options.max_forest_size(arguments.max_forest_size),
        );
        parser.set_start(start);
        parser
    };

    // Where nothing is to be shown, no forest is needed. The attempt gets only linear time, since
    // any trouble is explained from the forest.
    if arguments.format == Format::None && arguments.on_ambiguity != OnAmbiguity::Keep {
        let linear = 16 * input.source.text().len() as u64;
        if input.is_plain_sentence(&mut parser(
            Policy::Error,
            linear.min(arguments.max_work),
            false,
        )) {
            return Ok(Exit::Success);
        }
    }
    let mut plain = parser(Policy::Keep, arguments.max_work, false);
    let result = input.parse(&mut plain);
    if arguments.repair && result.is_err() {
        return conclude(input.parse(&mut parser(Policy::Keep, arguments.max_work, true)));
    }
    conclude(result)
}

fn start_symbol(language: &Language, name: Option<&str>) -> Result<NonterminalId, Error> {
    let (grammar, starts) = (&language.grammar, language.grammar.starts());
    let Some(name) = name else { return Ok(starts[0].nonterminal) };
    language.start_named(name).ok_or_else(|| {
        let known: Vec<_> = starts
            .iter()
            .map(|start| grammar.spelling(Symbol::Nonterminal(start.nonterminal)))
            .collect();
        let error = Diagnostic::error(format!("`{name}` is not a start symbol")).help(format!(
            "the grammar has `%start {}`; any nonterminal can be added there",
            known.join(" ")
        ));
        Error::within(&language.source, [error])
    })
}

fn accepted(
    arguments: &Arguments,
    language: &Language,
    input: &Source,
    forest: &Forest,
) -> Result<Exit, Error> {
    let policy = arguments.on_ambiguity;
    let for_scripts = arguments.max_alarms.unwrap_or(ALARMS_FOR_SCRIPTS);
    if let Some(path) = &arguments.alarm_log {
        append(
            path,
            &outermost(forest, for_scripts)
                .0
                .map(|alarm| alarm.log_line() + "\n")
                .collect::<String>(),
        )?;
    }
    let alarm_count = match (arguments.format, policy) {
        (Format::Json, _) => json::accepted(language, input, forest, for_scripts)?,
        (_, OnAmbiguity::Keep) => 0,
        (_, OnAmbiguity::Warn) => {
            show_alarms(arguments, language, input, forest, Severity::Warning)
        }
        (_, OnAmbiguity::Error) => show_alarms(arguments, language, input, forest, Severity::Error),
    };
    let fails = alarm_count > 0 && policy == OnAmbiguity::Error;
    match arguments.format {
        Format::Tree if alarm_count == 0 => {
            streams::print(|output| outline::forest(output, language, input, forest))?
        }
        Format::Tree if !fails => {
            streams::print(|output| outline::tree(output, language, input, &forest.tree()))?
        }
        Format::Svg | Format::Dot => picture::print(arguments, input, forest)?,
        Format::Tree | Format::Json | Format::None => {}
    }
    Ok(if fails { Exit::Rejected } else { Exit::Success })
}

/// The outermost alarms, and how many there are in all. An alarm takes time in proportion to its
/// phrase, so very long ones cut the list short.
fn outermost(forest: &Forest, most: usize) -> (impl Iterator<Item = Alarm>, usize) {
    let mut alarms = forest.alarms();
    let (total, mut tokens_left) =
        (forest.alarm_count(), most.saturating_mul(TOKENS_PER_ALARM).max(FEWEST_TOKENS));
    let affordable = iter::from_fn(move || {
        let alarm = if tokens_left > 0 { alarms.next()? } else { return None };
        tokens_left = tokens_left.saturating_sub(alarm.tokens().len());
        Some(alarm)
    });
    (affordable.take(most), total)
}

/// Shows the outermost alarms, and returns how many there are in all.
fn show_alarms(
    arguments: &Arguments,
    language: &Language,
    input: &Source,
    forest: &Forest,
    severity: Severity,
) -> usize {
    let (alarms, total) = outermost(forest, arguments.max_alarms.unwrap_or(ALARMS_FOR_PEOPLE));
    let mut shown = 0;
    for alarm in alarms {
        shown += 1;
        streams::tell(&(parse_errors::alarm(language, input, &alarm, severity) + "\n"));
    }
    if total > shown {
        streams::tell(&format!(
            "{shown} of {} shown; `--max-alarms` shows more\n",
            counted(total, "alarm")
        ));
    }
    total
}

fn append(path: &Path, lines: &str) -> Result<(), Error> {
    if streams::is_standard(path) {
        return streams::print(|output| output.write_all(lines.as_bytes()));
    }
    crate::files::append_lines(path, lines)
}

fn rejected(
    arguments: &Arguments,
    language: &Language,
    input: &Input,
    errors: &[runtime::Error],
) -> Result<Exit, Error> {
    if input.lacks_lexer && !streams::is_standard(&arguments.grammar) {
        let overlooked = crate::language::overlooked(&arguments.grammar).map(Diagnostic::warning);
        streams::warn(&language.source, overlooked.as_slice());
    }
    let mut syntax_errors: Vec<(&SyntaxError, Diagnostic)> = Vec::new();
    for error in errors {
        match error {
            runtime::Error::Syntax(error) => {
                let mut diagnostic = input.explain(language, error);
                if arguments.repair && error.repair().is_none() {
                    let flag = super::raised_by("--max-repair-work");
                    diagnostic.help.push(format!("no repair was found within the limit; {flag}"));
                }
                syntax_errors.push((error, diagnostic))
            }
            // After a syntax error the input is known to be no sentence.
            runtime::Error::Limit(limit, span) if syntax_errors.is_empty() => {
                let mut diagnostic =
                    Diagnostic::error(limit.to_string()).label(*span, "the parse got this far");
                diagnostic.help.extend(match limit {
                    Limit::ForestSize(_) => Some(super::raised_by("--max-forest-size")),
                    Limit::Work(_) => Some(super::raised_by("--max-work")),
                    _ => None,
                });
                streams::tell(&render::diagnostics(Some(&input.source), &[diagnostic], 1));
                return Ok(Exit::Undecided);
            }
            _ => {}
        }
    }
    if arguments.format == Format::Json {
        json::rejected(language, &input.source, &syntax_errors)?;
    } else {
        let diagnostics: Vec<_> =
            syntax_errors.into_iter().map(|(_, diagnostic)| diagnostic).collect();
        streams::tell(&render::diagnostics(
            Some(&input.source),
            &diagnostics,
            MOST_SYNTAX_ERRORS_SHOWN,
        ));
    }
    Ok(Exit::Rejected)
}
