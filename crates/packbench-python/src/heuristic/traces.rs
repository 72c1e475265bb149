//! What is kept of a function from one call to the next: for each capacity its traces, and how they have done.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use packbench_core::scored::MAX_TABULATED_CAPACITY;
use pyo3::prelude::*;

use super::program::{Operation, Outcome, Program};
use crate::call::locked;

/// The most memory for the traces of one capacity, and for those of all earlier ones together.
const MOST_BYTES: usize = 32 << 20;
/// The most rooms of all the sizes that are traced together, so that their tables stay in the cache.
const MOST_ROOMS_AT_ONCE: usize = 1 << 15;
/// After so many calls, traces are given up if they have not spared half of the calls.
const JUDGED_FROM_CALLS: u64 = 1000;

/// The Python side holds this.
#[pyclass(frozen)]
pub struct Traces(pub Arc<Kept>);

#[pymethods]
impl Traces {
    #[new]
    fn new() -> Self {
        Self(Arc::default())
    }

    /// Whether the latest instance was packed natively, and why.
    fn latest(&self) -> Option<(bool, String)> {
        Some(match locked(&self.0.latest).take()? {
            Some(at_capacity) => at_capacity.explain(),
            None => (false, format!("the capacity is above {MAX_TABULATED_CAPACITY}")),
        })
    }
}

#[derive(Default)]
pub struct Kept {
    capacities: Mutex<Vec<Arc<AtCapacity>>>,
    /// What the latest instance was packed with. Within, `None` stands for a capacity that is too large.
    pub latest: Mutex<Option<Option<Arc<AtCapacity>>>>,
}

impl Kept {
    pub fn at(&self, capacity: usize) -> Arc<AtCapacity> {
        let mut capacities = locked(&self.capacities);
        if let Some(known) = capacities.iter().find(|known| known.capacity() == capacity) {
            return Arc::clone(known);
        }
        while capacities.iter().map(|known| known.bytes.load(Relaxed)).sum::<usize>() > MOST_BYTES {
            capacities.remove(0);
        }
        let new = Arc::new(AtCapacity {
            programs: (0..=capacity).map(|_| OnceLock::new()).collect(),
            has_come: (0..=capacity).map(|_| AtomicBool::default()).collect(),
            bytes: AtomicUsize::new((capacity + 1) * size_of::<OnceLock<Program>>()),
            ..AtCapacity::default()
        });
        capacities.push(Arc::clone(&new));
        new
    }
}

#[derive(Default)]
pub struct AtCapacity {
    /// For each size. One is made when its size first comes, since a function may well fail on one that never does.
    pub programs: Vec<OnceLock<Program>>,
    pub fingerprint: OnceLock<u64>,
    /// Why the function is called for each item from now on.
    pub declined: OnceLock<String>,
    bytes: AtomicUsize,
    /// What the traces have needed so far.
    uses: [AtomicBool; USES.len()],
    is_assumed: AtomicBool,
    /// Whether each size takes a trace of its own, which is much dearer.
    is_one_by_one: AtomicBool,
    /// The sizes that have come, and all items so far.
    has_come: Vec<AtomicBool>,
    all_items: AtomicU64,
    pays: AtomicBool,
    /// The items since tracing began to pay, and the calls that were made for them, but for the audits.
    items: AtomicU64,
    calls: AtomicU64,
    /// The items since the first of the longest instances began, and its length.
    audit_clock: AtomicU64,
    longest: AtomicUsize,
}

const USES: [&str; 3] = ["reductions", "neighbours", "places"];

impl AtCapacity {
    pub fn capacity(&self) -> usize {
        self.programs.len() - 1
    }

    pub fn decline(&self, reason: &str) {
        self.declined.get_or_init(|| reason.to_owned());
    }

    /// Takes note of an instance, before it is packed.
    pub fn expect(&self, sizes: &[u128], must_trace: bool) {
        for &size in sizes {
            // Most threads only read this, and so do not take it from one another's cache.
            if !self.has_come[size as usize].load(Relaxed) {
                self.has_come[size as usize].store(true, Relaxed);
            }
        }
        if !self.pays.load(Relaxed) {
            self.all_items.fetch_add(sizes.len() as u64, Relaxed);
            self.pays.fetch_or(must_trace || self.has_had_enough(sizes.len()), Relaxed);
        }
    }

    /// Whether the calls for all items so far would take twice as long as tracing their sizes. A call takes as long as
    /// tracing `n + 500` rooms.
    fn has_had_enough(&self, n: usize) -> bool {
        let sizes = self.has_come.iter().filter(|has_come| has_come.load(Relaxed)).count();
        let overhead = if self.is_one_by_one.load(Relaxed) { 6 * sizes } else { 0 };
        let calls = 100 + overhead + 2 * sizes * self.capacity() / (n + 500);
        self.all_items.load(Relaxed) >= 2 * calls as u64
    }

    /// Whether the next item is to be packed by the traces.
    #[inline]
    pub fn is_in_use(&self) -> bool {
        self.pays.load(Relaxed) && self.declined.get().is_none()
    }

    /// Whether `size` lacks a program along these branches, and has one up to the last of them.
    fn lacks(&self, size: usize, branches: &[bool]) -> bool {
        match self.programs[size].get() {
            None => branches.is_empty(),
            Some(first) => first.slot_for(branches).is_some_and(|slot| slot.get().is_none()),
        }
    }

    /// `size`, and other sizes that have come and lack the same program.
    pub fn to_trace_with(&self, size: usize, branches: &[bool]) -> Vec<usize> {
        let most =
            if self.is_one_by_one.load(Relaxed) { 0 } else { MOST_ROOMS_AT_ONCE / (self.capacity() + 1) };
        let others = (size + 1..self.programs.len()).chain((0..size).rev());
        let lacking =
            others.filter(|&other| self.has_come[other].load(Relaxed) && self.lacks(other, branches));
        [size].into_iter().chain(lacking.take(most)).collect()
    }

    /// Each size takes a trace of its own, so tracing may not pay after all.
    pub fn find_one_by_one(&self, n: usize, must_trace: bool) {
        if !self.is_one_by_one.swap(true, Relaxed) && !must_trace {
            self.pays.store(self.has_had_enough(n), Relaxed);
        }
    }

    pub fn insert(&self, size: usize, branches: &[bool], program: Program) {
        self.take_note_of(&program);
        // Another thread may have been quicker.
        match self.programs[size].get() {
            None => drop(self.programs[size].set(program)),
            Some(first) => drop(first.slot_for(branches).map(|slot| slot.set(Box::new(program)))),
        }
    }

    fn take_note_of(&self, program: &Program) {
        if self.bytes.fetch_add(program.bytes(), Relaxed) > MOST_BYTES {
            self.decline(&format!("its traces would take more than {} MB", MOST_BYTES >> 20));
        }
        if let Outcome::Declined(_) = program.outcome {
            return;
        }
        self.is_assumed.fetch_or(program.is_assumed, Relaxed);
        for instruction in &program.instructions {
            let used = match instruction.operation {
                Operation::Count
                | Operation::Sum
                | Operation::Min
                | Operation::Max
                | Operation::Quantile(_) => 0,
                Operation::Previous | Operation::Next => 1,
                Operation::Place => 2,
                _ => continue,
            };
            self.uses[used].store(true, Relaxed);
        }
    }

    pub fn is_assumed(&self) -> bool {
        self.is_assumed.load(Relaxed)
    }

    pub fn has_begun(&self) -> bool {
        self.items.load(Relaxed) > 0
    }

    /// Starts an instance of `n` items, and returns when its first item comes by the clock of the audits.
    pub fn begin(&self, n: usize) -> u64 {
        self.items.fetch_add(n as u64, Relaxed);
        // A longer instance has more bins than any that was audited, so the audits start again.
        if n / 2 >= self.longest.load(Relaxed) {
            self.longest.store(n, Relaxed);
            self.audit_clock.store(0, Relaxed);
        }
        self.audit_clock.fetch_add(n as u64, Relaxed)
    }

    /// Counts a call that the traces did not spare, when the instance has so many items to come.
    pub fn count_call(&self, items_to_come: usize) {
        let calls = self.calls.fetch_add(1, Relaxed) + 1;
        if calls >= JUDGED_FROM_CALLS
            && 2 * calls > self.items.load(Relaxed).saturating_sub(items_to_come as u64)
        {
            self.decline(
                "it was traced, but too often its best scores are too close to tell apart, or too many",
            );
        }
    }

    fn explain(&self) -> (bool, String) {
        if let Some(reason) = self.declined.get() {
            return (false, reason.clone());
        }
        if !self.pays.load(Relaxed) {
            return (false, "it has had too few items at this capacity for tracing to pay".to_owned());
        }
        let used: Vec<&str> = USES
            .into_iter()
            .zip(&self.uses)
            .filter(|(_, is)| is.load(Relaxed))
            .map(|(name, _)| name)
            .collect();
        let calls = self.calls.load(Relaxed);
        let items = self.items.load(Relaxed);
        let reason = match () {
            () if !used.is_empty() => {
                format!(
                    "it was traced, with {}; {calls} of {items} items needed the function itself",
                    used.join(" and ")
                )
            }
            () if self.is_assumed() => {
                "it was not traced, so its scores are in a table that is audited".to_owned()
            }
            () => "it was traced, and its scores are a table of size and room".to_owned(),
        };
        (true, reason)
    }
}

/// When audits are due. The gaps grow with the time, so 25,000 items have about 25 and 10⁹ about 60. Where a table is only
/// assumed, they have ten times as many.
pub fn next_audit(from: u64, is_assumed: bool) -> u64 {
    let (least_gap, share) = if is_assumed { (2, 32) } else { (16, 3) };
    let mut due = 0;
    while due < from {
        due += (due / share).max(least_gap);
    }
    due
}
