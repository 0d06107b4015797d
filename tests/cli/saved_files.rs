//! Files as editors save them, and text that must stay text.

use crate::support::Folder;

const GRAMMAR: &str = "/* Größe */\n%token WORD\n%%\ns:\ts '\\n' s\n |\tWORD ;\n";
const LEXER: &str = "%%\n[a-zé]+ \"WORD\"\n#[^\\n]* ;\n[ \\t] ;\n";
const INPUT: &str = "\tun # côté\n\tdeux\ntrois";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

const WAYS: [fn(&str) -> Vec<u8>; 9] = [
    |text| format!("\u{feff}{text}").into(),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
    |text| text.trim_end().into(),
    |text| utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    |text| utf16(text, u16::to_le_bytes),
    |text| utf16(text, u16::to_be_bytes),
    latin1,
];

#[test]
fn every_way_of_saving_gives_the_same_bytes() {
    let run = |save: fn(&str) -> Vec<u8>| {
        let folder = Folder::new()
            .with("größe.y", save(GRAMMAR))
            .with("größe.l", save(LEXER))
            .with("文", save(INPUT));
        let outcome = folder
            .run("parse größe.y 文 --on-ambiguity warn")
            .exits(0)
            .says("文:1:2")
            .says("größe.y:4:4");
        (outcome.stdout, outcome.stderr)
    };
    let clean = run(|text| text.into());
    for (number, save) in WAYS.into_iter().enumerate() {
        assert_eq!(run(save), clean, "way {number}");
    }
}

#[test]
fn a_column_counts_characters() {
    for save in WAYS {
        Folder::new()
            .with("g.y", save("%%\n/* é */\ts: oops"))
            .run("tables g.y")
            .exits(2)
            .says("g.y:2:12");
    }
}

#[test]
fn a_guess_at_the_encoding_is_named_where_it_matters() {
    let folder = Folder::new().with("g.y", GRAMMAR).with("g.l", LEXER).with("in", latin1("été"));
    folder.run("parse g.y in").exits(0).prints("WORD `été`").says("read as Latin-1");
}

#[test]
fn what_cannot_be_decoded_is_named() {
    let run = |bytes: &[u8]| Folder::new().with("g.y", bytes).run("tables g.y").exits(2);
    run(b"\xff\xfe%\0%").says("UTF-16, but is cut short");
    run(b"\xff\xfe\0\0%\0\0\0").says("UTF-32");
}

#[test]
fn a_language_with_carriage_returns_gets_them() {
    let folder = Folder::new().with("g.y", r"%% s: 'a' '\r' '\n'");
    folder.pipe("a\r\n", "parse g.y -").exits(0);
    let folder =
        folder.with("g.y", "%token CRLF %% s: 'a' CRLF").with("g.l", "%%\n\\r\\n \"CRLF\"\n");
    folder.pipe("a\r\n", "parse g.y -").exits(0);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let hostile = "\x1b]0;x\x07\u{9b}2J\u{202e}\x08\x7f";
    let folder = Folder::new()
        .with("g.y", format!("%token T \"{hostile}\" %% s: s s | T | \"{hostile}!\""))
        .with("bad.y", format!("%% s: '{hostile}' \"{hostile}\" %% {hostile}"))
        .with("any.l", "%%\n[^ ]+ \"T\"\n[ ] ;\n")
        .with("in", [hostile; 3].join(" "))
        .with("wrong", format!("{hostile}\x1b"));
    let commands = [
        "tables g.y",
        "tables bad.y",
        "tables \x1b[2J",
        "parse g.y wrong",
        "parse g.y wrong --tokens",
        "parse g.y in --lexer any.l --on-ambiguity warn",
        "parse g.y in --lexer any.l --on-ambiguity keep",
        "parse g.y in --start \x1b]",
    ];
    for arguments in commands {
        // With colour on, the stream strips nothing.
        let output = folder.command(arguments).env("CLICOLOR_FORCE", "1").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let is_colour = |rest: &str| {
            rest.trim_start_matches(|c: char| c.is_ascii_digit() || "[;".contains(c))
                .starts_with('m')
        };
        let active = text.char_indices().find(|&(at, character)| match character {
            '\x1b' => !is_colour(&text[at + 1..]),
            _ => character != '\n' && character.is_control() || character == '\u{202e}',
        });
        assert!(!text.is_empty() && active.is_none(), "{arguments:?}: {text:?}");
    }
}

#[test]
fn a_place_on_a_huge_line_is_shown_briefly() {
    let folder = Folder::new()
        .with("g.y", "%% s: | s 'a'")
        .with("in", "a".repeat(100_000) + "?" + &"a".repeat(100_000));
    let message = folder.run("parse g.y in").exits(1).says("in:1:100001").says("aaa?aaa").stderr;
    assert!(message.len() < 1000 && !message.contains(":::"), "{message}");
}
