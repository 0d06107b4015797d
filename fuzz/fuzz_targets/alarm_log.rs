//! Any bytes give a log that can be replayed, or an error that can be printed. No log can change
//! the one site of the grammar.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use onetree::{AlarmLog, Checker, Language, Loader, Source};

const GRAMMAR: &str = "%token N %% e: e '+' e | t ; t: N | '(' e ')'";

static LANGUAGE: LazyLock<Language> =
    LazyLock::new(|| Loader::new().load(Source::new("fuzz.y", GRAMMAR)).unwrap());

fuzz_target!(|bytes: &[u8]| {
    match Source::from_bytes("alarms.log", bytes).and_then(|source| AlarmLog::parse(&source)) {
        Ok(log) => {
            let report = Checker::new().work(100_000).alarms(log).check(&LANGUAGE).unwrap();
            assert_eq!(report.findings().len(), 1);
        }
        Err(error) => assert!(error.to_string().starts_with("error: ")),
    }
});
