//! LR tables that act as tree-sitter's do.

mod canonical;
mod cores;
mod entries;
mod ruling;
mod scores;
mod sets;
mod split;

pub(crate) use canonical::{Canonical, ExactState};
pub(crate) use cores::Cores;
pub(crate) use entries::{Entries, Rivalry};
pub(crate) use ruling::{Ruling, RulingId};
pub(crate) use scores::{Counts, Scores};
pub(crate) use split::{Fork, Split};
