//! What the front ends share: reading files, and printing their problems.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use encoding_rs::{Encoding, WINDOWS_1252};
pub use onetree_runtime::Message as Problem;
use onetree_runtime::{Error, Errors, Span};

/// A word of the source, with its place.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    /// As it is written.
    pub text: &'a str,
    /// Where it is written.
    pub span: Span,
}

/// The problems of a failed parse.
pub fn problems(errors: Errors<Problem>, source: &str) -> Vec<Problem> {
    let problems = errors.into_iter().map(|error| match error {
        Error::Action(problem, _) => problem,
        other => other.message(source),
    });
    problems.collect()
}

/// Runs a front end on each file that the command line names. `check` gives a line of summary.
pub fn main(check: impl Fn(&str) -> Result<String, Vec<Problem>>) -> ExitCode {
    let paths: Vec<_> = env::args_os().skip(1).collect();
    if paths.is_empty() {
        complain("error: name a file, or - for standard input");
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
            complain(&format!("error: cannot read `{name}`: {cause}"));
            return false;
        }
    };
    let source = decode(&bytes);
    let outcome = check(&source);
    match &outcome {
        // Nobody is left to tell about a closed pipe.
        Ok(summary) => _ = writeln!(io::stdout(), "{name}: {summary}"),
        Err(problems) => problems.iter().for_each(|it| complain(&it.render(&name, &source))),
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

fn complain(message: &str) {
    _ = writeln!(io::stderr(), "{message}");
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
