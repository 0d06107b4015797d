//! The report for a terminal.

use std::collections::BTreeMap;
use std::fmt;

use anstyle::{AnsiColor, Style};
use onetree_checker::audit::{Problem, Verdict};
use onetree_checker::{Sentence, Site};
use onetree_generator::diagnostic::counted;
use unicode_width::UnicodeWidthStr;

use super::outline::{NOT_IN_BISON, Outline};
use super::sitter;
use crate::check::wording::directive;
use crate::render::{self, Exhibit, Message, escaped};
use crate::{Cause, Finding, Fix, Report};

/// How much of a long report is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    /// One example for each of the worst causes, and the first few of each list.
    Brief,
    All,
}

/// The causes of a brief report are printed in full while they fit in this many lines.
const LINES_FOR_CAUSES: usize = 170;
/// How many lines all the lists of the other causes may have between them.
const LINES_FOR_SUMMARIES: usize = 30;
/// How many lines a list within a cause, or of handled sites or stale entries, may have.
const MOST_LISTED: usize = 4;
/// A fix with more edits than this is shown as a list of lines, and not as a patch.
const MOST_EDITS: usize = 8;
/// Where an input is wrapped.
const WIDTH: usize = 76;

const BOLD: Style = Style::new().bold();

#[derive(Clone, Copy)]
struct Writer<'a> {
    report: &'a Report<'a>,
    detail: Detail,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(render::plain(&render(self, Detail::Brief)).trim_end())
    }
}

/// The whole report, in colour.
pub(crate) fn render(report: &Report<'_>, detail: Detail) -> String {
    let writer = Writer { report, detail };
    let remarks = report.remarks().into_iter().map(|remark| format!("  {remark}\n"));
    [writer.causes(), writer.handled(), writer.stale(), summary(report), remarks.collect()].concat()
}

/// The line with the verdict.
pub(crate) fn summary(report: &Report<'_>) -> String {
    let colour = match report.verdict() {
        Verdict::Unhandled => AnsiColor::Red,
        Verdict::Undecided => AnsiColor::Yellow,
        _ => AnsiColor::Green,
    };
    let (style, verdict) = (colour.on_default().bold(), report.verdict().name());
    let totals = report.totals().map(|totals| format!("; {totals}")).unwrap_or_default();
    let (file, headline) = (escaped(report.language.source.name()), report.headline());
    format!("{file}: {style}{verdict}{style:#} ({headline}){totals}\n")
}

/// A cause with the example of some fixes, and what each would write.
pub(crate) fn question(report: &Report<'_>, cause: &Cause, fixes: &[Fix]) -> String {
    let writer = Writer { report, detail: Detail::Brief };
    let message = Message::new(Some(&report.language.source), &cause.diagnostic);
    let evidence = writer.evidence(&report.analysis.sites[fixes[0].facts.example]);
    let offer = |fix: &Fix| {
        let heading = format!("{} ({}):", fix.purpose(), report.wording().ground(&fix.facts));
        list(&escaped(&heading), fix.facts.lines.clone(), MOST_LISTED, Detail::Brief)
    };
    let shown = evidence.into_iter().fold(message.code(cause.code().name()), Message::note);
    shown.render() + &fixes.iter().map(offer).collect::<String>()
}

/// The input that shows a cause, and its trees.
pub(crate) fn evidence(report: &Report<'_>, cause: &Cause) -> String {
    Writer { report, detail: Detail::Brief }.notes(report.outline(cause).lead).join("\n")
}

impl Writer<'_> {
    fn causes(self) -> String {
        let (mut text, mut lines_left) = (String::new(), LINES_FOR_CAUSES);
        let mut others = BTreeMap::<_, Vec<String>>::new();
        for cause in &self.report.causes {
            // A cause that does not fit stands for all the later ones of its kind.
            let is_due = self.detail == Detail::All || !others.contains_key(&cause.code());
            let full = if is_due { self.cause(cause) } else { String::new() };
            let lines = full.lines().count();
            if self.detail == Detail::All || is_due && (lines <= lines_left || text.is_empty()) {
                text += &full;
                lines_left = lines_left.saturating_sub(lines);
            } else {
                others.entry(cause.code()).or_default().push(self.in_a_line(cause));
            }
        }
        let most = LINES_FOR_SUMMARIES / others.len().max(1);
        for (code, summaries) in others {
            let heading = format!("{} of {}:", counted(summaries.len(), "more cause"), code.name());
            text += &self.paragraph(&heading, summaries, most.saturating_sub(3).max(1));
        }
        text
    }

    fn in_a_line(self, cause: &Cause) -> String {
        let place = cause.diagnostic.span().map_or(0, |span| span.start());
        let line = cause.source.line(place);
        match cause.facts.sites[..] {
            _ if self.report.language.is_tree_sitter() => {
                sitter::in_a_line(&self.report.findings[cause.findings()[0]])
            }
            [site, ref rest @ ..] if self.report.analysis.sites[site].witness().is_some() => {
                let more = format!(" (and {})", counted(rest.len(), "more site"));
                self.brief(&self.report.analysis.sites[site])
                    + if rest.is_empty() { "" } else { &more }
            }
            _ => format!("line {line}: {}", cause.message()),
        }
    }

    fn cause(self, cause: &Cause) -> String {
        let report = self.report;
        let outline = report.outline(cause);
        let Outline { lead, alike, further } = &outline;
        let message = Message::new(Some(&cause.source), &cause.diagnostic);
        let mut message = self.notes(lead).into_iter().fold(message, Message::note);
        if self.detail == Detail::All {
            let shown = alike.iter().chain(further).map(|finding| self.finding(finding, true));
            let text = message.code(cause.code().name()).render() + &self.fixes(cause);
            return text + &shown.collect::<String>() + "\n";
        }
        if !alike.is_empty() {
            let heading = outline.heading_of_alike() + ":";
            let line = |finding: &&Finding| match finding.facts.sites() {
                _ if report.language.is_tree_sitter() => sitter::in_a_line(finding),
                [site, ..] => self.brief(&report.analysis.sites[*site]),
                [] => finding.message().to_owned(),
            };
            let lines = alike.iter().map(line).collect();
            message = message.note(list(&heading, lines, MOST_LISTED - 1, self.detail));
        }
        let mut text = message.code(cause.code().name()).render();
        text.extend(
            further.first().map(|finding| self.finding(finding, finding.exhibit.is_some())),
        );
        if further.len() > 1 {
            let heading =
                format!("{} with this cause:", counted(further.len() - 1, "more finding"));
            let line = |it: &&Finding| format!("line {}: {}", it.position().line, it.message());
            text += &list(&heading, further[1..].iter().map(line).collect(), 2, self.detail);
        }
        text + &self.fixes(cause) + "\n"
    }

    fn finding(self, finding: &Finding, with_notes: bool) -> String {
        let message = Message::new(Some(&finding.source), &finding.diagnostic);
        let notes = if with_notes { self.notes(finding) } else { Vec::new() };
        notes.into_iter().fold(message.code(finding.code().name()), Message::note).render()
    }

    /// The input that shows a finding, and what the parser makes of it.
    fn notes(self, finding: &Finding) -> Vec<String> {
        match &finding.facts.problem {
            Problem::Lost(lost) => vec![
                self.input(&lost.sentence, lost.rejected_at..lost.rejected_at + 1),
                self.report.wording().rejection(lost),
            ],
            Problem::Insufficient { .. } | Problem::Misplaced { .. } => Vec::new(),
            Problem::Foreign { .. } => finding.exhibit.iter().flat_map(Exhibit::notes).collect(),
            _ => {
                let site = finding.facts.sites().first();
                site.map_or(Vec::new(), |&site| self.evidence(&self.report.analysis.sites[site]))
            }
        }
    }

    fn fixes(self, cause: &Cause) -> String {
        let mut text = String::new();
        for (position, Fix { facts: fix, .. }) in cause.fixes().iter().enumerate() {
            let purpose = cause.fixes()[position].purpose();
            let verb = if fix.lines.is_empty() { "delete it" } else { "write" };
            let title = match position {
                0 => format!("{purpose} ({}), {verb}", self.report.wording().ground(fix)),
                _ => format!("or, {purpose}, {verb}"),
            };
            let is_short = position == 0 && fix.edits.len() <= MOST_EDITS;
            if !fix.edits.is_empty() && (is_short || self.detail == Detail::All) {
                let edits = fix.edits.iter().map(|edit| (edit.span, edit.text.as_str()));
                text += &render::patch(&cause.source, &title, edits, &fix.lines);
            } else {
                let heading = format!("{BOLD}help{BOLD:#}: {}", escaped(&title));
                text += &list(&heading, fix.lines.clone(), MOST_LISTED, self.detail);
            }
        }
        if cause.fixes().iter().any(|fix| !fix.facts.suits_bison) {
            text += &format!("{BOLD}note{BOLD:#}: {NOT_IN_BISON}\n");
        }
        text
    }

    /// The notes that show a site: its input and trees, or what is known without them.
    fn evidence(self, site: &Site) -> Vec<String> {
        let wording = self.report.wording();
        let Some(witness) = site.witness() else {
            return vec![format!("{} (site {})", wording.absence(site), site.id())];
        };
        let [(left, left_tree), (right, right_tree)] = wording.readings(site, witness);
        let trees = render::two_readings([&left, &right], [&left_tree, &right_tree]);
        let input = self.input(witness.sentence(), witness.stretch());
        vec![input, format!("`*` marks where the readings differ (site {})\n{trees}", site.id())]
    }

    /// A sentence, with some of its tokens underlined unless they are all of it.
    fn input(self, sentence: &Sentence, marked: std::ops::Range<usize>) -> String {
        let grammar = &self.report.language.grammar;
        let heading = match grammar.starts() {
            [_] => "input:".to_owned(),
            _ => format!("input, as `{}`:", escaped(self.report.wording().name(sentence.start))),
        };
        if sentence.tokens.is_empty() {
            return heading + " (empty)";
        }
        let example = self.report.example(&sentence.tokens);
        let is_whole = marked.start == 0 && marked.len() == sentence.tokens.len();
        let marked = if is_whole { 0..0 } else { example.bytes(marked) };
        let rows = example.rows(marked, WIDTH);
        let lines = rows.iter().flat_map(|[words, marks]| {
            [words].into_iter().chain((!marks.is_empty()).then_some(marks)).cloned()
        });
        let excuse = example.excuse.iter().map(|excuse| format!("({})", escaped(excuse)));
        let line_end = format!("\n{} ", " ".repeat(heading.width()));
        format!("{heading} {}", Vec::from_iter(lines.chain(excuse)).join(&line_end))
    }

    fn brief(self, site: &Site) -> String {
        let wording = self.report.wording();
        format!("line {}: {}", wording.line(site.rules()[0]), wording.brief(site))
    }

    fn handled(self) -> String {
        let sites = self.report.handled();
        let line = |site: &Site| {
            let by = directive(site.handled_by()?);
            Some(format!("{}; by `%{by}` (site {})", self.brief(site), site.id()))
        };
        let lines: Vec<_> = sites.filter_map(line).collect();
        self.paragraph(&format!("{}:", counted(lines.len(), "handled site")), lines, MOST_LISTED)
    }

    fn stale(self) -> String {
        let entries = self.report.stale.iter();
        let lines = entries.map(|entry| format!("{} {} {}", entry.id, entry.code, entry.about));
        let heading = "stale in the baseline, since this run did not find them \
                       (`--write-baseline` removes them):";
        self.paragraph(heading, lines.collect(), 2 * MOST_LISTED)
    }

    fn paragraph(self, heading: &str, lines: Vec<String>, most: usize) -> String {
        if lines.is_empty() {
            return String::new();
        }
        list(&format!("{BOLD}{heading}{BOLD:#}"), lines, most, self.detail) + "\n"
    }
}

/// A heading with indented lines below it. A brief list shows only the first `most`.
pub(crate) fn list(heading: &str, lines: Vec<String>, most: usize, detail: Detail) -> String {
    let most = if detail == Detail::All { lines.len() } else { most };
    let mut text = format!("{heading}\n");
    lines.iter().take(most).for_each(|line| text += &format!("  {}\n", escaped(line)));
    if lines.len() > most {
        text += &format!("  and {} more, which `--all` shows\n", lines.len() - most);
    }
    text
}
