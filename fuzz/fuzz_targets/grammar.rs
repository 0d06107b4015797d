//! Any bytes as a `.y` file give tables, or an error that can be printed.

#![no_main]

use libfuzzer_sys::fuzz_target;
use onetree::{Error, Loader, Source};

fn load(bytes: &[u8]) -> Result<(), Error> {
    let loader = Loader::new().max_states(500).max_lexer_size(1 << 20);
    let language = loader.load(Source::from_bytes("fuzz.y", bytes)?)?;
    assert!(language.counts().rules > 0);
    language.tables();
    loader.implicit_lexer(&language)?;
    language.check_expectations()
}

fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = load(bytes) {
        assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n'));
    }
});
