//! JSON: an array of items, or an object with `capacity` and `items`. Numbers are taken as text, so
//! that none passes through a float.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::builder::{Field, Reading};
use super::columns::{label_among, names_counts, names_sizes, same_name};
use super::error::{Fault, quoted};
use super::lines::{line_at, trim};
use super::{Column, MAX_JSON_DEPTH};
use crate::Instance;

/// An object's members in order, repeated keys included.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// The text, with a cursor that finds the line of each value as it moves forward.
struct Document<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Document<'a> {
    fn line_of(&mut self, value: &RawValue) -> usize {
        let offset = value.get().as_ptr() as usize - self.text.as_ptr() as usize;
        if offset < self.offset {
            self.line -= line_at(&self.text[offset..], self.offset - offset) - 1;
        } else {
            self.line += line_at(&self.text[self.offset..], offset - self.offset) - 1;
        }
        self.offset = offset;
        self.line
    }

    fn parse<T: Deserialize<'a>>(&mut self, value: &'a RawValue, expected: &str) -> Result<T, Fault> {
        serde_json::from_str(value.get()).map_err(|_| {
            Fault::at(self.line_of(value), format!("expected {expected}, not {}", quoted(value.get())))
        })
    }

    /// A string's contents, or any other value as it is written.
    fn text_of(&mut self, value: &'a RawValue) -> Result<(usize, Cow<'a, str>), Fault> {
        let text = match value.get() {
            string if string.starts_with('"') => {
                trim(&self.parse::<String>(value, "text")?).to_owned().into()
            }
            other => other.into(),
        };
        Ok((self.line_of(value), text))
    }

    /// The one member whose key passes `test`.
    fn member(
        &mut self,
        members: &Members<'a>,
        test: impl Fn(&str) -> bool,
    ) -> Result<Option<&'a RawValue>, Fault> {
        let mut passing = members.0.iter().filter(|(key, _)| test(key));
        match (passing.next(), passing.next()) {
            (Some((first, _)), Some((second, value))) => {
                let cause = format!("the keys {} and {} could mean the same", quoted(first), quoted(second));
                Err(Fault::at(self.line_of(value), format!("{cause}; remove one, or choose with --column")))
            }
            (only, _) => Ok(only.map(|&(_, value)| value)),
        }
    }
}

pub fn read(text: &str, reading: &mut Reading<'_>) -> Result<Instance, Fault> {
    refuse_deep_nesting(text)?;
    let root: &RawValue = serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line").map_or(&*message, |(cause, _)| cause);
        Fault::at(error.line(), format!("invalid JSON at column {}: {cause}", error.column()))
    })?;
    let mut document = Document { text, offset: 0, line: 1 };
    let (items, mut instance) = if root.get().starts_with('{') {
        start_from_object(root, &mut document, reading)?
    } else {
        (root, reading.start("", None)?)
    };
    if items.get().starts_with('{') {
        for (label, size) in document.parse::<Members<'_>>(items, "sizes by label")?.0 {
            let (line, size) = document.text_of(size)?;
            reading.add(&mut instance, Field { line, text: &size }, 1, &label)?;
        }
    } else {
        for item in document.parse::<Vec<&RawValue>>(items, "an array of items")? {
            add_item(item, &mut document, &mut instance, reading)?;
        }
    }
    Ok(instance)
}

fn start_from_object<'a>(
    root: &'a RawValue,
    document: &mut Document<'a>,
    reading: &mut Reading<'_>,
) -> Result<(&'a RawValue, Instance), Fault> {
    const ITEMS: [&str; 3] = ["items", "sizes", "weights"];
    const CAPACITY: [&str; 3] = ["capacity", "bin_capacity", "bin_size"];
    let is_any = |key: &str, names: &[&str]| names.iter().any(|name| same_name(trim(key), name));
    let members: Members<'_> = document.parse(root, "an object")?;
    let items = document.member(&members, |key| is_any(key, &ITEMS))?;
    let items = items.ok_or_else(|| Fault::at(document.line_of(root), "the object has no \"items\""))?;
    let mut text_of = |names: &[&str]| {
        let value = document.member(&members, |key| is_any(key, names))?;
        value.filter(|value| value.get() != "null").map(|value| document.text_of(value)).transpose()
    };
    let (capacity, name) = (text_of(&CAPACITY)?, text_of(&["name"])?);
    let is_unknown = |key: &str| ![&ITEMS[..], &CAPACITY, &["name"]].iter().any(|names| is_any(key, names));
    for (key, value) in members.0.iter().filter(|(key, _)| is_unknown(key)).take(10) {
        reading
            .notes
            .push(Fault::at(document.line_of(value), format!("the key {} is not used", quoted(key))));
    }
    let capacity = capacity.as_ref().map(|(line, text)| Field { line: *line, text });
    Ok((items, reading.start(name.as_ref().map_or("", |(_, name)| name), capacity)?))
}

fn add_item<'a>(
    item: &'a RawValue,
    document: &mut Document<'a>,
    instance: &mut Instance,
    reading: &mut Reading<'_>,
) -> Result<(), Fault> {
    if !item.get().starts_with('{') {
        let (line, size) = document.text_of(item)?;
        return reading.add(instance, Field { line, text: &size }, 1, "");
    }
    let (members, options) = (document.parse::<Members<'_>>(item, "an item")?, reading.options);
    let keys: Vec<&str> = members.0.iter().map(|(key, _)| key.as_str()).collect();
    let chosen = |column: &Option<Column>, usual: &dyn Fn(&str) -> bool, key: &str| match column {
        Some(Column::Named(name)) => same_name(name, key),
        Some(Column::Numbered(number)) => keys.get(number - 1) == Some(&key),
        None => usual(key),
    };
    let is_size = |key: &str| chosen(&options.column, &names_sizes, key);
    let is_count = |key: &str| !is_size(key) && chosen(&options.count_column, &names_counts, key);
    let usual_label =
        label_among(&keys, |key| !is_size(keys[key]) && !is_count(keys[key])).map(|key| keys[key]);
    let is_label = |key: &str| chosen(&options.label_column, &|key| Some(key) == usual_label, key);

    let size = document.member(&members, is_size)?.ok_or_else(|| {
        Fault::at(
            document.line_of(item),
            format!("{} has no size; name its key with --column", quoted(item.get())),
        )
    })?;
    let count = document.member(&members, is_count)?.map(|count| document.text_of(count)).transpose()?;
    let count = count.map_or(Ok(1), |(line, text)| reading.count("count", Field { line, text: &text }))?;
    let label = document.member(&members, is_label)?.filter(|label| label.get() != "null");
    let label = label.map(|label| document.text_of(label)).transpose()?.unwrap_or_default().1;
    let (line, size) = document.text_of(size)?;
    reading.add(instance, Field { line, text: &size }, count, &label)
}

fn refuse_deep_nesting(text: &str) -> Result<(), Fault> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_JSON_DEPTH {
            return Err(Fault::at(
                line_at(text, at),
                format!("JSON is nested deeper than {MAX_JSON_DEPTH} levels"),
            ));
        }
    }
    Ok(())
}
