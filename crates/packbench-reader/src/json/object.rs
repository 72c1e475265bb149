//! An instance as an object: a capacity, and `items` or else columns, as pandas and R write a table.

use packbench_instances::{Instance, parse_count};
use serde_json::value::RawValue;

use super::Reader;
use super::document::{Members, is_array, is_object};
use super::lists::are_row_numbers;
use super::path::{starts_with_index, within};
use crate::Column;
use crate::builder::Field;
use crate::decimal::is_number;
use crate::error::{Fault, listed, quoted};
use crate::lines::trim;
use crate::measure::Unit;
use crate::names::{
    doubt_on_capacity, doubt_on_counts, likely_names_counts, likely_names_list_of_sizes, names_capacity,
    names_counts, names_number_of_items, names_only_labels, names_sizes, names_summary, rank_as_label,
    same_name,
};
use crate::units::confirm_units;

const CAPACITY_KEYS: [&str; 3] = ["capacity", "bin_capacity", "bin_size"];

/// A key and its value.
pub type Member<'k, 'a> = (&'k str, &'a RawValue);

/// What an object says of the items or the instances in it.
#[derive(Clone, Copy, Default)]
pub struct Context<'a> {
    pub capacity: Option<&'a RawValue>,
    /// The key of that capacity, if it names a unit.
    pub capacity_unit: Option<Unit>,
    pub name: Option<&'a RawValue>,
}

fn is_collection(value: &RawValue) -> bool {
    is_array(value) || is_object(value)
}

fn is_array_of_arrays(value: &RawValue) -> bool {
    is_array(value) && value.get()[1..].trim_start().starts_with('[')
}

impl<'a> Reader<'a, '_, '_> {
    /// Takes the one member that passes `test` out of `members`. So what is left in the end is what is unused.
    fn take<'k>(
        &mut self,
        members: &mut Vec<Member<'k, 'a>>,
        test: impl Fn(&str, &RawValue) -> bool,
    ) -> Result<Option<Member<'k, 'a>>, Fault> {
        let passing: Vec<Member<'k, 'a>> =
            members.extract_if(.., |(key, value)| test(trim(key), value)).collect();
        if let [(first, _), (second, value), ..] = passing[..] {
            let cause = format!("the keys {} and {} could mean the same", quoted(first), quoted(second));
            return Err(Fault::at(
                self.document.line_of(value),
                format!("{cause}; remove one, or choose with --column"),
            ));
        }
        Ok(passing.first().copied())
    }

    /// The capacity and the name of an object, and its other members.
    pub(super) fn context<'k>(
        &mut self,
        members: &'k Members<'a>,
        outer: Context<'a>,
    ) -> Result<(Context<'a>, Vec<Member<'k, 'a>>), Fault> {
        let mut others: Vec<Member<'k, 'a>> =
            members.0.iter().map(|(key, value)| (key.as_str(), *value)).collect();
        let mut capacity = self.take(&mut others, |key, value| {
            !is_collection(value) && CAPACITY_KEYS.iter().any(|name| same_name(key, name))
        })?;
        if capacity.is_none() && self.reading.options.capacity.is_none() {
            capacity = self.take(&mut others, |key, value| !is_collection(value) && names_capacity(key))?;
            if let Some((key, value)) = capacity {
                self.note_doubt(value, doubt_on_capacity(key));
            }
        }
        let name = self.take(&mut others, |key, value| !is_collection(value) && same_name(key, "name"))?;
        Ok((
            Context {
                capacity: capacity.map(|(_, value)| value).or(outer.capacity),
                capacity_unit: capacity.map_or(outer.capacity_unit, |(key, _)| Unit::of_header(key)),
                name: name.map(|(_, value)| value),
            },
            others,
        ))
    }

    /// The key that a flag names among `members`.
    fn key_for(column: Option<&Column>, members: &Members<'a>) -> Option<String> {
        match column? {
            path @ Column::Named(name) => {
                // In `demand.1` the array is no list of items, unless it has rows that the 1 is a cell of.
                let goes_through = |(key, value): &&(String, &RawValue)| {
                    within(path, key).is_some_and(|rest| {
                        is_array_of_arrays(value) || is_array(value) && !starts_with_index(&rest)
                    })
                };
                let array = members.0.iter().find(goes_through);
                Some(array.map_or(name, |(key, _)| key).clone())
            }
            // If the items are rows, the number is that of a cell in each.
            Column::Numbered(number) => {
                let (key, value) = members.0.get(number - 1)?;
                let items = members.0.iter().find(|(key, _)| same_name(key, "items"));
                (!is_array_of_arrays(items.map_or(value, |(_, items)| items))).then(|| key.clone())
            }
        }
    }

    /// Whether a key is the one that `--column` names, or else passes `test`.
    fn is_size_key(&self, key: &str, members: &Members<'a>, test: fn(&str) -> bool) -> bool {
        Self::key_for(self.wanted.size.as_ref(), members)
            .map_or_else(|| test(key), |chosen| same_name(key, &chosen))
    }

    pub(super) fn has_items(&self, members: &Members<'a>) -> bool {
        let could_hold_sizes = |key: &str| names_sizes(key) || likely_names_list_of_sizes(key);
        let mut lists = members.0.iter().filter(|(_, value)| is_collection(value));
        lists
            .any(|(key, _)| same_name(trim(key), "items") || self.is_size_key(key, members, could_hold_sizes))
    }

    /// An item may have a list too, beside its size: `{"length": 2, "tokens": [5, 9]}`.
    pub(super) fn is_item(&self, members: &Members<'a>) -> bool {
        let mut keys = members.0.iter().filter(|(_, value)| !is_collection(value)).map(|(key, _)| key);
        !keys.clone().any(|key| names_capacity(key))
            && keys.any(|key| self.is_size_key(key, members, names_sizes) && !names_summary(key))
    }

    pub(super) fn instance(
        &mut self,
        object: &'a RawValue,
        members: &Members<'a>,
        outer: Context<'a>,
    ) -> Result<Instance, Fault> {
        let (options, wanted) = (self.reading.options, self.wanted.clone());
        let (context, mut others) = self.context(members, outer)?;
        let [size_key, count_key, label_key] = [&wanted.size, &wanted.count, &wanted.label]
            .map(|column| Self::key_for(column.as_ref(), members));
        let (sizes, mut labels) = match self.take_sizes(&mut others, size_key.as_deref())? {
            (Some(sizes), labels) => (sizes, labels),
            (None, _) => (self.take_only_array(&mut others, object)?, None),
        };
        let mut counts = None;
        if !options.has_no_counts() {
            counts =
                self.take_list(&mut others, count_key.as_deref(), [names_counts, likely_names_counts])?;
        }
        if let Some((key, list)) = counts.filter(|_| count_key.is_none()) {
            self.note_doubt(list, doubt_on_counts(trim(key)));
        }
        let has_text = |value: &RawValue| value.get().contains(|c: char| c.is_alphabetic());
        let best_rank = others
            .iter()
            .filter(|(key, value)| {
                is_collection(value) && (names_only_labels(key) || is_array(value) && has_text(value))
            })
            .filter_map(|(key, _)| Some((rank_as_label(key)?, *key)))
            .min();
        if let Some(key) = label_key.as_deref().or(best_rank.map(|(_, key)| key))
            && (labels.is_none() || label_key.is_some())
        {
            others.extend(labels);
            labels = self.take_list(&mut others, Some(key), [])?;
        }

        let uses = [("sizes", Some(sizes)), ("counts", counts), ("labels", labels)];
        self.reading.columns = listed(
            uses.into_iter().filter_map(|(role, member)| Some(format!("{role} {}", quoted(member?.0)))),
        );
        let instance = if is_array(sizes.1) && counts.is_none() && labels.is_none() {
            let values: Vec<&RawValue> = self.document.parse(sizes.1, "an array of items")?;
            let is_chosen = size_key.is_some_and(|key| same_name(&key, trim(sizes.0)));
            self.items(
                &values,
                context,
                &if is_chosen { wanted.inside(trim(sizes.0)) } else { wanted.clone() },
            )?
        } else {
            self.columns(
                sizes.1,
                counts.map(|(_, counts)| counts),
                labels.map(|(_, labels)| labels),
                context,
            )?
        };
        confirm_units(self.reading, sizes.0, context.capacity_unit)?;
        // A number of items that is right is accounted for.
        let n = instance.sizes.len() as u64;
        others.retain(|(key, value)| {
            !((names_number_of_items(key) || same_name(key, "n")) && parse_count(value.get()) == Ok(n))
        });
        for other in wanted.other_sizes.iter().filter_map(|other| Self::key_for(Some(other), members)) {
            others.retain(|(key, _)| !same_name(key, &other));
        }
        self.note_unused(&others);
        Ok(instance)
    }

    /// The list that a flag names, or else the one that passes the first of `tests` that any passes.
    fn take_list<'k, const N: usize>(
        &mut self,
        members: &mut Vec<Member<'k, 'a>>,
        chosen: Option<&str>,
        tests: [fn(&str) -> bool; N],
    ) -> Result<Option<Member<'k, 'a>>, Fault> {
        if let Some(chosen) = chosen {
            return self.take(members, |key, value| is_collection(value) && same_name(key, chosen));
        }
        for test in tests {
            if let Some(list) = self.take(members, |key, value| is_collection(value) && test(key))? {
                return Ok(Some(list));
            }
        }
        Ok(None)
    }

    /// The sizes, and `items` if that holds only their names or numbers.
    fn take_sizes<'k>(
        &mut self,
        members: &mut Vec<Member<'k, 'a>>,
        chosen: Option<&str>,
    ) -> Result<(Option<Member<'k, 'a>>, Option<Member<'k, 'a>>), Fault> {
        let items = self.take_list(members, Some("items"), [])?;
        let Some((_, list)) = items else {
            return Ok((self.take_list(members, chosen, [names_sizes, likely_names_list_of_sizes])?, None));
        };
        let has_rival = members.iter().any(|(key, value)| {
            is_collection(value) && chosen.map_or(names_sizes(key), |chosen| same_name(key, chosen))
        });
        if !has_rival || chosen.is_none() && !self.are_names(list)? {
            return Ok((items, None));
        }
        Ok((self.take_list(members, chosen, [names_sizes])?, items))
    }

    fn are_names(&mut self, list: &'a RawValue) -> Result<bool, Fault> {
        let cells = self.cells(list)?;
        let texts = cells.iter().map(|(_, (_, text))| text);
        Ok(texts.clone().all(|text| !is_number(text) && !text.starts_with('{'))
            || cells.len() > 1 && are_row_numbers(texts))
    }

    fn take_only_array<'k>(
        &mut self,
        members: &mut Vec<Member<'k, 'a>>,
        object: &'a RawValue,
    ) -> Result<Member<'k, 'a>, Fault> {
        let line = self.document.line_of(object);
        let (key, array) = self
            .take(members, |_, value| is_array(value))?
            .ok_or_else(|| Fault::at(line, "the object has no \"items\""))?;
        self.reading.note(line, format!("took the only array, {}, as the items", quoted(key)));
        Ok((key, array))
    }

    fn note_doubt(&mut self, value: &RawValue, doubt: Option<String>) {
        self.reading.notes.extend(doubt.map(|doubt| Fault::at(self.document.line_of(value), doubt)));
    }

    pub(super) fn note_unused(&mut self, members: &[Member<'_, 'a>]) {
        let keys = listed(members.iter().map(|(key, _)| quoted(key)));
        match members {
            [] => {}
            [(_, only)] => {
                self.reading.note(self.document.line_of(only), format!("the key {keys} is not used"))
            }
            [(_, first), ..] => {
                self.reading.note(self.document.line_of(first), format!("the keys {keys} are not used"))
            }
        }
    }

    pub(super) fn start(&mut self, context: Context<'a>) -> Result<Instance, Fault> {
        let (capacity, name) = (
            self.document.text_unless_null(context.capacity)?,
            self.document.text_unless_null(context.name)?,
        );
        let capacity = capacity.as_ref().map(|(line, text)| Field { line: *line, text });
        self.reading.start(name.as_ref().map_or("", |(_, name)| name), capacity)
    }
}
