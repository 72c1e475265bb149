//! Turns the numbers of a file into an instance: checks each, and scales all of them to integers.

use std::collections::TryReserveError;

use num_integer::Integer;
use packbench_core::{Size, Sizes, with_sizes};
use packbench_instances::{Instance, Number, NumberError, Units};

use super::allowance::Allowance;
use super::error::{Fault, quoted};
use super::measure::{JOINED_SPACE, Unit};
use super::names::names_no_item;
use super::weights::{Weight, Weights};
use super::{DecimalMark, Format, MAX_FILE_ITEMS, ReadOptions};

/// A list that doubles as it grows holds the old copy and the new one for a moment.
const GROWTH: u64 = 3;
/// What an instance or a label takes beside its sizes and text.
const BYTES_PER_INSTANCE: u64 = 512;
const BYTES_PER_LABEL: u64 = 16;

/// The state of reading one file.
pub struct Reading<'a> {
    pub options: &'a ReadOptions,
    pub mark: DecimalMark,
    /// A comma is a decimal mark or groups thousands, and so does not part the sizes of a list.
    pub commas_in_numbers: bool,
    /// Spaces inside numbers were replaced, and so perhaps some in labels.
    pub has_joined_spaces: bool,
    /// One of those numbers was a size.
    pub has_joined_size: bool,
    pub notes: Vec<Fault>,
    pub allowance: Allowance,
    /// The format, and what each column was taken for, to tell the user.
    pub format: Format,
    pub columns: String,
    /// If it is above 1, the instances that were read are the dimensions of one.
    pub dimensions: usize,
    /// The one that is being read, if a table is read once for each.
    pub dimension: Option<usize>,
    /// Its last row looks like the total, which it is only if the other dimensions agree.
    pub likely_total: Option<Fault>,
    pub weights: Weights,
    /// Whether some row stands for several items.
    pub has_counts: bool,
    /// The unit of the current instance, once a number has shown whether it has one.
    unit: Option<Option<Unit>>,
    items: u64,
    /// An item was labelled as a total or as the stock, and a note has said so.
    has_odd_label: bool,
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
            has_joined_spaces: false,
            has_joined_size: false,
            notes: Vec::new(),
            allowance: Allowance::new(options.memory),
            format: Format::List,
            columns: String::new(),
            dimensions: 1,
            dimension: None,
            likely_total: None,
            weights: Weights::default(),
            has_counts: false,
            unit: None,
            items: 0,
            has_odd_label: false,
        }
    }

    pub fn note(&mut self, line: usize, cause: impl Into<String>) {
        self.notes.push(Fault::at(line, cause));
    }

    pub fn unit(&self) -> Option<Unit> {
        self.unit.flatten()
    }

    #[cold]
    fn explain(&self, what: &str, field: Field<'_>, error: NumberError) -> Fault {
        let reads_with = |mark: DecimalMark| mark != self.mark && mark.read_size(field.text, None).is_ok();
        match error {
            NumberError::Malformed if field.text.is_empty() => {
                Fault::at(field.line, format!("the {what} is missing"))
            }
            NumberError::Malformed if reads_with(DecimalMark::Comma) && field.text.contains(',') => {
                field.fault(what, "has a decimal comma, but a point is in use; see --decimal")
            }
            NumberError::Malformed if reads_with(DecimalMark::Point) && field.text.contains('.') => {
                field.fault(what, "has a decimal point, but a comma is in use; see --decimal")
            }
            _ => field.fault(what, error),
        }
    }

    #[inline]
    fn measure(&self, what: &str, field: Field<'_>) -> Result<(Number, Option<Unit>), Fault> {
        self.mark.read_size(field.text, self.unit()).map_err(|error| self.explain(what, field, error))
    }

    /// A size, which must have the unit of those before it.
    #[inline]
    fn size(&mut self, field: Field<'_>) -> Result<Number, Fault> {
        // Nearly every size is bare digits, which read the same under each decimal mark.
        if matches!(self.unit, Some(None))
            && !field.text.starts_with('+')
            && let Ok(whole) = field.text.parse::<u64>()
        {
            return Ok(Number::whole(whole.into()));
        }
        if matches!(self.unit, Some(None))
            && self.mark == DecimalMark::Point
            && let Some(number) = Number::from_short_decimal(field.text)
        {
            return Ok(number);
        }
        let (number, unit) = self.measure("size", field)?;
        if *self.unit.get_or_insert(unit) != unit {
            return Err(self.other_unit("size", field));
        }
        Ok(number)
    }

    /// Checks only the unit of a size, if it is a number at all.
    pub fn confirm_unit(&mut self, field: Field<'_>) -> Result<(), Fault> {
        if self.measure("size", field).is_ok() { self.size(field).map(drop) } else { Ok(()) }
    }

    #[cold]
    fn other_unit(&self, what: &str, field: Field<'_>) -> Fault {
        let before = self.unit().map_or("have none".to_owned(), |unit| format!("are in {unit}"));
        field.fault(
            what,
            format_args!(
                "differs in its unit from the numbers before it, which {before}; units are not converted"
            ),
        )
    }

    /// A number of items or lines. One beyond the limit is refused before anything is allocated for it.
    pub fn count(&self, what: &str, field: Field<'_>) -> Result<u64, Fault> {
        match self.mark.read(field.text).map_err(|error| self.explain(what, field, error))?.as_whole() {
            None => Err(field.fault(what, NumberError::NotWhole)),
            Some(count) if count > MAX_FILE_ITEMS.into() => {
                Err(field.fault(what, format_args!("is above the limit of {MAX_FILE_ITEMS} items in a file")))
            }
            Some(count) => Ok(count as u64),
        }
    }

    /// How many items a row stands for.
    pub fn items_in_row(&mut self, field: Field<'_>) -> Result<u64, Fault> {
        let weight = self.options.counts_are_weights.then(|| Weight::read(field.text, self.mark)).flatten();
        match weight.and_then(|weight| self.weights.items(weight)) {
            Some(items) => Ok(items),
            None => self.count("count", field),
        }
    }

    /// Starts an instance. The capacity in the options goes before the one in the file.
    pub fn start(&mut self, name: &str, in_file: Option<Field<'_>>) -> Result<Instance, Fault> {
        self.start_with(self.options.capacity, name, in_file)
    }

    /// The same with the capacity that was given for one of several dimensions.
    pub fn start_with(
        &mut self,
        mut capacity: Option<Number>,
        name: &str,
        in_file: Option<Field<'_>>,
    ) -> Result<Instance, Fault> {
        self.allowance.spend(BYTES_PER_INSTANCE)?;
        self.unit = None;
        if let Some(field) = in_file {
            let (own, unit) = self.measure("capacity", field)?;
            match capacity {
                _ if own.is_zero() => return Err(field.fault("capacity", "must be positive")),
                None => (capacity, self.unit) = (Some(own), unit.map(Some)),
                Some(given) if given != own => {
                    self.note(field.line, format!("--capacity {given} replaces the file's capacity {own}"))
                }
                Some(_) => {}
            }
        }
        let capacity = capacity.ok_or_else(|| Fault::new("it gives no capacity; set one with --capacity"))?;
        if capacity.is_zero() {
            return Err(Fault::new("the capacity must be positive"));
        }
        let instance = Instance::new(name, capacity.numerator(), []);
        Ok(Instance { units: Units { scale: capacity.denominator() }, ..instance })
    }

    /// Checks a cell of a column that gives the capacity. It may be left empty.
    pub fn confirm_capacity(&self, instance: &Instance, field: Field<'_>) -> Result<(), Fault> {
        if field.text.is_empty() {
            return Ok(());
        }
        let (capacity, (number, unit)) =
            (instance.units.show(instance.capacity), self.measure("capacity", field)?);
        if unit.is_some() && unit != self.unit() {
            return Err(self.other_unit("capacity", field));
        }
        if number != capacity {
            let cause = format!(
                "differs from the {capacity} above it, but all bins must be alike; choose one with --capacity"
            );
            return Err(field.fault("capacity", cause));
        }
        Ok(())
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
        let number = self.size(size)?;
        let scaled = match number.denominator() {
            1 => number.numerator().checked_mul(instance.units.scale),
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
            let units = self.unit().map(|unit| {
                format!("; units are not converted, so all sizes and the capacity must be in {unit}")
            });
            let cause = format!(
                "item {item}{label} has size {}, above the capacity {capacity}{}",
                size.text,
                units.unwrap_or_default()
            );
            return Err(Fault::at(size.line, cause));
        };
        self.items += count;
        self.has_counts |= count > 1;
        if self.items > MAX_FILE_ITEMS {
            return Err(Fault::at(size.line, format!("the file passes the limit of {MAX_FILE_ITEMS} items")));
        }
        if names_no_item(label) && !std::mem::replace(&mut self.has_odd_label, true) {
            self.note(size.line, format!("took {} as an item; remove it if it is none", quoted(label)));
        }
        let for_label = if label.is_empty() { 0 } else { BYTES_PER_LABEL + label.len() as u64 };
        self.allowance.spend(GROWTH * (count * instance.sizes.width() + for_label))?;
        if self.has_joined_spaces {
            self.has_joined_size |= size.text.contains(JOINED_SPACE);
            instance.labels.push(instance.sizes.len(), &label.replace(JOINED_SPACE, " "));
        } else {
            instance.labels.push(instance.sizes.len(), label);
        }
        with_sizes!(&mut instance.sizes, list => append(list, scaled, count as usize))
            .map_err(|_| Fault::at(size.line, "the items do not fit in memory"))?;
        Ok(number)
    }
}

#[inline]
fn append<S: Size>(list: &mut Vec<S>, size: u128, count: usize) -> Result<(), TryReserveError> {
    list.try_reserve(count)?;
    list.extend(std::iter::repeat_n(S::from_low_bits(size), count));
    Ok(())
}

/// `number` in the instance's unit, which is made finer if need be. The outer `None` says that no unit
/// is fine enough, the inner one that the number overflows.
fn scale_fraction(instance: &mut Instance, number: Number) -> Option<Option<u128>> {
    let (factor, rest) = match (u64::try_from(instance.units.scale), u64::try_from(number.denominator())) {
        (Ok(scale), Ok(denominator)) => ((scale / denominator).into(), (scale % denominator).into()),
        _ => instance.units.scale.div_rem(&number.denominator()),
    };
    if rest == 0 {
        return Some(number.numerator().checked_mul(factor));
    }
    // The unit at least halves each time, so the sizes are rewritten at most 128 times.
    let finer = number.denominator() / number.denominator().gcd(&rest);
    instance.capacity = instance.capacity.checked_mul(finer)?;
    instance.units.scale = instance.units.scale.checked_mul(finer)?;
    instance.sizes = Sizes::narrowest(instance.capacity, instance.sizes.iter().map(|size| size * finer));
    scale_fraction(instance, number)
}
