//! The settings of a sweep by name, for the front ends that have names and text: plan files and Python.

use packbench_core::Error;
use packbench_reader::ReadOptions;

use super::values::{
    MAX_THREADS, ValueError, parse_capacities, parse_count, parse_dimensions, parse_lengths, parse_limits,
    parse_positive, parse_seconds, parse_seeds, parse_up_to, parse_word,
};
use super::{InstanceCount, SweepPlan};
use crate::Settings;

/// The keys of a sweep that take a list.
pub const LISTS: [&str; 8] = ["dist", "n", "capacity", "dimensions", "measure", "k", "algo", "seed"];
/// Its other keys.
pub const SINGLES: [&str; 17] = [
    "instances",
    "items",
    "bound",
    "effort",
    "format",
    "column",
    "count_column",
    "label_column",
    "decimal",
    "encoding",
    "comments",
    "spaces",
    "skip",
    "skip_footer",
    "header",
    "comment_mark",
    "rows",
];

/// Whether a sweep has this key.
pub fn is_of_sweep(key: &str) -> bool {
    LISTS.contains(&key) || SINGLES.contains(&key)
}

/// Sets one of [`LISTS`] from the entries of its list. One for numbers may be a list or a range itself.
pub fn set_list(sweep: &mut SweepPlan, key: &str, entries: &[&str]) -> Result<(), ValueError> {
    let names = || entries.iter().map(|&name| name.to_owned()).collect();
    match key {
        "dist" => sweep.distributions = names(),
        "algo" => sweep.algorithms = names(),
        "measure" => {
            sweep.measures = entries.iter().map(|name| parse_word(name)).collect::<Result<_, _>>()?
        }
        "n" => sweep.lengths = joined(entries, parse_lengths)?,
        "capacity" => sweep.capacities = joined(entries, parse_capacities)?,
        "dimensions" => sweep.dimensions = joined(entries, parse_dimensions)?,
        "k" => sweep.limits = joined(entries, parse_limits)?,
        "seed" => sweep.seeds = joined(entries, parse_seeds)?,
        _ if SINGLES.contains(&key) => return Err(ValueError::WrongType("array")),
        _ => return Err(ValueError::UnknownKey),
    }
    Ok(())
}

fn joined<T>(entries: &[&str], parse: fn(&str) -> Result<Vec<T>, ValueError>) -> Result<Vec<T>, ValueError> {
    let mut values = Vec::new();
    for entry in entries {
        values.extend(parse(entry)?);
    }
    Ok(values)
}

/// Sets any key of a sweep from text such as its flag takes, in which commas separate a list.
pub fn set(sweep: &mut SweepPlan, key: &str, text: &str) -> Result<(), ValueError> {
    match key {
        "dist" | "algo" | "measure" => {
            set_list(sweep, key, &text.split(',').map(str::trim).collect::<Vec<_>>())?
        }
        _ if LISTS.contains(&key) => set_list(sweep, key, &[text])?,
        "instances" => sweep.instances = InstanceCount::Each(parse_positive(text)?),
        "items" => sweep.instances = InstanceCount::Items(parse_positive(text)?),
        "bound" => sweep.bound = parse_word(text)?,
        "effort" => sweep.effort = parse_positive(text)?,
        _ => set_for_reading(&mut sweep.input, key, text)?,
    }
    Ok(())
}

/// Sets a key on how to read a file.
pub fn set_for_reading(options: &mut ReadOptions, key: &str, text: &str) -> Result<(), ValueError> {
    match key {
        "format" => options.format = Some(parse_word(text)?),
        "column" => options.column = Some(parse_word(text)?),
        "count_column" => options.count_column = Some(parse_word(text)?),
        "label_column" => options.label_column = Some(parse_word(text)?),
        "decimal" => options.decimal = Some(parse_word(text)?),
        "encoding" => options.encoding = Some(parse_word(text)?),
        "comments" => options.comments = Some(parse_word(text)?),
        "spaces" => options.spaces = Some(parse_word(text)?),
        "skip" => options.skip = parse_count(text)?.try_into().unwrap_or(usize::MAX),
        "skip_footer" => options.skip_footer = parse_count(text)?.try_into().unwrap_or(usize::MAX),
        "header" => options.header = Some(parse_word(text)?),
        "comment_mark" => options.comment_mark = Some(text.to_owned()),
        "rows" => options.rows = Some(parse_word(text)?),
        _ => return Err(ValueError::UnknownKey),
    }
    Ok(())
}

/// Sets a key on how to run a plan.
pub fn set_for_running(settings: &mut Settings, key: &str, text: &str) -> Result<(), ValueError> {
    match key {
        "out" => settings.out = Some(text.into()),
        "shard" => settings.shard = parse_word(text)?,
        "threads" => settings.threads = parse_up_to::<MAX_THREADS>(text)? as usize,
        "memory" => settings.memory = Some(parse_word(text)?),
        "simd" => settings.level = parse_word(text)?,
        "checkpoint_every" => settings.checkpoint_every = parse_seconds(text)?,
        _ => return Err(ValueError::UnknownKey),
    }
    Ok(())
}

/// Words a message's advice for a plan file, where the keys of a sweep are no flags.
pub fn as_keys(message: &str) -> String {
    respelt(message, &[])
}

/// The same for a program, which has no flags at all: `give --count-column none` becomes `give count_column="none"`.
pub fn as_keywords(message: &str) -> String {
    respelt(message, &["out", "force", "memory"])
}

/// An error in those words. That of an algorithm ends with a command line, which stays one.
pub fn error_for_program(error: Error) -> Error {
    if let Error::Algorithm { .. } = error { error } else { error.reworded(as_keywords) }
}

fn respelt(message: &str, more_keys: &[&str]) -> String {
    const ADVISED: [&str; 17] = [
        "bpp",
        "list",
        "jsonl",
        "none",
        "key",
        "value",
        "point",
        "comma",
        "on",
        "join",
        "part",
        "grid",
        "exact",
        "off",
        "orlib",
        "items",
        "instances",
    ];
    /// A word, and the punctuation that follows it.
    fn split(word: &str) -> (&str, &str) {
        word.split_at(word.trim_end_matches([',', ';', '.', ':', '?', ')']).len())
    }
    let mut respelt: Vec<String> = Vec::new();
    let mut is_quoted = false;
    let mut words = message.split(' ').peekable();
    while let Some(word) = words.next() {
        let (bare, end) = split(word);
        let key = bare.strip_prefix("--").unwrap_or_default().replace('-', "_");
        // What is in quotes is the user's own text.
        if is_quoted || !(is_of_sweep(&key) || more_keys.contains(&&*key)) {
            is_quoted = (is_quoted || bare.starts_with('\'')) && !bare.ends_with('\'');
            respelt.push(word.to_owned());
            continue;
        }
        let is_number = |value: &str| value.parse::<f64>().is_ok();
        let is_value =
            |next: &&str| end.is_empty() && (ADVISED.contains(&split(next).0) || is_number(split(next).0));
        respelt.push(match words.next_if(is_value).map(split) {
            Some((value, end)) if is_number(value) => format!("{key}={value}{end}"),
            Some((value, end)) => format!("{key}=\"{value}\"{end}"),
            None => format!("`{key}`{end}"),
        });
    }
    respelt.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_is_respelt_and_the_users_text_is_not() {
        let message =
            "the file's size 'a --column b' is odd; give --count-column none, --instances 100 or --force.";
        let keys =
            "the file's size 'a --column b' is odd; give count_column=\"none\", instances=100 or --force.";
        assert_eq!(as_keys(message), keys);
        assert_eq!(as_keywords(message), keys.replace("--force", "`force`"));
    }

    #[test]
    fn every_listed_key_can_be_set() {
        for key in LISTS.iter().chain(&SINGLES) {
            assert!(
                !matches!(set(&mut SweepPlan::default(), key, "1"), Err(ValueError::UnknownKey)),
                "{key}"
            );
        }
    }
}
