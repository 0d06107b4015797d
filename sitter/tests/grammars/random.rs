//! Seeded random grammars. `ONETREE_SAMPLES` draws more.

use fastrand::Rng;
use onetree_checker::audit::{Code, Verdict};
use onetree_generator::pack::pack;
use onetree_runtime::Parser;
use onetree_sitter::{Change, Language, Limits, Tree};
use serde_json::{Map, Value};

use crate::reference::Reference;
use crate::support::{check, choice, grammar, parse, prec, read, words, wrap};

const NAMES: [&str; 5] = ["s", "a", "b", "_c", "_d"];
const TOKENS: [&str; 3] = ["'x'", "'y'", "'z'"];

fn alternative(rng: &mut Rng, has_ranks: bool) -> Value {
    let word =
        |rng: &mut Rng| if rng.bool() { TOKENS[rng.usize(..3)] } else { NAMES[rng.usize(1..5)] };
    let plain = words(&Vec::from_iter((0..rng.usize(1..4)).map(|_| word(rng))).join(" "));
    match rng.u8(..10) {
        0 => wrap("REPEAT1", plain),
        1..6 if has_ranks => {
            prec(["PREC", "PREC_LEFT", "PREC_RIGHT"][rng.usize(..3)], rng.i32(-1..2), plain)
        }
        _ => plain,
    }
}

/// Those that can be read: some have rules that derive each other.
fn grammars(has_ranks: bool) -> impl Iterator<Item = (Value, Language)> {
    let count = std::env::var("ONETREE_SAMPLES").map_or(150, |count| count.parse().unwrap());
    (0..count).filter_map(move |seed| {
        let (rng, mut rules) = (&mut Rng::with_seed(seed), Map::new());
        for name in NAMES {
            let mut members: Vec<_> =
                (0..rng.usize(1..3)).map(|_| alternative(rng, has_ranks)).collect();
            members.push(words(TOKENS[rng.usize(..3)]));
            let is_scored = ["a", "b"].contains(&name) && rng.u8(..3) == 0;
            let body = if is_scored {
                prec("PREC_DYNAMIC", rng.i32(-2..3), choice(members))
            } else {
                choice(members)
            };
            rules.insert(name.to_owned(), body);
        }
        let drawn = grammar(rules.into());
        let language = Language::read(&drawn.to_string(), Limits::default()).ok()?;
        // The reference cannot follow a rule that is its own only child.
        let has_loop = NAMES.iter().any(|name| loops(&drawn["rules"][*name], name));
        (!has_loop).then_some((drawn, language))
    })
}

fn loops(expr: &Value, name: &str) -> bool {
    match expr["type"].as_str().unwrap() {
        "SYMBOL" => expr["name"] == name,
        "CHOICE" => expr["members"].as_array().unwrap().iter().any(|it| loops(it, name)),
        "SEQ" | "STRING" => false,
        _ => loops(&expr["content"], name),
    }
}

fn texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    for next in 0..121 {
        texts.extend(['x', 'y', 'z'].map(|letter| format!("{}{letter}", texts[next])));
    }
    texts.split_off(1)
}

/// In the reference's notation.
fn written(tree: &Tree) -> String {
    let (mut text, mut depth) = (String::new(), 0);
    for node in tree.nodes() {
        text += &")".repeat(depth - node.depth);
        text += &if node.is_named { format!("({} ", node.kind) } else { node.kind.to_owned() };
        depth = node.depth + usize::from(node.is_named);
    }
    text + &")".repeat(depth)
}

#[test]
fn the_parser_has_the_best_trees_of_an_enumeration() {
    let mut seen = [0; 3];
    for (grammar, language) in grammars(false) {
        let mut reference = Reference::new(&grammar);
        for text in texts() {
            let (trees, parsed) = (reference.rule("s", &text).trees, parse(&language, &text));
            let count = parsed.as_ref().map_or(0, |parsed| 1 + parsed.alarm_count.min(1));
            assert_eq!(count, trees.len(), "{text} {trees:?} in {grammar}");
            if let (Some(parsed), [tree]) = (parsed, &trees[..]) {
                assert_eq!(written(&parsed.tree), *tree, "{text} in {grammar}");
            }
            seen[count] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

/// The parser makes canonical LR(1) states, and the proofs run on merged ones.
#[test]
fn the_merged_automaton_acts_as_the_canonical_one() {
    for (grammar, language) in grammars(true) {
        let lowered = language.lower(&grammar.to_string()).unwrap();
        let tables = pack(&lowered.grammar, &lowered.automaton);
        let mut parser = Parser::new(&tables);
        for text in texts() {
            let tokens =
                text.chars().map(|letter| lowered.grammar.token_named(&format!("'{letter}'")));
            let Some(tokens) = tokens.collect::<Option<Vec<_>>>() else { continue };
            let (forest, parsed) = (parser.replay(&tokens).unwrap(), parse(&language, &text));
            assert_eq!(forest.is_some(), parsed.is_some(), "{text} in {grammar}");
            if let Some(forest) = forest.filter(|_| parsed.is_some_and(|it| it.alarm_count > 0)) {
                assert!(forest.alarm_count() > 0, "{text} in {grammar}");
            }
        }
    }
}

#[test]
fn a_verdict_holds_for_every_short_text_and_a_fix_keeps_its_tree() {
    let (mut safe, mut shown, mut fixed) = (0, 0, 0);
    for (grammar, language) in grammars(true).chain(grammars(false)) {
        let has_alarm = |text: &str| parse(&language, text).is_some_and(|it| it.alarm_count > 0);
        let (verdict, checked) = check(&grammar);
        if let Some(text) = texts().into_iter().find(|text| has_alarm(text)) {
            assert_eq!(verdict, Verdict::Unhandled, "{text} in {grammar}");
        }
        safe += usize::from(matches!(verdict, Verdict::Unambiguous | Verdict::Covered));
        for cause in &checked.causes {
            let picks = cause.findings.iter().filter(|it| it.code == Code::UnhandledAmbiguity);
            let texts: Vec<_> =
                picks.map(|it| it.example.clone().unwrap().text.unwrap().0).collect();
            assert!(texts.iter().all(|text| has_alarm(text)), "{texts:?} in {grammar}");
            shown += texts.len();
            for fix in &cause.fixes {
                let mut edited = grammar.clone();
                fix.changes.iter().for_each(|change| apply(change, &mut edited));
                let edited = read(&edited);
                let is_settled =
                    |text: &String| parse(&edited, text).is_some_and(|it| it.alarm_count == 0);
                assert!(texts.iter().any(is_settled), "{fix:?} in {grammar}");
                fixed += 1;
            }
        }
    }
    assert!(safe > 20 && shown > 20 && fixed > 20, "{safe} {shown} {fixed}");
}

/// Writes a change as its author would, where equal members of a choice count as one.
fn apply(change: &Change, grammar: &mut Value) {
    let kind = change.wrapper.function.replace('.', "_").to_uppercase();
    let level = change.wrapper.level.parse::<i32>().unwrap();
    let wrap = |part: &mut Value| *part = prec(&kind, level, part.take());
    let mut part = &mut grammar["rules"][&change.rule];
    let Some((member, _)) = change.member else { return wrap(part) };
    while part["type"] != "CHOICE" {
        part = &mut part["content"];
    }
    let members = part["members"].as_array_mut().unwrap();
    let mut firsts = (0..members.len()).filter(|&at| !members[..at].contains(&members[at]));
    let chosen = members[firsts.nth(member).unwrap()].clone();
    members.iter_mut().filter(|it| **it == chosen).for_each(wrap);
}
