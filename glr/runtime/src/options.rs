//! What can be set for each parser.

use alloc::boxed::Box;
use core::fmt;

use crate::Alarm;

/// What a parser does about an ambiguity that no declaration decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Report the alarm and fail.
    #[default]
    Error,
    /// Report the alarm, then take the first reading: by rule number, then by split.
    Warn,
    /// Report nothing, and return the forest with every reading. A parser with actions has no
    /// forest to return, so it acts as under [`Policy::Warn`].
    Keep,
}

type AlarmCallback = Box<dyn FnMut(&Alarm) + Send>;

/// The settings of one parser.
///
/// ```
/// use onetree_runtime::{Options, Policy};
///
/// let options = Options::new()
///     .on_ambiguity(Policy::Warn)
///     .on_alarm(|alarm| eprintln!("{}", alarm.log_line()))
///     .max_forest_size(1_000_000);
/// ```
pub struct Options {
    pub(crate) policy: Policy,
    pub(crate) callback: Option<AlarmCallback>,
    pub(crate) max_forest_size: usize,
    pub(crate) max_work: u64,
    pub(crate) max_errors: usize,
    pub(crate) repairs: bool,
    pub(crate) max_repair_work: u64,
}

impl Options {
    /// The default of [`Self::max_forest_size`].
    pub const DEFAULT_MAX_FOREST_SIZE: usize = 110_000_000;
    /// The default of [`Self::max_work`].
    pub const DEFAULT_MAX_WORK: u64 = 2_000_000_000;
    /// The default of [`Self::max_errors`].
    pub const DEFAULT_MAX_ERRORS: usize = 100;
    /// The default of [`Self::max_repair_work`].
    pub const DEFAULT_MAX_REPAIR_WORK: u64 = 2_000_000;

    /// The defaults.
    pub fn new() -> Self {
        Self {
            policy: Policy::default(),
            callback: None,
            max_forest_size: Self::DEFAULT_MAX_FOREST_SIZE,
            max_work: Self::DEFAULT_MAX_WORK,
            max_errors: Self::DEFAULT_MAX_ERRORS,
            repairs: false,
            max_repair_work: Self::DEFAULT_MAX_REPAIR_WORK,
        }
    }

    /// Sets what an unhandled ambiguity does.
    #[must_use]
    pub fn on_ambiguity(mut self, policy: Policy) -> Self {
        self.policy = policy;
        self
    }

    /// Sets a function to which alarms are reported.
    #[must_use]
    pub fn on_alarm(mut self, callback: impl FnMut(&Alarm) + Send + 'static) -> Self {
        self.callback = Some(Box::new(callback));
        self
    }

    /// Bounds the nodes and packed alternatives that are held at one time. Each takes at most 20
    /// bytes. Values above a thousand million count as that.
    #[must_use]
    pub fn max_forest_size(mut self, entries: usize) -> Self {
        self.max_forest_size = entries.min(crate::forest::store::MAX_INDEX);
        self
    }

    /// Bounds the steps of one parse: tokens, empty reductions, and every step inside a fork.
    #[must_use]
    pub fn max_work(mut self, steps: u64) -> Self {
        self.max_work = steps;
        self
    }

    /// Bounds the syntax errors of one parse, and the alarms that are reported at one time. With
    /// 1, the parser stops at the first syntax error and does not recover.
    #[must_use]
    pub fn max_errors(mut self, errors: usize) -> Self {
        self.max_errors = errors.max(1);
        self
    }

    /// The limits on the forest's size, on work and on errors.
    #[doc(hidden)]
    pub fn limits(&self) -> (usize, u64, usize) {
        (self.max_forest_size, self.max_work, self.max_errors)
    }

    /// Goes on after a syntax error by a [`Repair`](crate::Repair), in place of any `error` rules.
    /// The whole input is then held, and no action runs before it ends. Only a GLR parser repairs.
    #[must_use]
    pub fn repair(mut self, repairs: bool) -> Self {
        self.repairs = repairs;
        self
    }

    /// Bounds the steps of the search for one repair. If none is found, that error is the last.
    #[must_use]
    pub fn max_repair_work(mut self, steps: u64) -> Self {
        self.max_repair_work = steps;
        self
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("policy", &self.policy)
            .field("max_forest_size", &self.max_forest_size)
            .field("max_work", &self.max_work)
            .field("max_errors", &self.max_errors)
            .field("repair", &self.repairs)
            .field("max_repair_work", &self.max_repair_work)
            .finish_non_exhaustive()
    }
}
