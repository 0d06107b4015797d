//! A file as the editor has it, and the protocol's names for places in it.
//!
//! Its line ends are `\n`, as `check` reads them. That moves no line and no column.

use std::path::{Path, PathBuf};

use onetree_runtime::Span;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use super::protocol::{Change, Opened, Position, Range};
use crate::Source;

const LEXER_EXTENSIONS: [&str; 5] = ["l", "ll", "lex", "lpp", "flex"];
const GRAMMAR_EXTENSIONS: [&str; 4] = ["y", "yy", "ypp", "yacc"];
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Grammar,
    Lexer,
    TreeSitter,
}

impl Format {
    pub(super) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "json" => Some(Self::TreeSitter),
            other if LEXER_EXTENSIONS.contains(&other) => Some(Self::Lexer),
            other => GRAMMAR_EXTENSIONS.contains(&other).then_some(Self::Grammar),
        }
    }
}

#[derive(Clone)]
pub(super) struct Document {
    pub(super) uri: String,
    pub(super) path: PathBuf,
    pub(super) format: Format,
    /// A file that is not open has none.
    pub(super) version: Option<i64>,
    pub(super) source: Source,
    line_end: &'static str,
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        (&self.uri, self.version, self.text()) == (&other.uri, other.version, other.text())
    }
}

/// The path of a `file:` URI. Any other stands for itself, and so is not absolute.
pub(super) fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return uri.into() };
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let local = rest.strip_prefix("//localhost/").or(rest.strip_prefix("///"));
    match local {
        Some(path) if cfg!(windows) => path.into(),
        Some(path) => Path::new("/").join(path),
        None => (*rest).into(),
    }
}

fn uri_of(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.strip_prefix('/').unwrap_or(&path), ESCAPED))
}

impl Document {
    pub(super) fn opened(Opened { uri, language, version, text }: Opened) -> Self {
        let path = path_of(&uri);
        let format = Format::of(&path).unwrap_or(match &*language {
            "lex" | "flex" => Format::Lexer,
            "json" => Format::TreeSitter,
            _ => Format::Grammar,
        });
        let mut this = Self { uri, format, version: Some(version), ..Self::empty(&path) };
        this.apply(Change { range: None, text });
        this
    }

    pub(super) fn on_disk(path: &Path) -> Option<Self> {
        let source =
            Source::read(Some(path).filter(|it| it.is_absolute() && it.is_file())?).ok()?;
        Some(Self { source, ..Self::empty(path) })
    }

    pub(super) fn empty(path: &Path) -> Self {
        Self {
            uri: uri_of(path),
            path: path.into(),
            format: Format::of(path).unwrap_or(Format::Grammar),
            version: None,
            source: Source::new(path.display().to_string(), ""),
            line_end: "\n",
        }
    }

    pub(super) fn apply(&mut self, Change { range, text: new }: Change) {
        if let Some(at) = new.find(['\r', '\n']).filter(|_| range.is_none() || !self.has_lines()) {
            let mut ends = ["\r\n", "\r", "\n"].into_iter();
            self.line_end = ends.find(|end| new[at..].starts_with(end)).unwrap_or("\n");
        }
        let mut text = self.text().to_owned();
        let replaced = range.map_or(0..text.len(), |range| self.span(range).range());
        text.replace_range(replaced, &new.replace("\r\n", "\n").replace('\r', "\n"));
        self.source = Source::new(self.source.name(), text);
    }

    fn has_lines(&self) -> bool {
        self.text().contains('\n')
    }

    pub(super) fn text(&self) -> &str {
        self.source.text()
    }

    /// A position past the end of its line, or of the text, counts as that end.
    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        if line >= self.source.line(self.text().len()) {
            return self.text().len();
        }
        let (line, mut units) = (self.source.line_span(line + 1), 0);
        let past = self.text()[line.range()].char_indices().find(|(_, next)| {
            units += next.len_utf16();
            units > character
        });
        past.map_or(line.end(), |(at, _)| line.start() + at)
    }

    pub(super) fn span(&self, range: Range) -> Span {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        Span::new(start.min(end), start.max(end))
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.source.line(offset);
        let place = self.source.line_span(line);
        let characters = self.text()[place.range()].char_indices();
        let before = characters.take_while(|(at, _)| place.start() + at < offset);
        Position { line: line - 1, character: before.map(|(_, it)| it.len_utf16()).sum() }
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start()), end: self.position(span.end()) }
    }

    pub(super) fn location(&self, span: Span) -> Value {
        json!({"uri": self.uri, "range": self.range(span)})
    }

    pub(super) fn edit(&self, span: Span, text: &str) -> Value {
        json!({"range": self.range(span), "newText": text.replace('\n', self.line_end)})
    }
}

/// Whether two places overlap or meet, as a cursor meets the word before it.
pub(super) fn touches(one: Span, other: Span) -> bool {
    one.start() <= other.end() && other.start() <= one.end()
}
