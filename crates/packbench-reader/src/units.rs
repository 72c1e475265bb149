//! A unit can be given beside a size, in a header, in a column of its own, or by a capacity that is a time. None is
//! converted, so all must agree.

use super::builder::Reading;
use super::error::{Fault, quoted};
use super::measure::Unit;

/// Watches a column that may give each size's unit.
#[derive(Default)]
pub struct UnitColumn {
    first: Option<Unit>,
    /// The first row with another unit of the same dimension.
    other: Option<(usize, Unit)>,
    /// It has a cell that is no such unit.
    has_other_text: bool,
}

impl UnitColumn {
    pub fn see(&mut self, line: usize, cell: &str) {
        if self.has_other_text || cell.is_empty() {
            return;
        }
        let unit = Unit::named(cell);
        self.first = self.first.or(unit);
        match unit.zip(self.first) {
            Some((unit, first)) if unit == first => {}
            Some((unit, first)) if unit.dimension == first.dimension => {
                self.other = self.other.or(Some((line, unit)))
            }
            _ => self.has_other_text = true,
        }
    }

    /// The unit of all rows, if that is what the column holds.
    pub fn finish(self) -> Result<Option<Unit>, Fault> {
        match (self.has_other_text, self.first, self.other) {
            (false, Some(first), Some((line, other))) => {
                let cause = format!(
                    "this size is in {other}, but those above are in {first}; units are not converted"
                );
                Err(Fault::at(
                    line,
                    format!("{cause}. If that column holds labels, name it with --label-column"),
                ))
            }
            _ => Ok(self.first.filter(|_| !self.has_other_text)),
        }
    }
}

/// For the instance that was just read. `sizes_name` is the header or the key of its sizes, or empty. `of_capacity` is
/// the unit that the file's capacity is named with.
pub fn confirm_units(
    reading: &Reading<'_>,
    sizes_name: &str,
    of_capacity: Option<Unit>,
) -> Result<(), Fault> {
    let (own, named) = (reading.unit().map(Unit::plain), Unit::of_header(sizes_name));
    if let Some((own, named)) = own.zip(named)
        && own != named
        && reading.unit() == Some(own)
    {
        return Err(Fault::new(format!(
            "the sizes are in {own}, but {} says {named}; units are not converted",
            quoted(sizes_name)
        )));
    }
    confirm_capacity_unit(reading, own.or(named), of_capacity)
}

pub fn confirm_capacity_unit(
    reading: &Reading<'_>,
    of_sizes: Option<Unit>,
    of_capacity: Option<Unit>,
) -> Result<(), Fault> {
    let of_capacity = match reading.options.capacity {
        Some(_) => reading.options.capacity_is_time.then_some(Unit::SECONDS),
        None => of_capacity,
    };
    match of_sizes.zip(of_capacity) {
        Some((of_sizes, of_capacity)) if of_sizes != of_capacity => Err(Fault::new(format!(
            "the sizes are in {of_sizes}, but the capacity in {of_capacity}; give --capacity as a number in {of_sizes}"
        ))),
        _ => Ok(()),
    }
}
