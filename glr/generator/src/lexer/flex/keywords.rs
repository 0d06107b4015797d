//! Guesses the keywords of a rule for words that looks its token up.

use onetree_runtime::TokenKind;
use regex_syntax::hir::Hir;

use super::c::words;
use super::meaning::{Meaning, resembled};
use crate::lexer::matching::matches;
use crate::lexer::names::Names;
use crate::lexer::spec::{Outcome, Rule, Spec};

/// How many words may stand between a string and its token, as in `strcmp(s, "if") == 0) return IF`.
const REACH: usize = 10;

/// The tokens that no rule is taken to give, with the words that may give them.
pub(super) struct Keywords(Vec<Keyword>);

struct Keyword {
    kind: TokenKind,
    word: String,
    /// Whether the file's code has the word, or else only the token's name suggests it.
    is_listed: bool,
}

impl Keywords {
    /// `free` holds the tokens that no action mentions.
    pub(super) fn new<'a>(
        code: impl Iterator<Item = &'a str>,
        meanings: &[Meaning],
        free: &[TokenKind],
        names: &Names<'_>,
    ) -> Self {
        let mut keywords = Vec::new();
        if meanings.iter().any(Meaning::is_guess) {
            code.for_each(|code| keywords.extend(listed(&words(code), names)));
        }
        keywords
            .retain(|it| meanings.iter().all(|meaning| meaning.outcome != Outcome::Token(it.kind)));
        for &kind in free {
            let token = &names.grammar.tokens()[kind.index()];
            let word = suggested_by(&token.spelling).filter(|_| token.literal.is_none());
            keywords.extend(word.map(|word| Keyword { kind, word: word.into(), is_listed: false }));
        }
        Self(keywords)
    }

    /// Adds a rule for each keyword that a guessed rule may stand for, and says so.
    pub(super) fn add(
        &mut self,
        spec: &mut Spec,
        (pattern, modes): (&Hir, &[u32]),
        meaning: &Meaning,
        names: &Names<'_>,
    ) -> Option<String> {
        let mut added: Vec<(TokenKind, String)> = Vec::new();
        for Keyword { kind, word, is_listed } in &self.0 {
            let may_give = meaning.is_computed || *is_listed && meaning.possible.contains(kind);
            let cases = [word.clone(), word.to_lowercase()].into_iter().filter(|_| may_give);
            let cases: Vec<_> = cases.filter(|case| matches(pattern, case)).collect();
            let Some(example) = cases.last().filter(|_| added.iter().all(|it| it.0 != *kind))
            else {
                continue;
            };
            added.push((*kind, example.clone()));
            let cases = cases.into_iter().map(|case| Hir::literal(case.into_bytes()));
            let rule = Rule::implied(Hir::alternation(cases.collect()), Outcome::Token(*kind));
            spec.rules.push(Rule { modes: modes.to_vec(), ..rule });
        }
        self.0.retain(|keyword| added.iter().all(|it| it.0 != keyword.kind));
        let (kind, word) = added.first()?;
        let name = &names.grammar.tokens()[kind.index()].spelling;
        Some(format!(
            "tokens that no rule gives are assumed to be keywords, such as `{word}` for {name}"
        ))
    }
}

/// Each string that a token's name follows closely, as in a table or a comparison.
fn listed(code: &[&str], names: &Names<'_>) -> Vec<Keyword> {
    let keyword = |(index, literal): (usize, &&str)| {
        let word = literal.strip_prefix('"')?.strip_suffix('"')?;
        let near = code[index + 1..].iter().take(REACH);
        let mut near = near.take_while(|it| !it.starts_with(['"', ';', '}']));
        let kind = near.find_map(|name| resembled(name, names))?;
        let is_plain = !word.is_empty() && !word.contains([' ', '\\']);
        is_plain.then(|| Keyword { kind, word: word.to_owned(), is_listed: true })
    };
    code.iter().enumerate().filter_map(keyword).collect()
}

/// The word that a token's name suggests, as `SELECT` for `KW_SELECT` or `SELECT_P`.
fn suggested_by(name: &str) -> Option<&str> {
    const PREFIXES: [&str; 8] = ["K_", "KW_", "KEY_", "KEYWORD_", "T_", "TK_", "TOK_", "TOKEN_"];
    const SUFFIXES: [&str; 5] = ["_P", "_KW", "_SYM", "_T", "_"];
    const CLASSES: [&str; 9] =
        ["ID", "NAME", "STRING", "NUMBER", "INTEGER", "LITERAL", "CONSTANT", "OP", "OPERATOR"];
    let unprefixed = PREFIXES.iter().find_map(|prefix| name.strip_prefix(prefix));
    let word = unprefixed.unwrap_or(name);
    let word = SUFFIXES.iter().find_map(|suffix| word.strip_suffix(suffix)).unwrap_or(word);
    let is_class = CLASSES.contains(&word) || word.contains("IDENT");
    let is_phrase = word.contains('_') && word.contains(char::is_uppercase);
    Some(word).filter(|_| !is_class && !is_phrase)
}
