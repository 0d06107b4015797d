//! Handles for walking a forest.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::Forest;
use crate::forest::store::{Decision, Part, Ref, Scope};
use crate::{RuleId, Span, Symbol};

/// A symbol over a stretch of input. A grammar with cycles can make a node its own descendant.
#[derive(Clone, Copy)]
pub struct ForestNode<'f> {
    pub(super) forest: &'f Forest,
    pub(super) part: Ref,
    /// That of the part, or one on a chain of unit rules above it.
    pub(super) symbol: Symbol,
}

/// One rule and one split that derive a node.
#[derive(Clone, Debug)]
pub struct Reading<'f> {
    rule: RuleId,
    children: Vec<ForestNode<'f>>,
    kept: bool,
}

impl<'f> ForestNode<'f> {
    /// A number that tells this node from the others of its forest, for memoising a walk.
    pub fn id(self) -> usize {
        let store = &self.forest.store;
        let own = match self.part.part() {
            Part::Token(position) => position,
            Part::Leaf(leaf) => store.tokens.len() + leaf,
            Part::Phrase(node) | Part::Suffix(node) => {
                store.tokens.len() + store.leaves.len() + node
            }
        };
        let parts = store.tokens.len() + store.leaves.len() + store.nodes.len();
        own + parts * self.chain().count()
    }

    /// The unit rules from it down to its part.
    fn chain(self) -> impl Iterator<Item = (RuleId, Symbol)> + 'f {
        self.forest.tables.chain(self.symbol, self.forest.source().symbol(self.part))
    }

    /// Its node in the store, unless it is a token or stands on a chain.
    fn node(self) -> Option<usize> {
        self.part.node().filter(|_| self.symbol == self.forest.source().symbol(self.part))
    }

    /// The token or nonterminal.
    pub fn symbol(self) -> Symbol {
        self.symbol
    }

    /// The positions of its tokens.
    pub fn tokens(self) -> Range<usize> {
        let tokens = self.forest.store.extent(self.part);
        tokens.start as usize..tokens.end as usize
    }

    /// Its bytes. An empty phrase stands just after the token before it.
    pub fn span(self) -> Span {
        self.forest.store.span(self.forest.store.extent(self.part), &[])
    }

    /// Whether no declaration decides between its readings.
    pub fn is_unhandled(self) -> bool {
        let decision = self.node().map(|node| self.forest.store.decision(node));
        matches!(decision, Some(Decision::Open | Decision::Looping))
    }

    /// Its readings, dropped ones too, by rule number and then by split. A token has none.
    pub fn readings(self) -> impl Iterator<Item = Reading<'f>> {
        let (forest, node) = (self.forest, self.node());
        let unit = self.chain().next().map(|(rule, symbol)| Reading {
            rule,
            children: vec![Self { symbol, ..self }],
            kept: true,
        });
        let list =
            |scope| node.into_iter().flat_map(move |node| forest.store.readings(node, scope));
        let mut kept = list(Scope::Kept).peekable();
        unit.into_iter().chain(list(Scope::All).map(move |reading| {
            let wanted = forest.tables.chains().right_side(reading.0);
            let child = |(index, &part): (usize, &Ref)| {
                let symbol = wanted.get(index).map(|&code| forest.tables.data().symbol(code));
                Self {
                    forest,
                    part,
                    symbol: symbol.unwrap_or_else(|| forest.source().symbol(part)),
                }
            };
            Reading {
                kept: kept.next_if_eq(&reading).is_some(),
                rule: reading.0,
                children: reading.1.iter().enumerate().map(child).collect(),
            }
        }))
    }
}

impl fmt::Debug for ForestNode<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.forest.tables.spelling(self.symbol()), self.tokens())
    }
}

impl<'f> Reading<'f> {
    /// The rule.
    pub fn rule(&self) -> RuleId {
        self.rule
    }

    /// A node for each symbol of the rule.
    pub fn children(&self) -> &[ForestNode<'f>] {
        &self.children
    }

    /// Whether `%dprec`, `%weight` and the built-in merge functions leave it.
    pub fn is_kept(&self) -> bool {
        self.kept
    }
}
