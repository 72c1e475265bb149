//! Runs any registered algorithm in scratch space that is reused from instance to instance.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::description::Workload;
use crate::drive::AnyDrive;
use crate::scored::{MAX_TABULATED_CAPACITY, ScoreFault};
use crate::{Algorithm, Cause, Checker, Limits, MAX_ITEMS, Size, Step, Unsuitable, Violation};

/// From this many items on, algorithms give up their memory to the next one and do not keep it.
pub const SHARED_MEMORY_FROM: usize = 1 << 19;

/// Rounding up spares a caller whose instances grow slowly from rebuilding every time.
fn prepared_items(n: usize) -> usize {
    if n < SHARED_MEMORY_FROM { n.next_power_of_two() } else { n }
}

/// The most bytes that a [`Workspace`] holds to count `algorithm`'s bins. Each size has `width` bytes.
pub fn workspace_bytes(algorithm: &Algorithm, n: u64, Limits { capacity, k }: Limits, width: u64) -> u64 {
    let items = prepared_items(n as usize) as u64;
    // A table has two bytes for each of C²/2 pairs, and two more may be kept beside it.
    let has_tables = algorithm.is_scored() && capacity <= MAX_TABULATED_CAPACITY;
    let tables = if has_tables { 3 * (capacity * capacity) as u64 } else { 0 };
    algorithm.bytes(Workload { n: items, k, width }) + tables
}

/// Why an instance was not packed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum PackError {
    /// The capacity is 0.
    #[error("the capacity must be positive")]
    ZeroCapacity,
    /// An item is larger than a bin.
    #[error("item {item} has size {size}, above the capacity {capacity}")]
    Oversize { item: usize, size: u128, capacity: u128 },
    /// There are too many items to number.
    #[error("an instance holds at most {MAX_ITEMS} items, not {items}")]
    TooManyItems { items: usize },
    /// The algorithm has no meaning here.
    #[error(transparent)]
    Unsuitable(#[from] Unsuitable),
    /// A heuristic made a packing that the checker refused.
    #[error("{algorithm} made an invalid packing: {violation}")]
    Invalid { algorithm: String, violation: Violation },
    /// A scored heuristic gave NaN.
    #[error("{algorithm} scored NaN for size {size} and room {room}")]
    NotANumber { algorithm: String, size: u128, room: u128 },
    /// A heuristic in another language could not be called.
    #[error("{algorithm} failed: {message}")]
    Failed { algorithm: String, message: String },
    /// A heuristic in another language raised an exception, which is the error's source.
    #[error("{algorithm} failed: {exception}")]
    Raised {
        algorithm: String,
        #[source]
        exception: Cause,
    },
    /// A heuristic panicked.
    #[error("{algorithm} panicked: {message}")]
    Panicked { algorithm: String, message: String },
}

struct Prepared<S: Size> {
    algorithm: Algorithm,
    items: usize,
    driver: Box<dyn AnyDrive<S>>,
}

/// The scratch space of every algorithm that has run in it.
///
/// Its methods take the sizes in the order in which the algorithm reads them, so sorted unless it is
/// online, and trust that none exceeds the capacity. Packings of added heuristics are checked.
#[derive(Default)]
pub struct Workspace<S: Size> {
    prepared: Vec<Prepared<S>>,
    /// The place of the one that ran last.
    latest: usize,
    checker: Checker<S>,
    bins: Vec<u32>,
}

impl<S: Size> Workspace<S> {
    /// The number of bins that `algorithm` uses.
    pub fn count(
        &mut self,
        algorithm: &Algorithm,
        sizes: &[S],
        limits: Limits<S>,
    ) -> Result<usize, PackError> {
        if !algorithm.needs_checking() {
            return self.run(algorithm, sizes, limits, |driver| driver.count(sizes, limits));
        }
        let mut bins = std::mem::take(&mut self.bins);
        bins.resize(sizes.len(), 0);
        let count = self.assign(algorithm, sizes, limits, &mut bins);
        self.bins = bins;
        count
    }

    /// Writes each position's bin into `bins`, and returns the number of bins.
    pub fn assign(
        &mut self,
        algorithm: &Algorithm,
        sizes: &[S],
        limits: Limits<S>,
        bins: &mut [u32],
    ) -> Result<usize, PackError> {
        let count = self.run(algorithm, sizes, limits, |driver| driver.assign(sizes, limits, bins))?;
        if algorithm.needs_checking() { self.check(algorithm, sizes, limits, bins) } else { Ok(count) }
    }

    /// Every decision of `algorithm` in order. The packing is checked, whoever wrote the algorithm.
    pub fn trace(
        &mut self,
        algorithm: &Algorithm,
        sizes: &[S],
        limits: Limits<S>,
    ) -> Result<Vec<Step>, PackError> {
        let mut steps = Vec::with_capacity(sizes.len());
        self.run(algorithm, sizes, limits, |driver| driver.trace(sizes, limits, &mut steps))?;
        let mut bins = vec![u32::MAX; sizes.len()];
        for step in &steps {
            bins[step.position] = u32::try_from(step.bin).unwrap_or(u32::MAX);
        }
        self.check(algorithm, sizes, limits, &bins)?;
        Ok(steps)
    }

    fn check(
        &mut self,
        algorithm: &Algorithm,
        sizes: &[S],
        limits: Limits<S>,
        bins: &[u32],
    ) -> Result<usize, PackError> {
        let checked = self.checker.check(sizes, limits, bins);
        checked.map_err(|violation| PackError::Invalid { algorithm: algorithm.name().to_owned(), violation })
    }

    fn run<T>(
        &mut self,
        algorithm: &Algorithm,
        sizes: &[S],
        limits: Limits<S>,
        job: impl FnOnce(&mut dyn AnyDrive<S>) -> T,
    ) -> Result<T, PackError> {
        algorithm.suits(limits.cast(), sizes.len())?;
        debug_assert!(!algorithm.class().sorts() || sizes.is_sorted_by(|a, b| a >= b));
        let ran = catch_unwind(AssertUnwindSafe(|| {
            let driver = self.driver(algorithm, sizes.len());
            (job(driver), driver.fault())
        }));
        let algorithm = || algorithm.name().to_owned();
        match ran {
            Ok((result, None)) => Ok(result),
            Ok((_, Some(ScoreFault::NotANumber { size, room }))) => {
                Err(PackError::NotANumber { algorithm: algorithm(), size, room })
            }
            Ok((_, Some(ScoreFault::Failed(message)))) => {
                Err(PackError::Failed { algorithm: algorithm(), message })
            }
            Ok((_, Some(ScoreFault::Raised(exception)))) => {
                Err(PackError::Raised { algorithm: algorithm(), exception })
            }
            Err(panic) => {
                self.prepared.clear();
                let text = panic.downcast_ref::<&str>().copied();
                let message =
                    text.or(panic.downcast_ref::<String>().map(String::as_str)).unwrap_or("no message");
                Err(PackError::Panicked { algorithm: algorithm(), message: message.to_owned() })
            }
        }
    }

    fn driver(&mut self, algorithm: &Algorithm, n: usize) -> &mut dyn AnyDrive<S> {
        // Algorithms mostly come in the same order each time, so the search starts where the last one ended.
        let is_ready =
            |&place: &usize| self.prepared[place].algorithm == *algorithm && self.prepared[place].items >= n;
        let start = self.latest.min(self.prepared.len());
        let ready = (start..self.prepared.len()).find(is_ready).or_else(|| (0..start).find(is_ready));
        let place = ready.unwrap_or_else(|| {
            self.prepared.retain(|kept| kept.algorithm != *algorithm && kept.items < SHARED_MEMORY_FROM);
            let items = prepared_items(n);
            let driver = algorithm.build(items);
            self.prepared.push(Prepared { algorithm: algorithm.clone(), items, driver });
            self.prepared.len() - 1
        });
        self.latest = place;
        self.prepared[place].driver.as_mut()
    }
}
