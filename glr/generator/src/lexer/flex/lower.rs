//! Turns the rules of a flex file, with their actions as written, into those of a `Spec`.

use std::collections::HashSet;

use onetree_runtime::TokenKind;
use onetree_runtime::scan::Switch;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, Repetition};

use super::c::Follower;
use super::class::Units;
use super::hooks::Hooks;
use super::keywords::Keywords;
use super::meaning::Meaning;
use super::pattern::{Context, Pattern};
use super::sections::{File, Written};
use crate::Diagnostic;
use crate::lexer::matching::matches;
use crate::lexer::names::{Names, input_tokens};
use crate::lexer::spec::{Outcome, Rule, Spec};

pub(super) fn lower(file: File<'_>, names: &Names<'_>) -> Spec {
    let mut follower = Follower::new(names, &file.spec, &file.program);
    let mut mentioned = HashSet::new();
    let mut meanings = Vec::new();
    for rule in &file.rules {
        let (runs, code) = follower.follow(rule.action.text);
        meanings.push(Meaning::new(&runs, &code, rule.pattern.is_none(), names));
        mentioned.extend(code.iter().filter_map(|word| file.spec.mode(word)));
    }
    let free = free_tokens(&meanings, names);
    let hooks = Hooks::new(&file, &mut follower, &free, names);
    let File { mut spec, program, rules, .. } = file;
    for (index, mode) in (0..).zip(&mut spec.modes) {
        mode.is_in_code = mentioned.contains(&index) || program.mentions(&mode.name);
    }

    for (rule, meaning) in rules.iter().zip(&mut meanings) {
        if let Some(pattern) = &rule.pattern {
            meaning.infer(&pattern.whole, &free, names);
        }
    }
    let mut free = free_tokens(&meanings, names);
    free.retain(|&kind| Some(kind) != hooks.first_token);
    let code = program.code().chain(rules.iter().map(|rule| rule.action.text));
    let mut keywords = Keywords::new(code, &meanings, &free, names);
    let mut handovers = Vec::new();
    for (rule, meaning) in rules.into_iter().zip(meanings) {
        let mut assumption = meaning.assumption(rule.action, names);
        if let Some(pattern) = rule.pattern.as_ref().filter(|_| meaning.is_guess()) {
            let added = keywords.add(&mut spec, (&pattern.whole, &rule.modes), &meaning, names);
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
        if rule.pattern.is_none() && meaning.outcome == Outcome::Skip {
            let next = |&it: &Switch| it.entered().or((it == Switch::Pop).then_some(0));
            handovers
                .extend(meaning.switches.last().and_then(next).map(|it| (rule.modes.clone(), it)));
        }
        spec.possible.extend(&meaning.possible);
        add_rule(&mut spec, rule, meaning);
    }
    finish_characters(&mut spec);
    hooks.apply(&mut spec, &handovers);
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
