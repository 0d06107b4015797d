//! Says why a lexer gave no token. The text is scanned again for that, so that a scan without
//! errors carries nothing but tokens.

use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Entry, Neighbour, ScanRule, Scanner, Step};
use crate::message::words::{noun, quoted};
use crate::{Error, Errors, Span, SyntaxError, Tables, TokenKind};

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// How many times the length of the text may be read in search of an open comment.
const REREADINGS: usize = 8;

impl Scanner<'_> {
    /// Gives the errors of a parse of this text their [`SyntaxError::lexer_error`]. It takes a
    /// scanner that has given no token yet. A generated `parse_text` does this itself.
    #[cold]
    #[inline(never)]
    pub fn explain<E>(self, mut errors: Errors<E>) -> Errors<E> {
        let syntax_errors = errors.0.iter_mut().filter_map(|error| match error {
            Error::Syntax(error) => Some(error),
            _ => None,
        });
        self.explain_each(syntax_errors.collect());
        errors
    }

    fn explain_each(mut self, mut errors: Vec<&mut SyntaxError>) {
        let Some(last) = errors.iter().map(|error| error.span.start()).max() else { return };
        let refused = errors.iter().enumerate().filter(|(_, it)| it.found == TokenKind::UNDEFINED);
        let mut refused: BTreeMap<_, _> = refused.map(|(index, it)| (it.span, index)).collect();
        let (mut open_comment, mut allowance) = (None, REREADINGS * self.text.len());
        let mut token_end = 0;
        while let Some(step) = self.next_match() {
            let refusal = self.careful.memory.refusal.take();
            let Some(token) = step.token else { continue };
            if step.span.start() > last && refused.is_empty() {
                break;
            }
            if let Some(&index) = refused.get(&step.span) {
                // A state that is open at the end is blamed where it was entered, so a good token
                // may share its span with the error.
                if token == TokenKind::UNDEFINED {
                    refused.remove(&step.span);
                }
                let error = &mut *errors[index];
                let reason = refusal.or_else(|| self.reason(step, token_end, &error.tables));
                error.details.lexer_error = reason.map(|reason| (step.span, reason));
            } else if open_comment.is_none() && allowance > 0 && token != TokenKind::UNDEFINED {
                // The `/*` of a comment that never ends may also be two tokens.
                let (state, end) = self.furthest(step);
                allowance = allowance.saturating_sub(end - step.span.start());
                let is_open = end == self.text.len()
                    && end > step.span.end()
                    && self.nearest_rule(state).is_some_and(|rule| rule.token.is_none());
                open_comment = is_open.then_some(step.span);
            }
            token_end = step.span.end();
        }
        if let Some(span) = open_comment
            && let Some(error) = errors.iter_mut().find(|it| it.span.start() >= span.start())
        {
            error.details.lexer_error = Some((span, "this comment is never closed".into()));
        }
    }

    /// What is wrong with a match that came as no token. The token before it ends at `token_end`.
    fn reason(&self, step: Step, token_end: usize, tables: &Tables) -> Option<String> {
        let text = &self.text[step.span.range()];
        if let Some(token) = step.token.filter(|&token| token != TokenKind::UNDEFINED) {
            return Some(format!("{} is not a valid {}", quoted(text), noun(tables, token)));
        }
        if step.is_at_end {
            let gave_nothing = token_end <= step.span.start() && self.careful.more.is_none();
            let what = match text {
                "" => return None,
                _ if text.contains(QUOTES) => "string".into(),
                _ if gave_nothing => "comment".into(),
                _ => quoted(text),
            };
            return Some(format!("this {what} is never closed"));
        }
        let (state, end) = self.furthest(step);
        let end = (0..=end).rfind(|&end| self.text.is_char_boundary(end))?;
        let (read, rest) = self.text[step.span.start()..].split_at(end - step.span.start());
        let what = match self.nearest_rule(state)?.token {
            None if read.len() > text.len() => "comment".into(),
            Some(token) if token != TokenKind::UNDEFINED && read.contains(QUOTES) => {
                noun(tables, token)
            }
            _ => return None,
        };
        Some(match rest.chars().next() {
            None => format!("this {what} is never closed"),
            Some('\n' | '\r') => format!("this {what} is not closed on its line"),
            Some(next) if read.ends_with('\\') => {
                format!("this {what} has the unknown escape {}", quoted(&format!("\\{next}")))
            }
            Some(next) => format!("this {what} cannot go on with {}", quoted(&format!("{next}"))),
        })
    }

    /// The last state that the DFA reaches from the start of a match, and the offset there.
    fn furthest(&self, step: Step) -> (u32, usize) {
        let (tables, bytes) = (self.careful.tables, self.text.as_bytes());
        let before = Neighbour::of(bytes[..step.span.start()].last().copied());
        let mut state = tables.modes[step.mode as usize].starts[before as usize];
        for (offset, &byte) in bytes.iter().enumerate().skip(step.span.start()) {
            match tables.next(state, byte) {
                Entry::STOP.. => return (state, offset),
                next => state = next,
            }
        }
        (state, bytes.len())
    }

    /// The rule that the shortest text after a state would match.
    fn nearest_rule(&self, state: u32) -> Option<ScanRule> {
        let tables = self.careful.tables;
        let (mut pending, mut seen) = (VecDeque::from([state]), BTreeSet::from([state]));
        while let Some(state) = pending.pop_front() {
            if let Some(rule) = tables.accepted(state, Neighbour::Other) {
                return Some(rule);
            }
            let row = &tables.rows[state as usize..][..tables.class_count as usize];
            pending.extend(row.iter().filter(|&&next| next < Entry::STOP && seen.insert(next)));
        }
        None
    }

    /// The first match that a function should have decided, in a lexer that was loaded without it.
    #[doc(hidden)]
    pub fn first_guess(mut self) -> Option<Span> {
        while self.careful.memory.first_guess.is_none() && self.next().is_some() {}
        self.careful.memory.first_guess
    }
}
