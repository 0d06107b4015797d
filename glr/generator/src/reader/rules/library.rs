//! The parameterised rules that need no definition. They have the shapes of Lrama's, so that a
//! grammar gets the same states.

use self::Piece::{Argument, ItemsIfAny, Itself};
use crate::grammar::Recipe;

/// One of them.
pub(super) struct Standard {
    pub(super) name: &'static str,
    pub(super) arity: usize,
    pub(super) is_inline: bool,
    pub(super) alternatives: &'static [(&'static [Piece], Recipe)],
}

/// A symbol of a right side.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Argument(usize),
    /// The left side.
    Itself,
    /// `separated_nonempty_list(…)?` of the same arguments.
    ItemsIfAny,
}

pub(super) const SEPARATED_ITEMS: &str = "separated_nonempty_list";

const OPTION: &[(&[Piece], Recipe)] = &[(&[], Recipe::Absent), (&[Argument(0)], Recipe::Present)];
const ONE_MORE: (&[Piece], Recipe) = (&[Itself, Argument(0)], Recipe::MoreItems);

pub(super) static LIBRARY: [Standard; 9] = [
    rule("option", 1, OPTION),
    Standard { is_inline: true, ..rule("ioption", 1, OPTION) },
    rule("list", 1, &[(&[], Recipe::NoItems), ONE_MORE]),
    rule("nonempty_list", 1, &[(&[Argument(0)], Recipe::OneItem), ONE_MORE]),
    rule(
        SEPARATED_ITEMS,
        2,
        &[
            (&[Argument(1)], Recipe::OneItem),
            (&[Itself, Argument(0), Argument(1)], Recipe::MoreItems),
        ],
    ),
    rule("separated_list", 2, &[(&[ItemsIfAny], Recipe::ItemsIfAny)]),
    rule("preceded", 2, &[(&[Argument(0), Argument(1)], Recipe::Pick(1))]),
    rule("terminated", 2, &[(&[Argument(0), Argument(1)], Recipe::Pick(0))]),
    rule("delimited", 3, &[(&[Argument(0), Argument(1), Argument(2)], Recipe::Pick(1))]),
];

const fn rule(
    name: &'static str,
    arity: usize,
    alternatives: &'static [(&'static [Piece], Recipe)],
) -> Standard {
    Standard { name, arity, is_inline: false, alternatives }
}

/// The rule that a suffix calls.
pub(super) fn of_suffix(sign: char) -> &'static str {
    match sign {
        '?' => "option",
        '*' => "list",
        _ => "nonempty_list",
    }
}
