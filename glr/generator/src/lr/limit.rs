//! Bounds the time and memory that an automaton may take.

use crate::Diagnostic;
use crate::cancel::Cancel;
use crate::diagnostic::Limit;
use crate::grammar::{Grammar, LrType};

/// A few huge states cost as much as many small ones, so each state that the limit allows also
/// brings this many entries: items, transitions, edges and words of token sets.
const ENTRIES_PER_STATE: usize = 400;

/// A low limit on states must not refuse a small automaton for the size of its states.
const FEWEST_ENTRIES: usize = 20_000_000;

/// The entries that an annotation of IELR(1) takes for its allocations, besides its bits.
pub(super) const ANNOTATION_ENTRIES: usize = 8;

/// Comparing this many annotations takes about as long as making one entry.
pub(super) const COMPARISONS_PER_ENTRY: usize = 16;

/// A set of tokens or items takes one entry for each of its words.
pub(super) const BITS_PER_ENTRY: usize = 64;

pub(super) struct SizeLimit {
    lr_type: LrType,
    max_states: usize,
    entries_left: usize,
    words_per_set: usize,
    cancel: Cancel,
}

impl SizeLimit {
    pub(super) fn new(
        grammar: &Grammar,
        lr_type: LrType,
        max_states: usize,
        cancel: Cancel,
    ) -> Self {
        Self {
            cancel,
            lr_type,
            max_states: max_states.min(u32::MAX as usize),
            entries_left: max_states.saturating_mul(ENTRIES_PER_STATE).max(FEWEST_ENTRIES),
            words_per_set: grammar.tokens().len().div_ceil(BITS_PER_ENTRY),
        }
    }

    pub(super) fn allow_states(&self, count: usize) -> Result<(), Diagnostic> {
        if count > self.max_states {
            return Err(self.exceeded(format!("has more than {} states", self.max_states)));
        }
        Ok(())
    }

    pub(super) fn spend(&mut self, entries: usize) -> Result<(), Diagnostic> {
        self.entries_left = self.entries_left.checked_sub(entries).ok_or_else(|| {
            self.exceeded(format!("is larger than a limit of {} states allows", self.max_states))
        })?;
        self.cancel.check()
    }

    pub(super) fn spend_token_sets(&mut self, count: usize) -> Result<(), Diagnostic> {
        self.spend(count.saturating_mul(self.words_per_set))
    }

    fn exceeded(&self, how: String) -> Diagnostic {
        let message = format!("the {} automaton {how}", self.lr_type.keyword());
        let error = Diagnostic::past(Limit::States, message);
        match self.lr_type {
            LrType::Canonical => error.help("`%define lr.type ielr` needs far fewer states"),
            LrType::Lalr | LrType::Ielr => error,
        }
    }
}
