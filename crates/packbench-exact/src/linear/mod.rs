//! Simplex methods for LPs with few rows and many short columns. They only steer: no bound rests on them.
//!
//! They use only the operations that IEEE 754 fixes to the last bit, in a fixed order, so every machine
//! takes the same path.

mod dual;
mod inverse;
mod primal;

pub use dual::DualSimplex;
pub use primal::{Simplex, Surplus, TOLERANCE};

/// An entry smaller than this is no safe pivot.
const LEAST_PIVOT: f64 = 1e-7;

/// A row and the coefficient in it.
type Entry = (u32, f64);

/// Four entries of a column, padded with zeros. Most columns fit into one, so a loop over them has a length
/// that the CPU can predict.
type Block = [Entry; 4];

/// Sparse columns, end to end, numbered in order of arrival.
pub struct Columns {
    blocks: Vec<Block>,
    starts: Vec<usize>,
}

impl Default for Columns {
    fn default() -> Self {
        Self { blocks: Vec::new(), starts: vec![0] }
    }
}

impl Columns {
    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        let mut entries = entries.into_iter().peekable();
        while entries.peek().is_some() {
            self.blocks.push(std::array::from_fn(|_| entries.next().unwrap_or_default()));
        }
        self.starts.push(self.blocks.len());
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn get(&self, column: usize) -> &[Block] {
        &self.blocks[self.starts[column]..self.starts[column + 1]]
    }
}

#[inline]
fn dot(column: &[Block], by_row: &[f64]) -> f64 {
    let mut sum = 0.0;
    for block in column {
        let term = |place: usize| by_row[block[place].0 as usize] * block[place].1;
        sum += (term(0) + term(1)) + (term(2) + term(3));
    }
    sum
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// A number from 1 to 2 that differs between neighbours. Such nudges keep a simplex method from cycling.
fn nudge(number: usize) -> f64 {
    1.0 + (number * 7919 % 1009) as f64 / 1009.0
}
