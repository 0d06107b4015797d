//! A build step without the checker, for grammars that are ambiguous on purpose.

use std::path::Path;
use std::{env, fs};

use onetree_generator::grammar::Grammar;
use onetree_generator::lexer::Lexer;
use onetree_generator::lr::Automaton;
use onetree_generator::{codegen, pack};

/// Generates the parser of each `grammars/NAME.y`.
pub fn generate_parsers() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammars");
    for entry in fs::read_dir("grammars")? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "y") {
            generate_parser(&path)?;
        }
    }
    Ok(())
}

/// Writes `$OUT_DIR/NAME.rs` for a `NAME.y`, with the lexer that lies beside it or that its tokens
/// imply.
pub fn generate_parser(path: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let explain = |errors| format!("{}: {errors:?}", path.display());
    let grammar = Grammar::parse(&fs::read_to_string(path)?).map_err(explain)?;
    let tables = pack::pack(&grammar, &Automaton::new(&grammar)?);
    let lexer = match fs::read_to_string(path.with_extension("l")) {
        Ok(text) => Lexer::parse(&grammar, &text)?,
        Err(_) => Lexer::implicit(&grammar)?,
    };
    let code = codegen::generate(&grammar, &tables, Some(&lexer), &path.to_string_lossy());
    let output = Path::new(&env::var("OUT_DIR")?).join(path.file_name().ok_or("not a file")?);
    Ok(fs::write(output.with_extension("rs"), code.map_err(explain)?)?)
}
