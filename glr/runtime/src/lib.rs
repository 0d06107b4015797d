//! The GLR runtime of Onetree: every input gets one tree, or an alarm.
//!
//! Generated parsers depend on this crate alone. It needs `alloc`, and not `std`.
//!
//! - [`Parser`] turns tokens into a [`Forest`], given a grammar's [`Tables`].
//! - [`Options`] set the [`Policy`] for ambiguities, the callback for each [`Alarm`], and limits.
//! - A [`Session`] takes tokens as they come.

#![no_std]

extern crate alloc;

mod actions;
mod alarm;
mod declaration;
mod error;
mod forest;
mod fork;
mod ids;
mod input;
mod machine;
mod options;
mod parser;
mod rows;
#[doc(hidden)]
pub mod scan;
mod session;
mod span;
mod stack;
mod store;
mod tables;
mod tree;
mod trial;
mod values;

pub use alarm::Alarm;
pub use declaration::Handling;
#[doc(hidden)]
pub use declaration::{Declarations, Merge};
pub use error::{Error, Errors, Limit, SyntaxError};
#[doc(hidden)]
pub use forest::Meeting;
pub use forest::{Count, Forest, ForestNode, Reading, Trees};
#[doc(hidden)]
pub use ids::StateId;
pub use ids::{NonterminalId, RuleId, SiteId, Symbol, TokenKind};
pub use input::{FromText, SpannedToken};
pub use options::{Options, Policy};
pub use parser::Parser;
pub use scan::Scanner;
pub use session::{Progress, Session};
pub use span::Span;
pub use tables::Tables;
pub use tree::{Tree, TreeNode};

/// What the generator and generated code need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use alloc::borrow::Cow;

    pub use crate::actions::{Actions, Product, Recent, Untyped};
    pub use crate::machine::Machine;
    pub use crate::rows::{Action, Rows};
    pub use crate::session::Spare;
    pub use crate::tables::{RuleData, TABLE_FORMAT, TableData};
    pub use crate::values::{Operands, Value, mistyped};
}
