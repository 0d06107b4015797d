//! The report for a terminal.

use std::collections::BTreeMap;
use std::fmt;

use anstyle::{AnsiColor, Style};
use onetree_checker::audit::{Mender, Problem, Severity, Verdict};
use onetree_checker::{Sentence, Site};
use onetree_generator::diagnostic::counted;
use onetree_runtime::Symbol;
use unicode_width::UnicodeWidthStr;

use super::outline::Section;
use crate::Report;
use crate::check::wording::directive;
use crate::render::{self, Message, escaped};

/// How much of a long report is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    /// One site for each root cause, and the first few of each list.
    Brief,
    All,
}

/// How many sections of errors with one code are printed in full.
const MOST_ERRORS: usize = 10;
const MOST_WARNINGS: usize = 4;
/// How many lines a list within a section, or of handled sites or stale entries, may have.
const MOST_LISTED: usize = 5;
/// How many of the other sections of a code get a line each.
const MOST_SUMMARISED: usize = 15;
/// Where an input is wrapped.
const WIDTH: usize = 84;

const BOLD: Style = Style::new().bold();

struct Writer<'a> {
    report: &'a Report<'a>,
    mender: Mender<'a>,
    detail: Detail,
    text: String,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(render::plain(&render(self, Detail::Brief)).trim_end())
    }
}

/// The whole report, in colour.
pub(crate) fn render(report: &Report<'_>, detail: Detail) -> String {
    let mut writer = Writer { report, mender: report.mender(), detail, text: String::new() };
    writer.sections();
    writer.handled();
    writer.stale();
    writer.summary();
    writer.text
}

impl Writer<'_> {
    fn sections(&mut self) {
        let mut by_code = BTreeMap::<_, (usize, Vec<String>)>::new();
        for section in self.report.outline() {
            let first = section.findings[0];
            let most =
                if first.severity() == Severity::Error { MOST_ERRORS } else { MOST_WARNINGS };
            let (printed, summaries) = by_code.entry(first.code()).or_default();
            if self.detail == Detail::All {
                self.section(&section);
                section.related.iter().for_each(|related| self.section(related));
            } else if *printed < most {
                *printed += 1;
                self.section(&section);
            } else {
                let mut summary = match section.site {
                    Some(site) => self.brief(&self.report.analysis.sites[site]),
                    None => format!("line {}: {}", first.position().line, first.message()),
                };
                if !section.related.is_empty() {
                    summary += &format!(" (and {})", counted(section.related.len(), "more site"));
                }
                summaries.push(summary);
            }
        }
        for (code, (_, summaries)) in by_code {
            let heading = format!("{} of {}:", counted(summaries.len(), "more cause"), code.name());
            self.paragraph(&heading, summaries, MOST_SUMMARISED);
        }
    }

    fn section(&mut self, section: &Section<'_>) {
        let source = &self.report.language.source;
        let sites = &self.report.analysis.sites;
        for (position, finding) in section.findings.iter().enumerate() {
            let mut message =
                Message::new(Some(source), &finding.diagnostic).code(finding.code().name());
            if let Some(site) = section.site.filter(|_| position == 0) {
                message = self.evidence(&sites[site]).into_iter().fold(message, Message::note);
                let related = section.related.iter().filter_map(|section| section.site);
                let lines: Vec<_> = related.map(|site| self.brief(&sites[site])).collect();
                if !lines.is_empty() && self.detail == Detail::Brief {
                    let heading =
                        format!("{} with the same cause:", counted(lines.len(), "more site"));
                    message = message.note(list(&heading, lines, MOST_LISTED, self.detail));
                }
            }
            if let Problem::Lost(lost) = &finding.facts.problem {
                let input = self.input(&lost.sentence, lost.rejected_at..lost.rejected_at + 1);
                message = message.note(input).note(self.report.wording().rejection(lost));
            }
            self.text += &message.render();
        }
        let (fixes, count) = section.fixes(self.report, &self.mender);
        for (position, fix) in fixes.iter().enumerate() {
            let purpose = self.report.wording().fix(fix, count);
            let title = format!("{}{purpose}, write", if position == 0 { "" } else { "or, " });
            let edits = fix.edits.iter().map(|edit| (edit.span, edit.text.as_str()));
            self.text += &render::patch(source, &title, edits, &fix.lines);
        }
        self.text.push('\n');
    }

    /// The notes that show a site: its input and trees, or what is known without them.
    fn evidence(&self, site: &Site) -> Vec<String> {
        let wording = self.report.wording();
        let Some(witness) = site.witness() else {
            return vec![format!("{} (site {})", wording.absence(site), site.id())];
        };
        let [(left, left_tree), (right, right_tree)] = wording.readings(site, witness);
        let trees = render::two_readings([&left, &right], [&left_tree, &right_tree]);
        let input = self.input(witness.sentence(), witness.stretch());
        vec![input, format!("`*` marks where the readings differ (site {})\n{trees}", site.id())]
    }

    /// A sentence, wrapped, with some of its tokens underlined unless they are all of it.
    fn input(&self, sentence: &Sentence, marked: std::ops::Range<usize>) -> String {
        let grammar = &self.report.language.grammar;
        let heading = match grammar.starts() {
            [_] => "input:".to_owned(),
            _ => format!("input, as `{}`:", escaped(self.report.wording().name(sentence.start))),
        };
        if sentence.tokens.is_empty() {
            return heading + " (empty)";
        }
        let indent = " ".repeat(heading.width());
        let mut rows = vec![(heading, indent.clone())];
        for (position, &kind) in sentence.tokens.iter().enumerate() {
            let label = escaped(grammar.label(Symbol::Token(kind)));
            if position > 0 && rows[rows.len() - 1].1.len() + label.width() >= WIDTH {
                rows.push((indent.clone(), indent.clone()));
            }
            let (words, marks) = rows.last_mut().expect("there is a first row");
            let is_marked = marked.contains(&position) && marked.len() < sentence.tokens.len();
            *words += &format!(" {label}");
            marks.push(if is_marked && marks.ends_with('~') { '~' } else { ' ' });
            *marks += &(if is_marked { "~" } else { " " }).repeat(label.width());
        }
        let lines = rows.iter().flat_map(|(words, marks)| [words, marks.trim_end()]);
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }

    fn brief(&self, site: &Site) -> String {
        let wording = self.report.wording();
        format!("line {}: {}", wording.line(site.rules()[0]), wording.brief(site))
    }

    fn handled(&mut self) {
        let sites = self.report.analysis.sites.iter();
        let line = |site: &Site| {
            let by = directive(site.handled_by()?);
            Some(format!("{}; by `%{by}` (site {})", self.brief(site), site.id()))
        };
        let lines: Vec<_> = sites.filter_map(line).collect();
        self.paragraph(&format!("{}:", counted(lines.len(), "handled site")), lines, MOST_LISTED);
    }

    fn stale(&mut self) {
        let entries = self.report.stale.iter();
        let lines = entries.map(|entry| format!("{} {} {}", entry.id, entry.code, entry.about));
        let heading = "stale in the baseline, since this run did not find them \
                       (`--write-baseline` removes them):";
        self.paragraph(heading, lines.collect(), MOST_SUMMARISED);
    }

    fn summary(&mut self) {
        let report = self.report;
        let colour = match report.verdict() {
            Verdict::Unhandled => AnsiColor::Red,
            Verdict::Undecided => AnsiColor::Yellow,
            _ => AnsiColor::Green,
        };
        let (style, verdict) = (colour.on_default().bold(), report.verdict().name());
        let totals = report.totals().map(|totals| format!("; {totals}")).unwrap_or_default();
        let (file, headline) = (escaped(report.language.source.name()), report.headline());
        self.text += &format!("{file}: {style}{verdict}{style:#} ({headline}){totals}\n");
        report.remarks().iter().for_each(|remark| self.text += &format!("  {remark}\n"));
    }

    fn paragraph(&mut self, heading: &str, lines: Vec<String>, most: usize) {
        if !lines.is_empty() {
            self.text += &list(&format!("{BOLD}{heading}{BOLD:#}"), lines, most, self.detail);
            self.text.push('\n');
        }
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
