//! Sites, and the witnesses that show them.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashSet;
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
    pub(crate) conflicts: Arc<[usize]>,
}

impl Site {
    /// The id, which depends on the text of the rules alone.
    pub fn id(&self) -> SiteId {
        self.id
    }

    /// The left side of both rules.
    pub fn nonterminal(&self) -> NonterminalId {
        self.nonterminal
    }

    /// The rules, the lower number first. They are equal where one rule splits a stretch two ways.
    pub fn rules(&self) -> [RuleId; 2] {
        self.rules.rules()
    }

    /// How much is known of it.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The declaration that decides between the readings, if one does.
    pub fn handled_by(&self) -> Option<Handling> {
        self.handled_by
    }

    /// The sentence that shows it, unless it is only possible.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// For a possible site: no stretch of at most this many tokens shows it.
    pub fn absent_up_to(&self) -> Option<usize> {
        self.absent_up_to
    }

    /// For a possible site: the conflicts that it hangs from, as sorted indexes into
    /// `Automaton::conflicts`. If it occurs, its readings part at one of these. Other sites have none.
    pub fn conflicts(&self) -> &[usize] {
        &self.conflicts
    }
}

/// How much is known of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The witness shows the site and, where nothing handles the site, raises its alarm.
    Proven,
    /// The witness shows an unhandled site, but a higher `%dprec`, or `%weight`, hid it on every
    /// input found.
    Masked,
    /// It is neither shown nor ruled out.
    Possible,
}

impl Status {
    /// Its name in reports: `proven`, `masked` or `possible`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proven => "proven",
            Self::Masked => "masked",
            Self::Possible => "possible",
        }
    }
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

impl Witness {
    /// The whole input.
    pub fn sentence(&self) -> &Sentence {
        &self.sentence
    }

    /// The positions of the tokens that have two readings.
    pub fn stretch(&self) -> Range<usize> {
        self.stretch.clone()
    }

    /// The reading by each of the site's rules, in their order.
    pub fn readings(&self) -> &[Reading; 2] {
        &self.readings
    }

    /// The search that found it.
    pub fn found_by(&self) -> Method {
        self.found_by
    }
}

/// One tree for a stretch of a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// In pre-order, tokens included.
    pub(crate) nodes: Vec<ReadingNode>,
}

impl Reading {
    /// The nodes in pre-order, tokens included.
    pub fn nodes(&self) -> &[ReadingNode] {
        &self.nodes
    }

    /// A node, and all below it.
    pub(crate) fn subtree(&self, index: usize) -> &[ReadingNode] {
        let depth = self.nodes[index].depth;
        let below = self.nodes[index + 1..].iter().take_while(|inner| inner.depth > depth);
        &self.nodes[index..=index + below.count()]
    }

    /// Tells whether it has, below its root, a node's symbol over the same tokens.
    pub(crate) fn shares(&self) -> impl Fn(&ReadingNode) -> bool {
        let phrase = |node: &ReadingNode| (node.symbol, node.tokens.clone());
        let phrases: HashSet<_> = self.nodes.iter().skip(1).map(phrase).collect();
        move |node| phrases.contains(&phrase(node))
    }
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

impl ReadingNode {
    /// Its token or nonterminal.
    pub fn symbol(&self) -> Symbol {
        self.symbol
    }

    /// The rule that built it; `None` for a token.
    pub fn rule(&self) -> Option<RuleId> {
        self.rule
    }

    /// The positions in the sentence of the tokens that it covers.
    pub fn tokens(&self) -> Range<usize> {
        self.tokens.clone()
    }

    /// How many nodes stand above it.
    pub fn depth(&self) -> usize {
        self.depth
    }
}

// For a front end that replays witnesses through a parser of its own.

impl Site {
    /// An unhandled site, which is proven if it has a witness.
    pub fn unhandled(
        id: SiteId,
        nonterminal: NonterminalId,
        rules: RulePair,
        witness: Option<Witness>,
    ) -> Self {
        let status = if witness.is_some() { Status::Proven } else { Status::Possible };
        let (handled_by, absent_up_to, conflicts) = Default::default();
        Self { id, nonterminal, rules, status, handled_by, witness, absent_up_to, conflicts }
    }
}

impl Witness {
    /// The witness with these readings of one stretch of a sentence.
    pub fn of(sentence: Sentence, readings: [Reading; 2], found_by: Method) -> Self {
        Self { sentence, stretch: readings[0].nodes[0].tokens(), readings, found_by }
    }
}

impl Reading {
    /// The tree whose nodes have these symbols, rules, tokens and depths, in pre-order.
    pub fn of(nodes: Vec<(Symbol, Option<RuleId>, Range<usize>, usize)>) -> Self {
        let node = |(symbol, rule, tokens, depth)| ReadingNode { symbol, rule, tokens, depth };
        Self { nodes: nodes.into_iter().map(node).collect() }
    }
}
