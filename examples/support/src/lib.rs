//! What the C and Standard ML examples share: reading files, and printing their problems.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use encoding_rs::{Encoding, WINDOWS_1252};
use onetree_runtime::{Error, Errors, Span, Symbol, SyntaxError, Tables, TokenKind};

/// A word of the source, with its place.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    /// As it is written.
    pub text: &'a str,
    /// Where it is written.
    pub span: Span,
}

/// Something wrong with a source.
#[derive(Clone, Debug)]
pub struct Problem {
    /// What is wrong.
    pub message: String,
    /// Where.
    pub span: Span,
}

impl Problem {
    /// A problem at a place.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), span }
    }
}

/// How a front end words its syntax errors.
pub struct Wording {
    /// The grammar's tables.
    pub tables: &'static Tables,
    /// Explains why the lexer gave up, given the source from there on.
    pub bad_token: fn(&str) -> &str,
    /// What to show of a long list of expected tokens: a token's label, and what to call it. One
    /// token that only an expression begins with can stand for "an expression".
    pub landmarks: &'static [(&'static str, &'static str)],
}

impl Wording {
    /// The problems of a failed parse.
    pub fn problems(&self, errors: Errors<Problem>, source: &str) -> Vec<Problem> {
        let problems = errors.into_iter().map(|error| match error {
            Error::Action(problem, _) => problem,
            Error::Syntax(error) => Problem::new(error.span(), self.syntax_error(&error, source)),
            Error::Ambiguity(alarm) => Problem::new(alarm.span(), alarm.to_string()),
            other => Problem::new(other.span(), "this is too large to parse"),
        });
        problems.collect()
    }

    fn syntax_error(&self, error: &SyntaxError, source: &str) -> String {
        const SHORT_LIST: usize = 6;
        let found = match error.found() {
            TokenKind::UNDEFINED => {
                return (self.bad_token)(&source[error.span().start()..]).into();
            }
            TokenKind::END => "end of input".to_owned(),
            _ => format!("`{}`", &source[error.span().range()]),
        };
        let label = |&kind| self.tables.label(Symbol::Token(kind)).trim_matches(['"', '\'']);
        let labels: Vec<_> = error.expected().iter().map(label).collect();
        let shown = self.landmarks.iter().filter(|(label, _)| labels.contains(label));
        match shown.map(|&(_, name)| name).collect::<Vec<_>>()[..] {
            [] => error.to_string(),
            _ if labels.len() <= SHORT_LIST => error.to_string(),
            [only] => format!("unexpected {found}, expected {only}"),
            [ref most @ .., last] => {
                format!("unexpected {found}, expected {} or {last}", most.join(", "))
            }
        }
    }
}

/// Runs a front end on each file that the command line names. `check` gives a line of summary.
pub fn main(check: impl Fn(&str) -> Result<String, Vec<Problem>>) -> ExitCode {
    let paths: Vec<_> = env::args_os().skip(1).collect();
    if paths.is_empty() {
        complain(Group::with_title(
            Level::ERROR.primary_title("name a file, or - for standard input"),
        ));
        return ExitCode::FAILURE;
    }
    let failures = paths.iter().filter(|path| !check_file(Path::new(path), &check)).count();
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn check_file(path: &Path, check: impl Fn(&str) -> Result<String, Vec<Problem>>) -> bool {
    let name = path.to_string_lossy();
    let bytes = match read(path) {
        Ok(bytes) => bytes,
        Err(cause) => {
            let message = format!("cannot read `{name}`: {cause}");
            complain(Group::with_title(Level::ERROR.primary_title(message)));
            return false;
        }
    };
    let source = decode(&bytes);
    let outcome = check(&source);
    match &outcome {
        // Nobody is left to tell about a closed pipe.
        Ok(summary) => _ = writeln!(io::stdout(), "{name}: {summary}"),
        Err(problems) => {
            for Problem { message, span } in problems {
                let mark = AnnotationKind::Primary.span(span.range());
                let snippet = Snippet::source(&*source).path(&*name).annotation(mark);
                complain(Level::ERROR.primary_title(message).element(snippet));
            }
        }
    }
    outcome.is_ok()
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

/// By the byte-order mark, else as UTF-8, else as Latin-1, which old sources have in comments.
/// Every line then ends in a line feed.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        _ => WINDOWS_1252.decode(bytes).0,
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

fn complain(message: Group<'_>) {
    _ = writeln!(anstream::stderr(), "{}\n", Renderer::styled().render(&[message]));
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_saved_file_decodes_like_a_clean_one() {
        for bytes in
            [&b"\xc3\xa9\n"[..], b"\xef\xbb\xbf\xc3\xa9\r\n", b"\xe9\r", b"\xff\xfe\xe9\0\n\0"]
        {
            assert_eq!(super::decode(bytes), "é\n");
        }
    }
}
