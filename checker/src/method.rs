//! The names of the proofs and searches.

/// A way to rule sites out, or to find witnesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Only a conflict that is left in the tables can start a site.
    Conflicts,
    /// Two readings must agree in their first and last tokens and their length.
    Filters,
    /// The LR test on pairs of items.
    Lr,
    /// The LR-Regular test on pairs of items.
    LrRegular,
    /// The regular-unambiguity test on pairs of items.
    RegularUnambiguity,
    /// Schmitz's noncanonical unambiguity test.
    Noncanonical,
    /// The horizontal and vertical test of Brabrand, Giegerich and Møller, with unfolding.
    HorizontalVertical,
    /// Two walkers that start at a site's rules. It gives both proofs and witnesses.
    RootedWalk,
    /// Isradisaikul and Myers' search, outward from a conflict.
    Outward,
    /// Every phrase up to some length.
    Bounded,
    /// Seeded random phrases.
    Random,
    /// Sentences that the caller gave, such as those of an alarm log.
    Given,
}

/// The items on which a test of item pairs runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// LR(0) items.
    Lr0,
    /// LR(0) items, with the tokens that can follow their left side.
    Slr1,
    /// LR(0) items, with their LALR(1) lookaheads.
    Lalr1,
    /// LR(1) items.
    Lr1,
}
