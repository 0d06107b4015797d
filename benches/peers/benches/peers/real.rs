//! Races on real grammars and real input. A time is that of a whole process, so memory is cold.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use onetree_generator::lexer::Lexer;
use onetree_generator::{grammar::Grammar, lr::Automaton, pack::pack};
use onetree_peers::{Races, places_of, run_process, timed};
use onetree_runtime::{Parser, Tables};
use onetree_twins::{Job, Twins};

use crate::SCRATCH;

/// `benches/run` puts the programs and the inputs here.
const TARGET: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../target");
const GENERATED_PARSERS: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/../release/onetree-real");

pub(crate) fn run(races: &mut Races) {
    let (sqlite, lua) = (input("sqlite.i"), input("lua.i"));
    let c = Twins::c();
    let bare = LazyCell::new(|| c.build_bison(Job::Bare, Path::new(SCRATCH), "c-bare"));
    let tree = LazyCell::new(|| c.build_bison(Job::Tree, Path::new(SCRATCH), "c-tree"));
    let grammar = scratch("c.y", &c.for_onetree(Job::Bare));
    scratch("c.l", &c.lexer());
    let parse = |file: &Path, policy: &str| {
        let mut command = program("onetree");
        command.arg("parse").args([&grammar, file]);
        command.args(["--format", "none", "--on-ambiguity", policy]);
        command
    };
    for (name, file) in [("SQLite", &sqlite), ("Lua", &lua)] {
        let bison: (_, Program<'_>) = ("Bison GLR, no tree", &|| reading(&bare, file));
        let job = format!("C, {name}, to a forest");
        race(races, &job, Some(2.0), &|| generated("c_forest", file), bison);
        race_to_tree(
            races,
            &format!("C, {name}, to a tree"),
            "c_tree",
            ("Bison GLR", &|| &tree),
            file,
        );
        let job = format!("C, {name}, by `onetree parse --format none`");
        race(races, &job, Some(1.8), &|| parse(file, "error"), bison);
    }
    let example = || reading(program("example-c").get_program().as_ref(), &sqlite);
    race(
        races,
        "C, SQLite, by `example-c`",
        Some(1.0 / 1.3),
        &example,
        ("`tcc -c`", &|| tcc(&sqlite)),
    );
    beside_tree_sitter(races, &c, &sqlite);
    races.weigh("C, SQLite, the whole forest", 40.0, || parse(&sqlite, "keep"));

    let bison = LazyCell::new(|| Twins::sml().build_bison(Job::Tree, Path::new(SCRATCH), "sml"));
    let polyml = input("polyml.sml");
    race_to_tree(
        races,
        "Standard ML, Poly/ML, to a tree",
        "sml_tree",
        ("Bison GLR", &|| &bison),
        &polyml,
    );
    let mut linear = vec![
        ("C", "c_forest", sqlite.clone()),
        ("C", "c_tree", sqlite),
        ("Standard ML", "sml_tree", polyml),
    ];
    if let Some(sql) = Twins::sql() {
        let bison = LazyCell::new(|| sql.build_bison(Job::Tree, Path::new(SCRATCH), "sql"));
        let file = valid_statements(&sql);
        race_to_tree(
            races,
            "SQL, PostgreSQL's tests, to a tree",
            "sql_tree",
            ("Bison LALR", &|| &bison),
            &file,
        );
        linear.push(("SQL", "sql_tree", file));
    }
    for (language, parser, file) in linear {
        let job = format!("{language}, ten times the size, by {parser}");
        let large =
            LazyCell::new(|| scratch("large", &fs::read_to_string(&file).unwrap().repeat(10)));
        let small: (_, Program<'_>) = ("itself on a tenth", &|| generated(parser, &file));
        race(races, &job, Some(0.09), &|| generated(parser, &large), small);
        races.weigh(&job, 400.0, || generated(parser, &large));
    }
}

fn input(name: &str) -> PathBuf {
    Path::new(TARGET).join("inputs").join(name)
}

fn scratch(name: &str, text: &str) -> PathBuf {
    let path = Path::new(SCRATCH).join(name);
    fs::write(&path, text).unwrap();
    path
}

fn program(name: &str) -> Command {
    Command::new(Path::new(TARGET).join("release").join(name))
}

fn reading(program: &Path, file: &Path) -> Command {
    let mut command = Command::new(program);
    command.arg(file);
    command
}

fn generated(parser: &str, file: &Path) -> Command {
    let mut command = Command::new(GENERATED_PARSERS);
    command.arg(parser).arg(file);
    command
}

/// It lacks some of GCC's types, which only prototypes and one unused function name.
fn tcc(file: &Path) -> Command {
    let floats = ["32", "32x", "64", "64x", "128"].map(|bits| format!("-D_Float{bits}=double"));
    let mut command = Command::new("tcc");
    command.args(floats).args(["-D__uint128_t=long", "-D__int128_t=long", "-w", "-c"]).arg(file);
    command.arg("-o").arg(Path::new(SCRATCH).join("tcc.o"));
    command
}

type Program<'p> = &'p dyn Fn() -> Command;

fn race(
    races: &mut Races,
    job: &str,
    target: Option<f64>,
    ours: Program<'_>,
    (peer, theirs): (&str, Program<'_>),
) {
    let time = |program: Program<'_>| (run_process(&mut program()).0, ());
    races.run(job, target, [("Onetree", &mut || time(ours)), (peer, &mut || time(theirs))]);
}

/// Hashing the trees takes a run of its own.
fn race_to_tree<'b>(
    races: &mut Races,
    job: &str,
    parser: &str,
    (peer, bison): (&str, &dyn Fn() -> &'b PathBuf),
    file: &Path,
) {
    if races.wants(job) {
        let (ours, theirs) = (|| generated(parser, file), || reading(bison(), file));
        let [hash, peer_hash] = [ours(), theirs()].map(|mut it| run_process(it.arg("hash")).1);
        assert!(!hash.is_empty() && hash == peer_hash, "{job}: {peer} built other trees");
        race(races, job, None, &ours, (peer, &theirs));
    }
}

fn load(twins: &Twins) -> (Tables, Lexer) {
    let grammar = Grammar::parse(&twins.for_onetree(Job::Bare)).unwrap();
    let tables = pack(&grammar, &Automaton::new(&grammar).unwrap());
    (tables, Lexer::parse(&grammar, &twins.lexer()).unwrap())
}

/// The grammars differ, so the trees are compared by where their blocks start. Both run in this
/// process.
fn beside_tree_sitter(races: &mut Races, c: &Twins, file: &Path) {
    let ((tables, lexer), text) = (load(c), fs::read_to_string(file).unwrap());
    let onetree = &mut || {
        let mut parser = Parser::new(&tables);
        let (time, forest) = timed(|| parser.parse(lexer.scan(&text)).unwrap());
        let tree = forest.tree();
        let blocks = tree.nodes().filter(|(_, node)| node.spelling() == "block");
        (time, blocks.map(|(_, node)| node.span().start()).collect::<BTreeSet<_>>())
    };
    let tree_sitter = &mut || {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_c::LANGUAGE.into()).unwrap();
        let (time, tree) = timed(|| parser.parse(&text, None).unwrap());
        (time, places_of(&tree, &["compound_statement"]).iter().map(|it| it.start).collect())
    };
    let entrants = [("Onetree", onetree as _), ("tree-sitter-c", tree_sitter as _)];
    races.run("C, SQLite, to a forest in memory", None, entrants);
}

/// The regression tests, without their commands to psql, their data and their deliberate mistakes.
fn valid_statements(sql: &Twins) -> PathBuf {
    let ((tables, lexer), all) = (load(sql), fs::read_to_string(input("regress.sql")).unwrap());
    let mut parser = Parser::new(&tables);
    let is_valid = |text: &&str| {
        let ends_cleanly =
            lexer.scan(text).last().is_some_and(|(_, it)| it.end() + 1 == text.len());
        ends_cleanly && parser.recognize(lexer.scan(text)).is_ok()
    };
    scratch("valid.sql", &all.split_inclusive(";\n").filter(is_valid).collect::<String>())
}
