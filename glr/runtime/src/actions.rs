//! The contract between the runtime and generated code.

use alloc::vec::Vec;
use core::convert::Infallible;

use crate::stack::{Frame, Places};
use crate::store::Store;
use crate::{RuleId, Span, TokenKind};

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
    type Value;
    /// The same with static lifetimes, as which an empty stack is kept between parses.
    type Spare;
    /// What a failing action returns.
    type Error;

    /// What a parse leaves behind.
    const PRODUCT: Product;
    /// The value of a symbol that has no type.
    const NONE: Self::Value;

    /// A token's kind and value. No input holds the end of input or `error`.
    fn split(token: Self::Token) -> (TokenKind, Self::Value);

    /// Replaces the values of a rule's right side by that of its left side.
    fn reduce(
        &mut self,
        _rule: RuleId,
        _values: &mut Vec<Self::Value>,
        _places: Places<'_>,
    ) -> Result<(), Self::Error> {
        Ok(())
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
        Self::NONE
    }
}

/// Takes the top value.
#[inline(always)]
pub fn pop<V>(values: &mut Vec<V>) -> V {
    values.pop().unwrap_or_else(|| mistyped(()))
}

/// Takes a top value that is [`Actions::NONE`], without the test that dropping it would need.
#[inline(always)]
pub fn skip<V>(values: &mut Vec<V>) {
    core::mem::forget(values.pop());
}

/// The tables decide the type of every value on the stack, so this is never called.
#[inline(always)]
pub fn mistyped<V>(value: V) -> ! {
    core::mem::forget(value);
    unreachable!("the value stack does not match the tables")
}

/// The tokens just before a predicate. Nothing else has a value while the parser is forked.
pub struct Recent<'r, V> {
    pub(crate) store: &'r Store,
    pub(crate) deferred: &'r [V],
    pub(crate) values: &'r [V],
    pub(crate) frames: &'r [Frame],
}

impl<'r, V> Recent<'r, V> {
    /// The value of the token with `above` tokens after it.
    pub fn value(&self, above: usize) -> &'r V {
        match above.checked_sub(self.deferred.len()) {
            Some(above) => &self.values[self.values.len() - 1 - above],
            None => &self.deferred[self.deferred.len() - 1 - above],
        }
    }

    /// Its span.
    pub fn span(&self, above: usize) -> Span {
        let end = self.store.first_token + self.deferred.len() as u32 - above as u32;
        self.store.span(end - 1..end, self.frames)
    }
}

/// No actions: a parse builds a forest, or nothing at all.
#[derive(Debug)]
pub struct Untyped<const FOREST: bool>;

impl<const FOREST: bool> Actions for Untyped<FOREST> {
    type Token = TokenKind;
    type Value = ();
    type Spare = ();
    type Error = Infallible;

    const PRODUCT: Product = if FOREST { Product::Forest } else { Product::Nothing };
    const NONE: () = ();

    #[inline(always)]
    fn split(kind: TokenKind) -> (TokenKind, ()) {
        (kind.max(TokenKind::UNDEFINED), ())
    }
}
