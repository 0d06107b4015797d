//! What the first pass is given, and what it finds.

use alloc::vec::Vec;

use onetree_runtime::internal::{LinearAction, LinearTable};
use onetree_runtime::{Limit, RuleId, Span, Tables, TokenKind};

/// The nodes of a tree in post-order, as a linked list, since they are found out of order.
#[derive(Debug, Default)]
pub(crate) struct Derivation {
    /// Each node's rule, and the next node. The first is the head, to which the last leads.
    nodes: Vec<(u32, NodeId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(u32);

/// The rule of a token's node.
const TOKEN: u32 = u32::MAX;

impl Derivation {
    pub(crate) const HEAD: NodeId = NodeId(0);

    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.nodes.push((TOKEN, Self::HEAD));
    }

    /// Adds the node of a rule, or else of the next token.
    #[inline]
    pub(crate) fn insert_after(&mut self, before: NodeId, rule: Option<u32>) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        let next = core::mem::replace(&mut self.nodes[before.0 as usize].1, id);
        self.nodes.push((rule.unwrap_or(TOKEN), next));
        id
    }

    #[inline]
    pub(crate) fn steps(&self) -> impl Iterator<Item = Option<RuleId>> {
        let mut next = self.nodes[0].1;
        (1..self.nodes.len()).map(move |_| {
            let rule;
            (rule, next) = self.nodes[next.0 as usize];
            (rule != TOKEN).then(|| RuleId::new(rule as usize))
        })
    }
}

/// One first pass.
pub(crate) struct Pass<'p> {
    pub(crate) tables: &'p Tables,
    pub(crate) table: &'p LinearTable,
    pub(crate) tokens: &'p [(TokenKind, Span)],
    /// How many of them have been taken.
    pub(crate) position: usize,
    pub(crate) derivation: &'p mut Derivation,
    pub(crate) work: u64,
    pub(crate) max_work: u64,
    pub(crate) max_nodes: usize,
}

/// Why a pass ended early.
pub(crate) enum Stop {
    /// It had an action only for these tokens.
    Stuck(Vec<TokenKind>),
    Limit(Limit),
}

impl Pass<'_> {
    #[inline]
    pub(crate) fn lookahead(&self) -> TokenKind {
        self.tokens.get(self.position).map_or(TokenKind::END, |token| token.0)
    }

    /// The code of the first nonterminal. Tokens come before it.
    #[inline]
    pub(crate) fn token_count(&self) -> u32 {
        self.tables.data().token_count
    }

    /// Looks up an action, which counts as a step.
    #[inline]
    pub(crate) fn action(&mut self, row: u32, symbol: u32) -> Result<LinearAction, Stop> {
        self.work += 1;
        if self.work > self.max_work {
            return Err(Stop::Limit(Limit::Work(self.max_work)));
        }
        if self.derivation.nodes.len() > self.max_nodes {
            return Err(Stop::Limit(Limit::ForestSize(self.max_nodes)));
        }
        let (offsets, row) = (&self.table.offsets, row as usize);
        let entries = &self.table.entries[offsets[row] as usize..offsets[row + 1] as usize];
        match entries.binary_search_by_key(&symbol, |entry| entry.0) {
            Ok(index) => Ok(entries[index].1),
            Err(_) => {
                let tokens = entries.iter().take_while(|entry| entry.0 < self.token_count());
                Err(Stop::Stuck(tokens.map(|entry| TokenKind::new(entry.0 as usize)).collect()))
            }
        }
    }
}
