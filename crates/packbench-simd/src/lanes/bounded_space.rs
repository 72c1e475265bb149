//! The kernels that keep a few bins open, and so can stop after any item and go on later.
//!
//! Each reads its state from some rows, and leaves it there. Rows of zeros are the state before the first item.

use packbench_core::Limits;

use super::doubts::Verdict;
use super::{few_bins, harmonic, next_fit};
use crate::Level;
use crate::batch::BLOCKS;
use crate::choice::FewBins;
use crate::level::at_level;
use crate::vector::LaneRow;

/// `mmb` is among them, though it reads both ends and so must get its items in one piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundedSpace {
    NextFit,
    FewBins(FewBins, usize),
    Harmonic(u32),
}

impl BoundedSpace {
    /// The rows that its state takes, for all blocks.
    pub fn state_rows(self) -> usize {
        BLOCKS
            * match self {
                Self::NextFit => next_fit::STATE_ROWS,
                Self::FewBins(_, open_bins) => few_bins::state_rows(open_bins),
                Self::Harmonic(classes) => harmonic::state_rows(classes),
            }
    }
}

/// The next items of each instance.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub blocks: [&'a [LaneRow]; BLOCKS],
    /// The items in a whole instance.
    pub n: usize,
    pub limits: Limits<u32>,
    /// Present if the sizes are rounded.
    pub margin: Option<u32>,
}

/// Runs a kernel that has one open bin. Those are so short that any test in their loop would show, so each case gets
/// code of its own.
macro_rules! with_one_bin {
    ($level:expr, $piece:expr, $kernel:path $(, $more:expr)*) => {{
        use $kernel as kernel;
        let Piece { blocks, n, limits, margin } = $piece;
        match (margin, limits.k.can_bind(n)) {
            (None, false) => at_level!($level, simd => kernel::<_, false>(simd, blocks, limits, None $(, $more)*)),
            (None, true) => at_level!($level, simd => kernel::<_, true>(simd, blocks, limits, None $(, $more)*)),
            (Some(margin), false) => at_level!($level, simd => kernel::<_, false>(simd, blocks, limits, Some(margin) $(, $more)*)),
            (Some(margin), true) => at_level!($level, simd => kernel::<_, true>(simd, blocks, limits, Some(margin) $(, $more)*)),
        }
    }};
}
pub(crate) use with_one_bin;

/// Packs a piece, and returns the bins so far.
pub fn pack(
    level: Level,
    kernel: BoundedSpace,
    piece: Piece<'_>,
    state: &mut [LaneRow],
) -> [Verdict; BLOCKS] {
    let Piece { blocks, limits, margin, .. } = piece;
    match kernel {
        BoundedSpace::NextFit => with_one_bin!(level, piece, next_fit::count, state),
        BoundedSpace::FewBins(rule, open_bins) => {
            at_level!(level, simd => few_bins::count(simd, (rule, open_bins), blocks, limits, margin, state))
        }
        BoundedSpace::Harmonic(classes) => {
            let rows = harmonic::state_rows(classes);
            std::array::from_fn(|block| {
                let state = &mut state[block * rows..][..rows];
                at_level!(level, simd => harmonic::count(simd, classes, blocks[block], limits, margin, state))
            })
        }
    }
}
