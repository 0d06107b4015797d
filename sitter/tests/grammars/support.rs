//! Writes `grammar.json` as `grammar.js` would.

use onetree_checker::audit::Verdict;
use onetree_checker::{Effort, Settings};
use onetree_sitter::{Checked, Language, Limits, Lowered, Outcome, Parsed};
use serde_json::{Value, json};

/// A sequence of words. `'x'` is a string, `/x/` a pattern, and any other word a rule.
pub(crate) fn words(text: &str) -> Value {
    let word = |word: &str| match word.as_bytes()[0] {
        b'\'' => json!({"type": "STRING", "value": word[1..word.len() - 1]}),
        b'/' => json!({"type": "PATTERN", "value": word[1..word.len() - 1]}),
        _ => json!({"type": "SYMBOL", "name": word}),
    };
    let mut members: Vec<_> = text.split_whitespace().map(word).collect();
    if members.len() == 1 { members.remove(0) } else { json!({"type": "SEQ", "members": members}) }
}

/// Sequences with `|` between them.
pub(crate) fn rule(text: &str) -> Value {
    if text.contains(" | ") { choice(text.split(" | ").map(words)) } else { words(text) }
}

pub(crate) fn choice(members: impl IntoIterator<Item = Value>) -> Value {
    json!({"type": "CHOICE", "members": Vec::from_iter(members)})
}

pub(crate) fn wrap(kind: &str, content: Value) -> Value {
    json!({"type": kind, "content": content})
}

pub(crate) fn prec(kind: &str, value: impl Into<Value>, content: Value) -> Value {
    json!({"type": kind, "value": value.into(), "content": content})
}

/// A grammar that skips white space.
pub(crate) fn grammar(rules: Value) -> Value {
    json!({"name": "test", "rules": rules, "extras": [words(r"/\s/")]})
}

pub(crate) fn with(mut grammar: Value, option: &str, value: Value) -> Value {
    grammar[option] = value;
    grammar
}

pub(crate) fn read(grammar: &Value) -> Language {
    Language::read(&grammar.to_string(), Limits::default()).unwrap()
}

pub(crate) fn parse(language: &Language, text: &str) -> Option<Parsed> {
    match language.parse(text, 10, (1 << 30, 1 << 30)).unwrap() {
        Outcome::Parsed(parsed) => Some(parsed),
        Outcome::Stuck(_) => None,
    }
}

/// The tree of a text, or else `alarm` or `error`.
pub(crate) fn tree(language: &Language, text: &str) -> String {
    match parse(language, text) {
        Some(parsed) if parsed.alarm_count == 0 => parsed.tree.to_string(),
        Some(_) => "alarm".to_owned(),
        None => "error".to_owned(),
    }
}

pub(crate) fn check(grammar: &Value) -> (Verdict, Checked) {
    let language = read(grammar);
    let Lowered { grammar, automaton, forks } = language.lower(&grammar.to_string()).unwrap();
    let settings = Settings::new(Effort::Work(400_000));
    let checked = language.check((&grammar, &automaton, &forks), &settings, |_| false).unwrap();
    (Verdict::of(&checked.analysis.sites), checked)
}
