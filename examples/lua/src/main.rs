//! Parses files of Lua, and exits 1 if any has a mistake.

use std::process::ExitCode;

use example_lua::ast::Arena;

fn main() -> ExitCode {
    example_support::main(|source| {
        let arena = Arena::default();
        let chunk = example_lua::parse(source, &arena)?;
        Ok(format!("top-level statements: {}", chunk.stats.len()))
    })
}
