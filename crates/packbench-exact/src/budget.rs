//! The limit on solving: steps, which are the same on every machine, or time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The clock is read once in this many steps, which take well under a millisecond.
const STEPS_PER_LOOK: u64 = 100_000;

/// What a solver may still spend. A step is an operation of an inner loop, and takes about a nanosecond.
#[derive(Clone, Debug)]
pub struct Budget {
    steps: u64,
    deadline: Option<Instant>,
    stop: Option<Arc<AtomicBool>>,
    next_look: u64,
}

/// The budget has run out, or the next stage is too large for any.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spent;

impl Budget {
    /// A limit that gives the same result on every run.
    pub fn steps(steps: u64) -> Self {
        Self { steps, deadline: None, stop: None, next_look: u64::MAX }
    }

    /// What `--effort` allows: so many millions of steps.
    pub fn effort(millions: u64) -> Self {
        Self::steps(millions.saturating_mul(1_000_000))
    }

    /// A limit on the time from now.
    pub fn time(limit: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(limit), ..Self::steps(u64::MAX) }
    }

    /// The same, but spent as soon as `stop` is raised.
    pub fn until(self, stop: &Arc<AtomicBool>) -> Self {
        Self { stop: Some(Arc::clone(stop)), ..self }
    }

    /// Does `work` within at most `steps` of this budget. It gives `None` if those run out first.
    pub(crate) fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Spent>,
    ) -> Result<Option<T>, Spent> {
        let granted = steps.min(self.steps);
        let mut part = Self { deadline: self.deadline, stop: self.stop.clone(), ..Self::steps(granted) };
        let outcome = work(&mut part).ok();
        // A deadline that has passed shows at the next look at the clock.
        self.steps -= granted - part.steps;
        self.next_look = u64::MAX;
        match outcome {
            Some(_) => Ok(outcome),
            None => self.spend(0).map(|()| None),
        }
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Spent> {
        self.steps = self.steps.saturating_sub(steps as u64);
        if self.steps < self.next_look {
            self.next_look = self.steps.saturating_sub(STEPS_PER_LOOK);
            // Steps are paid for before they are taken, so a long stretch of them must still have its time.
            let is_late = |deadline: Instant| Instant::now() + Duration::from_nanos(steps as u64) >= deadline;
            if self.deadline.is_some_and(is_late)
                || self.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed))
            {
                self.steps = 0;
            }
        }
        if self.steps == 0 { Err(Spent) } else { Ok(()) }
    }
}
