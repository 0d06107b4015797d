//! Parses files of preprocessed C, and exits 1 if any has a mistake.

use std::process::ExitCode;

use bumpalo::Bump;

fn main() -> ExitCode {
    example_support::main(|source| {
        let arena = Bump::new();
        let unit = example_c::parse(source, &arena)?;
        let (externals, merges) = (unit.externals.len(), unit.merges);
        Ok(format!("external declarations: {externals}, merges settled: {merges}"))
    })
}
