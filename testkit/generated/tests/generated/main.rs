//! Generated parsers, as their users call them.

mod actions;
mod ambiguity;
mod mistakes;
mod stored;
mod streams;
