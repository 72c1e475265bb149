//! The inverse of a basis, as a dense matrix. With few rows that is simpler than a factorisation, and as fast.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use packbench_simd::Level;

use super::{Block, dot};

/// Anything smaller is what rounding left of a zero. Skipping it keeps a sparse basis cheap.
const NOISE: f64 = 1e-11;
pub const LANES: usize = 8;

/// Numbers that fill a cache line. Vectors that straddle two take twice as long.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn add_multiple(&mut self, factor: f64, other: Self) {
        self.0 = std::array::from_fn(|lane| self.0[lane] + factor * other.0[lane]);
        // This keeps the compiler from vectorising across several, with gathers.
        std::hint::black_box(());
    }
}

/// One line for each place in the basis, with a number for each row of the LP and zeros up to a whole [`Lanes`].
#[derive(Clone)]
pub struct Inverse {
    rows: usize,
    lines: Vec<Lanes>,
    level: Level,
}

impl Inverse {
    pub fn diagonal(values: &[f64], level: Level) -> Self {
        let rows = values.len();
        let width = rows.div_ceil(LANES);
        let mut lines = vec![Lanes::default(); rows * width];
        for (row, &value) in values.iter().enumerate() {
            cast_slice_mut(&mut lines[row * width..])[row] = value;
        }
        Self { rows, lines, level }
    }

    pub fn padded_line(&self, place: usize) -> &[Lanes] {
        let width = self.rows.div_ceil(LANES);
        &self.lines[place * width..][..width]
    }

    pub fn line(&self, place: usize) -> &[f64] {
        &cast_slice(self.padded_line(place))[..self.rows]
    }

    /// How much of each basic variable one unit of `column` replaces.
    pub fn direction(&self, column: &[Block]) -> Vec<f64> {
        let clean = |amount: f64| if amount.abs() > NOISE { amount } else { 0.0 };
        (0..self.rows).map(|place| clean(dot(column, self.line(place)))).collect()
    }

    /// Puts the column with this `direction` in place `leaving`, and returns the steps that this took.
    /// `on_change` sees each line that is about to change, while it is in the cache anyway.
    pub fn pivot(
        &mut self,
        leaving: usize,
        direction: &[f64],
        mut on_change: impl FnMut(usize, &[Lanes]),
    ) -> usize {
        let mut new_line = self.padded_line(leaving).to_vec();
        cast_slice_mut(&mut new_line).iter_mut().for_each(|value: &mut f64| *value /= direction[leaving]);
        let mut changed = 0;
        self.level.run(
            #[inline(always)]
            || {
                for (place, line) in self.lines.chunks_exact_mut(new_line.len()).enumerate() {
                    if direction[place] == 0.0 {
                        continue;
                    }
                    on_change(place, line);
                    let factor = -direction[place];
                    for (lanes, &new) in line.iter_mut().zip(&new_line) {
                        lanes.add_multiple(factor, new);
                    }
                    if place == leaving {
                        line.copy_from_slice(&new_line);
                    }
                    changed += 1;
                }
            },
        );
        (changed / 4 + 20) * self.rows
    }
}
