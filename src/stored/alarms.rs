//! Reads the log of alarms that a parser wrote in production: one JSON object a line.

use std::collections::{BTreeSet, HashMap, HashSet};

use onetree_checker::{LoggedPhrase, Site};
use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_runtime::{NonterminalId, Span, Symbol, TokenKind};
use serde_core::de::IgnoredAny;

use super::versioned::{self, StoredId, read_from_object};
use crate::{Error, Source};

const SCHEMA: u32 = 1;
/// How every line begins. A quote inside a name has a backslash, so this stands nowhere else.
const LINE_START: &str = "{\"schema\":";

/// The alarms that [`Alarm::log_line`](crate::runtime::Alarm::log_line) wrote, to be replayed by
/// a [`Checker`](crate::Checker).
#[derive(Clone, Debug)]
pub struct AlarmLog {
    pub(crate) source: Source,
    lines: Vec<(Span, Line)>,
    /// The lines that were cut short.
    torn: Vec<Span>,
}

#[derive(Clone, Debug)]
struct Line {
    site: StoredId,
    nonterminal: String,
    phrase: Vec<String>,
    lookahead: String,
}
read_from_object!(Line, "an object with a `site`", { site, nonterminal, phrase, lookahead });

impl AlarmLog {
    /// Reads a log. Empty lines are skipped, and so is a line that a crash has cut short.
    pub fn parse(source: &Source) -> Result<Self, Error> {
        let (mut lines, mut torn) = (Vec::new(), Vec::new());
        let mut seen = HashSet::new();
        let mut end = 0;
        for text in source.text().split_inclusive('\n') {
            let mut start = end;
            end += text.len();
            // A writer that does not look may have glued its line to a torn one.
            if let Some(glued) = text.rfind(LINE_START).filter(|&at| is_torn(&text[..at])) {
                torn.push(Span::new(start, start + glued));
                start += glued;
            }
            let text = source.text()[start..end].trim_end();
            let span = Span::new(start, start + text.len());
            if text.is_empty() || !seen.insert(text) {
                continue;
            }
            match versioned::parse(source, span, "an alarm", SCHEMA) {
                Ok(line) => lines.push((span, line)),
                Err(_) if is_torn(text) => torn.push(span),
                Err(error) => {
                    let error = error.help("each line must be an `Alarm::log_line`");
                    return Err(Error::within(source, [error]));
                }
            }
        }
        Ok(Self { source: source.clone(), lines, torn })
    }

    /// The distinct phrases whose names a grammar has, the shortest first.
    pub(crate) fn phrases(&self, grammar: &Grammar) -> Vec<LoggedPhrase> {
        let named = symbols_by_name(grammar);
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

    /// A warning for each line that was of no use to the checks of some grammars, and for each logged
    /// site that has no witness among their sites.
    pub(crate) fn warnings<'a>(
        &self,
        grammars: impl Iterator<Item = &'a Grammar>,
        sites: impl Iterator<Item = &'a Site>,
    ) -> Vec<Diagnostic> {
        let grammars: Vec<_> = grammars.map(symbols_by_name).collect();
        let shown: HashMap<_, _> = sites.map(|it| (it.id(), it.witness().is_some())).collect();
        let changed = "the grammar has changed since the alarm";
        let mut seen = HashSet::new();
        let warning = |(span, line): &(Span, Line)| {
            let StoredId(site) = line.site;
            let unknown: Option<Vec<_>> = grammars.iter().map(|it| line.unknown_name(it)).collect();
            let (message, advice) = match (unknown.as_deref(), shown.get(&site)) {
                (Some([name, ..]), _) => {
                    (format!("`{name}` is not in the grammar, so this line is skipped"), changed)
                }
                (_, Some(true)) => return None,
                _ if !seen.insert(site) => return None,
                (_, Some(false)) => {
                    (format!("site {site} could not be replayed"), "a larger `--budget` may help")
                }
                (_, None) => (format!("site {site} is not in the grammar"), changed),
            };
            Some(Diagnostic::warning(message).at(*span).help(advice))
        };
        let torn = |&span| Diagnostic::warning("this line is cut short, so it is skipped").at(span);
        self.torn.iter().map(torn).chain(self.lines.iter().filter_map(warning)).collect()
    }
}

impl Line {
    /// The first name that is not that of a symbol of the right kind.
    fn unknown_name(&self, named: &HashMap<&str, Symbol>) -> Option<&String> {
        let symbol = |name: &String| named.get(name.as_str());
        let has_nonterminal = matches!(symbol(&self.nonterminal), Some(Symbol::Nonterminal(_)));
        let has_lookahead = matches!(symbol(&self.lookahead), Some(Symbol::Token(_)));
        (!has_nonterminal)
            .then_some(&self.nonterminal)
            .or_else(|| self.phrase.iter().find(|name| symbol(name).is_none()))
            .or((!has_lookahead).then_some(&self.lookahead))
    }
}

fn symbols_by_name(grammar: &Grammar) -> HashMap<&str, Symbol> {
    let tokens = (0..grammar.tokens().len()).map(TokenKind::new).map(Symbol::Token);
    let nonterminals = (0..grammar.nonterminals().len()).map(NonterminalId::new);
    // The token of a `%soft` comes later than its namesake, and so prevails.
    let symbols = nonterminals.map(Symbol::Nonterminal).chain(tokens);
    symbols.map(|it| (grammar.spelling(it), it)).collect()
}

/// Whether a text is the start of a line, but not all of it. A crash may leave zeros for the rest.
fn is_torn(text: &str) -> bool {
    let written = text.trim_end_matches('\0');
    let is_unfinished = || serde_json::from_str::<IgnoredAny>(written).is_err_and(|it| it.is_eof());
    !text.is_empty()
        && (LINE_START.starts_with(written) || written.starts_with(LINE_START) && is_unfinished())
}
