//! Turns the rules of a flex file, with their actions as written, into those of a `Spec`.

use onetree_runtime::TokenKind;
use onetree_runtime::scan::Switch;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, Repetition};

use super::c::Follower;
use super::class::Units;
use super::meaning::{Meaning, keyword};
use super::pattern::{Context, Pattern};
use super::preamble;
use super::sections::{File, Written};
use crate::Diagnostic;
use crate::lexer::matching::matches;
use crate::lexer::names::{Names, input_tokens};
use crate::lexer::spec::{Outcome, Rule, Spec};
use crate::lexer::text::Piece;

pub(super) fn lower(file: File<'_>, names: &Names<'_>) -> Spec {
    let File { mut spec, program, rules, preambles, .. } = file;
    let mut follower = Follower::new(names, &spec, &program);
    let mut mentioned = Vec::new();
    let mut meanings = Vec::new();
    for rule in &rules {
        let (runs, code) = follower.follow(rule.action.text);
        meanings.push(Meaning::new(&runs, &code, rule.pattern.is_none(), names));
        mentioned.extend(code.iter().filter_map(|word| spec.mode(word)));
    }
    let free = free_tokens(&meanings, names);
    let guess = |&code: &Piece<'_>| {
        preamble::guess(code, &follower.follow(code.text).0, &free, names.grammar)
    };
    let guesses: Vec<_> = preambles.iter().filter_map(guess).collect();
    let first_token = guesses.iter().find_map(|guess| guess.first_token);
    spec.assumptions.extend(guesses.into_iter().map(|guess| guess.warning));
    for (index, mode) in (0..).zip(&mut spec.modes) {
        mode.is_in_code = mentioned.contains(&index) || program.mentions(&mode.name);
    }

    for (rule, meaning) in rules.iter().zip(&mut meanings) {
        if let Some(pattern) = &rule.pattern {
            meaning.infer(&pattern.whole, &free, names);
        }
    }
    let mut free = free_tokens(&meanings, names);
    free.retain(|&kind| Some(kind) != first_token);
    for (rule, meaning) in rules.into_iter().zip(meanings) {
        let mut assumption = meaning.assumption(rule.action, names);
        if let Some(pattern) = rule.pattern.as_ref().filter(|_| meaning.is_computed) {
            let added = add_keywords(&mut spec, &pattern.whole, &rule.modes, &mut free, names);
            assumption = assumption.map(|it| added.into_iter().fold(it, Diagnostic::help));
        }
        if let Some(pattern) = rule.pattern.as_ref().filter(|_| meaning.reads_input) {
            let added = add_enclosures(&mut spec, &pattern.whole, &rule.modes, meaning.outcome);
            assumption = assumption.map(|it| added.into_iter().fold(it, Diagnostic::help));
        }
        // Rules that share an action by `|` share its warning.
        if spec.assumptions.last().and_then(Diagnostic::span)
            != assumption.as_ref().and_then(Diagnostic::span)
        {
            spec.assumptions.extend(assumption);
        }
        spec.possible.extend(&meaning.possible);
        add_rule(&mut spec, rule, meaning);
    }
    finish_characters(&mut spec);
    first_token.into_iter().for_each(|token| preamble::give_first(&mut spec, token));
    spec
}

/// The named tokens that the grammar uses and no action is known to give.
fn free_tokens(meanings: &[Meaning], names: &Names<'_>) -> Vec<TokenKind> {
    let mut is_given = vec![false; names.grammar.tokens().len()];
    meanings.iter().flat_map(|it| &it.possible).for_each(|kind| is_given[kind.index()] = true);
    let named = input_tokens(names.grammar).filter(|(_, it)| !it.spelling.starts_with(['\'', '"']));
    named
        .map(|(kind, _)| kind)
        .filter(|&kind| names.is_used(kind) && !is_given[kind.index()])
        .collect()
}

/// A computed token for a word is most often looked up in a table of keywords. Gives each of the
/// `free` tokens the word of its name, and says so.
fn add_keywords(
    spec: &mut Spec,
    pattern: &Hir,
    modes: &[u32],
    free: &mut Vec<TokenKind>,
    names: &Names<'_>,
) -> Option<String> {
    let mut example = None;
    free.retain(|&kind| {
        let token = &names.grammar.tokens()[kind.index()];
        let word = keyword(&token.spelling).filter(|_| token.literal.is_none());
        let Some(word) = word.filter(|it| matches(pattern, &it.to_lowercase())) else {
            return true;
        };
        let cases = [word.to_lowercase(), word.to_owned()].map(|it| Hir::literal(it.into_bytes()));
        let rule = Rule::implied(Hir::alternation(cases.into()), Outcome::Token(kind));
        spec.rules.push(Rule { modes: modes.to_vec(), ..rule });
        example.get_or_insert_with(|| format!("`{}` for {}", word.to_lowercase(), token.spelling));
        false
    });
    example.map(|it| format!("tokens that no rule gives are assumed to be keywords, such as {it}"))
}

/// An action that reads on after the start of a comment or a string most often reads to its end.
/// Adds rules that do so, and says so.
fn add_enclosures(
    spec: &mut Spec,
    pattern: &Hir,
    modes: &[u32],
    outcome: Outcome,
) -> Option<&'static str> {
    const ENCLOSURES: [(&str, &str); 7] = [
        ("/*", r"(?s)/\*.*?\*/"),
        ("(*", r"(?s)\(\*.*?\*\)"),
        ("\"", r#"(?s)"([^"\\]|\\.)*""#),
        ("'", r"(?s)'([^'\\]|\\.)*'"),
        ("//", "//.*"),
        ("--", "--.*"),
        ("#", "#.*"),
    ];
    let before = spec.rules.len();
    for (_, whole) in ENCLOSURES.iter().filter(|(start, _)| matches(pattern, start)) {
        let whole = regex_syntax::parse(whole).expect("these are valid");
        spec.rules.push(Rule { modes: modes.to_vec(), ..Rule::implied(whole, outcome) });
    }
    (spec.rules.len() > before)
        .then_some("it is assumed to read to the end of the comment or string")
}

fn add_rule(spec: &mut Spec, rule: Written<'_>, meaning: Meaning) {
    let Some(Pattern { whole, context }) = rule.pattern else {
        let token = if let Outcome::Token(kind) = meaning.outcome { Some(kind) } else { None };
        // A computed token at the end of the input is most often that end itself.
        let token = token.filter(|&kind| kind != TokenKind::UNDEFINED || !meaning.is_computed);
        return spec.set_first_end(&rule.modes, token);
    };
    let cut = context.map(|context| match context {
        Context::Length(count, Units::Characters) => Switch::GiveBack(count),
        Context::Length(count, Units::Bytes) => Switch::GiveBackBytes(count),
        Context::After(head) => Switch::Head(spec.add_mode_for(head)),
    });
    spec.rules.push(Rule {
        pattern: whole,
        modes: rule.modes,
        outcome: meaning.outcome,
        is_guess: meaning.is_guess(),
        switches: cut.into_iter().chain(meaning.switches).collect(),
        span: Some(rule.span),
    });
}

/// A pattern of bytes may end inside a character, and a token may not. So each such rule is tried
/// again after all the others, with the rest of that character.
fn finish_characters(spec: &mut Spec) {
    let tail = Hir::class(Class::Bytes(ClassBytes::new([ClassBytesRange::new(0x80, 0xbf)])));
    let tail = Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub: tail.into() });
    let of_bytes = spec.rules.iter().filter(|rule| !rule.pattern.properties().is_utf8());
    let finished = of_bytes.map(|rule| Rule {
        pattern: Hir::concat(vec![rule.pattern.clone(), tail.clone()]),
        span: None,
        ..rule.clone()
    });
    let finished: Vec<_> = finished.collect();
    spec.rules.extend(finished);
}
