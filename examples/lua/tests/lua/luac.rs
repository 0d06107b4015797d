//! Compares the front end with `luac5.4`, on the files under `ONETREE_LUA` or else on our own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::{MISTAKES, PROGRAMS, read};

/// How many copies of each file lose a line, and how many lose a character.
const DAMAGED_COPIES: usize = 3;

/// The instructions and constants of a program, without lines and addresses.
fn compiled(source: &str) -> Option<Vec<String>> {
    let mut command = Command::new("luac5.4");
    command.args(["-p", "-l", "-l", "-"]).stdin(Stdio::piped());
    let mut luac =
        command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("luac5.4 runs");
    // It stops reading at the first mistake.
    _ = luac.stdin.take().unwrap().write_all(source.as_bytes());
    let output = luac.wait_with_output().unwrap();
    let listing = String::from_utf8_lossy(&output.stdout);
    let rows = listing.lines().filter(|line| line.starts_with('\t')).map(|line| {
        let fields = line.split('\t').filter(|it| !it.starts_with('[') && !it.starts_with("; 0x"));
        Vec::from_iter(fields).join(" ")
    });
    output.status.success().then(|| rows.collect())
}

/// Checks that both take a program or neither does, and that our tree compiles to the same code.
fn is_taken_by_both(source: &str, name: &str) -> bool {
    match (read(source), compiled(source)) {
        (Ok(printed), Some(code)) => {
            assert!(compiled(&printed) == Some(code), "{name} means something else")
        }
        (Err(_), None) => return false,
        (ours, _) => panic!("only luac {} {name}", ours.map_or("takes", |_| "refuses")),
    }
    true
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let entries = entries.filter(|path| !path.is_symlink());
    let found = entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "lua")).collect()
}

/// Copies of a text that each lack one piece, spread evenly over it.
fn damaged(pieces: &[&str]) -> impl Iterator<Item = (usize, String)> {
    let places = (1..=DAMAGED_COPIES).map(|copy| pieces.len() * copy / (DAMAGED_COPIES + 1));
    places
        .filter(|&at| at < pieces.len())
        .map(|at| (at + 1, pieces[..at].concat() + &pieces[at + 1..].concat()))
}

#[test]
#[ignore = "needs luac5.4"]
fn luac_agrees() {
    PROGRAMS.iter().for_each(|(source, _)| assert!(is_taken_by_both(source, source)));
    MISTAKES.iter().for_each(|(source, _)| assert!(!is_taken_by_both(source, source)));

    let own = concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars/lua/inputs");
    let files = files(Path::new(&env::var_os("ONETREE_LUA").unwrap_or(own.into())));
    let (mut whole, mut copies) = ([0; 2], [0; 2]);
    for path in &files {
        let (bytes, name) = (fs::read(path).unwrap(), path.display().to_string());
        let source = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        whole[usize::from(is_taken_by_both(&source, &name))] += 1;
        let (lines, characters) = (source.split_inclusive('\n'), source.split_inclusive(|_| true));
        for (unit, pieces) in
            [("line", Vec::from_iter(lines)), ("character", Vec::from_iter(characters))]
        {
            for (number, copy) in damaged(&pieces) {
                copies[usize::from(is_taken_by_both(
                    &copy,
                    &format!("{name} without {unit} {number}"),
                ))] += 1;
            }
        }
    }
    assert!(whole[1] > 0);
    println!("Lua, as [refused, taken] by both: files {whole:?}, damaged copies {copies:?}");
}
