//! The check of a leaf: no valid bin weighs more than the ratio times the lightest regular bin.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::case::{Case, Cell};
use super::{Gap, fraction, wrong};

/// The search lists only the patterns that its tables cannot rule out, and gives up after so many.
const MAX_PATTERNS: u64 = 100_000_000;

/// All weights here are multiplied by the capacity, which makes that of sand whole.
pub(super) fn check(case: &Case, weights: &[u32], ratio: &BigRational, place: &str) -> Result<(), Gap> {
    if weights.len() != case.bands.len() {
        return Err(wrong(place, format!("it has {} weights for {} bands", weights.len(), case.bands.len())));
    }
    let weights: Vec<u64> = weights.iter().map(|&weight| u64::from(weight) * case.capacity).collect();
    let regular_bins = case.cells.iter().map(|(&cell, &tails)| regular_weight(case, &weights, cell, tails));
    let Some(least) = regular_bins.min() else { return Ok(()) };
    if least == 0 {
        return Err(wrong(place, "a regular bin may weigh nothing"));
    }
    // Sums saturate, so rounding this down and keeping it below the greatest number never accepts too much.
    let most = (ratio * BigInt::from(least)).floor().to_u64().unwrap_or(u64::MAX).min(u64::MAX - 1);
    let too_heavy = match case.k {
        Some(k) => {
            Search::new(case, &weights, k as usize, most).heavier(case.bands.len(), case.capacity - 1, 0)?
        }
        None => Some(heaviest_with_sand(case, &weights)).filter(|&weight| weight > most),
    };
    match too_heavy {
        Some(weight) => {
            let times = fraction(weight, least);
            Err(wrong(
                place,
                format!("a pattern weighs {times} times the lightest regular bin, which is above {ratio}"),
            ))
        }
        None => Ok(()),
    }
}

fn regular_weight(case: &Case, weights: &[u64], (head, tail): Cell, tails: u64) -> u64 {
    let of_tails = if case.k.is_some() || tail > 0 {
        weights[tail].saturating_mul(tails)
    } else if case.is_pure(head) {
        weights[0] / case.capacity * case.room(head).saturating_sub(case.bands[0].hi)
    } else {
        0
    };
    weights[head].saturating_mul(case.heads(head)).saturating_add(of_tails)
}

/// Without k the lowest band is sand, which weighs by its size and fills whatever room is left.
fn heaviest_with_sand(case: &Case, weights: &[u64]) -> u64 {
    let sand = weights[0] / case.capacity;
    // By the most that the lower ends may add up to. The room is 1 more than that.
    let mut heaviest: Vec<u64> = (1..=case.capacity).map(|room| sand * room).collect();
    for (band, &weight) in case.bands.iter().zip(weights).skip(1) {
        let size = band.lo as usize;
        // An item is of no use if smaller ones do as well in its place.
        if weight + sand > heaviest[size] {
            for total in size..heaviest.len() {
                heaviest[total] = heaviest[total].max(heaviest[total - size].saturating_add(weight));
            }
        }
    }
    heaviest[heaviest.len() - 1]
}

/// A search for a pattern of at most k items that is too heavy, and that no cut refutes.
struct Search<'a> {
    case: &'a Case,
    weights: &'a [u64],
    most: u64,
    /// By the number of items and the room, with no regard to cuts.
    heaviest: Vec<Vec<u64>>,
    pattern: Vec<usize>,
    listed: u64,
}

impl<'a> Search<'a> {
    fn new(case: &'a Case, weights: &'a [u64], k: usize, most: u64) -> Self {
        let mut heaviest = vec![vec![0; case.capacity as usize]];
        for items in 0..k {
            let mut with_one_more = heaviest[items].clone();
            for (band, weight) in case.bands.iter().zip(weights) {
                for (best, others) in with_one_more[band.lo as usize..].iter_mut().zip(&heaviest[items]) {
                    *best = (others + weight).max(*best);
                }
            }
            heaviest.push(with_one_more);
        }
        Self { case, weights, most, heaviest, pattern: Vec::new(), listed: 0 }
    }

    /// Adds items of the lowest so many `bands` to the pattern, which has this room and weight.
    fn heavier(&mut self, bands: usize, room: u64, weight: u64) -> Result<Option<u64>, Gap> {
        let free_places = self.heaviest.len() - 1 - self.pattern.len();
        if weight + self.heaviest[free_places][room as usize] <= self.most || self.case.refutes(&self.pattern)
        {
            return Ok(None);
        }
        if weight > self.most {
            return Ok(Some(weight));
        }
        for band in (0..bands).rev() {
            let Some(left) = room.checked_sub(self.case.bands[band].lo) else { continue };
            self.listed += 1;
            if self.listed > MAX_PATTERNS {
                return Err(Gap::TooLarge(format!("a leaf has more than {MAX_PATTERNS} heavy patterns")));
            }
            self.pattern.push(band);
            let found = self.heavier(band + 1, left, weight + self.weights[band])?;
            self.pattern.pop();
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}
