//! The values of the symbols on the plain stack.
//!
//! A value lies at its symbol's depth. Every other slot holds [`Value::NONE`] or does not exist, so
//! a symbol without a type costs nothing to shift or to pop.

use alloc::vec::Vec;

use crate::Span;
use crate::stack::Frame;

/// The value of any symbol of one grammar.
pub trait Value: Sized {
    /// That of a symbol with no type.
    const NONE: Self;
}

impl Value for () {
    const NONE: () = ();
}

/// The tables decide the type of every value on the stack, so this is never called.
#[inline(always)]
pub fn mistyped<V>(value: V) -> ! {
    core::mem::forget(value);
    unreachable!("the value stack does not match the tables")
}

#[derive(Debug)]
pub(crate) struct Values<V>(Vec<V>);

impl<V> Values<V> {
    /// No values, in the memory of an empty vector.
    pub(crate) fn new(memory: Vec<V>) -> Self {
        debug_assert!(memory.is_empty());
        Self(memory)
    }

    pub(crate) fn into_memory(self) -> Vec<V> {
        self.0
    }

    pub(crate) fn slots(&self) -> &[V] {
        &self.0
    }

    /// Drops the values from `depth` up.
    pub(crate) fn truncate(&mut self, depth: usize) {
        self.0.truncate(depth);
    }
}

impl<V: Value> Values<V> {
    /// Fills a slot that is vacant.
    #[inline(always)]
    pub(crate) fn put(&mut self, depth: usize, value: V) {
        self.put_with(depth, || value);
    }

    #[inline(always)]
    fn put_with(&mut self, depth: usize, value: impl FnOnce() -> V) {
        if depth >= self.0.len() {
            self.reach(depth + 1);
        }
        let slot = &mut self.0[depth];
        core::mem::forget(core::mem::replace(slot, value()));
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, depth: usize) -> V {
        // `map_or` would call the destructor of its default.
        match self.0.get_mut(depth) {
            Some(slot) => core::mem::replace(slot, V::NONE),
            None => V::NONE,
        }
    }

    #[cold]
    fn reach(&mut self, length: usize) {
        self.0.resize_with(length.max(self.0.len()), || V::NONE);
    }
}

/// The top of the stack, as an action sees it. `above` counts the symbols over the one meant.
pub struct Operands<'s, V> {
    pub(crate) values: &'s mut Values<V>,
    pub(crate) frames: &'s [Frame],
    pub(crate) depth: usize,
    pub(crate) end: u32,
}

impl<V: Value> Operands<'_, V> {
    /// Takes a symbol's value. A reduction must take every value that has a type.
    #[inline(always)]
    pub fn take(&mut self, above: usize) -> V {
        self.values.take(self.depth - 1 - above)
    }

    /// Leaves the value of the phrase that replaces the top `length` symbols.
    #[inline(always)]
    pub fn put(&mut self, length: usize, value: V) {
        self.values.put(self.depth - length, value);
    }

    /// The same for a value that is made once its slot is found. It is then written in place, where
    /// else all the bytes of the largest type would be copied.
    #[inline(always)]
    pub fn put_with(&mut self, length: usize, value: impl FnOnce() -> V) {
        self.values.put_with(self.depth - length, value);
    }

    /// The values, of which a mid-rule action borrows the last.
    pub fn all(&mut self) -> &mut [V] {
        self.values.reach(self.depth);
        &mut self.values.0[..self.depth]
    }

    /// The span of the top `length` symbols. An empty phrase stands just after the token before it.
    #[inline(always)]
    pub fn phrase(&self, length: usize) -> Span {
        let start = if length == 0 { self.end } else { self.frames[self.depth - length].start };
        Span::new(start.min(self.end) as usize, self.end as usize)
    }

    /// The span of a token of the input, which is never empty.
    #[inline(always)]
    pub fn token(&self, above: usize) -> Span {
        let index = self.depth - above;
        let end = if above == 0 { self.end } else { self.frames[index].previous_end };
        Span::new(self.frames[index - 1].start as usize, end as usize)
    }

    /// The span of any symbol among the top `length`.
    #[inline(always)]
    pub fn symbol(&self, above: usize, length: usize) -> Span {
        let span = self.token(above);
        Span::new(span.start().min(span.end()), span.end()).not_before(self.phrase(length).start())
    }
}
