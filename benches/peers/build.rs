//! Builds the peers' parsers. It needs bison, flex and a C compiler.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use rustemo_compiler::{BuilderType, ParserAlgo, Settings};

fn run(command: &mut Command) {
    let status = command.status().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(status.success(), "{command:?} failed");
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammars");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    lalrpop::Configuration::new().set_out_dir(&out).process_dir("grammars")?;
    Settings::new()
        .parser_algo(ParserAlgo::GLR)
        .builder_type(BuilderType::Generic)
        .process_dir()?;

    run(Command::new("flex")
        .arg("-Cf")
        .arg("-o")
        .arg(out.join("c_like.lex.c"))
        .arg("grammars/c_like.l"));
    run(Command::new("bison").arg("-o").arg(out.join("c_like.c")).arg("grammars/c_like.y"));
    let mut compiler = Command::new(cc::Build::new().get_compiler().path());
    compiler.args(["-O2", "-DNDEBUG", "-Igrammars", "-Itwins/c", "-I"]).arg(&out);
    run(compiler.arg("-o").arg(out.join("bison-glr")).arg(out.join("c_like.c")));
    Ok(())
}
