//! Races to build the tables of large grammars.

use std::fs;
use std::path::Path;
use std::process::Command;

use onetree_generator::{grammar::Grammar, lr::Automaton, pack::pack};
use onetree_peers::{Races, run_process, timed};

use crate::SCRATCH;

pub(crate) fn run(races: &mut Races) {
    for name in ["postgresql17.y", "verilator.y"] {
        if let Some(file) = onetree_twins::in_corpus(name) {
            race(races, &file, name);
        }
    }
}

fn race(races: &mut Races, file: &Path, name: &str) {
    let output = Path::new(SCRATCH).join("tables.c");
    let onetree = &mut || {
        timed(|| {
            let grammar = Grammar::parse(&fs::read_to_string(file).unwrap()).unwrap();
            let automaton = Automaton::new(&grammar).unwrap();
            std::hint::black_box(pack(&grammar, &automaton));
            automaton.states().len()
        })
    };
    let bison = &mut || {
        let (time, _) =
            run_process(Command::new("bison").args(["-Wnone", "-o"]).args([&output, file]));
        let code = fs::read_to_string(&output).unwrap();
        let states = code.lines().find_map(|line| line.strip_prefix("#define YYNSTATES"));
        (time, states.unwrap().trim().parse().unwrap())
    };
    races.run(&format!("Tables of {name}"), Some(10.0), [("Onetree", onetree), ("Bison", bison)]);
}
