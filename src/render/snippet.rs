//! Diagnostics in rustc's style.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::{Label, Severity, counted};

use super::{clipped, escaped, is_active, plain};
use crate::Source;

/// A line longer than this is cut down to what surrounds the place, before it is laid out.
pub(super) const LONGEST_LINE: usize = 1000;
const CONTEXT: usize = 40;
const LONGEST_MESSAGE: usize = 1000;

/// A diagnostic with what may be shown beside it.
pub(crate) struct Message<'a> {
    file: Option<&'a Source>,
    diagnostic: &'a Diagnostic,
    code: Option<&'a str>,
    elsewhere: Option<(&'a Source, &'a [Label])>,
    notes: Vec<String>,
}

/// Renders the first `most` diagnostics, each followed by an empty line, and counts the rest.
pub(crate) fn diagnostics(file: Option<&Source>, all: &[Diagnostic], most: usize) -> String {
    let shown = all.iter().take(most);
    let mut text: String =
        shown.map(|diagnostic| Message::new(file, diagnostic).render() + "\n").collect();
    if all.len() > most {
        text += &format!("and {}\n\n", counted(all.len() - most, "more message"));
    }
    text
}

impl<'a> Message<'a> {
    /// `file` is the text that the diagnostic's spans index.
    pub(crate) fn new(file: Option<&'a Source>, diagnostic: &'a Diagnostic) -> Self {
        Self { file, diagnostic, code: None, elsewhere: None, notes: Vec::new() }
    }

    /// Shows a code in the title, as in `error[cycle]`.
    pub(crate) fn code(self, code: &'a str) -> Self {
        Self { code: Some(code), ..self }
    }

    /// Also shows places in a second file.
    pub(crate) fn elsewhere(self, file: &'a Source, labels: &'a [Label]) -> Self {
        Self { elsewhere: Some((file, labels)), ..self }
    }

    /// Adds a note before the help. It may have lines and colours, and is not escaped.
    pub(crate) fn note(mut self, rendered: String) -> Self {
        self.notes.push(rendered);
        self
    }

    /// The text, in colour and with a final newline.
    pub(crate) fn render(&self) -> String {
        let Diagnostic { severity, message, labels, help, .. } = self.diagnostic;
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut title = level.primary_title(line_of(message));
        if let Some(code) = self.code {
            title = title.id(code);
        }
        let mut group = Group::with_title(title);
        if let Some(file) = self.file {
            group = places(group, file, labels, AnnotationKind::Primary);
        }
        if let Some((file, labels)) = self.elsewhere {
            group = places(group, file, labels, AnnotationKind::Context);
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(note.trim_end()));
        let help = help.iter().map(|advice| Level::HELP.message(line_of(advice)));
        let text = Renderer::styled().render(&[group.elements(notes).elements(help)]) + "\n";
        // A cut-down line has no origin of its own, and would get an empty header.
        text.split_inclusive('\n').filter(|line| plain(line).trim() != ":::").collect()
    }
}

fn line_of(text: &str) -> String {
    escaped(&clipped(text, LONGEST_MESSAGE)).into_owned()
}

/// Adds the labelled lines of one file. The first label is of the kind `first`.
fn places<'a>(
    group: Group<'a>,
    file: &Source,
    labels: &[Label],
    first: AnnotationKind,
) -> Group<'a> {
    let (text, path) = (file.text(), escaped(file.name()).into_owned());
    let Some(main) = labels.first() else { return group.element(Origin::path(path)) };
    let starts = labels.iter().map(|label| file.line(label.span.start()));
    let ends = labels.iter().map(|label| file.line(label.span.end()));
    let lines = starts.min().unwrap_or(1)..=ends.max().unwrap_or(1);
    let kinds = std::iter::once(first).chain(std::iter::repeat(AnnotationKind::Context));
    let annotation = |kind: AnnotationKind, label: &Label, range| {
        kind.span(range).label((!label.text.is_empty()).then(|| line_of(&label.text)))
    };

    if lines.clone().all(|line| file.line_span(line).range().len() <= LONGEST_LINE) {
        let start = file.line_span(*lines.start()).start();
        let shown = inert(&text[start..file.line_span(*lines.end()).end()]);
        let annotations = kinds.zip(labels).map(|(kind, label)| {
            annotation(kind, label, label.span.start() - start..label.span.end() - start)
        });
        let snippet = Snippet::source(shown + "\n").path(path).line_start(*lines.start());
        return group.element(snippet.annotations(annotations));
    }

    let position = file.position(main.span.start());
    let origin = Origin::path(path).line(position.line).char_column(position.column);
    group.element(origin).elements(kinds.zip(labels).map(|(kind, label)| {
        let (start, line) = (label.span.start(), file.line(label.span.start()));
        let whole = file.line_span(line);
        let before = tail(&text[whole.start()..start]);
        let inside = head(&text[start..label.span.end().min(whole.end())]);
        let after = head(&text[start + inside.len()..whole.end()]);
        let shown = inert(&[before, inside, after].concat());
        let range = before.len()..before.len() + inside.len();
        Snippet::source(shown).line_start(line).annotation(annotation(kind, label, range))
    }))
}

fn head(text: &str) -> &str {
    text.char_indices().nth(CONTEXT).map_or(text, |(at, _)| &text[..at])
}

fn tail(text: &str) -> &str {
    text.char_indices().nth_back(CONTEXT).map_or(text, |(at, _)| &text[at..])
}

/// Replaces the control characters that the renderer lets through, keeping every offset.
pub(super) fn inert(text: &str) -> String {
    let replace = |character: char| match character.len_utf8() {
        2 if is_active(character) => '¿',
        3 if is_active(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replace).collect()
}
