//! The value of a token that a repair inserts: its type's default, if the type has one.
//!
//! Generated code calls `(&Probe::<T>::NEW).stand_in()`. A method that needs no further reference is
//! found first, so a type without a default is no error.

use core::marker::PhantomData;

/// Asks about a type.
#[derive(Debug)]
pub struct Probe<T>(PhantomData<T>);

impl<T> Probe<T> {
    /// The only value.
    pub const NEW: Self = Self(PhantomData);
}

/// The answer for a type that has a default.
pub trait HasDefault<T: Default> {
    /// That default.
    fn stand_in(&self) -> Option<T> {
        Some(T::default())
    }
}

impl<T: Default> HasDefault<T> for Probe<T> {}

/// The answer for any other.
pub trait LacksDefault<T> {
    /// Nothing.
    fn stand_in(&self) -> Option<T> {
        None
    }
}

impl<T> LacksDefault<T> for &Probe<T> {}
