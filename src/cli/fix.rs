//! `onetree fix`.

use std::io::{self, BufRead, Read};
use std::path::PathBuf;

use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::counted;

use super::bounds::Bounds;
use super::check::status;
use super::loading::LexerFile;
use super::{Exit, streams};
use crate::Language;
use crate::files::{self, LineEnds};
use crate::formats::text;
use crate::render::{Message, escaped};
use crate::{Cause, Error, ErrorKind, Fix, Fixed, Fixer, Ground, Report, Severity, Source};

/// How many of the errors that are left are shown.
const MOST_LEFT: usize = 5;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .y file, or - for standard input
    grammar: PathBuf,
    /// Replace the file, and print no diff
    #[arg(long)]
    write: bool,
    /// Show the two trees of each cause, and ask which to keep
    #[arg(long)]
    interactive: bool,
    #[command(flatten)]
    lexer: LexerFile,
    #[command(flatten)]
    bounds: Bounds,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let is_piped = streams::is_standard(&arguments.grammar);
    let others = arguments.bounds.baseline.iter().chain(&arguments.lexer.named);
    let readers = others.filter(|path| streams::is_standard(path)).count() + usize::from(is_piped);
    if is_piped && arguments.write {
        return Err(refusal("`--write` needs a file, and `-` is the standard input"));
    } else if readers + usize::from(arguments.interactive) > 1 {
        return Err(refusal("only one file, or else `--interactive`, can read the standard input"));
    }
    if arguments.grammar.is_dir() {
        Language::read(&arguments.grammar)?.expect_yacc("rewritten")?;
    }
    let (name, bytes) = read(arguments)?;
    let source = Source::from_bytes(&name, bytes.clone())?;
    let loader = arguments.lexer.limit(arguments.bounds.limits.loader());
    let language = loader.load(source.clone())?;
    streams::warn(&source, &language.warnings());
    let mut fixer = Fixer::new().checker(arguments.bounds.checker()?).loader(loader.clone());
    if let Some(path) = arguments.lexer.path(&arguments.grammar) {
        let file = streams::read(&path, LineEnds::Unify);
        match file.and_then(|file| loader.lexer(&language, &file).map(|_| file)) {
            Ok(file) => fixer = fixer.lexer(file),
            Err(error) if arguments.lexer.named.is_some() => return Err(error),
            Err(_) => {}
        }
    }

    let mut has_quit = false;
    let mut chooser = |report: &Report<'_>, cause: &Cause, fixes: &[Fix]| {
        if has_quit { None } else { ask(report, cause, fixes, &mut has_quit) }
    };
    let fixed = fixer.fix_with(&source, arguments.interactive.then_some(&mut chooser as _))?;
    let edits = fixed.edits().iter().map(|edit| (edit.span(), edit.text()));
    let new = files::spliced(&bytes, edits);
    if Source::from_bytes(&name, new.clone())?.text() != fixed.source().text() {
        return Err(refusal(
            "the edits cannot be written in this file's encoding; save it as UTF-8",
        ));
    }
    fixed.decisions().iter().for_each(|decision| streams::tell(&format!("{decision}\n\n")));
    if !arguments.write {
        print_diff(&source, fixed.source(), [&bytes, &new])?;
    } else if new != bytes {
        // A check can take long enough for the author to have gone on typing.
        if read(arguments)?.1 != bytes {
            return Err(refusal(&format!(
                "`{name}` has changed since it was read, so it is left as it is"
            )));
        }
        files::write_atomically(&arguments.grammar, &new)?;
    }
    streams::tell(&epilogue(&fixed, arguments.write));
    Ok(status(fixed.causes()))
}

fn refusal(why: &str) -> Error {
    Error::placeless(ErrorKind::Invalid, Diagnostic::error(why))
}

fn read(arguments: &Arguments) -> Result<(String, Vec<u8>), Error> {
    let (mut bytes, is_piped) = (Vec::new(), streams::is_standard(&arguments.grammar));
    let name =
        if is_piped { "<stdin>".to_owned() } else { arguments.grammar.display().to_string() };
    let stream = || -> io::Result<Box<dyn Read>> {
        Ok(if is_piped {
            Box::new(io::stdin())
        } else {
            Box::new(std::fs::File::open(&arguments.grammar)?)
        })
    };
    let read =
        stream().and_then(|stream| stream.take(files::MAX_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|cause| Error::io("read", &name, &cause))?;
    Ok((name, bytes))
}

/// The end of the answers counts as quitting, so that nothing is chosen unseen.
fn ask(report: &Report<'_>, cause: &Cause, fixes: &[Fix], has_quit: &mut bool) -> Option<usize> {
    streams::tell(&text::question(report, cause, fixes));
    let key = |fix: &Fix| fix.facts.keeps.map_or("b".to_owned(), |side| (side + 1).to_string());
    let keys: Vec<_> = fixes.iter().map(key).collect();
    let offers = keys.iter().map(|key| match &**key {
        "b" => "b to keep both".to_owned(),
        key => format!("{key} to keep reading {key}"),
    });
    let prompt =
        format!("{}, s to skip, q to quit [{}]: ", Vec::from_iter(offers).join(", "), keys[0]);
    loop {
        streams::tell(&prompt);
        let answer = io::stdin().lock().lines().next().and_then(Result::ok);
        streams::tell("\n");
        match answer.as_deref().map_or("q", str::trim) {
            "" => return Some(0),
            "s" => return None,
            "q" => {
                *has_quit = true;
                return None;
            }
            answer if keys.iter().any(|key| key == answer) => {
                return keys.iter().position(|key| key == answer);
            }
            _ => {}
        }
    }
}

/// The diff is of the file's own bytes, so that `patch` applies it, unless they are UTF-16.
fn print_diff(old: &Source, new: &Source, bytes: [&[u8]; 2]) -> Result<(), Error> {
    let is_wide = bytes[0].contains(&0);
    let [before, after] = if is_wide { [old, new].map(|it| it.text().as_bytes()) } else { bytes };
    if before == after {
        return Ok(());
    }
    let name = old.name().to_owned();
    let mut options = diffy::DiffOptions::new();
    options.set_original_filename(name.clone()).set_modified_filename(name);
    streams::print(|output| output.write_all(&options.create_patch_bytes(before, after).to_bytes()))
}

/// What is left, and the verdict.
fn epilogue(fixed: &Fixed, is_written: bool) -> String {
    let errors: Vec<_> =
        fixed.causes().iter().filter(|it| it.severity() == Severity::Error).collect();
    let mut text = String::new();
    for cause in errors.iter().take(MOST_LEFT) {
        let message =
            Message::new(Some(fixed.source()), &cause.diagnostic).code(cause.code().name());
        text += &(message.render() + "\n");
    }
    let guesses = fixed.decisions().iter().filter(|it| it.ground() == Ground::Guess).count();
    let name = escaped(fixed.source().name());
    text += &match fixed.decisions().len() {
        0 => format!("{name}: nothing was fixed\n"),
        count => {
            let guessed = format!(", {guesses} by a guess, which `--interactive` would ask about");
            format!(
                "{name}: fixed {}{}{}\n",
                counted(count, "cause"),
                if guesses > 0 { &guessed } else { "" },
                if is_written { "" } else { "; `--write` changes the file" }
            )
        }
    };
    if fixed.is_cut_short {
        text += &format!("{name}: the limit on rounds is reached; another run may fix more\n");
    }
    text + &fixed.summary
}
