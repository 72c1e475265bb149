//! Instances of several dimensions. Each dimension is read as an instance of its own, with its own units.

use std::path::Path;

use packbench_instances::{Instance, MAX_DIMENSIONS, Number};

use super::builder::Reading;
use super::error::Fault;
use super::{Column, Format, ReadOptions, instances_in};

/// What `--capacity` says of each dimension of a file that has its own capacities.
pub fn given_capacities(options: &ReadOptions, dimensions: usize) -> Result<Vec<Option<Number>>, Fault> {
    let given: Vec<Number> =
        options.capacities.iter().map(|&(number, _)| number).chain(options.capacity).collect();
    if dimensions > 1 && options.column.is_some() {
        return Err(Fault::new(format!(
            "it is a .vbp file of {dimensions} dimensions, which has no columns to choose"
        )));
    }
    match given.len() {
        0 => Ok(vec![None; dimensions]),
        count if count == dimensions => Ok(given.into_iter().map(Some).collect()),
        count => Err(Fault::new(format!(
            "it is a .vbp file of {dimensions} dimensions, so --capacity needs as many numbers, not {count}"
        ))),
    }
}

fn needs_columns(capacities: usize) -> Fault {
    Fault::new(format!(
        "--capacity has {capacities} numbers, so it needs a .vbp file, or a table and as many columns, as in \
         --column cpu,memory. One capacity is written without a comma, as 1500 or 2.5"
    ))
}

fn size_columns(list: &Column, dimensions: usize) -> Result<Vec<Column>, Fault> {
    let Column::Named(list) = list else { return Err(needs_columns(dimensions)) };
    let columns: Result<Vec<Column>, _> = list.split(',').map(str::parse).collect();
    match columns.map_err(|error| Fault::new(format!("--column: {error}")))? {
        columns if columns.len() == 1 => Err(needs_columns(dimensions)),
        columns if columns.len() != dimensions => Err(Fault::new(format!(
            "--column has {} columns, but --capacity has {dimensions} numbers",
            columns.len()
        ))),
        _ if dimensions > MAX_DIMENSIONS => {
            Err(Fault::new(format!("an instance has at most {MAX_DIMENSIONS} dimensions, not {dimensions}")))
        }
        columns => Ok(columns),
    }
}

/// Reads a file for which several capacities were given.
pub fn read(bytes: &[u8], path: &Path, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let (options, dimensions) = (reading.options, reading.options.capacities.len());
    let Some(list) = &options.column else {
        let read = instances_in(bytes, path, reading);
        return if reading.format == Format::Vbp { read } else { Err(needs_columns(dimensions)) };
    };
    let columns = size_columns(list, dimensions)?;
    let (mut instances, mut described, mut totals) = (Vec::<Instance>::new(), Vec::new(), Vec::new());
    for (dimension, &(capacity, capacity_is_time)) in options.capacities.iter().enumerate() {
        let mut other_dimensions = columns.clone();
        let column = Some(other_dimensions.remove(dimension));
        // No instance can have the capacity 0, so such a dimension is read with another, and only checked.
        let is_empty_dimension = capacity.is_zero();
        let capacity = if is_empty_dimension { u64::MAX.into() } else { capacity };
        let (capacity, capacities, memory) = (Some(capacity), Vec::new(), Some(reading.allowance.left()));
        let options = ReadOptions {
            capacity,
            capacity_is_time,
            capacities,
            column,
            other_dimensions,
            memory,
            ..options.clone()
        };
        let mut own = Reading::new(&options);
        own.dimension = Some(dimension);
        let read = instances_in(bytes, path, &mut own);
        let has_columns =
            matches!(own.format, Format::Csv | Format::Tsv | Format::Json | Format::JsonLines | Format::Npy);
        if !has_columns && (read.is_ok() || own.format != Format::List) {
            return Err(Fault::new(format!(
                "several columns can be chosen only in a table, JSON or .npy, but this is {}",
                own.format
            )));
        }
        let Ok([mut instance]) = <[Instance; 1]>::try_from(read?) else {
            return Err(Fault::new("in several dimensions, a file must hold one instance"));
        };
        if is_empty_dimension {
            if let Some(item) = instance.sizes.iter().position(|size| size > 0) {
                return Err(Fault::new(format!("item {item} has a size above the capacity 0"))
                    .in_dimension(dimension));
            }
            reading.notes.push(
                Fault::new("the capacity and all sizes are 0, so it is left out").in_dimension(dimension),
            );
            continue;
        }
        if let Some(first) = instances.first() {
            if first.sizes.len() != instance.sizes.len() {
                let lengths = format!("{} and {}", first.sizes.len(), instance.sizes.len());
                return Err(Fault::new(format!(
                    "its columns of sizes have {lengths} items; they must start and end together"
                )));
            }
            if own.format == Format::Json && first.labels != instance.labels {
                return Err(Fault::new("its dimensions must have the same keys in the same order"));
            }
            instance.labels = Default::default();
        }
        reading.allowance.spend(instance.bytes())?;
        reading.notes.append(&mut own.notes);
        reading.format = own.format;
        reading.has_counts |= own.has_counts;
        described.push(own.columns);
        totals.extend(own.likely_total);
        instances.push(instance);
    }
    if instances.is_empty() {
        return Err(Fault::new("some capacity must be positive"));
    }
    if totals.len() == instances.len() {
        return Err(totals.remove(0));
    }
    let further = columns[1..].iter().map(Column::to_string).collect::<Vec<_>>().join(", ");
    reading.columns = format!("{}, further sizes {further}", described[0]);
    reading.dimensions = instances.len();
    Ok(instances)
}
