//! Messages about a text, as data. Rendering them is the caller's job.

use std::fmt;

use onetree_runtime::Span;

/// What is wrong with a text, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Whether it stops the work.
    pub severity: Severity,
    /// The cause, in one line.
    pub message: String,
    /// The places; the first is the one at fault.
    pub labels: Vec<Label>,
    /// Advice, a sentence each.
    pub help: Vec<String>,
    /// The limit that was reached, if the text is too large and not wrong.
    pub limit: Option<Limit>,
}

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The work cannot go on.
    Error,
    /// The work goes on.
    Warning,
}

/// A place in a text, with a remark that may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The remark.
    pub text: String,
}

/// A bound on what the generator takes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The number of rules and symbols written in a grammar.
    GrammarSize,
    /// The size of an LR automaton.
    States,
    /// The size of a lexer.
    LexerSize,
    /// The pairs of rules that a check may hold.
    Pairs,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, message, labels: vec![], help: vec![], limit: None }
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// The error for reaching a limit.
    pub fn past(limit: Limit, message: impl Into<String>) -> Self {
        Self { limit: Some(limit), ..Self::error(message) }
    }

    /// Adds a place.
    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    /// Adds a place with a remark.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    /// Adds advice.
    pub fn help(mut self, advice: impl Into<String>) -> Self {
        self.help.push(advice.into());
        self
    }

    /// Suggests the known word that `word` is most likely a slip for, if there is one.
    pub fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let lowercase = word.to_lowercase();
        let tolerance = (word.len() / 3).min(3);
        let closest = known
            .into_iter()
            .filter(|other| other.len() <= 100 && other.len().abs_diff(word.len()) <= tolerance)
            .map(|other| (strsim::osa_distance(&lowercase, &other.to_lowercase()), other))
            .filter(|&(distance, _)| distance <= tolerance)
            .min();
        match closest {
            Some((_, other)) => self.help(format!("did you mean `{other}`?")),
            None => self,
        }
    }

    /// The place at fault.
    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// A count with its noun: `1 rule`, `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
