//! The JSON result of `parse`.

use onetree_generator::Diagnostic;
use onetree_runtime::{Forest, RuleId, Symbol, SyntaxError};
use serde::Serialize;

use crate::cli::streams;
use crate::{Error, Language, Position, Source};

pub(super) const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Printed<'a> {
    schema: u32,
    accepted: bool,
    trees: String,
    right_parse: Option<Vec<usize>>,
    alarms: Vec<Alarm<'a>>,
    /// More than are listed, if the list is capped.
    alarms_total: usize,
    errors: Vec<Mistake<'a>>,
}

#[derive(Serialize)]
struct Alarm<'a> {
    site: String,
    nonterminal: &'a str,
    rules: [usize; 2],
    tokens: [usize; 2],
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct Mistake<'a> {
    message: &'a str,
    line: usize,
    column: usize,
    /// How many tokens stand before it.
    token: usize,
    found: &'a str,
    expected: Vec<&'a str>,
    repair: Option<Repair<'a>>,
}

#[derive(Serialize)]
struct Repair<'a> {
    line: usize,
    column: usize,
    token: usize,
    delete: Vec<&'a str>,
    insert: Vec<&'a str>,
}

/// Prints the result for a sentence, and returns the number of alarms.
pub(super) fn accepted(
    language: &Language,
    input: &Source,
    forest: &Forest,
    most_alarms: usize,
) -> Result<usize, Error> {
    let count = forest.count();
    let (alarms, alarms_total) = super::outermost(forest, most_alarms);
    let alarms = alarms.map(|alarm| {
        let Position { line, column } = input.position(alarm.span().start());
        Alarm {
            site: alarm.site().to_string(),
            nonterminal: language.grammar.spelling(Symbol::Nonterminal(alarm.nonterminal())),
            rules: alarm.rules().map(RuleId::index),
            tokens: [alarm.tokens().start, alarm.tokens().end],
            line,
            column,
        }
    });
    let right_parse = || forest.tree().right_parse().into_iter().map(RuleId::index).collect();
    streams::print_json(&Printed {
        schema: SCHEMA,
        accepted: true,
        trees: count.to_string(),
        right_parse: (count.to_u128() == Some(1)).then(right_parse),
        alarms: alarms.collect(),
        alarms_total,
        errors: Vec::new(),
    })?;
    Ok(alarms_total)
}

pub(super) fn rejected(
    language: &Language,
    input: &Source,
    errors: &[(&SyntaxError, Diagnostic)],
) -> Result<(), Error> {
    let spelling = |&kind: &_| language.grammar.spelling(Symbol::Token(kind));
    let errors = errors.iter().map(|(error, diagnostic)| {
        let Position { line, column } = input.position(error.span().start());
        Mistake {
            message: &diagnostic.message,
            line,
            column,
            token: error.position(),
            found: spelling(&error.found()),
            expected: error.expected().iter().map(spelling).collect(),
            repair: error.repair().map(|repair| {
                let Position { line, column } = input.position(repair.span().start());
                let [delete, insert] = [repair.deleted(), repair.inserted()]
                    .map(|tokens| tokens.iter().map(spelling).collect());
                Repair { line, column, token: repair.position(), delete, insert }
            }),
        }
    });
    streams::print_json(&Printed {
        schema: SCHEMA,
        accepted: false,
        trees: "0".to_owned(),
        right_parse: None,
        alarms: Vec::new(),
        alarms_total: 0,
        errors: errors.collect(),
    })
}
