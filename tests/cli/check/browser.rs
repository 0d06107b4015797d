//! The HTML report, as headless Chromium lays it out.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::{Value, json};

use super::formats::AWKWARD;
use super::{check, paper};
use crate::support::Folder;

/// Opens every finding, measures the page, and leaves the result in its place.
const PROBE: &str = "<script>
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
all('details').forEach(details => details.open = true);
const boxes = all('figure svg').map(svg => svg.getBoundingClientRect());
const fills = all('figure').map(it => all('g rect', it).map(box => getComputedStyle(box).fill));
document.documentElement.textContent = JSON.stringify({
  trees: boxes.filter(box => box.width > 0 && box.height > 0).length,
  side_by_side: boxes[0].right <= boxes[1].left && boxes[0].top == boxes[1].top,
  colours_differ: fills[0].some(fill => !fills[1].includes(fill)),
  fits: document.documentElement.scrollWidth <= innerWidth,
  injected: all('b[x], i').length,
});
</script>";

fn measure(grammar: &str) -> Value {
    let page = check(grammar, "--format html").stdout;
    let folder = Folder::new().with("page.html", page + PROBE);
    let is_root = fs::metadata(folder.path("page.html")).unwrap().uid() == 0;
    let output = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--dump-dom"])
        .args(["--disable-background-networking", "--disable-component-update", "--disable-sync"])
        .args(is_root.then_some("--no-sandbox"))
        .arg("--window-size=1400,1000")
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(format!("file://{}", folder.path("page.html").display()))
        .output()
        .unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let result = dom.find('{').zip(dom.rfind('}')).map_or("", |(start, end)| &dom[start..=end]);
    serde_json::from_str(result).unwrap_or_else(|_| panic!("{dom}"))
}

fn sound_page(trees: usize) -> Value {
    json!({"trees": trees, "side_by_side": true, "colours_differ": true, "fits": true, "injected": 0})
}

#[test]
#[ignore = "needs Chromium"]
fn two_trees_stand_side_by_side_however_many_sites_there_are() {
    assert_eq!(measure(&paper("g8-merge-on-b.y")), sound_page(2));
    let operators: String = ('a'..='x').map(|name| format!("| e '{name}' e ")).collect();
    assert_eq!(measure(&format!("%% e: '0' {operators};")), sound_page(24 * 25));
}

#[test]
#[ignore = "needs Chromium"]
fn names_add_no_element() {
    assert_eq!(measure(AWKWARD)["injected"], 0);
}
