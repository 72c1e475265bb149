//! Next Fit's bins per item, from the Markov chain of the items that open its bins.
//!
//! A bin's first item decides the chances of its loads, and those decide the chances of the item that closes it and opens the
//! next. Each list here has a chance, or an expected number of visits, for each load from 0 to the capacity.

use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::shares::Shares;

/// The chances of the first item have settled once a round changes them by less than this in all.
const SETTLED: f64 = 1e-11;
const MAX_ROUNDS: usize = 1000;
/// After so many rounds the chain is taken to swing, as when a full-size item and tiny ones open the bins in turn.
const UNDAMPED_ROUNDS: usize = 40;
const NEGLIGIBLE: f64 = 1e-14;

/// Adds sizes to loads by the fast Fourier transform, and drops what no longer fits.
struct Convolver {
    loads: usize,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Convolver {
    fn new(loads: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let length = (2 * loads).next_power_of_two();
        Self { loads, forward: planner.plan_fft_forward(length), inverse: planner.plan_fft_inverse(length) }
    }

    fn spectrum(&self, chances: &[f64]) -> Vec<Complex64> {
        let mut padded = self.forward.make_input_vec();
        let mut spectrum = self.forward.make_output_vec();
        padded[..self.loads].copy_from_slice(chances);
        self.forward.process(&mut padded, &mut spectrum).expect("the lengths are the plan's");
        spectrum
    }

    fn of_sum(&self, mut first: Vec<Complex64>, second: &[Complex64]) -> Vec<f64> {
        let mut chances = self.inverse.make_output_vec();
        first.iter_mut().zip(second).for_each(|(first, second)| *first *= second / chances.len() as f64);
        self.inverse.process(&mut first, &mut chances).expect("both spectra are of real numbers");
        chances[..self.loads].to_vec()
    }
}

fn add(sums: &mut [f64], more: &[f64]) {
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
}

/// What up to `items` items add to a bin: the visits to each load with fewer of them, and the chances with all.
fn additions(convolver: &Convolver, one_item: &[f64], items: u32) -> [Vec<f64>; 2] {
    let mut with_fewer = vec![0.0; one_item.len()];
    with_fewer[0] = 1.0;
    let mut with_all = one_item.to_vec();
    // It goes through the bits of `items`, as one does for a power.
    for bit in (0..items.ilog2()).rev() {
        if with_all.iter().map(|chance| chance.abs()).sum::<f64>() < NEGLIGIBLE {
            break;
        }
        let spectrum = convolver.spectrum(&with_all);
        let after_all = convolver.of_sum(convolver.spectrum(&with_fewer), &spectrum);
        add(&mut with_fewer, &after_all);
        with_all = convolver.of_sum(spectrum.clone(), &spectrum);
        if items >> bit & 1 == 1 {
            add(&mut with_fewer, &with_all);
            with_all = convolver.of_sum(convolver.spectrum(&with_all), &convolver.spectrum(one_item));
        }
    }
    [with_fewer, with_all]
}

/// The greatest number that divides all sizes. Loads are counted in it.
fn unit(shares: Shares<'_>) -> u64 {
    shares.sizes.iter().fold(0, |unit, &size| num_integer::gcd(unit, size)).max(1)
}

/// The most that a bin's load can be, in that unit. Time and memory grow with it.
pub fn greatest_load(shares: Shares<'_>) -> u64 {
    shares.limits.capacity / unit(shares)
}

/// k is at least 2. `None` if the chain does not settle.
pub fn bins_per_item(shares: Shares<'_>) -> Option<f64> {
    let unit = unit(shares);
    let capacity = greatest_load(shares) as usize;
    let mut one_item = vec![0.0; capacity + 1];
    let items = shares.counts.iter().sum::<u64>() as f64;
    for (size, &count) in shares.sizes.iter().zip(shares.counts) {
        one_item[(size / unit) as usize] = count as f64 / items;
    }
    let convolver = Convolver::new(capacity + 1);
    let [while_open, when_full] =
        additions(&convolver, &one_item, shares.limits.k.get().map_or(1 << 31, |k| k - 1));
    let while_open = convolver.spectrum(&while_open);

    let mut first_item = one_item.clone();
    for round in 0..MAX_ROUNDS {
        let visits = convolver.of_sum(convolver.spectrum(&first_item), &while_open);
        // A full bin is closed by any item, and another by one that is larger than its room.
        let mut closes = 0.0;
        let mut fills = 0.0;
        for (size, added) in (0..=capacity).rev().zip(&when_full) {
            fills += added;
            closes += first_item[size] * fills;
        }
        let mut next = Vec::with_capacity(capacity + 1);
        for (chance, with_this_room) in one_item.iter().zip(visits.iter().rev()) {
            next.push(chance * closes);
            closes += with_this_room;
        }
        // Each item of a bin made one visit, or filled it.
        let items_per_bin = closes;
        let sum = next.iter().sum::<f64>();
        next.iter_mut().for_each(|chance| *chance /= sum);
        if next.iter().zip(&first_item).map(|(new, old)| (new - old).abs()).sum::<f64>() < SETTLED {
            return Some(items / shares.total as f64 / items_per_bin);
        }
        if round >= UNDAMPED_ROUNDS {
            next.iter_mut().zip(&first_item).for_each(|(new, old)| *new = (*new + old) / 2.0);
        }
        first_item = next;
    }
    None
}
