//! The primal simplex method for the pattern LP, in 32-bit floats and with a dense inverse. It only steers.
//!
//! Beside the patterns it has columns that give an item's place to the next smaller size for free. Those keep the duals
//! from rising as the sizes fall, which spares most rounds of pricing.

use std::array::from_fn;

use super::bin::Bin;
use super::pricing::Row;
use super::problem::INDEX_BITS;
use super::random::Random;
use super::refill;

/// A column must gain more than this to enter.
const LEAST_GAIN: f32 = 2e-5;
/// An entry smaller than this is no safe pivot.
const LEAST_PIVOT: f32 = 1e-3;
/// Anything smaller is what rounding left of a zero.
const NOISE: f32 = 1e-6;
/// Columns are padded to a multiple of this.
const LANES: usize = 16;
const INDEX_MASK: i32 = (1 << INDEX_BITS) - 1;

/// Rounding has made it lose its way.
pub struct Astray;

#[derive(Default)]
pub struct Simplex {
    /// By columns, each as long as `values`.
    inverse: Vec<f32>,
    /// Those of the basic variables.
    values: Vec<f32>,
    /// How much of each basic variable the entering column replaces.
    direction: Vec<f32>,
    /// One for each row, and a last 0.
    pub duals: Vec<f32>,
    /// The patterns that may enter.
    pub candidates: Vec<Bin>,
}

impl Simplex {
    /// Starts with each item alone in a bin that is made for the largest.
    pub fn start(&mut self, rows: &[Row]) {
        let width = rows.len().next_multiple_of(LANES);
        refill(&mut self.inverse, rows.len() * width, 0.0);
        refill(&mut self.values, width, 0.0);
        refill(&mut self.direction, width, 0.0);
        refill(&mut self.duals, rows.len(), 1.0);
        self.duals.push(0.0);
        self.candidates.clear();
        let mut random = Random::default();
        let mut total = 0.0;
        for (place, row) in rows.iter().enumerate().rev() {
            self.inverse[place * width..][..=place].fill(1.0);
            // The nudge prevents cycling.
            total += row.demand as f32 + random.below(1000) as f32 * 1e-6;
            self.values[place] = total;
        }
    }

    /// Pivots until no column gains, and adds the steps that this takes to `steps`.
    #[inline(always)]
    pub fn optimise(&mut self, steps: &mut usize) -> Result<(), Astray> {
        let rows = self.duals.len() - 1;
        for _ in 0..20 * rows {
            *steps += 100 + rows * self.values.len() / 24;
            let Some(gain) = self.choose_column() else { return Ok(()) };
            self.pivot(gain)?;
        }
        Err(Astray)
    }

    /// Sets `direction` for the column that gains most, and returns that gain.
    #[inline(always)]
    fn choose_column(&mut self) -> Option<f32> {
        // Positive floats sort as their bits do, and the lowest bits make way for the row.
        let mut key = i32::MIN;
        for ((larger, smaller), row) in self.duals.iter().zip(&self.duals[1..]).zip(0..) {
            key = key.max((smaller - larger).to_bits() as i32 & !INDEX_MASK | row);
        }
        let row = (key & INDEX_MASK) as usize;
        let mut gain = (self.duals[row + 1] - self.duals[row]).max(LEAST_GAIN);
        let mut best = None;
        for (place, pattern) in self.candidates.iter().enumerate() {
            let worth: f32 = pattern.items().iter().map(|&row| self.duals[usize::from(row)]).sum();
            if worth - 1.0 > gain {
                gain = worth - 1.0;
                best = Some(place);
            }
        }
        if gain <= LEAST_GAIN {
            return None;
        }
        self.direction.fill(0.0);
        if let Some(place) = best {
            for &row in self.candidates.swap_remove(place).items() {
                self.add_entry(row.into(), 1.0);
            }
        } else {
            self.add_entry(row, -1.0);
            if row + 2 < self.duals.len() {
                self.add_entry(row + 1, 1.0);
            }
        }
        Some(gain)
    }

    #[inline(always)]
    fn add_entry(&mut self, row: usize, entry: f32) {
        let width = self.values.len();
        add_multiple(&mut self.direction, entry, &self.inverse[row * width..][..width]);
    }

    /// Brings in the column of `direction`, which gains `gain` for each unit.
    #[inline(always)]
    fn pivot(&mut self, gain: f32) -> Result<(), Astray> {
        let mut key = i32::MAX;
        for ((&value, &amount), place) in self.values.iter().zip(&self.direction).zip(0..) {
            let ratio = (value.max(0.0) + NOISE) / amount;
            key = key.min(if amount > LEAST_PIVOT {
                ratio.to_bits() as i32 & !INDEX_MASK | place
            } else {
                i32::MAX
            });
        }
        if key == i32::MAX {
            return Err(Astray);
        }
        let leaving = (key & INDEX_MASK) as usize;
        let scale = 1.0 / self.direction[leaving];
        self.direction[leaving] -= 1.0;
        let step = self.values[leaving].max(0.0) * scale;
        add_multiple(&mut self.values, -step, &self.direction);
        // What follows from an overflow has other bits on other CPUs, so it must not steer.
        let mut is_finite = true;
        for (column, dual) in self.inverse.chunks_exact_mut(self.values.len()).zip(&mut self.duals) {
            let factor = column[leaving] * scale;
            if factor.abs() > NOISE {
                *dual -= gain * factor;
                is_finite &= dual.is_finite();
                add_multiple(column, -factor, &self.direction);
            }
        }
        if is_finite { Ok(()) } else { Err(Astray) }
    }
}

#[inline(always)]
fn add_multiple(target: &mut [f32], factor: f32, source: &[f32]) {
    for (target, source) in target.as_chunks_mut::<LANES>().0.iter_mut().zip(source.as_chunks::<LANES>().0) {
        *target = from_fn(|lane| target[lane] + factor * source[lane]);
        // This keeps the compiler from vectorising across the chunks, with gathers.
        std::hint::black_box(());
    }
}
