//! The calculator, as a program.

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
fn each_wrong_line_is_reported() {
    let expected = "sums.txt:1:7: unexpected end of line, expected an operator or `)`\n\
                    sums.txt:3:5: unexpected `/`, expected a number, a name, `-` or `(`\n";
    assert_eq!(calculate("(1 + 2\n3 * 4\n5 * / 6\n"), (false, expected.into()));
}
