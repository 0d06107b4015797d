//! Repairs syntax errors by inserting and deleting tokens, with no help from the grammar.
//!
//! An error shows some way after its cause, and an action that has run cannot be undone. So a
//! [`scout`] reads the input first, by states alone, and a [`search`] edits it at each error. The
//! parser then sees a sentence.

mod scout;
mod search;

use alloc::vec;
use alloc::vec::Vec;

use self::scout::{Exhausted, Scout, Stacks, Taken};
use self::search::{DELETION, Edit, Insertable, Search};
use crate::input::Lexeme;
use crate::message::words::{Role, role};
use crate::tuning::repair::BACKING_UP;
use crate::{Options, Repair, Span, StateId, SyntaxError, Tables, TokenKind};

/// Where the scout has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The tokens so far are a sentence.
    Complete,
    /// It has taken them all, and needs more.
    Incomplete,
    /// A token is refused.
    Refused,
    /// A limit on the whole parse is reached, which the parser will report if it does so too.
    Exhausted,
}

/// The tokens of an input, and how far they are known to be right.
#[derive(Debug)]
pub(crate) struct Repairer {
    tables: Tables,
    pub(crate) tokens: Vec<Lexeme>,
    scout: Scout,
    /// The position of the next token to scout.
    next: usize,
    /// The stacks before the latest tokens since the last edit, and last those before `next`.
    recent: Vec<Stacks>,
}

impl Repairer {
    pub(crate) fn new(tables: &Tables, initial: StateId) -> Self {
        let (scout, stacks) = Scout::new(initial);
        Self { tables: tables.clone(), tokens: Vec::new(), scout, next: 0, recent: vec![stacks] }
    }

    /// Scouts the tokens that have come.
    pub(crate) fn advance(&mut self, options: &Options) -> Halt {
        self.scout.limit = options.max_work;
        loop {
            let kind = self.tokens.get(self.next).map_or(TokenKind::END, |token| token.kind);
            match self.take(kind, Some(self.next)) {
                _ if self.scout.size() > options.max_forest_size => return Halt::Exhausted,
                Ok(Taken::Shifted(stacks)) => {
                    if self.recent.len() > 4 * BACKING_UP {
                        self.recent.drain(..3 * BACKING_UP);
                    }
                    self.recent.push(stacks);
                    self.next += 1;
                }
                Ok(Taken::Accepted) => return Halt::Complete,
                Ok(Taken::Refused) if self.next == self.tokens.len() => return Halt::Incomplete,
                Ok(Taken::Refused) => return Halt::Refused,
                Err(Exhausted) => return Halt::Exhausted,
            }
        }
    }

    /// Ends the input, and gives its syntax errors. Only the last may lack a repair.
    pub(crate) fn finish(
        &mut self,
        options: &Options,
        can_insert: &dyn Fn(TokenKind) -> bool,
    ) -> Vec<SyntaxError> {
        let end = self.tokens.last().map_or(0, |token| token.span.end());
        self.tokens.push(Lexeme { kind: TokenKind::END, span: Span::new(end, end) });
        let (mut errors, mut insertable) = (Vec::new(), None);
        while errors.len() < options.max_errors && self.advance(options) == Halt::Refused {
            let Ok(mut error) = self.error() else { break };
            let insertable = insertable.get_or_insert_with(|| self.insertable(can_insert));
            let (tables, scout) = (self.tables.data(), &mut self.scout);
            let search = Search::new(tables, scout, &self.tokens, insertable, self.next);
            let edit = search.run(&self.recent, options.max_repair_work);
            error.details.repair = edit.and_then(|edit| self.apply(edit));
            let is_stuck = error.details.repair.is_none();
            errors.push(error);
            if is_stuck {
                break;
            }
        }
        self.tokens.pop();
        errors
    }

    fn take(&mut self, kind: TokenKind, position: Option<usize>) -> Result<Taken, Exhausted> {
        let stacks = self.recent[self.recent.len() - 1];
        self.scout.take(self.tables.data(), stacks, kind, position)
    }

    fn inputs(&self) -> impl Iterator<Item = TokenKind> + use<> {
        self.tables.tokens().filter(|&kind| kind > TokenKind::UNDEFINED)
    }

    /// What closes or parts phrases is forgotten most often.
    fn insertable(&self, can_insert: &dyn Fn(TokenKind) -> bool) -> Vec<Insertable> {
        let oddness = |kind| match role(&self.tables, kind) {
            Role::Closer => 0,
            Role::Separator => 1,
            Role::Word => DELETION + 1,
            Role::Other | Role::End => DELETION + 2,
        };
        let kinds = self.inputs().filter(|&kind| can_insert(kind));
        let mut all = Vec::from_iter(kinds.map(|kind| Insertable { kind, oddness: oddness(kind) }));
        all.sort_by_key(|token| token.oddness);
        all
    }

    /// The error at the next token.
    fn error(&mut self) -> Result<SyntaxError, Exhausted> {
        let (mark, mut expected, mut shifters) = (self.scout.mark(), Vec::new(), Vec::new());
        for kind in self.inputs().chain([TokenKind::END]) {
            if !matches!(self.take(kind, None)?, Taken::Refused) {
                expected.push(kind);
                shifters.extend(self.scout.shifters());
            }
            self.scout.rewind(mark);
        }
        let place = |position: Option<usize>| position.map(|at| self.tokens[at].span);
        let stacked = self.scout.tokens(self.tables.data(), self.recent[self.recent.len() - 1]);
        let stacked = stacked.map(|(kind, at)| (kind, place(at).unwrap_or_default())).collect();
        let Lexeme { kind, span } = self.tokens[self.next];
        let mut error = SyntaxError::new(&self.tables, (kind, span), self.next, expected);
        (error.details.shifters, error.details.stacked) = (shifters, stacked);
        Ok(error)
    }

    /// Moves the scout past an edit.
    fn apply(&mut self, Edit { position, deleted, inserted }: Edit) -> Option<Repair> {
        self.recent.truncate(self.recent.len() - (self.next - position));
        self.scout.limit = u64::MAX;
        for &kind in &inserted {
            let Ok(Taken::Shifted(stacks)) = self.take(kind, None) else { return None };
            self.recent.push(stacks);
        }
        self.recent.drain(..self.recent.len() - 1);
        self.next = position + deleted;

        let gone = &self.tokens[position..self.next];
        let after_previous = position.checked_sub(1).map(|at| self.tokens[at].span.end());
        let here = after_previous.unwrap_or(self.tokens[0].span.start());
        let span = match (gone.first(), gone.last()) {
            (Some(first), Some(last)) => Span::new(first.span.start(), last.span.end()),
            _ => Span::new(here, here),
        };
        let deleted = gone.iter().map(|token| token.kind).collect();
        Some(Repair { position, span, deleted, inserted })
    }
}
