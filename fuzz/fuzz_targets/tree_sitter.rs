//! Any bytes as a tree-sitter `grammar.json` give a report, or an error that can be printed.

#![no_main]

use libfuzzer_sys::fuzz_target;
use onetree::{Checker, Error, Loader, Source};

fn check(bytes: &[u8]) -> Result<String, Error> {
    let loader = Loader::new().max_states(500).max_lexer_size(1 << 18);
    let language = loader.load(Source::from_bytes("grammar.json", bytes)?)?;
    Ok(Checker::new().work(20_000).check(&language)?.to_string())
}

fuzz_target!(|bytes: &[u8]| {
    let text = check(bytes).unwrap_or_else(|error| error.to_string());
    assert!(!text.is_empty() && !text.contains(|c: char| c.is_control() && c != '\n'));
});
