//! What the formats say differently of a tree-sitter grammar.

use std::collections::BTreeSet;

use onetree_checker::audit::{Code, Problem, Verdict};
use onetree_generator::diagnostic::counted;
use serde_json::Value;

use crate::render::Exhibit;
use crate::{Finding, Report};

pub(super) const NOT_COVERED: &str = "not covered: external scanners, ties between two ways to cut \
                                      a text into tokens, and readings lost to the runtime's cap \
                                      of six stacks";

/// What the verdict means. Like the verdict, it counts what a baseline accepts.
pub(super) fn headline(report: &Report<'_>) -> String {
    let count = |code, has_example: bool| {
        let is_meant = |it: &&Finding| it.code() == code && it.exhibit.is_some() == has_example;
        let ids = report.all_findings().filter(is_meant).map(|finding| finding.facts.ids[0]);
        BTreeSet::from_iter(ids).len()
    };
    let refused = count(Code::UndeclaredConflict, true) + count(Code::UndeclaredConflict, false);
    let parts = [
        (refused, "conflict", "that tree-sitter refuses"),
        (count(Code::UnhandledAmbiguity, true), "cause", "of a visible pick"),
        (count(Code::PossibleAmbiguity, true), "tie", "with no text"),
        (count(Code::PossibleAmbiguity, false), "conflict", "left open"),
    ];
    let parts = parts
        .iter()
        .filter(|it| it.0 > 0)
        .map(|(count, noun, rest)| format!("{} {rest}", counted(*count, noun)));
    match report.verdict() {
        _ if parts.clone().next().is_some() => Vec::from_iter(parts).join(", "),
        Verdict::Covered => "`prec.dynamic` decides wherever the trees differ".to_owned(),
        _ => "no input has two visible trees".to_owned(),
    }
}

pub(super) fn in_a_line(finding: &Finding) -> String {
    let about = match &finding.facts.problem {
        Problem::Foreign { about, .. } if !finding.facts.sites().is_empty() => about,
        _ => finding.message(),
    };
    let input = finding.exhibit.as_ref().map(|it| format!("`{}` has ", it.input));
    let input = input.filter(|_| !finding.facts.sites().is_empty()).unwrap_or_default();
    format!("line {}: {input}{about}", finding.position().line)
}

/// To follow a message.
pub(super) fn in_sentences(exhibit: &Exhibit) -> String {
    let noun = if exhibit.is_text { "Input" } else { "Tokens" };
    let trees = (1..).zip(exhibit.trees.iter().flatten());
    let trees = trees.map(|(number, tree)| format!(". Tree {number}: `{}`", tree.written));
    format!(". {noun}: `{}`{}", exhibit.input, trees.collect::<String>())
}

pub(super) fn add_exhibit(witness: &mut Value, exhibit: &Exhibit) {
    witness["text"] = exhibit.text().into();
    if let Some(trees) = &exhibit.trees {
        witness["trees"] = trees.iter().map(|tree| tree.written.as_str()).collect();
    }
}

/// Adds to the JSON of a whole report.
pub(super) fn amend(report: &Report<'_>, value: &mut Value) {
    value["target"] = "tree-sitter".into();
    value["not_covered"] = ["external-scanners", "tokenisations", "stack-cap"].as_slice().into();
    for (position, cause) in report.causes.iter().enumerate() {
        let ties = cause.findings().iter().map(|&it| &report.findings[it]);
        let ties = ties.filter(|it| it.exhibit.is_some() && !it.facts.sites().is_empty());
        let kinds: BTreeSet<_> = ties.flat_map(|it| &it.facts.ids).collect();
        value["causes"][position]["alarm_kinds"] = kinds.iter().map(ToString::to_string).collect();
    }
    for finding in report.all_findings() {
        if let (Some(exhibit), &[site]) = (&finding.exhibit, finding.facts.sites())
            && let witness @ Value::Object(_) = &mut value["sites"][site]["witness"]
        {
            add_exhibit(witness, exhibit);
        }
    }
}
