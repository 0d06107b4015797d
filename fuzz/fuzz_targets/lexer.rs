//! Any bytes as a `.l` file give a lexer, or an error that can be printed. The lexer then cuts its
//! own text into tokens that lie on the boundaries of characters, and any text that is found for the
//! first few gives them again.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use onetree::runtime::Symbol;
use onetree::{Checker, Error, Language, Loader, Source};

const GRAMMAR: &str = r#"%token ID NUM IF "if" %% s: ID | NUM | IF | '+' | '\n' | "=>""#;

static LANGUAGE: LazyLock<Language> =
    LazyLock::new(|| Loader::new().load(Source::new("fuzz.y", GRAMMAR)).unwrap());

fn scan(bytes: &[u8]) -> Result<(), Error> {
    let source = Source::from_bytes("fuzz.l", bytes)?;
    let lexer = Loader::new().max_lexer_size(1 << 18).lexer(&LANGUAGE, &source)?;
    for (count, (_, span)) in lexer.scan(source.text()).enumerate() {
        // At one place, each start state may give a token and keep no text.
        assert!(count <= source.text().len().pow(2), "the scanner makes no progress");
        assert!(source.text().get(span.range()).is_some());
    }
    let spellings = |text: &str| -> Vec<_> {
        lexer.scan(text).map(|(kind, _)| LANGUAGE.tables().spelling(Symbol::Token(kind))).collect()
    };
    let report = Checker::new().lexer(lexer.clone()).check(&LANGUAGE)?;
    let mut tokens = spellings(source.text());
    tokens.retain(|&spelling| spelling != "YYUNDEF");
    tokens.truncate(6);
    if let Some(text) = report.text_of(&tokens) {
        assert_eq!(spellings(&text), tokens);
    }
    Ok(())
}

fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = scan(bytes) {
        assert!(error.to_string().starts_with("error: "));
    }
});
