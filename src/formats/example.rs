//! A witness as a person reads it: as source text if it has one, else by its tokens' names.

use std::ops::Range;

use onetree_generator::lexer::Spelling;
use onetree_runtime::{Symbol, TokenKind};
use unicode_width::UnicodeWidthStr;

use crate::Report;
use crate::render::escaped;

pub(crate) struct Example {
    spelling: Spelling,
    /// Why it has no text, if it has none.
    pub(crate) excuse: Option<String>,
    /// To a real lexer, a line end may be more than a space.
    may_wrap: bool,
}

impl Report<'_> {
    pub(crate) fn example(&self, tokens: &[TokenKind]) -> Example {
        let grammar = &self.language.grammar;
        let why = match self.spell(tokens) {
            Ok(spelling) => {
                return Example { spelling, excuse: None, may_wrap: !self.texts.has_lexer() };
            }
            Err(why) => why,
        };
        let mut spelling = Spelling { text: String::new(), ranges: Vec::new() };
        for &kind in tokens {
            spelling.text += if spelling.ranges.is_empty() { "" } else { " " };
            let start = spelling.text.len();
            spelling.text += grammar.label(Symbol::Token(kind));
            spelling.ranges.push(start..spelling.text.len());
        }
        let excuse = format!("these are tokens and not text, since {}", why.reason(grammar));
        Example { spelling, excuse: Some(excuse), may_wrap: true }
    }
}

impl Example {
    pub(crate) fn text(&self) -> &str {
        &self.spelling.text
    }

    /// The bytes of some tokens. One past the last token is the end of the text.
    pub(super) fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        let Spelling { text, ranges } = &self.spelling;
        let inside = ranges.get(tokens.start..tokens.end.min(ranges.len())).unwrap_or_default();
        match (inside.first(), inside.last()) {
            (Some(first), Some(last)) => first.start..last.end,
            _ => text.len()..text.len(),
        }
    }

    /// Its lines, escaped, each with the line of `~` that marks its part of some bytes.
    pub(super) fn rows(&self, marked: Range<usize>, width: usize) -> Vec<[String; 2]> {
        let (text, mut rows) = (self.text(), Vec::new());
        let mut push = |line: Range<usize>| {
            let [from, to] = [marked.start, marked.end].map(|at| at.clamp(line.start, line.end));
            let [gap, marks] = [line.start..from, from..to].map(|it| escaped(&text[it]).width());
            let marks = " ".repeat(gap) + &"~".repeat(marks);
            rows.push([escaped(&text[line]).into_owned(), marks.trim_end().to_owned()]);
        };
        let mut start = 0;
        if self.may_wrap {
            for pair in self.spelling.ranges.windows(2) {
                if text[start..pair[1].end].width() > width {
                    push(start..pair[0].end);
                    start = pair[1].start;
                }
            }
        } else {
            for (end, _) in text.trim_end_matches('\n').match_indices('\n') {
                push(start..end);
                start = end + 1;
            }
        }
        // A last line end is spelled out, since it may be a token.
        push(start..text.len());
        rows
    }
}
