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
    /// Follows the two branches of each conflict together, until one dies or they meet.
    Confine,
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

impl Method {
    /// Its name in reports and on the command line, such as `nu`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Conflicts => "conflicts",
            Self::Filters => "filters",
            Self::Lr => "lr",
            Self::LrRegular => "lrr",
            Self::RegularUnambiguity => "ru",
            Self::Noncanonical => "nu",
            Self::Confine => "confine",
            Self::HorizontalVertical => "hv",
            Self::RootedWalk => "walk",
            Self::Outward => "outward",
            Self::Bounded => "bounded",
            Self::Random => "random",
            Self::Given => "alarms",
        }
    }

    /// What it is called in a sentence, such as `the NU test`.
    pub fn title(self) -> &'static str {
        match self {
            Self::Conflicts => "the LR tables",
            Self::Filters => "the token and length filters",
            Self::Lr => "the LR test",
            Self::LrRegular => "the LR-Regular test",
            Self::RegularUnambiguity => "the regular-unambiguity test",
            Self::Noncanonical => "the NU test",
            Self::Confine => "the confining of conflicts",
            Self::HorizontalVertical => "the horizontal and vertical test",
            Self::RootedWalk => "the rooted walk",
            Self::Outward => "the outward search",
            Self::Bounded => "the bounded search",
            Self::Random => "the random search",
            Self::Given => "the alarm log",
        }
    }

    /// Whether it looks for witnesses, rather than for proofs.
    pub(crate) fn is_search(self) -> bool {
        matches!(self, Self::Outward | Self::Bounded | Self::Random | Self::Given)
    }

    /// Its title, with the items that it runs on.
    pub fn title_with(self, precision: Option<Precision>) -> String {
        let items = precision.map(|precision| format!(" with {} items", precision.title()));
        format!("{}{}", self.title(), items.unwrap_or_default())
    }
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
    /// LR(0) items, with so many tokens after the rule and after the dot. Only for the NU test.
    Item(u8),
    /// LR(0) items, with their whole stack for so many tokens. Only for the NU test.
    Prefix(u8),
}

impl Precision {
    /// The precisions that every test on item pairs takes, from coarse to fine.
    pub const ALL: &[Self] = &[Self::Lr0, Self::Slr1, Self::Lalr1, Self::Lr1];

    /// Its name in JSON and on the command line, such as `lalr1`.
    pub fn name(self) -> String {
        self.title().to_lowercase().replace(['(', ')'], "")
    }

    /// Whether it is beyond [`Self::ALL`], so that only the NU test takes it.
    pub fn is_finer(self) -> bool {
        !Self::ALL.contains(&self)
    }

    /// What it is called in a sentence, such as `LALR(1)`.
    pub fn title(self) -> String {
        match self {
            Self::Lr0 => "LR(0)".into(),
            Self::Slr1 => "SLR(1)".into(),
            Self::Lalr1 => "LALR(1)".into(),
            Self::Lr1 => "LR(1)".into(),
            Self::Item(length) => format!("item:{length}"),
            Self::Prefix(length) => format!("prefix:{length}"),
        }
    }
}
