//! Lets one thread call off the work of others.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::Diagnostic;

/// Calls off all the work that was started with its tokens.
#[derive(Debug, Default)]
pub struct Canceller {
    calls: AtomicU64,
}

/// Tells some work whether it is still wanted. The default is never cancelled.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cancel(Option<(&'static Canceller, u64)>);

impl Canceller {
    /// One that has called off nothing.
    pub const fn new() -> Self {
        Self { calls: AtomicU64::new(0) }
    }

    /// A token that is good until the next [`Self::cancel`]. The lifetime lets budgets be `Copy`.
    pub fn token(&'static self) -> Cancel {
        Cancel(Some((self, self.calls.load(Ordering::Relaxed))))
    }

    /// Cancels every token so far.
    pub fn cancel(&self) {
        self.calls.fetch_add(1, Ordering::Relaxed);
    }
}

impl Cancel {
    /// Whether the work is no longer wanted. Once true, it stays so.
    #[inline]
    pub fn is_requested(self) -> bool {
        self.0.is_some_and(|(canceller, calls)| canceller.calls.load(Ordering::Relaxed) != calls)
    }

    /// Fails if the work is no longer wanted.
    #[inline]
    pub fn check(self) -> Result<(), Diagnostic> {
        if self.is_requested() { Err(Diagnostic::error("the work was cancelled")) } else { Ok(()) }
    }
}
