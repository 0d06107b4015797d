//! Reads the log of alarms that a parser wrote in production: one JSON object a line.

use std::collections::{BTreeSet, HashMap, HashSet};

use onetree_checker::{LoggedPhrase, Site};
use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_runtime::{NonterminalId, SiteId, Span, Symbol, TokenKind};
use serde::Deserialize;

use super::versioned;
use crate::{Error, Source};

const SCHEMA: u32 = 1;

/// The alarms that [`Alarm::log_line`](crate::runtime::Alarm::log_line) wrote, to be replayed by
/// a [`Checker`](crate::Checker).
#[derive(Clone, Debug)]
pub struct AlarmLog {
    pub(crate) source: Source,
    lines: Vec<(Span, Line)>,
}

#[derive(Clone, Debug, Deserialize)]
struct Line {
    #[serde(with = "versioned::site_id")]
    site: SiteId,
    nonterminal: String,
    phrase: Vec<String>,
    lookahead: String,
}

impl AlarmLog {
    /// Reads a log. Empty lines are skipped.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        let mut lines = Vec::new();
        let mut seen = HashSet::new();
        let mut end = 0;
        for text in source.text().split_inclusive('\n') {
            let span = Span::new(end, end + text.trim_end().len());
            end += text.len();
            if !span.range().is_empty() && seen.insert(text) {
                let line = versioned::parse(source, span, "an alarm", SCHEMA).map_err(|error| {
                    Error::within(source, [error.help("each line must be an `Alarm::log_line`")])
                })?;
                lines.push((span, line));
            }
        }
        Ok(Self { source: source.clone(), lines })
    }

    /// The distinct phrases whose names a grammar has, the shortest first.
    pub(crate) fn phrases(&self, grammar: &Grammar) -> Vec<LoggedPhrase> {
        let tokens = (0..grammar.tokens().len()).map(TokenKind::new).map(Symbol::Token);
        let nonterminals = (0..grammar.nonterminals().len()).map(NonterminalId::new);
        let symbols = tokens.chain(nonterminals.map(Symbol::Nonterminal));
        let named: HashMap<_, _> = symbols.map(|it| (grammar.spelling(it), it)).collect();
        let symbol = |name: &String| named.get(name.as_str()).copied();
        let phrase = |(_, line): &(Span, Line)| {
            let (Symbol::Nonterminal(nonterminal), Symbol::Token(lookahead)) =
                (symbol(&line.nonterminal)?, symbol(&line.lookahead)?)
            else {
                return None;
            };
            let symbols = line.phrase.iter().map(symbol).collect::<Option<Vec<_>>>()?;
            Some((symbols.len(), LoggedPhrase { nonterminal, symbols, lookahead }))
        };
        let phrases: BTreeSet<_> = self.lines.iter().filter_map(phrase).collect();
        phrases.into_iter().map(|(_, phrase)| phrase).collect()
    }

    /// A warning for each logged site that has no witness among some sites.
    pub(crate) fn unconfirmed<'a>(&self, sites: impl Iterator<Item = &'a Site>) -> Vec<Diagnostic> {
        let shown: HashMap<_, _> = sites.map(|it| (it.id(), it.witness().is_some())).collect();
        let mut seen = HashSet::new();
        let warning = |(span, Line { site, .. }): &(Span, Line)| {
            let (message, advice) = match shown.get(site) {
                Some(true) => return None,
                Some(false) => ("could not be replayed", "a larger `--budget` may help"),
                None => ("is not in the grammar", "the grammar has changed since the alarm"),
            };
            Some(Diagnostic::warning(format!("site {site} {message}")).at(*span).help(advice))
        };
        self.lines.iter().filter(|(_, line)| seen.insert(line.site)).filter_map(warning).collect()
    }
}
