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
        if !matches!(own.format, Format::Csv | Format::Tsv) && (read.is_ok() || own.format != Format::List) {
            return Err(Fault::new(format!(
                "several columns can be chosen only in a table, but this is {}",
                own.format
            )));
        }
        let mut instance = read?.remove(0);
        if let Some(first) = instances.first() {
            if first.sizes.len() != instance.sizes.len() {
                return Err(Fault::new("its columns of sizes start in different rows; give it one header"));
            }
            instance.labels = Default::default();
        }
        reading.allowance.spend(instance.bytes())?;
        reading.notes.append(&mut own.notes);
        reading.format = own.format;
        described.push(own.columns);
        totals.extend(own.likely_total);
        instances.push(instance);
    }
    if totals.len() == dimensions {
        return Err(totals.remove(0));
    }
    let further = columns[1..].iter().map(Column::to_string).collect::<Vec<_>>().join(", ");
    reading.columns = format!("{}, further sizes {further}", described[0]);
    reading.dimensions = dimensions;
    Ok(instances)
}
