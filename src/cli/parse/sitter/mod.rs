//! `onetree parse` with a tree-sitter grammar.

mod corpus;
mod output;

use std::ops::Range;
use std::path::Path;

use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::{Severity, counted};
use onetree_runtime::{Limit, Span};
use onetree_sitter::{Alarm, Language, Outcome, Parsed, Stuck, Tree};

use super::{ALARMS_FOR_PEOPLE, ALARMS_FOR_SCRIPTS, Arguments, Format, OnAmbiguity};
use crate::cli::{Exit, raised_by, streams};
use crate::files::LineEnds;
use crate::language::parse_errors;
use crate::language::sitter::{Atlas, scripts_of};
use crate::render::{self, Message, clipped};
use crate::{Error, ErrorKind, Loader, Source};

const LONGEST_WORD: usize = 40;

/// A file, or one example in it.
struct Input<'a> {
    file: &'a Source,
    range: Range<usize>,
}

struct Run<'a> {
    arguments: &'a Arguments,
    language: &'a Language,
    atlas: Atlas<'a>,
}

/// How an input came out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Plain,
    Ambiguous,
    Mistaken,
    NeedsScanner,
    PastLimit,
}

pub(super) fn run(
    arguments: &Arguments,
    loader: &Loader,
    (path, json): (&Path, Source),
) -> Result<Exit, Error> {
    refuse_other_flags(arguments)?;
    let (language, scripts) = (loader.read_sitter(&json)?, scripts_of(path));
    let run = Run { arguments, language: &language, atlas: Atlas::new(&json, &scripts) };
    let (mut verdicts, mut statuses) = (Vec::new(), Vec::new());
    for path in [&arguments.input].into_iter().chain(&arguments.more) {
        // One unreadable file does not hide the alarms of the others.
        match streams::read(path, LineEnds::Keep).and_then(|file| Ok((run.ranges(&file)?, file))) {
            Ok((ranges, file)) => {
                for range in ranges {
                    verdicts.push(run.parse(&Input { file: &file, range })?);
                }
            }
            Err(error) => statuses.push(crate::cli::report(error)),
        }
    }
    if verdicts.len() > 1 && arguments.format != Format::Json {
        streams::tell(&summary(&verdicts));
    }
    statuses.extend(verdicts.iter().map(|verdict| match verdict {
        Verdict::Ambiguous if arguments.on_ambiguity == OnAmbiguity::Error => Exit::Rejected,
        Verdict::Mistaken => Exit::Rejected,
        Verdict::NeedsScanner | Verdict::PastLimit => Exit::Undecided,
        Verdict::Plain | Verdict::Ambiguous => Exit::Success,
    }));
    Ok(Exit::gravest(&statuses))
}

fn refuse_other_flags(arguments: &Arguments) -> Result<(), Error> {
    let flags = [
        (arguments.tokens, "--tokens"),
        (arguments.lexer.named.is_some(), "--lexer"),
        (arguments.parser.linear().is_some(), "--parser"),
        (arguments.start.is_some(), "--start"),
        (arguments.yacc_defaults, "--yacc-defaults"),
        (arguments.alarm_log.is_some(), "--alarm-log"),
        (arguments.on_ambiguity == OnAmbiguity::Keep, "--on-ambiguity keep"),
        (arguments.format == Format::Svg, "--format svg"),
        (arguments.format == Format::Dot, "--format dot"),
    ];
    crate::cli::loading::refuse_for_sitter(flags)
}

fn summary(verdicts: &[Verdict]) -> String {
    let kinds = [
        (Verdict::Plain, "with one tree"),
        (Verdict::Ambiguous, "with an alarm"),
        (Verdict::Mistaken, "with a syntax error"),
        (Verdict::NeedsScanner, "left to the external scanner"),
        (Verdict::PastLimit, "past a limit"),
    ];
    let counts =
        kinds.map(|(kind, what)| (verdicts.iter().filter(|&&it| it == kind).count(), what));
    let parts = counts.iter().filter(|it| it.0 > 0).map(|(count, what)| format!("{count} {what}"));
    format!("{}: {}\n", counted(verdicts.len(), "input"), Vec::from_iter(parts).join(", "))
}

impl Input<'_> {
    fn text(&self) -> &str {
        &self.file.text()[self.range.clone()]
    }

    /// The place in the file of some of its bytes.
    fn span(&self, bytes: Range<usize>) -> Span {
        Span::new(self.range.start + bytes.start, self.range.start + bytes.end)
    }

    fn tell(&self, diagnostic: Diagnostic) {
        streams::tell(&render::diagnostics(Some(self.file), &[diagnostic], 1));
    }
}

impl Run<'_> {
    fn ranges(&self, file: &Source) -> Result<Vec<Range<usize>>, Error> {
        if !self.arguments.corpus {
            return Ok(Vec::from_iter(Some(0..file.text().len())));
        } else if !file.text().lines().any(|line| line.starts_with("===")) {
            let error = Diagnostic::error(format!("`{}` holds no tests", file.name()))
                .help("a test begins with its name between two lines of `===`");
            return Err(Error::placeless(ErrorKind::Invalid, error));
        }
        Ok(corpus::examples(file.text()))
    }

    fn parse(&self, input: &Input) -> Result<Verdict, Error> {
        let Arguments { format, max_work, max_forest_size, max_alarms, .. } = *self.arguments;
        let most = if format == Format::Json { ALARMS_FOR_SCRIPTS } else { ALARMS_FOR_PEOPLE };
        match self.language.parse(
            input.text(),
            max_alarms.unwrap_or(most),
            (max_work, max_forest_size),
        ) {
            Ok(Outcome::Parsed(parsed)) => self.accepted(input, &parsed),
            Ok(Outcome::Stuck(stuck)) => {
                let (verdict, diagnostic) = explain(input, &stuck);
                match format {
                    Format::Json => output::rejected(input, &stuck, &diagnostic)?,
                    _ => input.tell(diagnostic),
                }
                Ok(verdict)
            }
            Err(limit) => {
                let flag = if matches!(limit, Limit::ForestSize(_)) {
                    "--max-forest-size"
                } else {
                    "--max-work"
                };
                input.tell(
                    Diagnostic::error(limit.to_string()).at(input.span(0..0)).help(raised_by(flag)),
                );
                Ok(Verdict::PastLimit)
            }
        }
    }

    fn accepted(&self, input: &Input, parsed: &Parsed) -> Result<Verdict, Error> {
        let Arguments { format, on_ambiguity, .. } = *self.arguments;
        let verdict = if parsed.alarm_count == 0 { Verdict::Plain } else { Verdict::Ambiguous };
        if format == Format::Json {
            return output::accepted(input, parsed).map(|()| verdict);
        }
        parsed.alarms.iter().for_each(|alarm| streams::tell(&(self.alarm(input, alarm) + "\n")));
        if parsed.alarm_count > parsed.alarms.len() {
            let (shown, all) = (parsed.alarms.len(), counted(parsed.alarm_count, "alarm"));
            streams::tell(&format!("{shown} of {all} shown; `--max-alarms` shows more\n"));
        }
        if format == Format::Tree
            && (verdict == Verdict::Plain || on_ambiguity == OnAmbiguity::Warn)
        {
            if let Some((at, token)) = &parsed.unscanned {
                let place = input.file.position(input.span(*at..*at).start());
                let note =
                    format!("note: no external scanner ran; at {place} one could give {token}");
                streams::tell(&format!("{}\n", render::escaped(&note)));
            }
            streams::print(|output| output::tree(output, input, &parsed.tree))?;
        }
        Ok(verdict)
    }

    fn alarm(&self, input: &Input, alarm: &Alarm) -> String {
        let message =
            format!("ambiguous input: tree-sitter picks one of two trees, {}", alarm.difference);
        let mut diagnostic = Diagnostic::error(message)
            .label(input.span(alarm.stretch.clone()), "no `prec.dynamic` decides between them")
            .help(format!(
                "this alarm is of the kind {}; `onetree check` suggests fixes",
                alarm.kind
            ));
        if self.arguments.on_ambiguity == OnAmbiguity::Warn {
            diagnostic.severity = Severity::Warning;
        }
        let (source, labels) = self.atlas.locate(&alarm.anchors);
        let message = Message::new(Some(input.file), &diagnostic).elsewhere(source, &labels);
        let trees = Tree::contrasted(&alarm.trees);
        render::two_trees([&trees[0], &trees[1]]).into_iter().fold(message, Message::note).render()
    }
}

/// A text is known to be wrong only if no external scanner could have had a say.
fn explain(input: &Input, stuck: &Stuck) -> (Verdict, Diagnostic) {
    let rest = &input.text()[stuck.at..];
    let word = rest.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(rest.len());
    let length = rest.chars().next().map_or(0, char::len_utf8).max(word);
    let place = input.span(stuck.at..stuck.at + length);
    let expected =
        |names: &[String]| parse_errors::expectation(&Vec::from_iter(names.iter().map(|it| &**it)));
    let needs_scanner = Diagnostic::warning(
        "this text may need the grammar's external scanner, which Onetree cannot run",
    );
    match &stuck.unscanned {
        _ if !stuck.externals.is_empty() => (
            Verdict::NeedsScanner,
            needs_scanner.label(place, format!("{} from it", expected(&stuck.externals))),
        ),
        Some((at, token)) => {
            let stopped =
                needs_scanner.label(place, format!("without it, {}", expected(&stuck.expected)));
            (
                Verdict::NeedsScanner,
                stopped.label(input.span(*at..*at), format!("it could give {token} here")),
            )
        }
        None => {
            let found = match length {
                0 => "end of input".to_owned(),
                _ => format!("`{}`", clipped(&rest[..length], LONGEST_WORD)),
            };
            let error = Diagnostic::error(format!("syntax error: unexpected {found}"));
            (Verdict::Mistaken, error.label(place, expected(&stuck.expected)))
        }
    }
}
