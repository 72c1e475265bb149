//! A list of items, each a size or an object with the keys that a table would have.

use std::collections::BTreeSet;

use packbench_instances::Instance;
use serde_json::value::RawValue;

use super::Reader;
use super::document::{Members, Scalar, is_array, is_object};
use super::object::Context;
use super::path::Wanted;
use crate::builder::Field;
use crate::columns::{Chosen, Columns, Profile, Roles};
use crate::detect::to_skip;
use crate::error::{Fault, listed, quoted};
use crate::lines::is_numberlike;
use crate::measure::Unit;
use crate::names::{likely_names_sizes, names_sizes, rank_as_label, same_name};
use crate::units::{UnitColumn, confirm_units};
use crate::{Column, Format, Rows};

/// The roles of an item's keys. They serve for as long as the items have the same keys.
struct Keys {
    names: Vec<String>,
    roles: Roles,
    unit: Option<usize>,
    other_sizes: Vec<usize>,
}

/// What the items so far have shown.
#[derive(Default)]
struct Seen {
    keys: Option<Keys>,
    /// The first item's key for its size.
    size_key: Option<String>,
    has_counts: bool,
    units: UnitColumn,
    unused: BTreeSet<String>,
}

impl<'a> Reader<'a, '_, '_> {
    pub(super) fn items(
        &mut self,
        items: &[&'a RawValue],
        mut context: Context<'a>,
        wanted: &Wanted,
    ) -> Result<Instance, Fault> {
        let (options, mut seen) = (self.reading.options, Seen::default());
        // One `--column` may serve a folder in which some files are bare sizes. These flags can only mean a key.
        let needs_key = !wanted.path.is_empty()
            || self.reading.dimension.is_some()
            || options.rows == Some(Rows::Instances)
            || items.first().is_some_and(|first| is_array(first));
        if let Some(&first) = items.first().filter(|first| is_object(first)) {
            let members = self.fields(first, wanted)?;
            let in_item = self.roles(first, &members, wanted, &mut seen)?.capacity.map(|key| &members.0[key]);
            if let Some((key, value)) =
                in_item.filter(|_| options.capacity.is_none() && context.capacity.is_none())
            {
                (context.capacity, context.capacity_unit) = (Some(*value), Unit::of_header(key));
            }
        }
        let mut instance = self.start(context)?;
        for &item in items {
            if is_object(item) || is_array(item) {
                self.add_object(&mut instance, item, wanted, &mut seen)?;
            } else if let Some(key) = wanted.size.as_ref().filter(|_| needs_key) {
                let cause = format!("{} is a size alone, and has no key {key}", quoted(item.get()));
                return Err(Fault::at(self.document.line_of(item), cause));
            } else {
                let size = self.document.text_of(item)?;
                self.add(&mut instance, &size, None, "")?;
            }
        }
        if let Some(column) = &wanted.count
            && !seen.has_counts
            && !items.is_empty()
        {
            return Err(Fault::new(format!("no item has the key {column}")));
        }
        seen.units.finish()?;
        confirm_units(self.reading, seen.size_key.as_deref().unwrap_or(""), context.capacity_unit)?;
        if let Some(size_key) = seen.size_key.filter(|_| !seen.unused.is_empty()) {
            let (size_key, unused) = (quoted(&size_key), listed(seen.unused.iter().map(|key| quoted(key))));
            let cause = format!("the sizes are {size_key}, and the numbers under {unused} are not used");
            self.reading
                .notes
                .push(Fault::new(format!("{cause}; --column and --count-column choose others")));
        }
        Ok(instance)
    }

    /// An item's values by their keys. Those of an array are numbered, and nested ones count if a path names one or no key names a size.
    fn fields(&mut self, item: &'a RawValue, wanted: &Wanted) -> Result<Members<'a>, Fault> {
        if is_object(item) {
            let members = self.members(item)?;
            let mut keys = members.0.iter().map(|(key, _)| key);
            let has_path = keys.clone().any(|key| wanted.leads_into(key));
            let is_flat = wanted.size.is_some()
                || !members.0.iter().any(|(_, value)| is_object(value))
                || keys.any(|key| names_sizes(key) || likely_names_sizes(key));
            return if is_flat && !has_path { Ok(members) } else { self.nested(&members, wanted) };
        }
        let values: Vec<&RawValue> = self.document.parse(item, "an array")?;
        let is_label = |value: &RawValue| value.get().starts_with('"') && !is_numberlike(value.get());
        let is_item = self.reading.options.rows == Some(Rows::Items) || wanted.size.is_some();
        if !is_item && !values.iter().any(|value| is_label(value)) {
            let advice = match self.reading.options.rows {
                None => "give --rows items and --column for the first, or --rows instances for the second",
                Some(_) => {
                    r#"write an instance as {"items": [5, 2]}, since only arrays at the top can be instances"#
                }
            };
            return Err(Fault::at(
                self.document.line_of(item),
                format!("{} could be a row or an instance; {advice}", quoted(item.get())),
            ));
        }
        let key = |number: usize, value: &RawValue| {
            if is_label(value) { "label".to_owned() } else { format!("value {number}") }
        };
        Ok(Members((1..).zip(values).map(|(number, value)| (key(number, value), value)).collect()))
    }

    fn add_object(
        &mut self,
        instance: &mut Instance,
        item: &'a RawValue,
        wanted: &Wanted,
        seen: &mut Seen,
    ) -> Result<(), Fault> {
        let members = self.fields(item, wanted)?;
        let roles = self.roles(item, &members, wanted, seen)?;
        let mut spare_capacity = roles.capacity;
        if let Some(key) = spare_capacity.take_if(|_| self.reading.options.capacity.is_none()) {
            let (line, text) = self.document.text_of(members.0[key].1)?;
            self.reading.confirm_capacity(instance, Field { line, text: &text })?;
        }
        let other_sizes = seen.keys.as_ref().map_or(&[][..], |keys| &keys.other_sizes);
        let unused = roles.unused(members.0.len()).filter(|key| !other_sizes.contains(key));
        for (key, value) in unused.chain(spare_capacity).map(|key| &members.0[key]) {
            if !seen.unused.contains(key)
                && (is_numberlike(value.get()) && value.get() != "null"
                    || is_array(value)
                    || is_object(value))
            {
                seen.unused.insert(key.clone());
            }
        }
        if let Some(key) = seen.keys.as_ref().and_then(|keys| keys.unit) {
            let (line, unit) = self.document.text_of(members.0[key].1)?;
            seen.units.see(line, &unit);
        }
        seen.has_counts |= roles.count.is_some();
        let size = self.document.text_of(members.0[roles.size].1)?;
        let count = roles.count.map(|key| self.document.text_of(members.0[key].1)).transpose()?;
        let label = self.document.text_unless_null(roles.label.map(|key| members.0[key].1))?;
        self.add(instance, &size, count.as_ref(), label.as_ref().map_or("", |(_, label)| label))
    }

    fn roles(
        &mut self,
        item: &'a RawValue,
        members: &Members<'a>,
        wanted: &Wanted,
        seen: &mut Seen,
    ) -> Result<Roles, Fault> {
        let names = || members.0.iter().map(|(key, _)| key);
        if let Some(keys) = &seen.keys
            && keys.names.iter().eq(names())
        {
            return Ok(keys.roles);
        }
        let (options, line) = (self.reading.options, self.document.line_of(item));
        let values: Vec<Scalar<'_>> =
            members.0.iter().map(|(_, value)| self.document.text_of(value)).collect::<Result<_, _>>()?;
        let profiles = names().zip(&values).map(|(key, (_, value))| Profile::new(Some(key), vec![value]));
        let columns = Columns::new(profiles.collect());
        let locate = |column: Option<&Column>| column.map_or(Ok(None), |column| columns.locate(column));
        let size_column = wanted.size.as_ref();
        let other_sizes: Vec<usize> =
            wanted.other_sizes.iter().filter_map(|other| columns.locate(other).ok()?).collect();
        let chosen = Chosen {
            size: locate(size_column)?,
            count: locate(wanted.count.as_ref())?,
            label: locate(wanted.label.as_ref())?,
            has_no_counts: options.count_column.is_some(),
            other_sizes: &other_sizes,
        };
        let no_size = |mut advice: String| {
            if self.reading.format == Format::JsonLines && seen.size_key.is_none() {
                advice += &to_skip(line, options);
            }
            Fault::at(line, format!("{} has no size; {advice}", quoted(item.get())))
        };
        if let Some(column) = size_column.filter(|_| chosen.size.is_none()) {
            return Err(no_size(format!(
                "it lacks the key {column}, and has {}",
                listed(names().map(|key| quoted(key)))
            )));
        }
        // An item without the key that the others have for their size must not get another of its numbers.
        let is_size = |key: &str| match &seen.size_key {
            Some(usual) if size_column.is_none() => {
                same_name(key, usual) || names_sizes(key) && (names_sizes(usual) || likely_names_sizes(usual))
            }
            _ => true,
        };
        let as_path = if wanted.path.is_empty() {
            String::new()
        } else {
            format!(". Its path starts with {}", quoted(&wanted.path))
        };
        let about_keys =
            |fault: Fault| Fault::at(line, fault.cause.replacen("columns", "keys", 1) + &as_path);
        let roles = columns.assign(chosen).map_err(about_keys)?;
        // A nested key may be about anything, so its name does not settle the matter.
        let is_nested = |key: usize| columns.name(key).contains('.');
        let has_nested_count =
            chosen.count.is_none() && roles.and_then(|roles| roles.count).is_some_and(is_nested);
        if size_column.is_none() && (has_nested_count || roles.is_some_and(|roles| is_nested(roles.size))) {
            columns.only(columns.numeric(), "the sizes", "--column").map_err(about_keys)?;
        }
        let Some(mut roles) =
            roles.filter(|roles| is_size(columns.name(roles.size)) && !is_array(members.0[roles.size].1))
        else {
            return Err(no_size(match members.0.iter().find(|(_, value)| is_array(value)) {
                Some((key, _)) => format!(
                    "if that is the length of {}, add it as \"length\"; if it is an element, name that as {} with --column",
                    quoted(key),
                    quoted(&format!("{}{key}.1", wanted.path))
                ),
                None => format!("name its key with --column{as_path}"),
            }));
        };
        // Other text than a name may be a whole document. A list or a number that may mean more goes into the note.
        let is_no_label = |key: usize| {
            let value = members.0[key].1;
            rank_as_label(columns.name(key)).is_none()
                || is_array(value)
                || is_object(value)
                || columns.has_numbers_as_labels(key)
        };
        if roles.label != chosen.label
            && (options.label_column.is_some() || roles.label.is_some_and(is_no_label))
        {
            roles.label = None;
        }
        let size_key = columns.name(roles.size);
        let is_doubtful =
            seen.size_key.as_ref().map_or(!names_sizes(size_key), |first| !same_name(first, size_key));
        if size_column.is_none() && is_doubtful {
            self.reading.note(line, format!("took {} as the key of the sizes", quoted(size_key)));
        }
        if seen.size_key.is_none() {
            seen.size_key = Some(size_key.to_owned());
            self.reading.columns = columns.describe(roles);
            columns
                .doubts(roles, chosen, options)
                .into_iter()
                .for_each(|doubt| self.reading.note(line, doubt));
        }
        let unit = columns.units(roles.size, &[]).filter(|&key| Some(key) != chosen.label);
        seen.keys = Some(Keys { names: names().cloned().collect(), roles, unit, other_sizes });
        Ok(roles)
    }
}
