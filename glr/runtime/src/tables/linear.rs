//! The table of a parser that takes linear time. The loops that run it are in `onetree-linear`.

use alloc::borrow::Cow;

/// A row for each state; in a top-down table, for each nonterminal.
#[derive(Clone, Debug)]
pub struct LinearTable {
    /// Whether its actions are all [`LinearAction::Expand`], or none is.
    pub is_top_down: bool,
    /// The first row for each start symbol.
    pub starts: Cow<'static, [u32]>,
    /// Where each row starts in `entries`, and where the last ends.
    pub offsets: Cow<'static, [u32]>,
    /// The code of a symbol, and its action. Each row is sorted.
    pub entries: Cow<'static, [(u32, LinearAction)]>,
}

/// What to do on the next symbol. Generated code spells it as `Debug` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinearAction {
    /// Move it to the stack, and enter this state.
    Shift(u32),
    /// Reduce this rule after moving so many symbols back to the input, and put its left side there.
    Resolve(u32, u32),
    /// It is the end of a sentence.
    Accept,
    /// Replace the row's nonterminal by this rule.
    Expand(u32),
}
