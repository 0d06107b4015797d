//! How soon the language server answers, and whether its memory grows.
//!
//! The job with a large grammar runs when `ONETREE_CORPUS` names a folder with
//! `real/mercurium-cxx.y`. Memory is read from Linux's `/proc`.

#[path = "../tests/cli/lsp/client.rs"]
mod client;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use self::client::{Client, position};

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/c");
    let text = fs::read_to_string(folder.join("c.y")).unwrap();
    println!("{:<44}{:>7}{:>11}{:>11}{:>11}", "", "runs", "median, ms", "95%, ms", "worst, ms");
    edits(&folder, &text);
    if let Some(corpus) = std::env::var_os("ONETREE_CORPUS") {
        requests(&std::path::absolute(corpus).unwrap().join("real"), "mercurium-cxx.y");
    }
    memory(&folder, &text);
}

fn print(job: &str, mut times: Vec<Duration>) {
    times.sort();
    let at = |percent: usize| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1000.0;
    println!("{job:<44}{:>7}{:>11.1}{:>11.1}{:>11.1}", times.len(), at(50), at(95), at(100));
}

/// The time from an edit to the first diagnostics of which one is wanted.
fn edit(client: &mut Client, name: &str, text: &str, wanted: fn(&Value) -> bool) -> Duration {
    let begun = Instant::now();
    client.change(name, Value::Null, text);
    client.diagnostics(name, client.serial, |all| all.iter().any(wanted));
    begun.elapsed()
}

fn is_mistake(diagnostic: &Value) -> bool {
    diagnostic["severity"] == 1 && diagnostic["code"].is_null()
}

fn is_witness(diagnostic: &Value) -> bool {
    diagnostic["message"].as_str().is_some_and(|it| it.contains("has two readings"))
}

/// The text without one `%merge`, for each of them.
fn ambiguous(text: &str) -> Vec<String> {
    let without = |(start, _)| {
        let length = text[start..].find('>').unwrap() + 1;
        [&text[..start], &text[start + length..]].concat()
    };
    text.match_indices("%merge <").map(without).collect()
}

/// Each edit comes while the check of the last one runs.
fn edits(folder: &Path, text: &str) {
    let mut client = Client::start(folder, "");
    client.open("c.y", text);
    client.verdict();
    let (mut mistakes, mut witnesses) = (vec![], vec![]);
    for text in ambiguous(text) {
        witnesses.push(edit(&mut client, "c.y", &text, is_witness));
        mistakes.push(edit(
            &mut client,
            "c.y",
            &text.replace("| cast ", "| cats ").replace(": cast ", ": cats "),
            is_mistake,
        ));
    }
    print("C: from an edit to its mistake", mistakes);
    print("C: from an edit to the first witness", witnesses);
}

fn requests(folder: &Path, name: &str) {
    let text = fs::read_to_string(folder.join(name)).unwrap();
    let mut client = Client::start(folder, "");
    client.open(name, &text);
    let methods =
        ["hover", "definition", "references", "completion", "documentSymbol", "codeAction"];
    let rules = text.find("%%").unwrap();
    let places = text.match_indices(" | ").map(|(at, _)| at + 3).filter(|&at| at > rules);
    let (begun, mut times) = (Instant::now(), vec![]);
    for (place, method) in places.cycle().step_by(7).zip(methods.iter().cycle()) {
        let at = position(&text, place);
        let params = json!({"textDocument": {"uri": client.uri(name)}, "position": at, "range": {"start": at, "end": at}});
        let asked = Instant::now();
        assert!(client.request(&format!("textDocument/{method}"), params).get("result").is_some());
        times.push(asked.elapsed());
        // Its check takes about five seconds.
        if begun.elapsed() > Duration::from_secs(4) {
            break;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    print("Mercurium's C++: a request during the check", times);
}

/// Most checks are cancelled somewhere, and every fiftieth runs to its end.
fn memory(folder: &Path, text: &str) {
    let mut client = Client::start(folder, "");
    client.open("c.y", text);
    let status = format!("/proc/{}/status", client.server.id());
    for (count, text) in (1..=1000).zip(ambiguous(text).iter().cycle()) {
        client.change("c.y", Value::Null, text);
        std::thread::sleep(Duration::from_millis(count % 50));
        if count % 50 == 0 {
            client.verdict();
        }
        if count % 200 == 0
            && let Ok(status) = fs::read_to_string(&status)
        {
            let sizes =
                status.lines().filter(|it| it.starts_with("VmRSS") || it.starts_with("VmHWM"));
            let words = Vec::from_iter(sizes.flat_map(str::split_whitespace));
            println!("after {count} edits: {}", words.join(" "));
        }
    }
}
