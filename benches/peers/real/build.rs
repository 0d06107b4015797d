//! Generates Onetree's side of each pair of twins.

use std::path::PathBuf;
use std::{env, fs};

use onetree_twins::{Job, Twins};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=ONETREE_CORPUS");
    println!("cargo::rustc-check-cfg=cfg(has_sql)");
    let mut parsers = vec![
        ("c_forest", Twins::c(), Job::Bare),
        ("c_tree", Twins::c(), Job::Tree),
        ("sml_tree", Twins::sml(), Job::Tree),
    ];
    if let Some(sql) = Twins::sql() {
        println!("cargo::rustc-cfg=has_sql");
        parsers.push(("sql_tree", sql, Job::Tree));
    }
    for (name, twins, job) in parsers {
        let path = PathBuf::from(env::var("OUT_DIR")?).join(name).with_extension("y");
        fs::write(&path, twins.for_onetree(job))?;
        fs::write(path.with_extension("l"), twins.lexer())?;
        onetree_testkit::generate_parser(&path)?;
    }
    Ok(())
}
