//! The one place that decides whether `%dprec` and `%merge` handle a pair of rules.

use core::num::NonZeroU32;

/// The function that a `%merge` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Merge {
    /// Keeps the reading whose first child is longest, then the next.
    LongestFirst,
    /// Keeps the reading whose last child is longest, then the one before.
    LongestLast,
    /// A function of the user's, by its position among the grammar's merge functions.
    User(u32),
}

/// What a rule declares about meeting another reading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Declarations {
    /// The rank that `%dprec` gives.
    pub dprec: Option<NonZeroU32>,
    /// The function that `%merge` names.
    pub merge: Option<Merge>,
}

/// The kind of declaration that decides between two readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Handling {
    /// The rules have different `%dprec` ranks.
    Dprec,
    /// The rules have the same rank, or none, and the same `%merge`.
    Merge,
    /// `%weight` makes one reading heavier, on every input. Only a check can tell.
    Weight,
}

impl Declarations {
    /// How readings by two rules are decided, if they are. For two splits of one rule, pass the
    /// same declarations twice.
    pub fn against(self, other: Self) -> Option<Handling> {
        if self.dprec == other.dprec {
            (self.merge.is_some() && self.merge == other.merge).then_some(Handling::Merge)
        } else {
            (self.dprec.is_some() && other.dprec.is_some()).then_some(Handling::Dprec)
        }
    }
}
