//! Lays a message out under the lines that it is about.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::Message;
use super::words::harmless;
use crate::Span;

/// The most characters of a line that are shown before a mark, and from its start on.
const CONTEXT: usize = 100;
const TAB: &str = "    ";

pub(super) fn render(message: &Message, name: &str, source: &str) -> String {
    let notes = message.notes().map(|(span, text)| (span, '-', text));
    let marks = [(message.span, '^', "")].into_iter().chain(notes);
    let mut marks: Vec<_> = marks
        .map(|(span, sign, text)| (span.line_and_column(source).0, span, sign, text))
        .collect();
    marks.sort_by_key(|&(line, ..)| line);
    let width = marks.last().map_or(1, |(line, ..)| line.to_string().len());

    let (line, column) = message.span.line_and_column(source);
    let mut shown = format!("error: {}\n", visible(&message.text));
    shown += &format!("{:width$}--> {}:{line}:{column}\n{0:width$} |\n", "", visible(name));
    let mut last: Option<(usize, String)> = None;
    for (line, span, sign, text) in marks {
        let [before, marked, after] = excerpt(source, span);
        let row = (line, format!("{before}{marked}{after}"));
        if last.as_ref().is_some_and(|&(last, _)| last + 1 < line) {
            shown += "...\n";
        }
        if last.as_ref() != Some(&row) {
            shown += format!("{line:width$} | {}", row.1).trim_end();
            shown.push('\n');
        }
        let signs = sign.to_string().repeat(columns(&marked).max(1));
        let indent = " ".repeat(columns(&before));
        shown += format!("{:width$} | {indent}{signs} {}", "", visible(text)).trim_end();
        shown.push('\n');
        last = Some(row);
    }
    shown
}

/// The line on which a span starts: before it, in it and after it.
fn excerpt(source: &str, span: Span) -> [String; 3] {
    let (before, rest) = source.split_at(span.start_within(source));
    let before = before.rsplit('\n').next().unwrap_or_default().trim_start_matches('\u{feff}');
    let rest = rest.split('\n').next().unwrap_or_default().trim_end_matches('\r');
    let before = match before.char_indices().nth_back(CONTEXT) {
        Some((offset, _)) => format!("…{}", &before[offset..]),
        None => before.into(),
    };
    let (mut marked, mut after) = (String::new(), String::new());
    for (count, (offset, character)) in rest.char_indices().enumerate().take(CONTEXT + 1) {
        let part = if offset < span.range().len() { &mut marked } else { &mut after };
        part.push(if count == CONTEXT { '…' } else { character });
    }
    [before, marked, after].map(|part| visible(&part))
}

fn visible(text: &str) -> String {
    text.replace('\t', TAB).chars().map(harmless).collect()
}

/// How wide a terminal shows a text, by the main blocks of combining and of wide characters.
fn columns(text: &str) -> usize {
    let width = |character| match character as u32 {
        0x300..=0x36f | 0x200b..=0x200d | 0xfe00..=0xfe0f => 0,
        0x1100..=0x115f | 0x2e80..=0xa4cf | 0xac00..=0xd7a3 | 0xf900..=0xfaff => 2,
        0xff00..=0xff60 | 0x1f300..=0x1faff | 0x20000..=0x3fffd => 2,
        _ => 1,
    };
    text.chars().map(width).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(source: &str, start: usize, end: usize) -> Vec<String> {
        let shown = Message::new(Span::new(start, end), "").render("f", source);
        let rows = shown.lines().skip(3).map(|row| row.split_once('|').unwrap().1.into());
        rows.collect()
    }

    #[test]
    fn the_mark_stands_under_its_text() {
        assert_eq!(marked("\u{feff}\t日本 x\r\ny", 11, 12), ["     日本 x", "          ^"]);
        assert_eq!(marked("a\nbc\nd", 3, 6), [" bc", "  ^"]);
        assert_eq!(marked("\x1b[0m", 1, 2), [" \u{fffd}[0m", "  ^"]);
    }

    #[test]
    fn a_long_line_is_cut_down() {
        let rows = marked(&"x".repeat(1_000_000), 500_000, 900_000);
        assert!(rows.iter().all(|row| row.chars().count() < 3 * CONTEXT), "{rows:?}");
    }

    #[test]
    fn any_span_can_be_shown() {
        let source = "\u{feff}é\r\n\n日";
        for start in 0..source.len() + 2 {
            for end in 0..source.len() + 2 {
                assert!(marked(source, start, end)[1].contains('^'));
            }
        }
    }
}
