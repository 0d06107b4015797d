//! `check --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::sync::mpsc::channel;
use std::time::Duration;

use crate::support::Folder;

#[test]
fn each_change_is_checked_until_nobody_reads() {
    let folder = Folder::new().with("g.y", "%% e: e '+' e | 'n' ;");
    let mut child = folder.command("check g.y --watch --threads 2").spawn().unwrap();
    let (sender, lines) = channel();
    let errors = BufReader::new(child.stderr.take().unwrap());
    std::thread::spawn(move || errors.lines().try_for_each(|line| sender.send(line.unwrap())));
    let says =
        |text| while !lines.recv_timeout(Duration::from_secs(120)).unwrap().contains(text) {};
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut verdict =
        || output.find(|line| line.as_ref().unwrap().starts_with("g.y: ")).unwrap().unwrap();

    assert!(verdict().contains("unhandled"));
    fs::remove_file(folder.path("g.y")).unwrap();
    says("cannot read");
    fs::write(folder.path("saving"), "%left '+' %% e: e '+' e | 'n' ;").unwrap();
    fs::rename(folder.path("saving"), folder.path("g.y")).unwrap();
    assert!(verdict().contains("unambiguous"));
    fs::write(folder.path("g.l"), "%%\n( \"n\"\n").unwrap();
    says("the lexer was not understood");
    assert!(verdict().contains("unambiguous"));

    drop(output);
    fs::write(folder.path("g.y"), "%% e: 'n' ;").unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_stream_cannot_be_watched() {
    Folder::new().run("check - --watch").exits(2).says("`--watch` needs files");
    Folder::new().run("check g.y --watch --write-baseline b.json").exits(2).says("cannot be used");
}
