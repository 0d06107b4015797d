//! The result of a parse: every tree that the tables allow, once, with shared parts stored once.

mod alarm;
mod count;
mod meeting;
mod nth;
#[cfg(feature = "serde")]
mod serialized;
pub(crate) mod store;
mod tally;
pub(crate) mod tree;
mod walk;

use alloc::vec::Vec;
use core::fmt;

pub use alarm::Alarm;
pub use count::Count;
pub use meeting::Meeting;
pub use nth::Trees;
pub use tree::{Tree, TreeNode};
pub use walk::{ForestNode, Reading};

use crate::forest::store::{Ref, Scope, Store};
use crate::forest::tree::Source;
use crate::{NonterminalId, Span, Symbol, Tables, TokenKind};

/// All trees of one input.
///
/// Walking shows every reading. Counting, indexing and iterating see the trees that `%dprec`,
/// `%weight` and the built-in merge functions leave, in one order.
///
/// ```
/// # use onetree::{Loader, Source, runtime::{Options, Parser, Policy}};
/// # let language = Loader::new().load(Source::new("", "%token N %% sum: N | sum '+' sum ;"))?;
/// # let lexer = Loader::new().lexer(&language, &Source::new("", "%%\n[0-9]+ \"N\""))?;
/// # let tables = language.tables();
/// let mut parser = Parser::with_options(tables, Options::new().on_ambiguity(Policy::Keep));
/// let forest = parser.parse(lexer.scan("1+2+3+4"))?;
/// assert_eq!(forest.count().to_u128(), Some(5));
/// assert_eq!(forest.root().readings().count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Forest {
    pub(crate) tables: Tables,
    pub(crate) store: Store,
    pub(crate) root: Ref,
    pub(crate) start: NonterminalId,
}

impl Forest {
    /// The node of the start symbol.
    pub fn root(&self) -> ForestNode<'_> {
        ForestNode { forest: self, part: self.root, symbol: Symbol::Nonterminal(self.start) }
    }

    /// The first tree: at each node, that of the lowest rule and the earliest split that is left.
    pub fn tree(&self) -> Tree {
        self.source().tree((self.root, self.start), 0, self.source().first_choice())
    }

    /// How many trees are left. A merge function of the user's cannot run here, so its readings all
    /// count.
    pub fn count(&self) -> Count {
        count::count(&self.store, self.root)
    }

    /// The tree with this index, counted from zero, built without those before it.
    pub fn nth(&self, index: u128) -> Option<Tree> {
        self.trees().get(index)
    }

    /// The trees, each built when it is asked for.
    pub fn trees(&self) -> Trees<'_> {
        Trees::new(self)
    }

    /// The ambiguities that no declaration decides: one for each site and range, outermost first.
    /// Each is built when it is asked for. One phrase lists about 10,000 sites at most.
    pub fn alarms(&self) -> impl ExactSizeIterator<Item = Alarm> {
        let meetings = self.source().alarming(&[self.root]);
        meetings.into_iter().map(|meeting| self.source().alarm(&meeting, self.start))
    }

    /// How many alarms there are, with those that [`Self::alarms`] does not list.
    pub fn alarm_count(&self) -> usize {
        self.source().alarm_count(self.root)
    }

    /// The tokens of the input.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = (TokenKind, Span)> {
        let tokens = &self.store.tokens;
        let without_end = (0..tokens.len().saturating_sub(1)).map(|index| tokens.get(index));
        without_end.map(|lexeme| (lexeme.kind, lexeme.span))
    }

    /// The tables that it was parsed with.
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// Every site that occurs in a complete parse, dropped readings included, outermost first.
    #[doc(hidden)]
    pub fn meetings(&self) -> Vec<Meeting> {
        if !self.store.has_packed() {
            return Vec::new();
        }
        self.source().meetings(&[self.root], Scope::All)
    }

    /// A tree of the phrase for each rule of one of this forest's meetings.
    #[doc(hidden)]
    pub fn readings(&self, meeting: &Meeting) -> [Tree; 2] {
        self.source().readings(meeting)
    }

    /// What [`Options::max_forest_size`](crate::Options::max_forest_size) bounds.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.store.size()
    }

    pub(crate) fn source(&self) -> Source<'_> {
        Source { tables: &self.tables, store: &self.store, frames: &[] }
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Forest").field("root", &self.root()).finish_non_exhaustive()
    }
}
