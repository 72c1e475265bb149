//! Sizes, counts and labels as lists side by side. Each list is an array, or an object with a key for each item.

use std::collections::HashMap;

use packbench_instances::{Instance, parse_count};
use serde_json::value::RawValue;

use super::Reader;
use super::document::{Members, Scalar, is_object};
use super::object::Context;
use crate::builder::Field;
use crate::decimal::is_number;
use crate::error::{Fault, quoted};

/// A value's key, text and line, with the lists that hold them meanwhile.
const BYTES_PER_CELL: u64 = 192;

/// Whether texts count up from 0 or from 1.
pub fn are_row_numbers<T: AsRef<str>>(texts: impl Iterator<Item = T> + Clone) -> bool {
    (0..=1).any(|first| {
        (first..).zip(texts.clone()).all(|(number, text)| parse_count(text.as_ref()) == Ok(number))
    })
}

impl<'a> Reader<'a, '_, '_> {
    /// The values of an array or of an object in order, each with its key if it has one.
    pub(super) fn cells(&mut self, column: &'a RawValue) -> Result<Vec<(Option<String>, Scalar<'a>)>, Fault> {
        self.reading.allowance.spend(column.get().matches(',').count() as u64 * BYTES_PER_CELL)?;
        let values: Vec<(Option<String>, &RawValue)> = if is_object(column) {
            self.members(column)?.0.into_iter().map(|(key, value)| (Some(key), value)).collect()
        } else {
            self.document
                .parse::<Vec<&RawValue>>(column, "an array")?
                .into_iter()
                .map(|value| (None, value))
                .collect()
        };
        values.into_iter().map(|(key, value)| Ok((key, self.document.text_of(value)?))).collect()
    }

    /// A column's values in the order of the sizes. Two objects are paired by key, and anything else by place.
    fn beside(
        &mut self,
        column: Option<&'a RawValue>,
        keys: &[Option<&str>],
    ) -> Result<Vec<Scalar<'a>>, Fault> {
        let Some(column) = column else { return Ok(Vec::new()) };
        let (line, cells) = (self.document.line_of(column), self.cells(column)?);
        if cells.len() != keys.len() {
            return Err(Fault::at(
                line,
                format!("a column has {} values, but there are {} sizes", cells.len(), keys.len()),
            ));
        }
        let is_in_order = cells
            .iter()
            .zip(keys)
            .all(|((own, _), key)| own.is_none() || key.is_none() || own.as_deref() == *key);
        if is_in_order {
            if is_object(column)
                && keys.contains(&None)
                && !are_row_numbers(cells.iter().filter_map(|(key, _)| key.as_ref()))
            {
                self.reading.note(
                    line,
                    "paired this object's values with the sizes by their order, and not by their keys",
                );
            }
            return Ok(cells.into_iter().map(|(_, cell)| cell).collect());
        }
        let mut by_key: HashMap<String, Scalar<'a>> =
            cells.into_iter().filter_map(|(key, cell)| Some((key?, cell))).collect();
        let paired = |key: &&str| {
            by_key.remove(*key).ok_or_else(|| {
                Fault::at(line, format!("this object has no value for the size {}", quoted(key)))
            })
        };
        keys.iter().flatten().map(paired).collect()
    }

    pub(super) fn columns(
        &mut self,
        sizes: &'a RawValue,
        counts: Option<&'a RawValue>,
        labels: Option<&'a RawValue>,
        context: Context<'a>,
    ) -> Result<Instance, Fault> {
        let (line, mut instance) = (self.document.line_of(sizes), self.start(context)?);
        // Each column is read from start to end, so that finding the lines stays linear.
        let sizes = self.cells(sizes)?;
        let keys: Vec<Option<&str>> = sizes.iter().map(|(key, _)| key.as_deref()).collect();
        let are_numbered = are_row_numbers(keys.iter().flatten());
        if counts.is_none()
            && !are_numbered
            && keys.iter().flatten().all(|key| is_number(key))
            && self.reading.options.column.is_none()
        {
            self.reading.note(line, "took the numbers that are keys as labels, and their values as sizes");
        }
        let keys_are_labels = labels.is_none() && !(are_numbered && counts.is_some());
        let (counts, labels) = (self.beside(counts, &keys)?, self.beside(labels, &keys)?);
        for (row, (key, size)) in sizes.iter().enumerate() {
            let label =
                if keys_are_labels { key.as_deref() } else { labels.get(row).map(|(_, label)| &**label) };
            self.add(&mut instance, size, counts.get(row), label.unwrap_or(""))?;
        }
        Ok(instance)
    }

    pub(super) fn histogram(&mut self, members: &Members<'a>) -> Result<Instance, Fault> {
        let mut instance = self.start(Context::default())?;
        for (size, count) in &members.0 {
            let count = self.document.text_of(count)?;
            self.add(&mut instance, &(count.0, size.into()), Some(&count), "")?;
        }
        Ok(instance)
    }

    pub(super) fn add(
        &mut self,
        instance: &mut Instance,
        (line, size): &Scalar<'_>,
        count: Option<&Scalar<'_>>,
        label: &str,
    ) -> Result<(), Fault> {
        let count =
            count.map_or(Ok(1), |(line, text)| self.reading.items_in_row(Field { line: *line, text }))?;
        self.reading.add(instance, Field { line: *line, text: size }, count, label).map(drop)
    }
}
