//! Any bytes give a baseline, or an error that can be printed.

#![no_main]

use libfuzzer_sys::fuzz_target;
use onetree::{Baseline, Source};

fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_bytes("baseline.json", bytes);
    if let Err(error) = source.and_then(|source| Baseline::parse(&source)) {
        assert!(error.to_string().starts_with("error: "));
    }
});
