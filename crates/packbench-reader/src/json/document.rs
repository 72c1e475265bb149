//! JSON values as text with their lines. No number passes through a float.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::MAX_JSON_DEPTH;
use crate::error::{Fault, quoted};
use crate::lines::{line_at, trim};

/// A value's line and its text.
pub type Scalar<'a> = (usize, Cow<'a, str>);

/// An object's members in order, repeated keys included.
pub struct Members<'a>(pub Vec<(String, &'a RawValue)>);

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
pub struct Document<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Document<'a> {
    /// The document and its top values: one, or one for each line of JSON Lines.
    pub fn open(text: &'a str) -> Result<(Self, Vec<&'a RawValue>), Fault> {
        refuse_deep_nesting(text)?;
        let values: Result<Vec<&RawValue>, _> =
            serde_json::Deserializer::from_str(text).into_iter().collect();
        let values = values.map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line").map_or(&*message, |(cause, _)| cause);
            Fault::at(error.line(), format!("invalid JSON at column {}: {cause}", error.column()))
        })?;
        Ok((Self { text, offset: 0, line: 1 }, values))
    }

    /// The first element of an array, without parsing the others.
    pub fn first_of(&self, array: &'a RawValue) -> Option<&'a RawValue> {
        <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(&array.get()[1..])).ok()
    }

    pub fn line_of(&mut self, value: &RawValue) -> usize {
        let offset = value.get().as_ptr() as usize - self.text.as_ptr() as usize;
        if offset < self.offset {
            self.line -= line_at(&self.text[offset..], self.offset - offset) - 1;
        } else {
            self.line += line_at(&self.text[self.offset..], offset - self.offset) - 1;
        }
        self.offset = offset;
        self.line
    }

    pub fn parse<T: Deserialize<'a>>(&mut self, value: &'a RawValue, expected: &str) -> Result<T, Fault> {
        serde_json::from_str(value.get()).map_err(|_| {
            Fault::at(self.line_of(value), format!("expected {expected}, not {}", quoted(value.get())))
        })
    }

    /// A string's contents, or any other value as it is written.
    pub fn text_of(&mut self, value: &'a RawValue) -> Result<Scalar<'a>, Fault> {
        let text = match value.get() {
            string if string.starts_with('"') => {
                trim(&self.parse::<String>(value, "text")?).to_owned().into()
            }
            other => other.into(),
        };
        Ok((self.line_of(value), text))
    }

    pub fn text_unless_null(&mut self, value: Option<&'a RawValue>) -> Result<Option<Scalar<'a>>, Fault> {
        value.filter(|value| value.get() != "null").map(|value| self.text_of(value)).transpose()
    }
}

pub fn is_array(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

pub fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

/// The bytes that are outside strings, with their places.
fn outside_strings(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut in_string, mut escaped) = (false, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            _ => return !in_string,
        }
        false
    })
}

/// Drops what follows `//` or `#` on a line. The lines keep their numbers.
pub fn without_comments(text: &str) -> Cow<'_, str> {
    if !text.contains('#') && !text.contains("//") {
        return text.into();
    }
    let mut kept = String::with_capacity(text.len());
    // A string cannot hold a line end, so each line can be looked at alone.
    for line in text.split_inclusive(['\n', '\r']) {
        match outside_strings(line)
            .find(|&(at, byte)| byte == b'#' || byte == b'/' && line[at..].starts_with("//"))
        {
            Some((start, _)) => {
                kept.extend([&line[..start], &line[line.trim_end_matches(['\n', '\r']).len()..]])
            }
            None => kept += line,
        }
    }
    kept.into()
}

fn refuse_deep_nesting(text: &str) -> Result<(), Fault> {
    let mut depth = 0usize;
    for (at, byte) in outside_strings(text) {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => continue,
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
