//! Sixty-four instances of one source, packed together.

use packbench_core::Limits;
use packbench_core::runs::Fit;
use packbench_instances::random::Source;

use crate::choice::{Kernel, sorts_in_halves};
use crate::lanes::{any_fit, bounded, bounds, generate, harmonic, histogram, max_min, network, next_fit};
use crate::level::at_level;
use crate::vector::{LANES, Row};
use crate::{LaneKernel, Level};

/// Four vectors are enough to hide the latency of a gather.
pub(crate) const BLOCKS: usize = 4;

/// The number of instances in a [`Batch`].
pub const BATCH: usize = BLOCKS * LANES;

/// A number for each instance of a batch.
pub type Counts = [u32; BATCH];

/// Consecutive instances, one in each lane. Its source must pass [`suits_lanes`](crate::suits_lanes).
pub struct Batch {
    level: Level,
    n: usize,
    capacity: u32,
    given: [Vec<Row>; BLOCKS],
    sorted: [Vec<Row>; BLOCKS],
    /// The items of each size, tallied when a kernel first asks.
    by_size: [Vec<Row>; BLOCKS],
    is_tallied: bool,
    scratch: Vec<Row>,
}

/// Evaluates `$body` for each block, at the batch's level.
macro_rules! each_block {
    ($batch:ident, $simd:ident, $block:ident => $body:expr) => {
        std::array::from_fn::<_, BLOCKS, _>(|$block| at_level!($batch.level, $simd => $body))
    };
}

impl Batch {
    /// An empty batch.
    pub fn new(level: Level) -> Self {
        let [given, sorted, by_size] = Default::default();
        Self { level, n: 0, capacity: 0, given, sorted, by_size, is_tallied: false, scratch: Vec::new() }
    }

    /// Becomes the instances from `first_index` on.
    pub fn generate(&mut self, source: &Source, first_index: u64) {
        assert!(source.capacity() < 1 << 31 && (1..1 << 16).contains(&source.n()), "the source suits lanes");
        (self.n, self.capacity, self.is_tallied) = (source.n(), source.capacity() as u32, false);
        self.given.iter_mut().for_each(|rows| rows.resize(source.n(), Row::default()));
        each_block!(self, simd, block => {
            let first_index = first_index.wrapping_add((block * LANES) as u64);
            generate::generate(simd, source, first_index, &mut self.given[block], &mut self.scratch)
        });
    }

    /// Sorts a copy of each instance. Whatever reads sorted sizes needs this first.
    pub fn sort(&mut self) {
        self.sorted.iter_mut().for_each(|rows| rows.resize(network::padded(self.n), Row::default()));
        if !sorts_in_halves(self.capacity) {
            each_block!(self, simd, block => network::sort(simd, &self.given[block], &mut self.sorted[block]));
            return;
        }
        for (given, sorted) in self.given.as_chunks().0.iter().zip(self.sorted.as_chunks_mut().0) {
            at_level!(self.level, simd => network::sort_in_halves(simd, given, sorted));
        }
    }

    fn tally(&mut self) {
        if !std::mem::replace(&mut self.is_tallied, true) {
            self.by_size
                .iter_mut()
                .for_each(|counts| counts.resize(self.capacity as usize + 1, Row::default()));
            each_block!(self, simd, block => histogram::tally(simd, &self.sorted[block][..self.n], &mut self.by_size[block]));
        }
    }

    /// The total size of each instance.
    pub fn totals(&self) -> [u64; BATCH] {
        bytemuck::cast(each_block!(self, simd, block => bounds::totals(simd, &self.given[block])))
    }

    /// Martello and Toth's bound for each sorted instance.
    pub fn martello_toth(&mut self) -> Counts {
        bytemuck::cast(each_block!(self, simd, block => {
            bounds::martello_toth(simd, &self.sorted[block], self.n, self.capacity, &mut self.scratch)
        }))
    }

    /// The sizes of one instance.
    pub fn instance(&self, instance: usize, sorted: bool) -> impl ExactSizeIterator<Item = u32> {
        let blocks = if sorted { &self.sorted } else { &self.given };
        blocks[instance / LANES][..self.n].iter().map(move |row| row.0[instance % LANES])
    }

    /// The number of bins that a kernel's algorithm uses for each instance.
    pub fn count(&mut self, kernel: LaneKernel) -> Counts {
        // No bin can reach a k of n or more.
        bytemuck::cast(if kernel.k.can_bind(self.n) {
            self.run::<true>(kernel)
        } else {
            self.run::<false>(kernel)
        })
    }

    fn run<const LIMITED: bool>(&mut self, LaneKernel { kernel, sorted, k }: LaneKernel) -> [Row; BLOCKS] {
        if let Kernel::ByCounts(_) = kernel {
            self.tally();
        }
        let limits = Limits { capacity: self.capacity, k };
        let blocks = if sorted { &self.sorted } else { &self.given }.each_ref().map(|rows| &rows[..self.n]);
        let scratch = &mut self.scratch;
        match kernel {
            Kernel::MaxMin => {
                at_level!(self.level, simd => max_min::count::<_, LIMITED>(simd, blocks, limits))
            }
            Kernel::NextFit => {
                at_level!(self.level, simd => next_fit::count::<_, LIMITED>(simd, blocks, limits))
            }
            Kernel::AnyFit(rule) => {
                each_block!(self, simd, block => any_fit::count(simd, rule, blocks[block], sorted, limits, scratch))
            }
            Kernel::Bounded(rule, open_bins) => {
                each_block!(self, simd, block => bounded::count(simd, rule, open_bins, blocks[block], limits))
            }
            Kernel::Harmonic(classes) => {
                each_block!(self, simd, block => harmonic::count(simd, classes, blocks[block], limits))
            }
            Kernel::ByCounts(fit) => {
                each_block!(self, simd, block => match fit {
                    Fit::First => histogram::first_fit_decreasing(simd, &self.by_size[block], k, scratch),
                    Fit::Best => histogram::best_fit_decreasing(simd, &self.by_size[block], scratch),
                })
            }
        }
    }
}
