//! Instances in JSON. What a value is depends only on what it holds:
//!
//! | value | is |
//! |---|---|
//! | an object with `items`, or with a column of sizes | an instance; see [`object`] |
//! | an array or an object of such objects | several instances |
//! | any other array, or the lines of JSON Lines | the items of one instance; see [`items`] |
//! | an object of nothing but numbers | sizes by their labels |

mod document;
mod items;
mod lists;
mod object;
mod path;

use std::borrow::Cow;

use packbench_instances::Instance;
use serde_json::value::RawValue;

use super::builder::Reading;
use super::decimal::is_number;
use super::error::{Fault, listed, quoted};
use super::lines::is_numberlike;
use super::names::{names_capacity, names_counts, names_sizes, same_name};
use super::{Column, Format, Rows};
use document::{Document, Members, is_array, is_object, without_comments};
use lists::are_row_numbers;
use object::Context;
use path::{Wanted, within};

/// Each value costs a pointer and a length, in a list that doubles as it grows.
const BYTES_PER_VALUE: u64 = 32;

/// An object with no more keys than this may be one item and its fields.
const MOST_FIELDS: usize = 8;

pub fn read(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    let values = text.bytes().filter(|&byte| byte == b',' || byte == b'\n').count();
    reading.allowance.spend(values as u64 * BYTES_PER_VALUE)?;
    let text = without_comments(text);
    if let Cow::Owned(copy) = &text {
        reading.allowance.spend(copy.capacity() as u64)?;
    }
    let (mut document, values) = Document::open(&text)?;
    let is_one_value = |root: &RawValue| {
        reading.format != Format::JsonLines || is_array(root) && reading.options.rows.is_none()
    };
    let root = values.first().filter(|root| values.len() == 1 && is_one_value(root));
    let reader = &mut Reader { document: &mut document, wanted: Wanted::by(reading.options), reading };
    match root {
        Some(root) => reader.root(root, Context::default()),
        _ => {
            reader.reading.format = Format::JsonLines;
            reader.list(&values, Context::default())
        }
    }
}

/// A document while it is being read.
struct Reader<'a, 'r, 'o> {
    document: &'r mut Document<'a>,
    reading: &'r mut Reading<'o>,
    wanted: Wanted,
}

impl<'a> Reader<'a, '_, '_> {
    fn root(&mut self, root: &'a RawValue, outer: Context<'a>) -> Result<Vec<Instance>, Fault> {
        if !is_object(root) {
            let values: Vec<&RawValue> = self.document.parse(root, "an array of items")?;
            return self.list(&values, outer);
        }
        let members = self.members(root)?;
        let is_on_path =
            |key: &str| self.wanted.size.as_ref().is_some_and(|path| within(path, key).is_some());
        let next_on_path = members.0.iter().find(|(key, value)| is_object(value) && is_on_path(key));
        if let Some((key, inner)) = next_on_path {
            let (context, mut others) = self.context(&members, outer)?;
            others.retain(|(other, _)| other != key);
            self.note_unused(&others);
            self.wanted = self.wanted.inside(key);
            return self.root(inner, context);
        }
        if self.has_items(&members) {
            return Ok(vec![self.instance(root, &members, outer)?]);
        }
        if self.holds_instances(root)? {
            return self.several(root, outer);
        }
        if members.0.iter().filter(|(_, value)| is_array(value)).count() == 1 {
            return Ok(vec![self.instance(root, &members, outer)?]);
        }
        // pandas writes this with orient="index".
        let keys = members.0.iter().map(|(key, _)| key);
        if !members.0.is_empty()
            && members.0.iter().all(|(_, value)| is_object(value))
            && are_row_numbers(keys)
        {
            let rows: Vec<&RawValue> = members.0.iter().map(|(_, row)| *row).collect();
            return Ok(vec![self.items(&rows, outer, &self.wanted.clone())?]);
        }
        if !members.0.is_empty()
            && members.0.iter().all(|(key, value)| is_numberlike(value.get()) && !names_capacity(key))
        {
            return Ok(vec![self.bare_map(root, &members, outer)?]);
        }
        let all = self.nested(&members, &Wanted::default())?;
        let arrays = listed(
            all.0
                .iter()
                .filter(|(_, value)| is_array(value))
                .map(|(key, _)| quoted(&format!("{}{key}", self.wanted.path))),
        );
        let cause = if arrays.is_empty() {
            "the object has no \"items\", and no other array".to_owned()
        } else {
            format!("the object has no \"items\"; choose one of its arrays {arrays} with --column")
        };
        Err(Fault::at(self.document.line_of(root), cause))
    }

    /// The members, with those of any object among them in its place, each under its path. An array that a path in `wanted`
    /// leads into counts as an object with the keys 1, 2 and so on.
    fn nested(&mut self, members: &Members<'a>, wanted: &Wanted) -> Result<Members<'a>, Fault> {
        let mut all = Vec::new();
        for (key, value) in &members.0 {
            let inner = if is_object(value) {
                self.members(value)?
            } else if is_array(value) && wanted.leads_into(key) {
                let elements: Vec<&RawValue> = self.document.parse(value, "an array")?;
                Members((1..).zip(elements).map(|(number, element)| (format!("{number}"), element)).collect())
            } else {
                all.push((key.clone(), *value));
                continue;
            };
            let inner = inner.0.into_iter().map(|(path, value)| (format!("{key}.{path}"), value));
            all.extend(self.nested(&Members(inner.collect()), wanted)?.0);
        }
        Ok(Members(all))
    }

    fn members(&mut self, object: &'a RawValue) -> Result<Members<'a>, Fault> {
        self.document.parse(object, "an object")
    }

    fn is_instance(&mut self, value: &'a RawValue) -> Result<bool, Fault> {
        if !is_object(value) {
            return Ok(false);
        }
        let members = self.members(value)?;
        Ok(self.has_items(&members) && !self.is_item(&members))
    }

    /// The elements of an array, or the lines of JSON Lines.
    fn list(&mut self, values: &[&'a RawValue], context: Context<'a>) -> Result<Vec<Instance>, Fault> {
        if self.reading.options.rows == Some(Rows::Instances)
            && values.first().is_some_and(|first| is_array(first))
        {
            let instance = |&array: &&'a RawValue| {
                let items: Vec<&RawValue> = self.document.parse(array, "an array of items")?;
                self.items(&items, context, &self.wanted.clone())
            };
            return values.iter().map(instance).collect();
        }
        if values.is_empty() || !self.is_instance(values[0])? {
            if self.reading.options.rows == Some(Rows::Instances)
                && values.first().is_some_and(|first| is_object(first))
            {
                return Err(Fault::new(
                    "its objects are items, and only arrays can be rows that are instances",
                ));
            }
            return Ok(vec![self.items(values, context, &self.wanted.clone())?]);
        }
        let instance = |&value: &&'a RawValue| {
            self.members(value).and_then(|members| self.instance(value, &members, context))
        };
        values.iter().map(instance).collect()
    }

    /// Whether an array starts with an instance, or an object has one at any depth.
    fn holds_instances(&mut self, value: &'a RawValue) -> Result<bool, Fault> {
        if is_array(value) {
            return self.document.first_of(value).map_or(Ok(false), |first| self.is_instance(first));
        }
        if !is_object(value) {
            return Ok(false);
        }
        for (_, member) in self.members(value)?.0 {
            if self.is_instance(member)? || self.holds_instances(member)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An instance without a name gets its key, and one without a capacity that of the object around it.
    fn several(&mut self, value: &'a RawValue, outer: Context<'a>) -> Result<Vec<Instance>, Fault> {
        if is_array(value) {
            let values: Vec<&RawValue> = self.document.parse(value, "an array")?;
            return self.list(&values, outer);
        }
        let members = self.members(value)?;
        let (context, others) = self.context(&members, outer)?;
        let (context, mut instances, mut unused) =
            (Context { name: None, ..context }, Vec::new(), Vec::new());
        for (key, value) in others {
            if self.is_instance(value)? {
                let mut instance = self.list(&[value], context)?.remove(0);
                if instance.name.is_empty() {
                    instance.name = key.to_owned();
                }
                instances.push(instance);
            } else if self.holds_instances(value)? {
                instances.extend(self.several(value, context)?);
            } else {
                unused.push((key, value));
            }
        }
        self.note_unused(&unused);
        Ok(instances)
    }

    /// `{"a": 3, "b": 4}`. As a table it has the columns `key` and `value`, so a histogram can be read too.
    fn bare_map(
        &mut self,
        root: &'a RawValue,
        members: &Members<'a>,
        outer: Context<'a>,
    ) -> Result<Instance, Fault> {
        let (wanted, line) = (self.wanted.clone(), self.document.line_of(root));
        let is_chosen = |column: Option<&Column>, name: &str| matches!(column, Some(Column::Named(chosen)) if same_name(chosen, name));
        let keys = || members.0.iter().map(|(key, _)| key.as_str());
        if is_chosen(wanted.size.as_ref(), "key") && is_chosen(wanted.count.as_ref(), "value") {
            self.reading.columns = "sizes the keys, counts the values".to_owned();
            return self.histogram(members);
        }
        if !is_chosen(wanted.size.as_ref(), "value") {
            if keys().all(is_number) && !are_row_numbers(keys()) {
                let advice =
                    "Give --column value for the first, or --column key --count-column value for the second";
                return Err(Fault::at(
                    line,
                    format!("are the keys labels, or sizes with their counts? {advice}"),
                ));
            }
            let is_field = |key: &&str| wanted.size.is_some() || names_sizes(key) || names_counts(key);
            if let Some(key) = keys().find(is_field).filter(|_| members.0.len() <= MOST_FIELDS) {
                let advice = "Give --column value for the first, or --format jsonl for the second";
                return Err(Fault::at(
                    line,
                    format!("is {} a label, or a field of one item? {advice}", quoted(key)),
                ));
            }
            self.reading.note(line, "took each key as a label, and its value as a size");
        }
        self.reading.columns = "sizes the values, labels the keys".to_owned();
        self.columns(root, None, None, outer)
    }
}
