//! The check of a leaf: no valid bin weighs more than the ratio times the lightest regular bin.

use num_rational::BigRational;

use super::case::{Case, Cell};
use super::{Gap, fraction, wrong};

/// The items that cuts lift are listed in every combination, up to these limits.
const MAX_COMBINATIONS: u64 = 1_000_000;
const MAX_LIFTED_ITEMS: usize = 1000;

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
    let times = fraction(heaviest_pattern(case, &weights)?, least);
    if times > *ratio {
        let cause =
            format!("a pattern weighs {times} times the lightest regular bin, which is above {ratio}");
        return Err(wrong(place, cause));
    }
    Ok(())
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

/// Tries each combination of lifted items, and fills the room that it leaves from a table of the others.
fn heaviest_pattern(case: &Case, weights: &[u64]) -> Result<u64, Gap> {
    let (lifted, others): (Vec<_>, Vec<_>) = (0..case.bands.len()).partition(|&band| case.is_lifted(band));
    let others: Vec<Item> =
        others.iter().map(|&band| (case.bands[band].lo as usize, weights[band])).collect();
    let tables = match case.k {
        Some(k) => tables_by_items_in_bin(case.capacity as usize, &others, k),
        None => vec![table_with_sand(case.capacity, &others[1..], weights[0] / case.capacity)],
    };
    let mut heaviest = 0;
    let mut tried = 0;
    let mut waiting = vec![Vec::new()];
    while let Some(pattern) = waiting.pop() {
        let Some(room) = (case.capacity - 1).checked_sub(case.least_size(&pattern)) else { continue };
        let Some(table) = tables.get(if case.k.is_some() { pattern.len() } else { 0 }) else { continue };
        let weight =
            pattern.iter().fold(table[room as usize], |sum, &band| sum.saturating_add(weights[band]));
        heaviest = weight.max(heaviest);
        tried += 1;
        if heaviest == u64::MAX || tried > MAX_COMBINATIONS || pattern.len() > MAX_LIFTED_ITEMS {
            return Err(Gap::TooLarge("a leaf has too many patterns, or too heavy ones".to_owned()));
        }
        let no_larger = lifted.iter().filter(|&band| pattern.last().is_none_or(|last| band <= last));
        waiting.extend(no_larger.map(|&band| [&pattern[..], &[band]].concat()));
    }
    Ok(heaviest)
}

/// The lower end of a band, and its weight.
type Item = (usize, u64);

/// The most that a bin can gain, by the items that it has already and by the most that the lower ends may add up to.
fn tables_by_items_in_bin(capacity: usize, items: &[Item], k: u64) -> Vec<Vec<u64>> {
    let mut tables = vec![vec![0; capacity]];
    for _ in 0..k {
        let mut with_one_more = tables[0].clone();
        for &(size, weight) in items {
            for (best, others) in with_one_more[size..].iter_mut().zip(&tables[0]) {
                *best = (others + weight).max(*best);
            }
        }
        tables.insert(0, with_one_more);
    }
    tables
}

/// The same without k. Sand weighs by its size and fills the room that is left, which is 1 more than that sum.
fn table_with_sand(capacity: u64, items: &[Item], sand: u64) -> Vec<u64> {
    let mut heaviest: Vec<u64> = (1..=capacity).map(|room| sand * room).collect();
    for &(size, weight) in items {
        // An item is of no use if smaller ones do as well in its place.
        if weight + sand > heaviest[size] {
            for total in size..heaviest.len() {
                heaviest[total] = heaviest[total].max(heaviest[total - size].saturating_add(weight));
            }
        }
    }
    heaviest
}
