//! `check --watch`: checks again whenever a file changes, and gives up a check that is outdated.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

use onetree_generator::cancel::Canceller;

use super::Arguments;
use crate::Checker;
use crate::cli::{report, streams};
use crate::language::sitter::grammar_file;

/// Asking for a few files' times is cheap, and sees every way in which editors save.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
const CLEAR_SCREEN: &str = "\x1b[H\x1b[2J\x1b[3J";

static CANCELLER: Canceller = Canceller::new();

/// It ends only with the process, or once nobody reads the results.
pub(super) fn watch(arguments: &Arguments, checker: &Checker) {
    let mut seen = stamps(arguments);
    while !streams::is_unread() {
        if io::stdout().is_terminal() {
            _ = write!(io::stdout(), "{CLEAR_SCREEN}").and_then(|()| io::stdout().flush());
        }
        let cancel = CANCELLER.token();
        thread::scope(|scope| {
            scope.spawn(|| {
                let outcome = super::run_once(arguments, checker.clone().until(cancel));
                if !cancel.is_requested() {
                    _ = outcome.map_err(report);
                    streams::tell("watching for changes; Ctrl-C ends this\n");
                }
            });
            while stamps(arguments) == seen && !streams::is_unread() {
                thread::sleep(BETWEEN_LOOKS);
            }
            CANCELLER.cancel();
        });
        // An editor may save in several steps.
        while std::mem::replace(&mut seen, stamps(arguments)) != seen {
            thread::sleep(BETWEEN_LOOKS);
        }
    }
}

/// Each file that a check reads, with its time and length if it exists.
fn stamps(arguments: &Arguments) -> Vec<(PathBuf, Option<(SystemTime, u64)>)> {
    let stamp = |path: &Path| {
        let metadata = path.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len()))
    };
    let lexers = arguments.grammars.iter().filter_map(|grammar| arguments.lexer.path(grammar));
    let in_folders = arguments.grammars.iter().filter_map(|path| grammar_file(path).ok());
    let paths = arguments.inputs().cloned().chain(lexers).chain(in_folders);
    paths.map(|path| (path.clone(), stamp(&path))).collect()
}
