//! Where an algorithm reports its decisions.

use crate::End;

/// One decision of an algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The item's place in the list that the algorithm read.
    pub position: usize,
    /// The bin that it went into.
    pub bin: usize,
    /// The end of the list that it was taken from.
    pub end: End,
}

/// The number of bins that a checked packing's steps use.
pub fn bins_of(steps: &[Step]) -> usize {
    steps.iter().map(|step| step.bin + 1).max().unwrap_or(0)
}

/// A receiver of decisions.
pub trait Sink {
    /// Takes note of one decision.
    fn record(&mut self, step: Step);
}

/// Counts the bins.
#[derive(Debug, Default)]
pub struct Count(pub usize);

impl Sink for Count {
    #[inline(always)]
    fn record(&mut self, step: Step) {
        self.0 = self.0.max(step.bin.saturating_add(1));
    }
}

/// Writes down each position's bin, and counts the bins.
#[derive(Debug)]
pub struct Assign<'a> {
    bins: &'a mut [u32],
    count: Count,
}

impl<'a> Assign<'a> {
    /// Writes into `bins`, which has a place for each item.
    pub fn new(bins: &'a mut [u32]) -> Self {
        Self { bins, count: Count(0) }
    }

    /// The number of bins used so far.
    pub fn count(&self) -> usize {
        self.count.0
    }
}

impl Sink for Assign<'_> {
    #[inline(always)]
    fn record(&mut self, step: Step) {
        // Saturating keeps a wild bin number wild, for the checker to see.
        self.bins[step.position] = u32::try_from(step.bin).unwrap_or(u32::MAX);
        self.count.record(step);
    }
}

/// Keeps every decision in order.
impl Sink for Vec<Step> {
    fn record(&mut self, step: Step) {
        self.push(step);
    }
}
