//! Files that users have stored. `stored/N` holds those of schema N, and is never edited.

use std::fs;

use serde_json::json;

use super::{WORK, items};
use crate::support::{Folder, repository};

fn stored(schema: u32) -> Folder {
    let files = fs::read_dir(repository(&format!("tests/cli/check/stored/{schema}"))).unwrap();
    files.map(Result::unwrap).fold(Folder::new(), |folder, file| {
        folder.with(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap())
    })
}

#[test]
fn files_of_schema_1_open_whole() {
    let folder = stored(1);
    folder.pipe("1 + 2", "parse sums.y -").exits(0);
    let flags = "--baseline baseline.json --alarms alarms.jsonl --format json";
    let report = folder.run(&format!("check sums.y {flags} {WORK}")).exits(0).json();
    assert_eq!((&report["findings"], &report["baseline"]["stale"]), (&json!([]), &json!([])));
    assert_eq!(items(&report["baseline"]["accepted"]).len(), 4);
    assert_eq!(report["sites"][0]["witness"]["found_by"], "alarms");
}
