//! `onetree check`, and the commands that go with its report.

mod alarms;
mod audit;
mod baselines;
mod bison;
mod browser;
mod formats;
mod messages;
mod methods;
mod papers;
mod stored;
mod watch;

use std::fs;

use serde_json::Value;

use crate::support::{Folder, Outcome, repository};

/// Enough for the small grammars of these tests, on a machine of any speed.
const WORK: &str = "--work 100000000";

fn paper(name: &str) -> String {
    fs::read_to_string(repository("grammars/papers").join(name)).unwrap()
}

/// Checks a text as the file `g.y`.
fn check(grammar: &str, flags: &str) -> Outcome {
    Folder::new().with("g.y", grammar).run(&format!("check g.y {WORK} {flags}"))
}

fn report(grammar: &str) -> Value {
    check(grammar, "--format json").json()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

fn texts(list: &Value) -> Vec<&str> {
    items(list).iter().map(|text| text.as_str().unwrap()).collect()
}

fn codes(report: &Value) -> Vec<&str> {
    items(&report["findings"]).iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

/// The first finding with a code.
fn finding<'a>(report: &'a Value, code: &str) -> &'a Value {
    let found = items(&report["findings"]).iter().find(|finding| finding["code"] == code);
    found.unwrap_or_else(|| panic!("no {code} in {report}"))
}
