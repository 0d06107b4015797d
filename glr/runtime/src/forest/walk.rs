//! Handles for walking a forest.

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
        match self.part.part() {
            Part::Token(position) => position,
            Part::Leaf(leaf) => store.tokens.len() + leaf,
            Part::Phrase(node) | Part::Suffix(node) => {
                store.tokens.len() + store.leaves.len() + node
            }
        }
    }

    /// The token or nonterminal.
    pub fn symbol(self) -> Symbol {
        self.forest.source().symbol(self.part)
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
        let decision = self.part.node().map(|node| self.forest.store.decision(node));
        matches!(decision, Some(Decision::Open | Decision::Looping))
    }

    /// Its readings, dropped ones too, by rule number and then by split. A token has none.
    pub fn readings(self) -> impl Iterator<Item = Reading<'f>> {
        let Self { forest, part } = self;
        let list = |scope| {
            part.node().into_iter().flat_map(move |node| forest.store.readings(node, scope))
        };
        let mut kept = list(Scope::Kept).peekable();
        list(Scope::All).map(move |reading| Reading {
            kept: kept.next_if_eq(&reading).is_some(),
            rule: reading.0,
            children: reading.1.into_iter().map(|part| Self { forest, part }).collect(),
        })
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
