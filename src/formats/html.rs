//! The report as one page, which needs no network and runs no script.
//!
//! Everything from a grammar goes through [`Text`]. All but the first few causes start folded, so
//! that a browser lays out only the trees that its reader opens.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use onetree_checker::audit::Problem;
use onetree_checker::{Sentence, Site};
use onetree_generator::Diagnostic;
use onetree_runtime::Span;

use super::outline::{NOT_IN_BISON, Outline};
use crate::draw::svg::{Svg, Text};
use crate::draw::{Picture, trees};
use crate::render::Exhibit;
use crate::{Cause, Finding, Report, Source};

/// How many causes, and how many handled sites, start unfolded.
const UNFOLDED: usize = 5;

/// Prints as an HTML document.
pub(crate) struct Page<'a>(pub(crate) &'a [Report<'a>]);

impl Display for Page<'_> {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.0.iter().map(|report| report.language.source.name()).collect();
        writeln!(output, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(output, r#"<meta name="viewport" content="width=device-width">"#)?;
        writeln!(output, "<title>Onetree: {}</title>", Text(&names.join(", ")))?;
        writeln!(output, "<style>\n{}</style>\n</head>\n<body>", include_str!("page.css"))?;
        for (number, report) in self.0.iter().enumerate() {
            Writer {
                output,
                report,
                number,
                cards: 0,
                marks: Vec::new(),
                files: Vec::new(),
                file: 0,
            }
            .report()?;
        }
        writeln!(output, "</body>\n</html>")
    }
}

/// A place in the grammar that a card is about.
struct Mark {
    file: usize,
    span: Span,
    class: &'static str,
    card: usize,
}

struct Writer<'a, 'f> {
    output: &'a mut Formatter<'f>,
    report: &'a Report<'a>,
    /// Keeps the anchors of several grammars apart.
    number: usize,
    cards: usize,
    /// The gravest come first.
    marks: Vec<Mark>,
    /// The files that the cards point into, and the position of the one in hand.
    files: Vec<Source>,
    file: usize,
}

impl Writer<'_, '_> {
    fn report(&mut self) -> fmt::Result {
        let report = self.report;
        self.header()?;
        writeln!(self.output, "<main><div>")?;
        let heading = if report.causes.is_empty() { "No findings" } else { "Causes" };
        writeln!(self.output, "<h2>{heading}</h2>")?;
        for (position, cause) in report.causes.iter().enumerate() {
            self.cause(cause, position < UNFOLDED)?;
        }
        for (position, site) in report.handled().enumerate() {
            self.turn_to(&report.language.source);
            if position == 0 {
                writeln!(self.output, "<h2>Handled sites</h2>")?;
            }
            let diagnostic = report.wording().site(site);
            self.open_card(position < UNFOLDED, "handled", "handled", &diagnostic)?;
            self.places(&diagnostic)?;
            self.evidence(site)?;
            writeln!(self.output, "</details>")?;
        }
        write!(self.output, "</div><aside>")?;
        if !report.language.is_tree_sitter() {
            self.turn_to(&report.language.source);
        }
        for (position, file) in self.files.clone().iter().enumerate() {
            let heading = if report.language.is_tree_sitter() { file.name() } else { "Grammar" };
            writeln!(self.output, "<h2>{}</h2>", Text(heading))?;
            self.file = position;
            self.source()?;
        }
        writeln!(self.output, "</aside></main>")
    }

    fn turn_to(&mut self, source: &Source) {
        let known = self.files.iter().position(|file| file.name() == source.name());
        self.file = known.unwrap_or(self.files.len());
        self.files.extend(known.is_none().then(|| source.clone()));
    }

    /// What the anchors of the lines of the file in hand begin with.
    fn stem(&self) -> String {
        match self.file {
            0 => format!("g{}", self.number),
            file => format!("g{}-f{file}", self.number),
        }
    }

    fn header(&mut self) -> fmt::Result {
        let report = self.report;
        let (file, verdict) = (Text(report.language.source.name()), report.verdict().name());
        write!(self.output, "<header><h1>{file} ")?;
        writeln!(self.output, r#"<span class="badge {verdict}">{verdict}</span></h1>"#)?;
        let totals = report.totals().map(|totals| format!("; {totals}")).unwrap_or_default();
        writeln!(self.output, "<p>{}{totals}</p><ul>", report.headline())?;
        for remark in report.remarks() {
            writeln!(self.output, "<li>{remark}</li>")?;
        }
        for entry in &report.stale {
            let (id, about) = (entry.id, Text(&entry.about));
            writeln!(self.output, "<li>stale in the baseline: {id} <code>{about}</code></li>")?;
        }
        writeln!(self.output, "</ul></header>")
    }

    fn cause(&mut self, cause: &Cause, open: bool) -> fmt::Result {
        let report = self.report;
        let outline = report.outline(cause);
        let Outline { lead, alike, further } = &outline;
        self.turn_to(&cause.source);
        self.open_card(open, cause.severity().name(), cause.code().name(), &cause.diagnostic)?;
        self.places(&cause.diagnostic)?;
        self.example(lead)?;
        further.iter().try_for_each(|finding| self.further(finding))?;
        for (position, fix) in cause.fixes().iter().enumerate() {
            let (lead, ground) =
                (["Fix:", "Or,"][position.min(1)], report.wording().ground(&fix.facts));
            write!(self.output, "<p><b>{lead}</b> {} ({ground})</p><pre>", Prose(fix.purpose()))?;
            fix.facts.lines.iter().try_for_each(|line| writeln!(self.output, "{}", Text(line)))?;
            writeln!(self.output, "</pre>")?;
            for edit in fix.edits().iter().filter(|edit| edit.text().is_empty()) {
                let source = &cause.source;
                let (text, line) =
                    (source.text()[edit.span()].trim(), source.line(edit.span().start));
                writeln!(
                    self.output,
                    "<p>Remove <code>{}</code> from line {line}.</p>",
                    Text(text)
                )?;
            }
        }
        if cause.fixes().iter().any(|fix| !fix.facts.suits_bison) {
            writeln!(self.output, r#"<p class="quiet">{}</p>"#, Prose(NOT_IN_BISON))?;
        }
        if !alike.is_empty() {
            writeln!(self.output, "<details><summary>{}</summary>", outline.heading_of_alike())?;
            for finding in alike {
                let (class, badge) = (finding.severity().name(), finding.code().name());
                self.turn_to(&finding.source);
                self.open_card(false, class, badge, &finding.diagnostic)?;
                self.places(&finding.diagnostic)?;
                self.example(finding)?;
                writeln!(self.output, "</details>")?;
            }
            writeln!(self.output, "</details>")?;
        }
        writeln!(self.output, "</details>")
    }

    fn example(&mut self, finding: &Finding) -> fmt::Result {
        let report = self.report;
        if report.language.is_tree_sitter() {
            return finding.exhibit.iter().try_for_each(|exhibit| self.exhibit(exhibit));
        }
        if let Problem::Lost(lost) = &finding.facts.problem {
            let end = lost.sentence.tokens.len().min(lost.rejected_at + 1);
            self.input(&lost.sentence, lost.rejected_at.min(end)..end)?;
            writeln!(self.output, "<p>{}</p>", report.wording().rejection(lost))?;
        }
        let site = finding.facts.sites().first();
        site.map_or(Ok(()), |&site| self.evidence(&report.analysis.sites[site]))
    }

    fn open_card(
        &mut self,
        open: bool,
        class: &'static str,
        badge: &str,
        diagnostic: &Diagnostic,
    ) -> fmt::Result {
        self.cards += 1;
        write!(self.output, "<details{}><summary>", if open { " open" } else { "" })?;
        self.title(class, badge, diagnostic)?;
        // A link to something inside a folded card unfolds it.
        writeln!(self.output, r#"</summary><a id="g{}-c{}"></a>"#, self.number, self.cards)
    }

    fn further(&mut self, finding: &Finding) -> fmt::Result {
        self.turn_to(&finding.source);
        write!(self.output, "<p>")?;
        self.title(finding.severity().name(), finding.code().name(), &finding.diagnostic)?;
        writeln!(self.output, "</p>")?;
        self.places(&finding.diagnostic)?;
        finding.exhibit.iter().try_for_each(|exhibit| self.exhibit(exhibit))
    }

    fn title(&mut self, class: &'static str, badge: &str, diagnostic: &Diagnostic) -> fmt::Result {
        let mark = |span| Mark { file: self.file, span, class, card: self.cards };
        self.marks.extend(diagnostic.labels.iter().map(|label| mark(label.span)));
        let message = Prose(&diagnostic.message);
        write!(self.output, r#"<span class="badge {class}">{badge}</span> {message}"#)
    }

    fn places(&mut self, diagnostic: &Diagnostic) -> fmt::Result {
        let (source, stem) = (&self.files[self.file], self.stem());
        write!(self.output, "<ul>")?;
        for label in &diagnostic.labels {
            let line = source.line(label.span.start());
            let words: Vec<_> = source.text()[label.span.range()].split_whitespace().collect();
            write!(self.output, r##"<li><a href="#{stem}-l{line}">line {line}</a> "##)?;
            let (text, remark) = (words.join(" "), Prose(&label.text));
            write!(self.output, r#"<code>{}</code> <span class="quiet">{remark}"#, Text(&text))?;
            write!(self.output, "</span></li>")?;
        }
        writeln!(self.output, "</ul>")?;
        diagnostic.help.iter().try_for_each(|help| writeln!(self.output, "<p>{}</p>", Prose(help)))
    }

    fn evidence(&mut self, site: &Site) -> fmt::Result {
        let wording = self.report.wording();
        if let Some(witness) = site.witness() {
            self.input(witness.sentence(), witness.stretch())?;
            let readings = wording.readings(site, witness);
            let pictures = trees::two_readings([&readings[0].1, &readings[1].1]);
            self.figures([&readings[0].0, &readings[1].0], &pictures)?;
        } else {
            writeln!(self.output, "<p>{}</p>", wording.absence(site))?;
        }
        writeln!(self.output, r#"<p class="quiet">site {}</p>"#, site.id())
    }

    fn figures(&mut self, headings: [&str; 2], pictures: &[Picture; 2]) -> fmt::Result {
        write!(self.output, r#"<div class="trees">"#)?;
        for (heading, picture) in headings.iter().zip(pictures) {
            let svg = Svg::inline(picture, heading);
            write!(self.output, r#"<figure style="--width:{}px">"#, svg.width())?;
            write!(self.output, "<figcaption>{heading}</figcaption>{svg}</figure>")?;
        }
        writeln!(self.output, "</div>")
    }

    fn exhibit(&mut self, exhibit: &Exhibit) -> fmt::Result {
        let noun = if exhibit.is_text { "Input" } else { "Tokens" };
        let [before, inside, after] = exhibit.pieces().map(Text);
        writeln!(self.output, "<p>{noun}: <code>{before}<mark>{inside}</mark>{after}</code></p>")?;
        let Some([one, other]) = &exhibit.trees else { return Ok(()) };
        let mut pictures = trees::two_readings([&one.nodes, &other.nodes]);
        // These trees have no rules with numbers.
        pictures.iter_mut().flat_map(|it| &mut it.nodes).for_each(|node| node.tooltip.clear());
        self.figures(["tree 1", "tree 2"], &pictures)?;
        for (number, tree) in [(1, one), (2, other)] {
            writeln!(self.output, "<p>Tree {number}: <code>{}</code></p>", Text(&tree.written))?;
        }
        Ok(())
    }

    fn input(&mut self, sentence: &Sentence, marked: Range<usize>) -> fmt::Result {
        let example = self.report.example(&sentence.tokens);
        let (text, marked) = (example.text(), example.bytes(marked));
        let parts = [&text[..marked.start], &text[marked.clone()], &text[marked.end..]];
        let [before, inside, after] = parts.map(|part| {
            Vec::from_iter(part.split('\n').map(|line| Code(line).to_string())).join("\n")
        });
        write!(self.output, r#"<p>Input: <code class="input">"#)?;
        writeln!(self.output, "{before}<mark>{inside}</mark>{after}</code></p>")?;
        let mut excuses = example.excuse.iter();
        excuses.try_for_each(|excuse| {
            writeln!(self.output, r#"<p class="quiet">{}</p>"#, Text(excuse))
        })
    }

    /// The grammar's text, in which each marked place links to the first card about it.
    fn source(&mut self) -> fmt::Result {
        let (text, stem) = (self.files[self.file].text(), self.stem());
        let mut owners = vec![None; text.len()];
        for (index, mark) in self.marks.iter().enumerate().rev().filter(|it| it.1.file == self.file)
        {
            owners[mark.span.range()].fill(Some(index));
        }
        write!(self.output, r#"<ol class="source">"#)?;
        let mut at = 0;
        for (line, content) in (1..).zip(text.split_terminator('\n')) {
            write!(self.output, r#"<li id="{stem}-l{line}">"#)?;
            for run in owners[at..at + content.len()].chunk_by(PartialEq::eq) {
                let piece = Code(&text[at..at + run.len()]);
                at += run.len();
                match run[0].map(|index| &self.marks[index]) {
                    Some(Mark { class, card, .. }) => {
                        write!(self.output, r##"<a href="#g{}-c{card}">"##, self.number)?;
                        write!(self.output, r#"<mark class="{class}">{piece}</mark></a>"#)?;
                    }
                    None => write!(self.output, "{piece}")?,
                }
            }
            at += 1;
            write!(self.output, "\n</li>")?;
        }
        writeln!(self.output, "</ol>")
    }
}

/// A piece of a line of the grammar, which keeps its tabs.
struct Code<'a>(&'a str);

impl Display for Code<'_> {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        let mut pieces = self.0.split('\t').map(Text).enumerate();
        pieces.try_for_each(|(index, piece)| write!(output, "{}{piece}", &"\t"[..index.min(1)]))
    }
}

/// A message, with what stands between backquotes set as code.
struct Prose<'a>(&'a str);

impl Display for Prose<'_> {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        // A token that is itself a backquote would upset the pairs.
        if self.0.contains("'`'") || self.0.matches('`').count() % 2 == 1 {
            return Text(self.0).fmt(output);
        }
        self.0.split('`').map(Text).enumerate().try_for_each(|(index, piece)| match index % 2 {
            0 => piece.fmt(output),
            _ => write!(output, "<code>{piece}</code>"),
        })
    }
}
