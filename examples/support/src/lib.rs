//! What the C and Standard ML examples share: reading files, and printing their problems.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use encoding_rs::{Encoding, WINDOWS_1252};
use onetree_runtime::{Error, Errors, Span, TokenKind};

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

    /// The problems of a failed parse. `explain` is given the source from where the lexer gave up.
    pub fn all(errors: Errors<Self>, source: &str, explain: fn(&str) -> &str) -> Vec<Self> {
        let problems = errors.into_iter().map(|error| match error {
            Error::Action(problem, _) => problem,
            Error::Syntax(error) if error.found() == TokenKind::UNDEFINED => {
                Self::new(error.span(), explain(&source[error.span().start()..]))
            }
            Error::Syntax(error) => Self::new(error.span(), error.to_string()),
            Error::Ambiguity(alarm) => Self::new(alarm.span(), alarm.to_string()),
            other => Self::new(other.span(), "this is too large to parse"),
        });
        problems.collect()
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
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        _ => WINDOWS_1252.decode(bytes).0,
    }
}

fn complain(message: Group<'_>) {
    _ = writeln!(anstream::stderr(), "{}\n", Renderer::styled().render(&[message]));
}
