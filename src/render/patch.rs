//! A suggested change to a file, in rustc's style.

use annotate_snippets::{Group, Level, Patch, Renderer, Snippet};
use onetree_runtime::Span;

use super::snippet::{LONGEST_LINE, inert};
use super::{clipped, escaped};
use crate::Source;

/// The lines that some edits change, as they would then read. The edits are in the order of the
/// text. Where a line is too long to show, `instead` is shown.
pub(crate) fn patch<'a>(
    file: &Source,
    title: &str,
    edits: impl IntoIterator<Item = (Span, &'a str)>,
    instead: &[String],
) -> String {
    let edits: Vec<_> = edits.into_iter().collect();
    let lines = |span: Span| file.line(span.start())..=file.line(span.end());
    let title = Level::HELP.secondary_title(escaped(title).into_owned());
    let mut group = Group::with_title(title);
    let mut touched = edits.iter().flat_map(|&(span, _)| lines(span));
    if touched.any(|line| file.line_span(line).range().len() > LONGEST_LINE) {
        let shown = instead.iter().map(|line| escaped(&clipped(line, LONGEST_LINE)).into_owned());
        group = group.elements(shown.map(|line| Level::HELP.no_name().message(line)));
    } else {
        for run in edits.chunk_by(|one, next| *lines(next.0).start() == *lines(one.0).end()) {
            let (first, last) = (*lines(run[0].0).start(), *lines(run[run.len() - 1].0).end());
            let start = file.line_span(first).start();
            let shown = inert(&file.text()[start..file.line_span(last).end()]) + "\n";
            let patches = run.iter().map(|&(span, text)| {
                Patch::new(span.start() - start..span.end() - start, escaped(text).into_owned())
            });
            group = group.element(Snippet::source(shown).line_start(first).patches(patches));
        }
    }
    Renderer::styled().render(&[group]) + "\n"
}
