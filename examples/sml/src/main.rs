//! Parses files of Standard ML, and exits 1 if any has a mistake.

use std::process::ExitCode;

use example_sml::ast::Arena;

fn main() -> ExitCode {
    example_support::main(|source| {
        let arena = Arena::default();
        let program = example_sml::parse(source, &arena)?;
        Ok(format!("top-level declarations: {}", program.len()))
    })
}
