//! Takes a trace from `python/packbench/_trace`, and makes a program of it for each of its sizes.
//!
//! A table has a row for each size, and that ends with the rooms from the size up to the capacity.

use numpy::{PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use packbench_core::scored::ranks;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString};

use super::program::{Instruction, Operation, Outcome, Program, operation};
use crate::call::value_error;

/// The sizes, the instructions, and the outcome.
pub type Trace<'py> = (Vec<usize>, Vec<(String, Vec<usize>, Bound<'py, PyAny>)>, Bound<'py, PyAny>);

pub fn programs(
    (sizes, recorded, outcome): Trace<'_>,
    capacity: usize,
    is_assumed: bool,
) -> PyResult<Vec<(usize, Program)>> {
    let lengths: Vec<usize> = sizes.iter().map(|size| capacity + 1 - size).collect();
    let mut instructions = vec![Vec::with_capacity(recorded.len()); sizes.len()];
    for (name, numbers, parameter) in recorded {
        // An operand that is missing refers to no instruction.
        let operands = std::array::from_fn(|place| numbers.get(place).copied().unwrap_or(usize::MAX));
        let operations = if name == "table" {
            each_row(parameter.cast()?, &lengths, |row: &[f64]| match row {
                &[only] => Operation::Constant(only),
                _ => Operation::Table(row.into()),
            })?
        } else {
            let unknown = || value_error(format!("a bug in packbench: there is no instruction {name}"));
            vec![operation(&name, parameter.extract()?).ok_or_else(unknown)?; sizes.len()]
        };
        for (of_size, operation) in instructions.iter_mut().zip(operations) {
            of_size.push(Instruction { operation, operands });
        }
    }
    let outcomes = if outcome.is_instance_of::<PyInt>() {
        vec![Outcome::Scores(outcome.extract()?); sizes.len()]
    } else if outcome.is_instance_of::<PyString>() {
        vec![Outcome::Declined(outcome.extract()?); sizes.len()]
    } else {
        ranks_of(&outcome, &lengths)?.into_iter().map(Outcome::Ranks).collect()
    };
    let programs =
        instructions.into_iter().zip(outcomes).map(|(own, outcome)| Program::new(own, outcome, is_assumed));
    Ok(sizes.into_iter().zip(programs).collect())
}

/// Converts the end of each row. A table of one column has one value for all rooms.
fn each_row<T: numpy::Element + Copy, R>(
    table: &Bound<'_, PyArray2<T>>,
    lengths: &[usize],
    convert: impl Fn(&[T]) -> R,
) -> PyResult<Vec<R>> {
    let width = table.shape()[1];
    let table = table.readonly();
    let rows = table.as_slice()?.chunks_exact(width).zip(lengths);
    Ok(rows.map(|(row, &length)| convert(&row[width.saturating_sub(length)..])).collect())
}

/// The ranks within each row of a table of scores.
pub fn ranks_of(scores: &Bound<'_, PyAny>, lengths: &[usize]) -> PyResult<Vec<Box<[u16]>>> {
    if let Ok(floats) = scores.cast::<PyArray2<f64>>() {
        return each_row(floats, lengths, ranks);
    }
    // A float cannot hold every integer, but it can hold how many are less.
    each_row(scores.cast()?, lengths, |integers: &[i64]| {
        let mut sorted = integers.to_vec();
        sorted.sort_unstable();
        let below = |score: &i64| sorted.partition_point(|other| other < score) as f64;
        ranks(&integers.iter().map(below).collect::<Vec<f64>>())
    })
}
