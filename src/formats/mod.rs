//! A check's report in each of its formats.

mod example;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod lessons;
mod outline;
pub(crate) mod sarif;
mod sitter;
pub(crate) mod text;
