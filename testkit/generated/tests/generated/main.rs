//! Generated parsers, as their users call them.

mod actions;
mod ambiguity;
mod ebnf;
mod mistakes;
mod recipes;
mod repair;
mod stored;
mod streams;
