//! Replaying the alarms of a log.

use std::fs;

use serde_json::json;

use super::{WORK, texts};
use crate::support::Folder;

const SUMS: &str = "%% s: '[' e ']' ; e: e '+' e | '(' e ')' | 'n' ;";

/// A folder in which `log` holds the alarm of a long input.
fn logged() -> Folder {
    let folder = Folder::new().with("g.y", SUMS);
    folder.pipe("[((n))+(n)+(((n)))]", "parse g.y - --alarm-log log").exits(1);
    folder
}

#[test]
fn a_logged_alarm_becomes_a_short_witness() {
    let outcome = logged().run(&format!("check g.y --alarms log --format json {WORK}")).exits(1);
    let witness = &outcome.json()["sites"][0]["witness"];
    assert_eq!(texts(&witness["tokens"]).join("").replace('\'', ""), "[n+n+n]");
    assert_eq!((&witness["found_by"], &*outcome.stderr), (&json!("alarms"), ""));
}

#[test]
fn a_log_proves_a_site_that_the_search_leaves_possible() {
    // The two lists first have the same length at 13 * 17 tokens.
    let [few, many] = [13, 17].map(|count| " 'x'".repeat(count));
    let grammar = format!("%% s: a | b ; a:{few} | a{few} ; b:{many} | b{many} ;");
    let folder = Folder::new().with("g.y", grammar);
    folder.pipe(&"x".repeat(13 * 17), "parse g.y - --alarm-log log").exits(1);
    let status = |work, flags| folder.run(&format!("check g.y --work {work} {flags}")).status;
    let mut budgets = (8..20).map(|power| 1 << power);
    let least = budgets.find(|&work| status(work, "--alarms log") == 1).unwrap();
    assert_eq!(status(least, ""), 3);
}

#[test]
fn an_alarm_from_an_older_grammar_is_a_warning() {
    let folder = logged().with("g.y", "%% s: 'n' ;");
    folder.run("check g.y --alarms log").exits(0).says("is not in the grammar").says("log:1:1");
}

#[test]
fn a_log_may_have_a_mark_crlf_and_empty_lines() {
    let folder = logged();
    let line = fs::read_to_string(folder.path("log")).unwrap();
    let saved = format!("\u{feff}{0}\r\n\r\n{0}", line.trim());
    folder.pipe(&saved, "check g.y --alarms -").exits(1).prints("the alarm log showed 1 site");
}

#[test]
fn a_bad_line_is_refused_at_its_place() {
    let folder = logged();
    let line = fs::read_to_string(folder.path("log")).unwrap();
    let refused =
        |second: &str| folder.pipe(&(line.clone() + second), "check g.y --alarms -").exits(2);
    refused("started").says("this is not an alarm").says("<stdin>:2:1");
    refused(&line.replace("\"schema\":1", "\"schema\":7")).says("schema 7").says("<stdin>:2:2");
}

#[test]
fn a_torn_line_is_ended_by_the_writer_and_skipped_by_the_reader() {
    let folder = logged();
    let line = fs::read_to_string(folder.path("log")).unwrap();
    for cut in [1, 10, 11, 30, line.len() - 2] {
        fs::write(folder.path("log"), &line[..cut]).unwrap();
        folder.pipe("[((n))+(n)+(((n)))]", "parse g.y - --alarm-log log").exits(1);
        let log = fs::read_to_string(folder.path("log")).unwrap();
        assert_eq!(log, format!("{}\n{line}", &line[..cut]));
        // The second is what a writer that does not look leaves.
        for log in [log.clone(), log.replacen('\n', "", 1)] {
            let outcome = folder.pipe(&log, "check g.y --alarms -").exits(1);
            outcome.prints("the alarm log showed").says("is cut short").says("<stdin>:1:1");
        }
    }
}

#[test]
fn a_line_with_a_token_that_the_grammar_lacks_is_a_warning() {
    let folder = logged();
    let line = fs::read_to_string(folder.path("log")).unwrap();
    let log = line.clone() + &line.replace("'n'", "'m'");
    let outcome = folder.pipe(&log, "check g.y --alarms -").exits(1);
    outcome.says("`'m'` is not in the grammar").says("<stdin>:2:1");
}
