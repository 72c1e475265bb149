//! Reads a plan from TOML. The top of the file and each `[[sweep]]` have the same keys: the top gives the defaults.

use std::collections::BTreeMap;
use std::path::Path;

use packbench_core::Error;
use packbench_instances::Number;
use packbench_reader::read_text_file;
use toml::de::{DeTable, DeValue};

use super::values::{ValueError, parse_count};
use super::{InstanceCount, Plan, SweepPlan, keys};

/// The plan format that this version reads. A plan that names none has version 1.
const FORMAT_VERSION: &str = "1";
/// The keys that only the top has.
const TOP_KEYS: [&str; 3] = ["format_version", "per_instance", "sweep"];

struct PlanFile<'a> {
    path: &'a Path,
    text: &'a str,
    line_ends: Vec<usize>,
}

impl Plan {
    /// Reads the plan at `path`. Files that it names are looked for beside it.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = read_text_file(path).map_err(Error::input)?;
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
        PlanFile { path, text: &text, line_ends }.plan()
    }
}

impl PlanFile<'_> {
    /// The start of a message about the byte at `offset`.
    fn place(&self, offset: usize) -> String {
        let line = 1 + self.line_ends.partition_point(|&end| end < offset);
        format!("{}, line {line}: ", self.path.display())
    }

    fn refuse<T>(&self, offset: usize, cause: &str) -> Result<T, Error> {
        Err(Error::Refused(self.place(offset) + cause))
    }

    fn plan(&self) -> Result<Plan, Error> {
        let top = match DeTable::parse(self.text) {
            Ok(top) => top.into_inner(),
            Err(error) => {
                return self
                    .refuse(error.span().map_or(0, |span| span.start), &error.message().replace('\n', "; "));
            }
        };
        let at_top = |key: &str| top.get(key).map(|value| (value.span().start, value.get_ref()));
        if let Some((offset, version)) = at_top("format_version")
            && word(version).ok().as_deref() != Some(FORMAT_VERSION)
        {
            return self
                .refuse(offset, &format!("this packbench reads plans of format_version {FORMAT_VERSION}"));
        }
        let per_instance = match at_top("per_instance") {
            None => false,
            Some((_, &DeValue::Boolean(per_instance))) => per_instance,
            Some((offset, _)) => return self.refuse(offset, "per_instance: write true or false"),
        };
        let defaults = self.apply(&top, SweepPlan::default())?;
        let sections = match at_top("sweep") {
            Some((_, DeValue::Array(sections))) if !sections.is_empty() => sections,
            Some((offset, DeValue::Table(_))) => {
                return self.refuse(offset, "write [[sweep]], with double brackets");
            }
            _ => return self.refuse(0, "the plan has no [[sweep]]"),
        };
        let mut sweeps = Vec::new();
        for section in sections.iter() {
            let start = section.span().start;
            let DeValue::Table(table) = section.get_ref() else {
                return self.refuse(start, "write each sweep under a line [[sweep]]");
            };
            if let Some((key, _)) = table.iter().find(|(key, _)| TOP_KEYS.contains(&&**key.get_ref())) {
                return self.refuse(
                    key.span().start,
                    &format!("{key} belongs at the top, above the first [[sweep]]"),
                );
            }
            sweeps.push(SweepPlan { place: self.place(start), ..self.apply(table, defaults.clone())? });
        }
        let folder = self.path.parent().unwrap_or(Path::new("")).to_owned();
        Ok(Plan { sweeps, per_instance, folder, file: Some(self.path.to_owned()) })
    }

    fn apply(&self, table: &DeTable<'_>, mut sweep: SweepPlan) -> Result<SweepPlan, Error> {
        if let (Some(_), Some(items)) = (table.get("instances"), table.get("items")) {
            return self.refuse(items.span().start, "give instances or items, not both");
        }
        for (key, value) in table {
            let offset = key.span().start;
            let key = &**key.get_ref();
            if keys::is_of_sweep(key) {
                set(&mut sweep, key, value.get_ref())
                    .map_err(|error| Error::input_at(self.place(offset) + key + ": ", error))?;
            } else if !TOP_KEYS.contains(&key) {
                let known = [&keys::LISTS[..], &keys::SINGLES, &TOP_KEYS].concat().join(", ");
                return self
                    .refuse(offset, &format!("unknown key `{}`; choose from {known}", key.escape_debug()));
            }
        }
        Ok(sweep)
    }
}

fn set(sweep: &mut SweepPlan, key: &str, value: &DeValue<'_>) -> Result<(), ValueError> {
    match value {
        DeValue::Array(entries) if entries.is_empty() => Err(ValueError::EmptyList),
        DeValue::Array(entries) => {
            let words: Vec<String> =
                entries.iter().map(|entry| word(entry.get_ref())).collect::<Result<_, _>>()?;
            keys::set_list(sweep, key, &words.iter().map(String::as_str).collect::<Vec<_>>())
        }
        DeValue::Table(counts) if key == "instances" => {
            let mut by_length = BTreeMap::new();
            for (n, instances) in counts {
                if by_length
                    .insert(parse_count(n.get_ref())?, parse_count(&word(instances.get_ref())?)?)
                    .is_some()
                {
                    return Err(ValueError::RepeatedLength(n.to_string()));
                }
            }
            sweep.instances = InstanceCount::ByLength(by_length);
            Ok(())
        }
        single => keys::set(sweep, key, &word(single)?),
    }
}

/// A value as it would be typed on the command line.
fn word(value: &DeValue<'_>) -> Result<String, ValueError> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(integer) => {
            let number = i128::from_str_radix(integer.as_str(), integer.radix());
            Ok(number.map_or(integer.to_string(), |number| number.to_string()))
        }
        // TOML takes `1e6`, `0.3` and `inf` as floats, which cannot hold every seed. So each is read from its digits.
        DeValue::Float(float) => {
            let typed = float.as_str().trim_start_matches('+');
            Ok(typed.parse::<Number>().map_or(typed.to_owned(), |number| number.to_string()))
        }
        other => Err(ValueError::WrongType(other.type_str())),
    }
}
