//! Finds what is wrong with a claimed packing, in the terms of its file.

use itertools::Itertools;
use packbench_core::with_sizes;
use packbench_instances::{Instance, Number, VectorInstance};
use packbench_reader::{AssignedItem, ClaimedPacking};

use crate::{ItemLimit, Limits, Size, Violation};

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error(
        "line {line}: there is no item {item} among the {n} that count from {first_item}{}",
        if (*item, *first_item) == (*n, 0) { "; if they count from 1, give --first-item 1" } else { "" }
    )]
    NoSuchItem { line: usize, item: u64, n: u64, first_item: u64 },
    #[error("item {item} is repeated, on lines {earlier} and {line}")]
    Repeated { item: u64, earlier: usize, line: usize },
    #[error("item {item} is missing{}", if *others > 0 { format!(", and so are {others} more") } else { String::new() })]
    Missing { item: u64, others: usize },
    #[error(
        "bin {bin} is overfull: it holds {}, above the capacity {capacity}",
        .load.map_or("2^128 or more".to_owned(), |load| load.to_string())
    )]
    Overfull { bin: String, load: Option<Number>, capacity: Number },
    #[error(
        "line {line}: item {item} has the size {} here, but {real} in the instance; \
         if that column has other units, rename it",
        .written.escape_debug()
    )]
    OtherSize { line: usize, item: u64, written: Box<str>, real: String },
    #[error("bin {bin} holds {items} items, more than k = {k}")]
    TooManyItems { bin: String, items: usize, k: ItemLimit },
    #[error("in dimension {dimension}, {problem}")]
    InDimension { dimension: usize, problem: Box<Problem> },
    #[error(transparent)]
    Other(Violation),
}

pub fn find_problem(
    instance: &VectorInstance,
    packing: &ClaimedPacking,
    k: ItemLimit,
    first_item: u64,
) -> Option<Problem> {
    let bins = match bin_of_each_item(packing, instance.n(), first_item) {
        Ok(bins) => bins,
        Err(problem) => return Some(problem),
    };
    for AssignedItem { line, item, size: written, .. } in &packing.items {
        let real = || {
            instance.dimensions.iter().map(|one| {
                one.units
                    .show(with_sizes!(&one.sizes, sizes => sizes[(item - first_item) as usize].to_u128()))
            })
        };
        if agrees(written, real()) == Some(false) {
            return Some(Problem::OtherSize {
                line: *line,
                item: *item,
                written: written.clone(),
                real: real().join(" "),
            });
        }
    }
    (1..).zip(&instance.dimensions).find_map(|(dimension, line)| match problem_in(line, packing, &bins, k)? {
        problem @ Problem::Overfull { .. } if instance.dimensions.len() > 1 => {
            Some(Problem::InDimension { dimension, problem: Box::new(problem) })
        }
        problem => Some(problem),
    })
}

/// The sizes in a cell, if it has nothing else.
pub fn numbers_in(written: &str) -> Option<Vec<Number>> {
    written.split_whitespace().map(|word| word.parse().ok()).collect()
}

/// `None` if the cell does not have a number for each dimension. A decimal may be rounded, as 0.33 is from 1/3.
fn agrees(written: &str, real: impl ExactSizeIterator<Item = Number>) -> Option<bool> {
    let numbers = numbers_in(written).filter(|numbers| numbers.len() == real.len())?;
    let is_near = |((word, number), real): ((&str, Number), Number)| {
        let decimals = word.split_once('.').map(|(_, decimals)| decimals.len() as i32);
        let off = (number.approximately() - real.approximately()).abs();
        let size = real.approximately();
        number == real || decimals.is_some_and(|decimals| off <= 0.5 * 0.1f64.powi(decimals) + 1e-15 * size)
    };
    Some(written.split_whitespace().zip(numbers).zip(real).all(is_near))
}

fn problem_in(instance: &Instance, packing: &ClaimedPacking, bins: &[u32], k: ItemLimit) -> Option<Problem> {
    let limits = Limits { capacity: instance.capacity, k };
    let violation = with_sizes!(&instance.sizes, sizes => crate::check(sizes, limits.cast(), bins)).err()?;
    let sizes_in = |bin: usize| {
        instance
            .sizes
            .iter()
            .zip(bins)
            .filter(move |&(_, &other)| other as usize == bin)
            .map(|(size, _)| size)
    };
    Some(match violation {
        Violation::Overfull { bin, .. } => Problem::Overfull {
            bin: packing.bin_names[bin].clone(),
            load: sizes_in(bin).try_fold(0, u128::checked_add).map(|load| instance.units.show(load)),
            capacity: instance.units.show(instance.capacity),
        },
        Violation::TooManyItems { bin, .. } => {
            Problem::TooManyItems { bin: packing.bin_names[bin].clone(), items: sizes_in(bin).count(), k }
        }
        other => Problem::Other(other),
    })
}

fn bin_of_each_item(packing: &ClaimedPacking, n: usize, first_item: u64) -> Result<Vec<u32>, Problem> {
    let mut bins = vec![0; n];
    let mut lines = vec![None; n];
    for row in &packing.items {
        let Some(item) = row.item.checked_sub(first_item).filter(|&item| item < n as u64) else {
            return Err(Problem::NoSuchItem { line: row.line, item: row.item, n: n as u64, first_item });
        };
        if let Some(earlier) = lines[item as usize].replace(row.line) {
            return Err(Problem::Repeated { item: row.item, earlier, line: row.line });
        }
        bins[item as usize] = row.bin;
    }
    let mut missing = (0..n).filter(|&item| lines[item].is_none());
    match missing.next() {
        Some(item) => Err(Problem::Missing { item: item as u64 + first_item, others: missing.count() }),
        None => Ok(bins),
    }
}
