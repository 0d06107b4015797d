//! An LR item as text.

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Item;
use onetree_runtime::Symbol;

/// An item shows at most this many symbols on each side of its dot, or the items of a long rule
/// would take space that is quadratic in its length.
const AROUND_DOT: usize = 20;

/// Such as `e: e • '+' e`. It is not yet escaped.
pub(crate) fn item(grammar: &Grammar, item: Item) -> String {
    let rule = grammar.rule(item.rule);
    let (before, after) = rule.rhs.split_at(item.dot as usize);
    let label = |&symbol: &Symbol| grammar.label(symbol);
    let ellipsis = |side: &[Symbol]| (side.len() > AROUND_DOT).then_some("…");
    let words = (ellipsis(before).into_iter())
        .chain(before[before.len().saturating_sub(AROUND_DOT)..].iter().map(label))
        .chain(["•"])
        .chain(after.iter().take(AROUND_DOT).map(label))
        .chain(ellipsis(after));
    words
        .fold(format!("{}:", label(&Symbol::Nonterminal(rule.lhs))), |text, word| text + " " + word)
}
