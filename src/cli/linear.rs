//! `--parser`, and `tables` for a parser that takes linear time.

use std::io::{self, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use onetree_checker::linear::{Conflict, Construction, LinearParser, Pending};
use onetree_generator::diagnostic::counted;
use onetree_runtime::internal::LinearAction;
use onetree_runtime::{NonterminalId, Symbol};
use serde_json::{Value, json};

use super::listing::{Labels, wrapped};
use crate::Language;
use crate::render::{self, escaped};

#[derive(clap::Args)]
pub(super) struct ParserFlag {
    /// Which parser to build. All but glr take linear time, and accept fewer grammars
    #[arg(long, value_name = "PARSER", default_value = "glr", value_parser = parsers())]
    parser: Choice,
}

/// Clap would take a bare `Option` for a flag that may be left out.
#[derive(Clone, Copy)]
struct Choice(Option<LinearParser>);

impl ParserFlag {
    pub(super) fn linear(&self) -> Option<LinearParser> {
        self.parser.0
    }
}

fn parsers() -> impl TypedValueParser<Value = Choice> {
    let names = ["glr"].into_iter().chain(LinearParser::ALL.iter().map(|parser| parser.name()));
    PossibleValuesParser::new(names)
        .map(|name| Choice(LinearParser::ALL.iter().copied().find(|parser| parser.name() == name)))
}

/// A construction, as `tables` shows it.
pub(super) struct Table<'a> {
    pub(super) language: &'a Language,
    pub(super) parser: LinearParser,
    pub(super) construction: Construction,
}

impl Table<'_> {
    pub(super) fn rows(&self, output: &mut dyn Write) -> io::Result<()> {
        let grammar = &self.language.grammar;
        let labels = Labels::new(grammar);
        for (number, row) in self.construction.rows.iter().enumerate() {
            if self.parser != LinearParser::Predictive {
                writeln!(output, "State {number}")?;
            } else if row.actions.is_empty() {
                continue;
            } else {
                let name = labels.of(Symbol::Nonterminal(NonterminalId::new(number)));
                writeln!(output, "Nonterminal {name}")?;
            }
            for &(item, pending) in &row.items {
                let text = render::item(grammar, item);
                let pending = pending.map(|Pending { rule, pushback }| {
                    format!("  (if rule {} ended {pushback} back)", rule.index())
                });
                let pending = pending.unwrap_or_default();
                writeln!(output, "{:>5}  {}{pending}", item.rule.index(), escaped(&text))?;
            }
            let entries = row.actions.iter().map(|&(symbol, action)| {
                let (heading, target) = match action {
                    LinearAction::Shift(state) => ("shift".to_owned(), format!(" → {state}")),
                    LinearAction::Resolve(rule, 0) => (format!("reduce {rule} on"), String::new()),
                    LinearAction::Resolve(rule, back) => {
                        (format!("push back {back} and reduce {rule} on"), String::new())
                    }
                    LinearAction::Accept => ("accept on".to_owned(), String::new()),
                    LinearAction::Expand(rule) => (format!("expand by {rule} on"), String::new()),
                };
                (heading, symbol, target)
            });
            let mut entries: Vec<_> = entries.collect();
            entries.sort();
            for group in entries.chunk_by(|one, other| one.0 == other.0) {
                let symbols = group.iter().map(|(_, symbol, target)| [labels.of(*symbol), target]);
                wrapped(output, &group[0].0, symbols)?;
            }
            writeln!(output)?;
        }
        Ok(())
    }

    pub(super) fn totals(&self, output: &mut dyn Write) -> io::Result<()> {
        let (rules, name) = (counted(self.language.counts().rules, "rule"), self.parser.name());
        match self.states() {
            Some(states) => {
                let states = counted(states, &format!("{name} state"));
                writeln!(output, "{rules}, {states}, no conflicts")
            }
            None => writeln!(output, "{rules}, and no {name} parser"),
        }
    }

    pub(super) fn json(&self) -> Value {
        let grammar = &self.language.grammar;
        let conflict = |conflict: &Conflict| {
            let spelled = conflict.input.as_ref().map(|input| {
                Vec::from_iter(input.tokens.iter().map(|&it| grammar.spelling(Symbol::Token(it))))
            });
            json!({
                "message": conflict.diagnostic.message,
                "rules": Vec::from_iter(conflict.rules.iter().map(|rule| rule.index())),
                "input": spelled,
                "lost": conflict.is_lost,
            })
        };
        json!({
            "schema": 1,
            "parser": self.parser.name(),
            "rules": self.language.counts().rules,
            "states": self.states(),
            "conflicts": Vec::from_iter(self.construction.conflicts.iter().map(conflict)),
        })
    }

    /// A conflict ends the construction, so then there is no count.
    fn states(&self) -> Option<usize> {
        self.construction.conflicts.is_empty().then_some(self.construction.rows.len())
    }
}
