//! Accepting today's findings.

use std::fs;

use serde_json::json;

use super::{WORK, codes, items};
use crate::support::{Folder, Outcome};

const OLD: &str = "%% s: e | 'u' %dprec 1 ;\ne: e '+' e | 'n' ;\n";

/// A folder in which `base.json` accepts the findings of `OLD`.
fn accepted() -> Folder {
    let folder = Folder::new().with("g.y", OLD);
    folder
        .run(&format!("check g.y --write-baseline base.json {WORK}"))
        .exits(0)
        .says("wrote 2 ids");
    folder
}

fn against(folder: &Folder, arguments: &str) -> Outcome {
    folder.run(&format!("check --baseline base.json {WORK} {arguments}"))
}

#[test]
fn accepted_findings_pass_in_any_order_and_keep_the_verdict() {
    let reordered = "%start s %%\ne: 'n'\n | e '+' e ;\ns: 'u' %dprec 1 | e ;";
    let folder = accepted().with("g.y", reordered);
    let report = against(&folder, "g.y --format json").exits(0).json();
    assert_eq!((&report["verdict"], codes(&report)), (&json!("unhandled"), vec![]));
    assert_eq!(items(&report["baseline"]["accepted"]).len(), 2);
    assert_eq!(report["baseline"]["stale"], json!([]));

    folder.run(&format!("check g.y --write-baseline again.json {WORK}")).exits(0);
    let [first, again] = ["base.json", "again.json"].map(|it| fs::read(folder.path(it)).unwrap());
    assert_eq!(first, again);
}

#[test]
fn only_a_new_site_fails() {
    let folder = accepted().with("g.y", OLD.replace("'n'", "'n' | '-' e"));
    let report = against(&folder, "g.y --format json").exits(1).json();
    assert_eq!(codes(&report), ["unhandled-ambiguity"]);
    assert_eq!(report["findings"][0]["rules"], json!([3, 5]));
}

#[test]
fn a_site_stays_accepted_when_it_is_only_possible() {
    accepted().run("check g.y --baseline base.json --work 0").exits(0);
}

#[test]
fn stale_entries_are_reported_and_dropped_on_rewriting() {
    let folder = accepted().with("g.y", format!("%left '+'\n{OLD}"));
    against(&folder, "g.y").exits(0).prints("stale").prints("e: e '+' e");
    against(&folder, "g.y --write-baseline base.json").exits(0).says("wrote 1 id");
    assert!(!against(&folder, "g.y").exits(0).stdout.contains("stale"));
}

#[test]
fn grammars_that_are_checked_together_share_a_baseline() {
    let folder = accepted().with("other.y", "%% s: 'x' ;");
    for arguments in ["g.y other.y", "other.y g.y"] {
        assert!(!against(&folder, arguments).exits(0).stdout.contains("stale"));
    }
}

#[test]
fn a_baseline_is_not_written_from_a_part_of_the_grammars() {
    let folder = accepted();
    let before = fs::read(folder.path("base.json")).unwrap();
    folder.run("check missing.y --write-baseline base.json").exits(2).says("not written");
    assert_eq!(fs::read(folder.path("base.json")).unwrap(), before);
}

#[test]
fn a_baseline_may_be_saved_as_utf16_with_crlf() {
    let folder = accepted();
    let text = fs::read_to_string(folder.path("base.json")).unwrap().replace('\n', "\r\n");
    let units = "\u{feff}".encode_utf16().chain(text.encode_utf16());
    let folder = folder.with("base.json", units.flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    against(&folder, "g.y").exits(0);
}

#[test]
fn a_bad_baseline_is_refused_at_its_place() {
    for (text, complaint) in [
        ("", "base.json:1:1"),
        ("{\"schema\": 1,\n \"accepted\": [{\"id\": \"é\"}]}", "base.json:2:"),
        ("{\"schema\": 1}", "missing field `accepted`"),
        ("{\"schema\": 2, \"other\": 0}", "of schema 2"),
    ] {
        against(&Folder::new().with("g.y", OLD).with("base.json", text), "g.y")
            .exits(2)
            .says(complaint);
    }
    against(&Folder::new().with("g.y", OLD), "g.y").exits(2).says("cannot read `base.json`");
}
