//! The GLR runtime of Onetree: every input gets one tree, or an alarm.
//!
//! Generated parsers depend on this crate alone. It needs `alloc`, and not `std`.
//!
//! - [`Parser`] turns tokens into a [`Forest`], given a grammar's [`Tables`].
//! - [`Options`] set the [`Policy`] for ambiguities, the callback for each [`Alarm`], and limits.
//! - A [`Session`] takes tokens as they come.
//! - [`Errors::render`] shows what went wrong, each error as a [`Message`].

#![no_std]

extern crate alloc;

mod engine;
mod error;
mod forest;
mod ids;
mod input;
mod message;
mod options;
mod parser;
mod repair;
#[doc(hidden)]
pub mod scan;
mod session;
mod stack;
mod tables;
mod tuning;

pub use error::{Error, Errors, Limit, Repair, SyntaxError};
#[doc(hidden)]
pub use forest::Meeting;
pub use forest::{Alarm, Count, Forest, ForestNode, Reading, Tree, TreeNode, Trees};
#[doc(hidden)]
pub use ids::StateId;
pub use ids::{NonterminalId, RuleId, SiteId, Symbol, TokenKind};
pub use input::{FromText, Span, SpannedToken};
pub use message::Message;
pub use options::{Options, Policy};
pub use parser::Parser;
pub use scan::{Match, Scanner, Trivia};
pub use session::{Progress, Session};
#[doc(hidden)]
pub use tables::{Declarations, Merge};
pub use tables::{Handling, Tables};

/// What the generator and generated code need. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use alloc::borrow::Cow;

    pub use crate::engine::actions::{Actions, Product, Recent, Untyped};
    pub use crate::engine::machine::Machine;
    pub use crate::engine::values::{Operands, Value, mistyped};
    pub use crate::input::stand_in::{HasDefault, LacksDefault, Probe};
    pub use crate::session::Spare;
    pub use crate::tables::{
        Action, LinearAction, LinearTable, Rows, RuleData, TABLE_FORMAT, TableData, UnitChains,
    };
}
