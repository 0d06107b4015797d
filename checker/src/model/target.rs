//! The parsers that a check can speak for.

/// The parser that a verdict is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// The one that Onetree makes of the grammar.
    #[default]
    Onetree,
    /// The one that Bison makes of it, with its `glr.c` skeleton.
    Bison,
}

impl Target {
    /// Every target.
    pub const ALL: &[Self] = &[Self::Onetree, Self::Bison];

    /// Its name in reports and on the command line: `onetree` or `bison`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Onetree => "onetree",
            Self::Bison => "bison",
        }
    }
}
