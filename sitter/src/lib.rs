//! Reads tree-sitter grammars, parses with them, and finds the ties that tree-sitter breaks in
//! silence.
//!
//! This crate is a part of the `onetree` command, and may change in any release. It follows
//! `tree-sitter-generate` 0.27.1 and the runtime 0.27.3, whose files and functions comments name.
//!
//! Imports run down this list:
//!
//! | Module | Job |
//! |---|---|
//! | [`script`] | Places and edits in `grammar.js` |
//! | `check` | Finds ties, rules them out, and fixes them |
//! | `language` | A grammar with its tables, and the outcome of a parse |
//! | `parse` | The parser, its forest, and the best readings |
//! | `contrast`, `tree` | Visible trees, and how two differ |
//! | `lexer` | The tokens' automata, and keywords |
//! | `tables` | LR states, precedence, and the entries of `conflicts` |
//! | `prepare`, `syntax` | From rules to productions |
//! | `read` | `grammar.json` |

mod check;
mod contrast;
mod language;
mod lexer;
mod parse;
mod prepare;
mod read;
pub mod script;
mod syntax;
mod tables;
mod tree;

pub use check::{Cause, Change, Checked, Example, Finding, Fix, Forks, Lowered, Wrapper};
pub use language::{Alarm, Anchor, Language, Limits, Outcome, Parsed, Stuck, Subject};
pub use tree::{Node, Tree};
