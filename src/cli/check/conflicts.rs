//! What each LR conflict comes to, for `--conflicts`.

use std::collections::{BTreeSet, HashMap};

use onetree_checker::conflicts::{Example, Explanation, Lead, Outcome};
use onetree_generator::diagnostic::counted;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Move;
use onetree_runtime::Symbol;
use serde_json::{Value, json};

use crate::Report;
use crate::formats::json::{sentence, spellings};
use crate::formats::text::{Detail, list};
use crate::render::{self, clipped, escaped};

const MOST_GROUPS: usize = 100;
const MOST_LINES: usize = 12;
const LONGEST_TOKEN_LIST: usize = 100;

/// A brief text shows once the conflicts that have the same moves and the same kind of outcome.
pub(super) fn text(report: &Report<'_>, conflicts: &[Explanation], detail: Detail) -> String {
    let mut groups: Vec<Vec<&Explanation>> = Vec::new();
    let mut positions = HashMap::new();
    for (index, each) in conflicts.iter().enumerate() {
        let own = (detail == Detail::All).then_some(index);
        let key = (own, &each.conflict.moves, name(&each.outcome));
        let position = *positions.entry(key).or_insert(groups.len());
        groups.resize(groups.len().max(position + 1), Vec::new());
        groups[position].push(each);
    }
    let most = if detail == Detail::All { groups.len() } else { MOST_GROUPS };
    let mut text: String = groups.iter().take(most).map(|it| group(report, it, detail)).collect();
    let hidden: usize = groups.iter().skip(most).map(Vec::len).sum();
    if hidden > 0 {
        text += &format!("and {}, which `--all` shows\n\n", counted(hidden, "more conflict"));
    }
    let [ambiguous, harmless, open] = ["sites", "harmless", "open"]
        .map(|kind| conflicts.iter().filter(|each| name(&each.outcome) == kind).count());
    let total = counted(conflicts.len(), "conflict");
    text + &format!("{total}: {ambiguous} leading to sites, {harmless} harmless, {open} open\n\n")
}

fn group(report: &Report<'_>, members: &[&Explanation], detail: Detail) -> String {
    let (grammar, wording) = (&report.language.grammar, report.wording());
    let Explanation { conflict, outcome, examples, .. } = members[0];
    let sites = BTreeSet::from_iter(members.iter().flat_map(|it| leads(it)).map(|lead| lead.site));
    let verdict = match outcome {
        Outcome::Sites(_) if members.len() > 1 => {
            format!("it and those like it lead to {}", counted(sites.len(), "site"))
        }
        Outcome::Sites(_) => format!("it leads to {}", counted(sites.len(), "site")),
        Outcome::Harmless => "it is harmless, since later tokens always leave one branch".into(),
        Outcome::Open => "it is open: neither shown to lead to a site nor proven harmless".into(),
    };
    let (state, token) = (conflict.state.index(), wording.tokens(&[conflict.token]));
    let heading = format!("conflict in state {state}, on {token}: {verdict}");

    let mut lines = Vec::new();
    for &choice in &conflict.moves {
        let example = examples.iter().find(|example| example.needs == choice);
        lines.push(match (choice, example) {
            (Move::Shift, None) => "shift".to_owned(),
            (Move::Shift, Some(it)) => format!("shift [{}]", render::item(grammar, it.item)),
            (Move::Reduce(rule), _) => {
                format!("reduce [{} •], line {}", grammar.rule_text(rule), wording.line(rule))
            }
        });
        lines.extend(example.map(|Example { before, after, .. }| {
            let [before, after] = [before, after].map(|it| wording.phrase(it.iter().copied()));
            format!("  as in {}", format!("{before} • {after}").trim())
        }));
    }
    if let others @ [_, ..] = &members[1..] {
        let tokens = BTreeSet::from_iter(others.iter().map(|other| other.conflict.token));
        let tokens = wording.tokens(&Vec::from_iter(tokens));
        let count = counted(others.len(), "more conflict");
        lines.push(format!("so too {count}, on {}", clipped(&tokens, LONGEST_TOKEN_LIST)));
    }
    let sites = sites.into_iter().map(|site| &report.analysis.sites[site]);
    lines.extend(sites.map(|site| format!("site {}: {}", site.id(), wording.brief(site))));
    list(&escaped(&heading), lines, MOST_LINES, detail) + "\n"
}

pub(super) fn json(report: &Report<'_>, conflicts: &[Explanation]) -> Value {
    let grammar = &report.language.grammar;
    let id = |lead: &Lead| report.analysis.sites[lead.site].id().to_string();
    let lead = |lead: &Lead| {
        let witness = sentence(report, &lead.sentence);
        json!({"site": id(lead), "witness": witness, "parts_at": lead.parts_at})
    };
    let explanation = |each: &Explanation| {
        json!({
            "state": each.conflict.state.index(),
            "token": grammar.spelling(Symbol::Token(each.conflict.token)),
            "moves": each.conflict.moves.iter().map(|&it| choice(it)).collect::<Value>(),
            "outcome": name(&each.outcome),
            "sites": leads(each).iter().map(id).collect::<Value>(),
            "leads": leads(each).iter().map(lead).collect::<Value>(),
            "examples": each.examples.iter().map(|it| example(grammar, it)).collect::<Value>(),
        })
    };
    conflicts.iter().map(explanation).collect()
}

fn example(grammar: &Grammar, example: &Example) -> Value {
    json!({
        "move": choice(example.needs),
        "item": render::item(grammar, example.item),
        "before": spellings(grammar, example.before.iter().copied()),
        "after": spellings(grammar, example.after.iter().copied()),
    })
}

fn choice(choice: Move) -> Value {
    match choice {
        Move::Shift => json!({"action": "shift"}),
        Move::Reduce(rule) => json!({"action": "reduce", "rule": rule.index()}),
    }
}

fn leads(explanation: &Explanation) -> &[Lead] {
    match &explanation.outcome {
        Outcome::Sites(leads) => leads,
        Outcome::Harmless | Outcome::Open => &[],
    }
}

fn name(outcome: &Outcome) -> &'static str {
    match outcome {
        Outcome::Sites(_) => "sites",
        Outcome::Harmless => "harmless",
        Outcome::Open => "open",
    }
}
