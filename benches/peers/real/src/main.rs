//! Usage: `onetree-real PARSER FILE [hash]`. Parses a file, and prints the hash of its tree if asked.

use std::{env, fs};

use onetree_benches::{Arena, Id, NOTHING, leaf};

macro_rules! parser {
    ($name:ident) => {
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    };
}

parser!(c_forest);
parser!(c_tree);
parser!(sml_tree);
#[cfg(has_sql)]
parser!(sql_tree);

fn merge(one: Id, other: Id, arena: &mut Arena) -> Id {
    arena.merge(one, other)
}

fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [parser, file, wants_hash @ ..] = &arguments[..] else {
        panic!("name a parser and a file")
    };
    let text = &fs::read_to_string(file).expect("a text file");
    let arena = &mut Arena::default();
    let root = match parser.as_str() {
        "c_forest" => c_forest::Parser::new().parse_text(text).map(|_| None),
        "c_tree" => c_tree::Parser::new().parse_text(text, arena).map(Some),
        "sml_tree" => sml_tree::Parser::new().parse_text(text, arena).map(Some),
        #[cfg(has_sql)]
        "sql_tree" => sql_tree::Parser::new().parse_text(text, arena).map(Some),
        _ => panic!("there is no parser `{parser}`"),
    };
    if let Some(root) = root.expect("a sentence").filter(|_| !wants_hash.is_empty()) {
        println!("{}", arena.hash(root));
    }
}
