//! `parse --repair`, and how well it does on the example languages.

use std::fs;

use onetree::runtime::{Options, Parser};
use onetree::{Loader, Source};
use onetree_testkit::{sample_count, slipped};
use serde_json::json;

use crate::support::{Folder, repository};

const CALLS: &str = "%%\ns: call* ;\ncall: 'f' '(' separated_list(',', 'x') ')' ';' ;\n";
const SLIPS: &str = "f(x x);\nf();\nf(x;\nf();\n";

#[test]
fn every_error_is_shown_with_its_repair() {
    let folder = Folder::new().with("g.y", CALLS);
    let outcome = folder.pipe(SLIPS, "parse g.y - --repair").exits(1);
    assert_eq!(outcome.says("read as if `,` stood here").says("read as if `)` stood").stdout, "");

    let result = folder.pipe(SLIPS, "parse g.y - --repair --format json").exits(1).json();
    assert_eq!((&result["accepted"], &result["errors"][2]), (&json!(false), &json!(null)));
    let repair = json!({"line": 3, "column": 4, "token": 13, "delete": [], "insert": ["')'"]});
    assert_eq!(result["errors"][1]["repair"], repair);
    folder.pipe("f();", "parse g.y - --repair").exits(0).prints("call");
}

#[test]
fn a_search_that_runs_out_names_its_flag() {
    let folder = Folder::new().with("g.y", CALLS);
    let outcome = folder.pipe(SLIPS, "parse g.y - --repair --max-repair-work 1").exits(1);
    outcome.says("no repair was found").says("--max-repair-work");
}

#[test]
fn three_slips_give_three_messages_nine_times_in_ten() {
    for name in ["c", "sml", "lua"] {
        let read = |file: String| {
            let text = fs::read_to_string(repository("grammars").join(name).join(&file)).unwrap();
            Source::new(file, text)
        };
        let language = Loader::new().load(read(format!("{name}.y"))).unwrap();
        let lexer = Loader::new().lexer(&language, &read(format!("{name}.l"))).unwrap();
        let (tables, tour) = (language.tables(), read(format!("inputs/tour.{name}")));
        let sentence = Vec::from_iter(lexer.scan(tour.text()).map(|(kind, _)| kind));
        let mut parser = Parser::with_options(tables, Options::new().repair(true));
        assert!(parser.recognize(sentence.iter().copied()).is_ok());

        let is_exact = |&seed: &u64| {
            let result = parser.recognize(slipped(tables, &sentence, 3, seed));
            result.is_err_and(|errors| errors.len() == 3)
        };
        let count = sample_count(100);
        let exact = (0..count as u64).filter(is_exact).count();
        println!("{name}: {exact} of {count}");
        assert!(10 * exact >= 9 * count, "{name}: {exact} of {count}");
    }
}
