//! Sixty-four instances of any length, drawn and packed a few hundred items at a time.
//!
//! An online algorithm with a few open bins needs nothing but those to go on, so no instance is ever held whole.

use packbench_core::Limits;
use packbench_instances::random::Source;

use crate::batch::BLOCKS;
use crate::lanes::bounded_space::{self, Piece};
use crate::lanes::streams::{States, states_of};
use crate::lanes::{bounds, generate};
use crate::level::at_level;
use crate::vector::{LANES, LaneRow};
use crate::{BATCH, Counts, Level, StreamKernel};

/// The items of each instance that are drawn at once. All kernels then find them in the cache.
const PIECE_ITEMS: usize = 256;

/// Consecutive instances, one in each lane. Its source must have a [`stream_kernel`](crate::stream_kernel).
pub struct StreamedBatch<'a> {
    level: Level,
    source: &'a Source,
    drawn: usize,
    generators: [States; BLOCKS],
    piece: [Vec<LaneRow>; BLOCKS],
    totals: [[u64; LANES]; BLOCKS],
    /// Each kernel, with its open bins.
    kernels: Vec<(StreamKernel, Vec<LaneRow>)>,
}

impl<'a> StreamedBatch<'a> {
    /// The instances from `first_index` on, before their first items.
    pub fn new(level: Level, source: &'a Source, first_index: u64, kernels: &[StreamKernel]) -> Self {
        let first = |block: usize| first_index.wrapping_add((block * LANES) as u64);
        let with_no_bins =
            |&kernel: &StreamKernel| (kernel, vec![LaneRow::default(); kernel.kernel.state_rows()]);
        Self {
            level,
            source,
            drawn: 0,
            generators: std::array::from_fn(|block| states_of(source, first(block))),
            piece: Default::default(),
            totals: Default::default(),
            kernels: kernels.iter().map(with_no_bins).collect(),
        }
    }

    /// Draws the next items, and says whether there were any. Every kernel must then [`pack`](Self::pack) them.
    pub fn advance(&mut self) -> bool {
        let items = PIECE_ITEMS.min(self.source.n() - self.drawn);
        self.drawn += items;
        for (block, rows) in self.piece.iter_mut().enumerate() {
            rows.resize(items, LaneRow::default());
            generate::fill_rows(self.level, self.source, &mut self.generators[block], rows, &mut Vec::new());
            let totals =
                at_level!(self.level, simd => bounds::totals(simd, rows, self.source.capacity() as u32));
            self.totals[block].iter_mut().zip(totals).for_each(|(total, more)| *total += more);
        }
        items > 0
    }

    /// Gives the latest items to the kernel with this number, and returns its bins so far.
    pub fn pack(&mut self, number: usize) -> Counts {
        let (StreamKernel { kernel, k }, state) = &mut self.kernels[number];
        let piece = Piece {
            blocks: self.piece.each_ref().map(Vec::as_slice),
            n: self.source.n(),
            limits: Limits { capacity: self.source.capacity() as u32, k: *k },
            margin: None,
        };
        bytemuck::cast(bounded_space::pack(self.level, *kernel, piece, state).map(|verdict| verdict.counts))
    }

    /// The total size of each instance so far.
    pub fn totals(&self) -> [u64; BATCH] {
        bytemuck::cast(self.totals)
    }
}
