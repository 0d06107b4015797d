//! Any bytes as a `.l` file give a lexer, or an error that can be printed. The lexer then cuts its
//! own text into tokens that lie on the boundaries of characters.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use onetree::{Error, Language, Loader, Source};

const GRAMMAR: &str = r#"%token ID NUM IF "if" %% s: ID | NUM | IF | '+' | '\n' | "=>""#;

static LANGUAGE: LazyLock<Language> =
    LazyLock::new(|| Loader::new().load(Source::new("fuzz.y", GRAMMAR)).unwrap());

fn scan(bytes: &[u8]) -> Result<(), Error> {
    let source = Source::from_bytes("fuzz.l", bytes)?;
    let lexer = Loader::new().max_lexer_size(1 << 18).lexer(&LANGUAGE, &source)?;
    for (count, (_, span)) in lexer.scan(source.text()).enumerate() {
        assert!(count <= source.text().len(), "the scanner makes no progress");
        assert!(source.text().get(span.range()).is_some());
    }
    Ok(())
}

fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = scan(bytes) {
        assert!(error.to_string().starts_with("error: "));
    }
});
