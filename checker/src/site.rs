//! Sites, and the witnesses that show them.

use std::ops::Range;

use onetree_runtime::{Handling, NonterminalId, RuleId, SiteId, Symbol, TokenKind};

use crate::Method;

/// Two rules of one nonterminal, the lower number first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RulePair([RuleId; 2]);

impl RulePair {
    /// The pair of two rules, in either order.
    pub fn new(one: RuleId, other: RuleId) -> Self {
        Self([one.min(other), one.max(other)])
    }

    /// The rules, the lower number first.
    pub fn rules(self) -> [RuleId; 2] {
        self.0
    }
}

/// Two rules that can be the top rules of two readings of one stretch of input.
#[derive(Clone, Debug)]
pub struct Site {
    pub(crate) id: SiteId,
    pub(crate) nonterminal: NonterminalId,
    pub(crate) rules: RulePair,
    pub(crate) status: Status,
    pub(crate) handled_by: Option<Handling>,
    /// Present unless the site is only possible.
    pub(crate) witness: Option<Witness>,
    /// For a possible site: no stretch of at most this many tokens shows it.
    pub(crate) absent_up_to: Option<usize>,
}

/// How much is known of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The witness shows the site and, where nothing handles the site, raises its alarm.
    Proven,
    /// The witness shows an unhandled site, but a higher `%dprec` hid it on every input found.
    Masked,
    /// It is neither shown nor ruled out.
    Possible,
}

/// A whole input.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sentence {
    /// The start symbol.
    pub start: NonterminalId,
    /// The tokens, without the end of the input.
    pub tokens: Vec<TokenKind>,
}

/// A sentence in which the parser met a site.
#[derive(Clone, Debug)]
pub struct Witness {
    pub(crate) sentence: Sentence,
    /// The positions of the tokens that have two readings.
    pub(crate) stretch: Range<usize>,
    /// The reading by each of the site's rules, in their order.
    pub(crate) readings: [Reading; 2],
    pub(crate) found_by: Method,
}

/// One tree for a stretch of a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// In pre-order, tokens included.
    pub(crate) nodes: Vec<ReadingNode>,
}

/// One node of a [`Reading`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ReadingNode {
    pub(crate) symbol: Symbol,
    /// `None` for a token.
    pub(crate) rule: Option<RuleId>,
    /// The positions in the sentence of the tokens that it covers.
    pub(crate) tokens: Range<usize>,
    /// Zero for the root.
    pub(crate) depth: usize,
}
