//! The GLR runtime of Onetree.

#![no_std]

extern crate alloc;

mod declaration;
mod ids;
#[doc(hidden)]
pub mod scan;
mod span;

pub use declaration::Handling;
#[doc(hidden)]
pub use declaration::{Declarations, Merge};
#[doc(hidden)]
pub use ids::StateId;
pub use ids::{NonterminalId, RuleId, SiteId, Symbol, TokenKind};
pub use scan::Scanner;
pub use span::Span;
