//! The ids that grammars, tables and forests have in common.

use core::fmt;

/// Declares a `u32` index type.
#[doc(hidden)]
#[macro_export]
macro_rules! index_type {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $name {
            #[doc(hidden)]
            #[inline]
            $visibility const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position among its kind, counted from zero.
            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type! {
    /// A terminal symbol of a grammar.
    pub struct TokenKind
}

impl TokenKind {
    /// The end of the input.
    pub const END: Self = Self(0);
    /// Bison's `error` token, which is never part of an input.
    pub const ERROR: Self = Self(1);
    /// Bison's `YYUNDEF`: text that is no token of the grammar.
    pub const UNDEFINED: Self = Self(2);
}

index_type! {
    /// A nonterminal symbol of a grammar.
    pub struct NonterminalId
}

index_type! {
    /// A rule of a grammar. Its index is Bison's rule number: 1 is the first rule of the file.
    pub struct RuleId
}

index_type! {
    /// A state of an LR automaton.
    pub struct StateId
}

/// A token or a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal symbol.
    Token(TokenKind),
    /// A nonterminal symbol.
    Nonterminal(NonterminalId),
}

/// Names a pair of rules by their text, so that it survives reordering the grammar file.
///
/// It prints as sixteen hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SiteId(u64);

impl SiteId {
    /// The id for two rule fingerprints, in either order. Baselines and logs store the result,
    /// so this formula can never change.
    #[doc(hidden)]
    pub const fn of(one: u64, other: u64) -> Self {
        let (low, high) = if one < other { (one, other) } else { (other, one) };
        Self(scramble(scramble(low).wrapping_add(high)))
    }

    /// Reads an id in the form that it prints in.
    pub fn parse(text: &str) -> Option<Self> {
        let well_formed = text.len() == 16 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        u64::from_str_radix(text, 16).ok().filter(|_| well_formed).map(Self)
    }
}

/// The finaliser of SplitMix64.
const fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl fmt::Display for SiteId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:016x}", self.0)
    }
}
