//! Sixty-four instances of one source, packed together.

use packbench_core::Limits;
use packbench_core::runs::Fit;
use packbench_instances::random::Source;

use crate::choice::{Kernel, bounds_by_counts, sorts_in_halves};
use crate::lanes::bounded_space::{self, Piece, with_one_bin};
use crate::lanes::doubts::{self, Verdict};
use crate::lanes::streams::states_of;
use crate::lanes::{
    any_fit, bounds, generate, generate_rounded, histogram, max_min, network, sum_of_squares,
};
use crate::level::at_level;
use crate::sum_of_squares::SumOfSquares;
use crate::vector::{LANES, LaneRow};
use crate::{LaneKernel, Level};

/// The blocks of 16 lanes in a [`Batch`]. Four are enough to hide the latency of a gather.
pub const BLOCKS: usize = 4;

/// The number of instances in a [`Batch`].
pub const BATCH: usize = BLOCKS * LANES;

/// A number for each instance of a batch.
pub type Counts = [u32; BATCH];

/// What a kernel found.
#[derive(Clone, Copy)]
pub struct Counted {
    /// For each instance.
    pub counts: Counts,
    /// A bit for each instance whose count must be found again from its true sizes, because rounding them
    /// may have changed it. It is 0 if the batch [is exact](Batch::is_exact).
    pub doubtful: u64,
}

impl Counted {
    fn of(verdicts: [Verdict; BLOCKS]) -> Self {
        let doubtful = verdicts.iter().rev().fold(0, |all, block| all << LANES | u64::from(block.doubtful));
        Self { counts: bytemuck::cast(verdicts.map(|block| block.counts)), doubtful }
    }
}

/// The last bits of each size that must be dropped, so that the capacity is below 2³¹.
pub(crate) fn rounded_bits(capacity: u64) -> u32 {
    (capacity.ilog2() + 1).saturating_sub(31)
}

/// Consecutive instances, one in each lane. Its source must pass [`suits_lanes`](crate::suits_lanes).
pub struct Batch {
    level: Level,
    n: usize,
    /// Without its [`rounded_bits`], like the sizes.
    capacity: u32,
    shift: u32,
    /// For each instance, the sum of the bits that were dropped.
    dropped: [[u64; LANES]; BLOCKS],
    /// No bin of any instance holds more items.
    most_items: u32,
    given: [Vec<LaneRow>; BLOCKS],
    sorted: [Vec<LaneRow>; BLOCKS],
    /// The items of each size, tallied when a kernel first asks.
    by_size: [Vec<LaneRow>; BLOCKS],
    is_sorted: bool,
    is_tallied: bool,
    scratch: Vec<LaneRow>,
    long_scratch: Vec<u64>,
    sum_of_squares: SumOfSquares,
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
        Self {
            level,
            n: 0,
            capacity: 0,
            shift: 0,
            dropped: Default::default(),
            most_items: 0,
            given: Default::default(),
            sorted: Default::default(),
            by_size: Default::default(),
            is_sorted: false,
            is_tallied: false,
            scratch: Vec::new(),
            long_scratch: Vec::new(),
            sum_of_squares: SumOfSquares::default(),
        }
    }

    /// Becomes the instances from `first_index` on.
    pub fn generate(&mut self, source: &Source, first_index: u64) {
        assert!((1..=crate::choice::LANES_UP_TO).contains(&source.n()), "the source suits lanes");
        self.reset(source.n(), source.capacity());
        let first = |block: usize| first_index.wrapping_add((block * LANES) as u64);
        if self.is_exact() {
            for (block, rows) in self.given.iter_mut().enumerate() {
                let mut states = at_level!(self.level, _simd => states_of(source, first(block)));
                generate::fill_rows(self.level, source, &mut states, rows, &mut self.scratch);
            }
            return;
        }
        self.dropped = each_block!(self, simd, block => {
        let rows = &mut self.given[block];
        let scratch = &mut self.long_scratch;
                    generate_rounded::generate(simd, source, first(block), self.shift, rows, scratch)
                });
    }

    /// Becomes `n` other sizes in each lane, which `fill` writes for each block. The capacity is below 2³¹.
    pub fn refill(&mut self, n: usize, capacity: u32, mut fill: impl FnMut(usize, &mut [LaneRow])) {
        self.reset(n, capacity.into());
        for (block, rows) in self.given.iter_mut().enumerate() {
            fill(block, rows);
        }
    }

    fn reset(&mut self, n: usize, capacity: u64) {
        self.n = n;
        self.shift = rounded_bits(capacity);
        self.capacity = (capacity >> self.shift) as u32;
        self.most_items = n as u32;
        self.is_sorted = false;
        self.is_tallied = false;
        self.given.iter_mut().for_each(|rows| rows.resize(n, LaneRow::default()));
    }

    /// Whether it holds the true sizes. From a capacity of 2³¹ on it holds only their top bits.
    pub fn is_exact(&self) -> bool {
        self.shift == 0
    }

    /// Sorts a copy of each instance. Whatever reads sorted sizes needs this first.
    pub fn sort(&mut self) {
        self.is_sorted = true;
        self.sorted.iter_mut().for_each(|rows| rows.resize(network::padded(self.n), LaneRow::default()));
        if sorts_in_halves(self.capacity) {
            for (given, sorted) in self.given.as_chunks().0.iter().zip(self.sorted.as_chunks_mut().0) {
                at_level!(self.level, simd => network::sort_in_halves(simd, given, sorted));
            }
            return;
        }
        each_block!(self, simd, block => network::sort(simd, &self.given[block], &mut self.sorted[block]));
        if !self.is_exact() {
            let most = each_block!(self, simd, block => bounds::most_items(simd, &self.sorted[block][..self.n], self.capacity));
            self.most_items = most.into_iter().fold(0, u32::max);
        }
    }

    fn tally(&mut self) {
        if std::mem::replace(&mut self.is_tallied, true) {
            return;
        }
        for (block, counts) in self.by_size.iter_mut().enumerate() {
            counts.resize(self.capacity as usize + 1, LaneRow::default());
            if self.is_sorted {
                at_level!(self.level, simd => histogram::tally(simd, &self.sorted[block][..self.n], counts));
            } else {
                histogram::tally_unsorted(&self.given[block], counts);
            }
        }
    }

    /// The true total size of each instance.
    pub fn totals(&self) -> impl ExactSizeIterator<Item = u128> {
        let kept: [u64; BATCH] = bytemuck::cast(
            each_block!(self, simd, block => bounds::totals(simd, &self.given[block], self.capacity)),
        );
        kept.into_iter().zip(self.dropped.as_flattened()).map(|(kept, &dropped)| {
            if self.is_exact() { kept.into() } else { (u128::from(kept) << self.shift) + u128::from(dropped) }
        })
    }

    /// Martello and Toth's bound for each instance. They must be sorted, unless [`bounds_by_counts`].
    pub fn martello_toth(&mut self) -> Counted {
        if bounds_by_counts(self.n, self.capacity.into()) {
            self.tally();
            let counts =
                each_block!(self, simd, block => bounds::martello_toth_by_counts(simd, &self.by_size[block]));
            return Counted { counts: bytemuck::cast(counts), doubtful: 0 };
        }
        let capacity = self.capacity;
        let is_exact = self.is_exact();
        let mut bound = |capacity: u32, extra: u32| {
            Counted::of(each_block!(self, simd, block => {
                bounds::martello_toth(simd, &self.sorted[block], self.n, (capacity, extra), &mut self.scratch)
            }))
        };
        if is_exact {
            return Counted { doubtful: 0, ..bound(capacity, 0) };
        }
        // The bound never falls as sizes grow. So it lies between those of sizes that are surely smaller
        // shares of a bin than the true ones, and surely larger. Mostly the first tells that they are equal.
        let below = bound(capacity + 1, 0);
        if below.doubtful == 0 {
            return below;
        }
        let differs =
            below.counts.iter().zip(bound(capacity, 1).counts).map(|(&below, above)| below != above);
        Counted { doubtful: differs.rev().fold(0, |all, bit| all << 1 | u64::from(bit)), ..below }
    }

    /// The sizes of one instance, if the batch [is exact](Self::is_exact).
    pub fn instance(&self, instance: usize, sorted: bool) -> impl ExactSizeIterator<Item = u32> {
        self.rows(instance / LANES, sorted).iter().map(move |row| row.0[instance % LANES])
    }

    /// The sizes of one block: row i has item i of each lane.
    pub fn rows(&self, block: usize, sorted: bool) -> &[LaneRow] {
        let blocks = if sorted { &self.sorted } else { &self.given };
        &blocks[block][..self.n]
    }

    /// The number of bins that a kernel's algorithm uses for each instance.
    pub fn count(&mut self, LaneKernel { kernel, sorted, k }: LaneKernel) -> Counted {
        if let Kernel::ByCounts(_) = kernel {
            self.tally();
        }
        let level = self.level;
        let limits = Limits { capacity: self.capacity, k };
        let margin = (!self.is_exact()).then(|| doubts::margin(self.most_items.min(k.slots())));
        let blocks = if sorted { &self.sorted } else { &self.given }.each_ref().map(|rows| &rows[..self.n]);
        let scratch = &mut self.scratch;
        let piece = Piece { blocks, n: self.n, limits, margin };
        Counted::of(match kernel {
            Kernel::MaxMin => with_one_bin!(level, piece, max_min::count),
            Kernel::BoundedSpace(kernel) => {
                scratch.clear();
                scratch.resize(kernel.state_rows(), LaneRow::default());
                bounded_space::pack(level, kernel, piece, scratch)
            }
            Kernel::Scan(scan) => {
                each_block!(self, simd, block => any_fit::count(simd, (scan, sorted), blocks[block], limits, margin, scratch))
            }
            Kernel::ByCounts(fit) => {
                let counts = each_block!(self, simd, block => match fit {
                    Fit::First => histogram::first_fit_decreasing(simd, &self.by_size[block], k, scratch),
                    Fit::Best => histogram::best_fit_decreasing(simd, &self.by_size[block], scratch),
                });
                counts.map(|counts| Verdict { counts, doubtful: 0 })
            }
            Kernel::SumOfSquaresByBins => {
                let counts = each_block!(self, simd, block => sum_of_squares::count(simd, blocks[block], limits, scratch));
                counts.map(|counts| Verdict { counts, doubtful: 0 })
            }
            Kernel::SumOfSquaresByLoads => {
                let counts = each_block!(self, simd, block => self.sum_of_squares.count_lanes(simd, blocks[block], limits.capacity));
                counts.map(|counts| Verdict { counts: counts.expect("a batch has few bins"), doubtful: 0 })
            }
        })
    }
}
