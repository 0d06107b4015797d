//! What a rule keeps of the groups, suffixes and parameterised rules that it was expanded from.

use std::ops::Range;
use std::sync::Arc;

use onetree_runtime::Symbol;

use super::{Origin, Rule};

/// How a rule without an action gets its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recipe {
    /// It is that of the first operand, as in Bison.
    First,
    /// The values of the operands that have a type: a tuple of several, or the phrase's span if
    /// there are none.
    Gather,
    /// It is that of one operand, counted from 0.
    Pick(usize),
    /// An option without a value.
    Absent,
    /// An option with the value of the only operand.
    Present,
    /// An empty list.
    NoItems,
    /// A list of the only operand.
    OneItem,
    /// The list that is the first operand, with the last one added.
    MoreItems,
    /// The list in the option that is the only operand, or else an empty one.
    ItemsIfAny,
    /// What the token of a `%soft` would have, if its text were that of this keyword.
    Keyword,
}

/// An alternative of an inline nonterminal, where it stands in another rule.
#[derive(Clone, Debug)]
pub struct Inlined {
    /// The index in that rule's right side at which its symbols begin.
    pub start: usize,
    /// The alternative, which is none of the grammar's rules.
    pub rule: Arc<Rule>,
}

/// One symbol of a right side as it is written.
#[derive(Clone, Debug)]
pub struct Operand<'r> {
    /// The symbol, which may be an inline nonterminal.
    pub symbol: Symbol,
    /// What stands for it in the right side.
    pub range: Range<usize>,
    /// The alternative that was taken, if it is inline.
    pub inlined: Option<&'r Rule>,
}

impl Rule {
    /// Whether a directive can be written on it, be it on others too.
    pub fn is_in_the_text(&self) -> bool {
        matches!(self.origin, Origin::Written | Origin::Shared)
    }

    /// The right side as it was before inlining.
    pub fn operands(&self) -> Vec<Operand<'_>> {
        let plain = |at: usize| Operand { symbol: self.rhs[at], range: at..at + 1, inlined: None };
        let (mut operands, mut next) = (Vec::new(), 0);
        for Inlined { start, rule } in &self.inlined {
            operands.extend((next..*start).map(plain));
            next = start + rule.rhs.len();
            let symbol = Symbol::Nonterminal(rule.lhs);
            operands.push(Operand { symbol, range: *start..next, inlined: Some(rule) });
        }
        operands.extend((next..self.rhs.len()).map(plain));
        operands
    }

    /// The rule itself, and every alternative that is inlined in it at any depth.
    pub fn with_inlined(&self) -> impl Iterator<Item = &Rule> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let rule = pending.pop()?;
            pending.extend(rule.inlined.iter().map(|inlined| &*inlined.rule));
            Some(rule)
        })
    }
}
