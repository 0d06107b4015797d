//! JSON, HTML, SARIF, SVG and dot, and names that must stay text in each.

use serde_json::json;

use super::{WORK, check, items, paper, report, texts};
use crate::support::Folder;

/// Its token, its comment and its function hold markup, quotes, an escape code and an override.
pub(super) const AWKWARD: &str = "%token T \"</svg><b x='1'>&amp;\\\"\\\\\u{1b}[2J\u{202e}`[a](1)\"\n\
                       %% /* </ol><i> \u{1b}[2J */\n\
                       e: e T e %dprec 1 | 'n' %merge <a<b>> ;\n";

/// The text that a browser shows for each SVG element of a document.
fn pictures(document: &str) -> Vec<String> {
    let elements =
        document.split_inclusive("</svg>").filter_map(|it| Some(&it[it.find("<svg")?..]));
    let text = |element| {
        let parsed = roxmltree::Document::parse(element).unwrap();
        let labels = parsed.descendants().filter(|node| node.has_tag_name("text"));
        labels.filter_map(|node| node.text()).collect::<Vec<_>>().join(" ")
    };
    elements.map(text).collect()
}

#[test]
fn names_stay_text_in_every_format() {
    let folder = Folder::new().with("g.y", AWKWARD).with("in", "n T n T n");
    let checks = ["human", "json", "html", "sarif"].map(|it| format!("check g.y --format {it}"));
    let parses = ["svg", "dot"].map(|it| format!("parse g.y in --format {it}"));
    for command in
        checks.iter().chain(&parses).map(String::as_str).chain(["tables g.y --format dot"])
    {
        let printed = folder.run(command).stdout;
        assert!(printed.contains("x=") && !printed.contains('\u{1b}'), "{command}: {printed}");
        if command.ends_with("html") || command.ends_with("svg") {
            assert!(!["<b x", "<i>", "a<b>"].iter().any(|tag| printed.contains(tag)), "{printed}");
            assert!(!pictures(&printed).is_empty());
        }
        if command.ends_with("dot") {
            assert!(printed.contains(r#"<b x='1'>&amp;amp;\\\"\\\\\\u{1b}[2J"#), "{printed}");
        }
    }
}

#[test]
fn the_page_is_self_contained_and_draws_both_trees_of_each_site() {
    let page = check(&paper("g8-merge-on-b.y"), "--format html").exits(1).stdout;
    assert_eq!(pictures(&page), ["A a B a b c", "A a a B b c"]);
    assert!(!["http", "<script", "src=", "<link"].iter().any(|outside| page.contains(outside)));
    assert!(page.contains(r#"<mark class="error">%merge &lt;pick&gt;</mark>"#));
    assert!(page.contains("A: a a B c %merge &lt;pick&gt;"));
    for link in page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert_eq!(page.matches(&format!("id=\"{link}\"")).count(), 1, "{link}");
    }
    assert_eq!(pictures(&check(&paper("sml-case-covered.y"), "--format html").stdout).len(), 4);
}

#[test]
fn sarif_has_a_result_for_each_cause_with_its_id_as_the_fingerprint() {
    let grammar = paper("g8-merge-on-b.y");
    let log =
        Folder::new().with("gé#.y", &grammar).run("check gé#.y --format sarif").exits(1).json();
    assert_eq!(log["version"], "2.1.0");
    let (run, report) = (&log["runs"][0], report(&grammar));
    let [cause] = items(&run["results"]) else { panic!("{run}") };
    assert_eq!(cause["partialFingerprints"]["siteId/v1"], report["sites"][0]["id"]);
    assert_eq!(cause["partialFingerprints"]["primaryLocationLineHash"], report["causes"][0]["id"]);
    let rules = items(&run["tool"]["driver"]["rules"]);
    let rule = &rules[cause["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!([&rule["id"], &cause["ruleId"]], ["unhandled-ambiguity"; 2]);
    assert!(rules.iter().all(|rule| rule["fullDescription"]["text"].as_str().unwrap().len() > 40));
    let misplaced = json!({
        "artifactLocation": {"uri": "g%C3%A9%23.y"},
        "region": {"startLine": 6, "startColumn": 8, "endLine": 6, "endColumn": 21},
    });
    assert_eq!(items(&cause["relatedLocations"]).last().unwrap()["physicalLocation"], misplaced);
}

#[test]
fn sarif_tells_results_on_one_line_apart_and_doubles_braces() {
    let grammar = "%% s: a | b | e ; a: '{' '}' ; b: '{' '}' ; e: e '+' e | e '*' e | 'n' ;";
    let log = check(grammar, "--format sarif").exits(1).json();
    let [one, other] = items(&log["runs"][0]["results"]) else { panic!("{log}") };
    let prints = [one, other].map(|it| &it["partialFingerprints"]["primaryLocationLineHash"]);
    assert!(prints[0].is_string() && prints[0] != prints[1]);
    assert!(other["message"]["text"].as_str().unwrap().starts_with("`'{{' '}}'` has two"), "{log}");
}

#[test]
fn sarif_holds_the_mistakes_of_a_file_and_the_warnings_about_it() {
    let folder = Folder::new().with("bad.y", "%% s: t u ;").with("odd.y", "%% s: 'x' ; t: 'y' ;");
    let log = folder.run("check bad.y odd.y gone.y --format sarif").exits(2).json();
    let run = &log["runs"][0];
    let found = items(&run["results"]).iter().map(|it| {
        let place = &it["locations"][0]["physicalLocation"];
        let parts = [&it["level"], &it["ruleId"], &place["artifactLocation"]["uri"]];
        format!(
            "{} {}",
            parts.map(|it| it.as_str().unwrap()).join(" "),
            place["region"]["startColumn"]
        )
    });
    let expected = ["error invalid-grammar bad.y 7", "error invalid-grammar bad.y 9"];
    assert_eq!(Vec::from_iter(found), [&expected[..], &["warning odd-grammar odd.y 13"]].concat());
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    assert!(folder.run("check bad.y --format sarif").exits(2).json()["runs"][0].is_object());
}

#[test]
fn several_grammars_give_one_document_and_the_gravest_status() {
    let folder = Folder::new().with("bad.y", paper("g8.y")).with("good.y", paper("g2.y"));
    let folder = folder.with("open.y", paper("dangling-else-dprec.y")).with("broken.y", "%% s: t");
    let run = |files| folder.run(&format!("check {files} --format json {WORK}"));
    let both = run("good.y open.y").exits(3).json();
    let verdicts: Vec<_> = items(&both["reports"]).iter().map(|it| it["verdict"].clone()).collect();
    assert_eq!(texts(&verdicts.into()), ["unambiguous", "undecided"]);
    run("open.y bad.y good.y").exits(1);
    run("broken.y bad.y").exits(2).says("broken.y:1:7").prints("unhandled");
}

#[test]
fn a_forest_marks_its_merges_and_its_dropped_readings() {
    let grammar = "%% s: a %dprec 2 | b %dprec 1 ; a: 'x' o ; b: 'x' ; o: %empty ;";
    let folder = Folder::new().with("g.y", grammar).with("in", "x");
    let svg = folder.run("parse g.y in --format svg").exits(0).stdout;
    let mut labels: Vec<_> = pictures(&svg)[0].split(' ').map(str::to_owned).collect();
    labels.sort();
    assert_eq!(labels.join(" "), "(dropped) (merge) 1 2 a b o rule rule s x ε");
    let dot = folder.run("parse g.y in --format dot").exits(0).stdout;
    assert_eq!((dot.matches("class=\"dropped\"").count(), dot.matches("->").count()), (2, 8));
}

#[test]
fn a_cyclic_forest_is_drawn_and_a_huge_one_is_refused() {
    let folder = Folder::new().with("cycle.y", "%% s: s | 'b' ;").with("one", "b");
    folder.run("parse cycle.y one --format svg").exits(1).prints("s (unhandled)");
    let folder = folder.with("g.y", "%% s: s s s | s s | 'b' ;").with("many", "b".repeat(60));
    folder.run("parse g.y many --format dot").exits(3).says("--max-picture-size");
}

#[test]
fn the_automaton_has_a_box_for_each_state_and_marks_its_conflict() {
    let dot =
        Folder::new().with("g.y", paper("g8.y")).run("tables g.y --format dot").exits(0).stdout;
    assert_eq!(dot.matches("[label=\"State ").count(), 13);
    assert_eq!(dot.matches("conflict on c").count(), 1);
}
