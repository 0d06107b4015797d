//! The contract between the runtime and generated code.

use core::convert::Infallible;

use crate::engine::values::{Operands, Value};
use crate::forest::store::Store;
use crate::stack::Frame;
use crate::tables::Rows;
use crate::{RuleId, Span, Tables, TokenKind};

/// What a parse leaves behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    /// Only its errors.
    Nothing,
    /// A forest.
    Forest,
    /// The value of the start symbol.
    Value,
}

/// A grammar's code, with the parameters of one parse.
pub trait Actions {
    /// What the lexer hands over.
    type Token;
    /// The value of any symbol.
    type Value: Value;
    /// The same with static lifetimes, as which an empty stack is kept between parses.
    type Spare;
    /// What a failing action returns.
    type Error;

    /// What a parse leaves behind.
    const PRODUCT: Product;
    /// Whether some token has a type.
    const TOKENS_HAVE_VALUES: bool = false;
    /// The tables, where they are known when this is compiled.
    const ROWS: Option<Rows<'static>> = None;

    /// Whether the plain loop goes through the cache of moves. That pays unless the tables are
    /// small, the actions inlined and the chains of unit rules short.
    const CACHES_MOVES: bool = !matches!(Self::PRODUCT, Product::Value);

    /// Whether reducing a unit rule does nothing to the values, so that it may be skipped.
    fn is_silent(_rule: RuleId) -> bool {
        Self::PRODUCT != Product::Value
    }

    /// A token's kind and value. No input holds the end of input or `error`.
    fn split(&self, token: Self::Token) -> (TokenKind, Self::Value);

    /// The value of a token that a repair inserts. One that has none is never inserted.
    fn stand_in(_kind: TokenKind) -> Option<Self::Value> {
        (Self::PRODUCT != Product::Value || !Self::TOKENS_HAVE_VALUES).then_some(Value::NONE)
    }

    /// Replaces the values of a rule's right side by that of its left side. It may return the index
    /// of that side and the length of the other: as constants, they spare the parser a look-up.
    fn reduce(
        &mut self,
        _rule: RuleId,
        _operands: &mut Operands<'_, Self::Value>,
    ) -> Result<Option<(u32, u32)>, Self::Error> {
        Ok(None)
    }

    /// Evaluates a rule's predicate.
    fn allows(&mut self, _rule: RuleId, _recent: Recent<'_, Self::Value>) -> bool {
        true
    }

    /// Calls the merge function that a rule names.
    fn merge(&mut self, _rule: RuleId, one: Self::Value, _other: Self::Value) -> Self::Value {
        one
    }

    /// Copies a value that several merged readings share.
    fn duplicate(_value: &Self::Value) -> Self::Value {
        Value::NONE
    }
}

/// The tokens just before a predicate. Nothing else has a value while the parser is forked.
pub struct Recent<'r, V> {
    pub(crate) store: &'r Store,
    /// How many tokens have been shifted.
    pub(crate) position: u32,
    pub(crate) deferred: &'r [V],
    pub(crate) values: &'r [V],
    pub(crate) frames: &'r [Frame],
}

impl<'r, V> Recent<'r, V> {
    /// The value of the token with `above` tokens after it.
    pub fn value(&self, above: usize) -> &'r V {
        match above.checked_sub(self.deferred.len()) {
            Some(above) => &self.values[self.frames.len() - 1 - above],
            None => &self.deferred[self.deferred.len() - 1 - above],
        }
    }

    /// Its span.
    pub fn span(&self, above: usize) -> Span {
        let end = self.position - above as u32;
        self.store.span(end - 1..end, self.frames)
    }
}

/// No actions: a parse builds a forest, or nothing at all.
#[derive(Debug)]
pub struct Untyped<const FOREST: bool> {
    token_count: usize,
}

impl<const FOREST: bool> Untyped<FOREST> {
    /// For the tokens of these tables.
    pub fn new(tables: &Tables) -> Self {
        Self { token_count: tables.data().token_count as usize }
    }
}

impl<const FOREST: bool> Actions for Untyped<FOREST> {
    type Token = TokenKind;
    type Value = ();
    type Spare = ();
    type Error = Infallible;

    const PRODUCT: Product = if FOREST { Product::Forest } else { Product::Nothing };

    #[inline(always)]
    fn split(&self, kind: TokenKind) -> (TokenKind, ()) {
        let is_input = (TokenKind::UNDEFINED.index()..self.token_count).contains(&kind.index());
        (if is_input { kind } else { TokenKind::UNDEFINED }, ())
    }
}
