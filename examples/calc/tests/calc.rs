//! The calculator, and the tutorial that shows it.

use std::fs;
use std::process::Command;

/// Whether the calculator succeeds on a file `sums.txt`, and all that it prints.
fn calculate(text: &str) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("sums.txt"), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_example-calc"));
    let output = command.arg("sums.txt").current_dir(&folder).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn precedence_and_variables() {
    assert_eq!(calculate(include_str!("../sample.txt")), (true, "5\n11\n".into()));
    assert_eq!(calculate("\u{feff}-2^3^2\r\n\r\n8/4/2"), (true, "-512\n1\n".into()));
    assert_eq!(calculate("a = 1\na + b"), (false, "sums.txt:2:5: `b` has no value\n".into()));
}

#[test]
fn a_long_sum_overflows_nothing() {
    assert_eq!(calculate(&format!("0{}", "+1".repeat(500_000))), (true, "500000\n".into()));
}

#[test]
fn the_tutorial_shows_this_code_and_its_output() {
    let tutorial = include_str!("../../../docs/tutorial.md");
    let blocks = |language: &str| -> Vec<&str> {
        let fenced = tutorial.split("```").skip(1).step_by(2);
        fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
    };
    let code = [
        include_str!("../build.rs"),
        include_str!("../src/main.rs"),
        include_str!("../src/syntax.rs"),
    ];
    for block in blocks("rust") {
        assert!(code.iter().any(|file| file.contains(block)), "not in the example:\n{block}");
    }
    assert_eq!(blocks("yacc"), [include_str!("../src/calc.y")]);
    let texts = blocks("text");
    assert_eq!(texts.len(), 4);
    for pair in texts.chunks(2) {
        assert_eq!(calculate(pair[0]).1, pair[1]);
    }
}
