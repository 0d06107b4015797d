//! The grammar as its tables restrict it, and the facts about it that several methods use.

pub(crate) mod brackets;
pub(crate) mod cycles;
pub(crate) mod filters;
pub(crate) mod items;
pub(crate) mod reach;
pub(crate) mod refined;
