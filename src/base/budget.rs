//! Deadlines and cancellation.
//!
//! Work that runs out of budget unwinds to the nearest [`Stop::catch`], so the many small
//! functions in between need no error plumbing and cannot mistake a partial result for a whole one.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Why work ended before it had an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Memory,
    Interrupted,
    /// A computed number or polynomial outgrew [`limits`](super::limits).
    NumberTooLarge,
}

impl Stop {
    /// Unwinds to the nearest [`Stop::catch`], without running the panic hook.
    pub fn raise(self) -> ! {
        panic::resume_unwind(Box::new(self))
    }

    /// Runs `work` until it ends or raises a `Stop`. Real panics pass through.
    pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
        panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast() {
            Ok(stop) => *stop,
            Err(other) => panic::resume_unwind(other),
        })
    }
}

/// A deadline, and a cancellation flag that all budgets derived from this one share.
#[derive(Debug, Clone, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    cancelled: Arc<OnceLock<Stop>>,
}

impl Budget {
    /// A budget that ends after `time`, or with this one if that is sooner.
    pub fn at_most(&self, time: Duration) -> Budget {
        let deadline =
            [self.deadline, Instant::now().checked_add(time)].into_iter().flatten().min();
        Budget { deadline, cancelled: self.cancelled.clone() }
    }

    /// Ends all work under this budget and its relatives. The first reason stands.
    pub fn cancel(&self, reason: Stop) {
        let _ = self.cancelled.set(reason);
    }

    /// The time left, if there is a deadline.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn exhausted(&self) -> Option<Stop> {
        let timed_out = || self.remaining().is_some_and(|left| left.is_zero());
        self.cancelled.get().copied().or_else(|| timed_out().then_some(Stop::Timeout))
    }

    /// Raises a [`Stop`] if the budget is used up.
    pub fn check(&self) {
        if let Some(stop) = self.exhausted() {
            stop.raise();
        }
    }
}

/// The text of a caught panic.
pub fn panic_message(payload: &(dyn std::any::Any + Send)) -> String {
    let literal = || payload.downcast_ref::<&str>().map(|text| (*text).to_owned());
    payload.downcast_ref::<String>().cloned().or_else(literal).unwrap_or_else(|| "panic".into())
}

/// Runs one level of a recursion whose depth the input decides, growing the stack as needed.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, level)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_derived_budget_ends_alone_but_shares_cancellation() {
        let whole = Budget::default();
        let part = whole.at_most(Duration::ZERO);
        assert_eq!(Stop::catch(|| part.check()), Err(Stop::Timeout));
        assert_eq!(Stop::catch(|| whole.check()), Ok(()));
        part.cancel(Stop::Memory);
        assert_eq!(whole.exhausted(), Some(Stop::Memory));
    }
}
