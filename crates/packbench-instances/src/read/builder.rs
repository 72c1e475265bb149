//! Turns the numbers of a file into an instance: checks each, and scales all of them to integers.

use num_integer::Integer;
use packbench_core::{Size, Sizes, with_sizes};

use super::error::{Fault, quoted};
use super::{DecimalMark, MAX_FILE_ITEMS, ReadOptions};
use crate::{Instance, Number, NumberError, Units};

/// The state of reading one file.
pub struct Reading<'a> {
    pub options: &'a ReadOptions,
    pub mark: DecimalMark,
    /// A comma is a decimal mark or groups thousands, and so does not part the sizes of a list.
    pub commas_in_numbers: bool,
    pub notes: Vec<Fault>,
    items: u64,
}

/// A piece of a file that should be a number.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub line: usize,
    pub text: &'a str,
}

impl Field<'_> {
    #[cold]
    pub fn fault(self, what: &str, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, format!("{what} {} {cause}", quoted(self.text)))
    }
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            mark: options.decimal.unwrap_or(DecimalMark::Point),
            commas_in_numbers: options.decimal.is_some(),
            notes: Vec::new(),
            items: 0,
        }
    }

    #[inline]
    fn number(&self, what: &str, field: Field<'_>) -> Result<Number, Fault> {
        self.mark.read(field.text).map_err(|error| match (error, self.mark) {
            (NumberError::Malformed, _) if field.text.is_empty() => {
                Fault::at(field.line, format!("the {what} is missing"))
            }
            (NumberError::Malformed, DecimalMark::Point) if DecimalMark::Comma.read(field.text).is_ok() => {
                field.fault(what, "has a decimal comma, but a point is in use; see --decimal")
            }
            (NumberError::Malformed, DecimalMark::Comma) if DecimalMark::Point.read(field.text).is_ok() => {
                field.fault(what, "has a decimal point, but a comma is in use; see --decimal")
            }
            _ => field.fault(what, error),
        })
    }

    /// A number of items or lines. One beyond the limit is refused before anything is allocated for it.
    pub fn count(&self, what: &str, field: Field<'_>) -> Result<u64, Fault> {
        match self.number(what, field)?.as_whole() {
            None => Err(field.fault(what, NumberError::NotWhole)),
            Some(count) if count > MAX_FILE_ITEMS.into() => {
                Err(field.fault(what, format_args!("is above the limit of {MAX_FILE_ITEMS} items in a file")))
            }
            Some(count) => Ok(count as u64),
        }
    }

    /// Starts an instance. The capacity in the options goes before the one in the file.
    pub fn start(&self, name: &str, in_file: Option<Field<'_>>) -> Result<Instance, Fault> {
        let in_file = in_file.map(|field| match self.number("capacity", field)? {
            capacity if capacity.is_zero() => Err(field.fault("capacity", "must be positive")),
            capacity => Ok(capacity),
        });
        let capacity = self.options.capacity.or(in_file.transpose()?);
        let capacity = capacity.ok_or_else(|| Fault::new("it gives no capacity; set one with --capacity"))?;
        if capacity.is_zero() {
            return Err(Fault::new("the capacity must be positive"));
        }
        let instance = Instance::new(name, capacity.numerator, []);
        Ok(Instance { units: Units { scale: capacity.denominator }, ..instance })
    }

    /// Appends `count` items of one size, and returns the size.
    #[inline]
    pub fn add(
        &mut self,
        instance: &mut Instance,
        size: Field<'_>,
        count: u64,
        label: &str,
    ) -> Result<Number, Fault> {
        let number = self.number("size", size)?;
        let scaled = match number.denominator {
            1 => number.numerator.checked_mul(instance.units.scale),
            _ => scale_fraction(instance, number).ok_or_else(|| {
                size.fault(
                    "size",
                    "is too fine: in a unit that makes every size whole, the capacity exceeds 128 bits",
                )
            })?,
        };
        let Some(scaled) = scaled.filter(|&scaled| scaled <= instance.capacity) else {
            let label = if label.is_empty() { String::new() } else { format!(" ({})", quoted(label)) };
            let (item, capacity) = (instance.sizes.len(), instance.units.show(instance.capacity));
            let cause = format!("item {item}{label} has size {}, above the capacity {capacity}", size.text);
            return Err(Fault::at(size.line, cause));
        };
        self.items += count;
        if self.items > MAX_FILE_ITEMS {
            return Err(Fault::at(size.line, format!("the file passes the limit of {MAX_FILE_ITEMS} items")));
        }
        instance.labels.push(instance.sizes.len(), label);
        with_sizes!(&mut instance.sizes, list => {
                   list.try_reserve(count as usize).map_err(|_| Fault::at(size.line, "the items do not fit in memory"))?;
                   list.extend(std::iter::repeat_n(narrow_like(list, scaled), count as usize));
        });
        Ok(number)
    }
}

fn narrow_like<S: Size>(_: &[S], size: u128) -> S {
    S::from_low_bits(size)
}

/// `number` in the instance's unit, which is made finer if need be. The outer `None` says that no unit
/// is fine enough, the inner one that the number overflows.
fn scale_fraction(instance: &mut Instance, number: Number) -> Option<Option<u128>> {
    let (factor, rest) = match (u64::try_from(instance.units.scale), u64::try_from(number.denominator)) {
        (Ok(scale), Ok(denominator)) => ((scale / denominator).into(), (scale % denominator).into()),
        _ => instance.units.scale.div_rem(&number.denominator),
    };
    if rest == 0 {
        return Some(number.numerator.checked_mul(factor));
    }
    // The unit at least halves each time, so the sizes are rewritten at most 128 times.
    let finer = number.denominator / number.denominator.gcd(&rest);
    instance.capacity = instance.capacity.checked_mul(finer)?;
    instance.units.scale = instance.units.scale.checked_mul(finer)?;
    instance.sizes = Sizes::narrowest(instance.capacity, instance.sizes.iter().map(|size| size * finer));
    scale_fraction(instance, number)
}
