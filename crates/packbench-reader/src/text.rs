//! From a text to its instances: settles what its spaces mean, finds its format, and calls that format's reader.

use packbench_instances::Instance;

use super::builder::Reading;
use super::detect::{self, Spacing};
use super::error::Fault;
use super::foreign::ForeignText;
use super::records::Delimiter;
use super::units::confirm_units;
use super::{Format, benchmark, json, table};

pub fn read(text: &str, extension: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    if detect::is_json(text) || matches!(reading.options.format, Some(Format::Json | Format::JsonLines)) {
        return read_settled(text, extension, reading);
    }
    // Its spaces part the sizes of an item, however much `100 250` looks like one number.
    if detect::has_several_dimensions(text, extension, reading.options.format) {
        reading.format = Format::Vbp;
        return benchmark::vbp(text, reading);
    }
    let Some(foreign) = ForeignText::of(text, extension) else {
        let outcome = read_spaced(text, extension, reading);
        return with_advice_on_top(outcome, text, reading);
    };
    reading.notes.push(foreign.note());
    read_spaced(text, extension, reading)
        .map_err(|fault| if reading.options.format.is_some() { fault } else { foreign.refusal() })
}

/// Numbers above the data may be why it cannot be read, and must not become sizes without a word.
fn with_advice_on_top(
    outcome: Result<Vec<Instance>, Fault>,
    text: &str,
    reading: &mut Reading<'_>,
) -> Result<Vec<Instance>, Fault> {
    let options = reading.options;
    if outcome.is_ok() && (reading.format.counts_its_numbers() || options.format.is_some()) {
        return outcome;
    }
    let doubt = detect::doubt_on_top(text, reading);
    let top = doubt.as_ref().and_then(|doubt| doubt.line).unwrap_or(0);
    if doubt.is_some()
        && reading.notes.iter().any(|note| note.line >= Some(top) && note.cause.contains("skip"))
    {
        return outcome;
    }
    // A table's header and its first row may be where the fault shows. With these formats it shows in the top itself.
    let last_line =
        if matches!(reading.format, Format::Bpp | Format::Csp | Format::Vbp) { top } else { top + 2 };
    let lacks_capacity =
        reading.format == Format::Bpp && options.format.is_none() && options.capacity.is_none();
    match (outcome, doubt) {
        (Ok(instances), Some(doubt)) => {
            reading.note(top, format!("read this line as data, though {}", doubt.cause));
            Ok(instances)
        }
        (Err(fault), Some(doubt))
            if fault.line <= Some(last_line) && !fault.cause.contains("give --skip") =>
        {
            Err(fault.with(&format!("; {}", doubt.cause)))
        }
        // A header must not end up among the sizes, so a list is suggested only if nothing looks like one.
        (Err(fault), None) if lacks_capacity && detect::could_be_list(text, fault.line) => {
            Err(fault.with("; if this is a plain list of sizes, give --capacity"))
        }
        (outcome, _) => outcome,
    }
}

fn read_spaced(text: &str, extension: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    if let Some(spaced) = benchmark::without_padding_commas(text)
        && let Ok(Format::Csp | Format::OrLibrary | Format::Esicup | Format::Vbp) =
            format_of(&spaced, extension, &mut Reading::new(reading.options))
    {
        reading.allowance.spend(spaced.capacity() as u64)?;
        return read_settled(&spaced, extension, reading);
    }
    let spacing = detect::settle_spaces(text, reading);
    if let Ok(Spacing::Joins) = spacing {
        return read_joined(text, extension, reading);
    }
    let separate = spacing.and_then(|spacing| read_separate(text, extension, spacing, reading));
    if separate.is_ok() && reading.format.counts_its_numbers()
        || !detect::could_be_counted_if_joined(text, reading)
    {
        return separate;
    }
    // The numbers of a file may add up to its header's counts only when they are joined.
    let mut second = Reading::new(reading.options);
    let joined = read_joined(text, extension, &mut second);
    let (Ok(instances), true) = (&joined, second.format.counts_its_numbers()) else { return separate };
    // A header alone is no proof of that: `3 2 100` is three numbers.
    if !second.has_joined_size && detect::has_doubtful_join(text, instances) {
        let doubt = "if a space is inside a number of the header, give --spaces join";
        reading.notes.push(Fault::new(doubt));
        return separate.map_err(|fault| fault.with(&format!("; {doubt}")));
    }
    second
        .notes
        .push(Fault::new("read spaces as inside its numbers, since only then do they match the header"));
    *reading = second;
    joined
}

fn read_joined(text: &str, extension: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    // A space becomes three bytes, in a text that doubles as it grows.
    reading.allowance.spend(4 * text.len() as u64)?;
    reading.has_joined_spaces = true;
    read_settled(&detect::join(text), extension, reading)
}

fn read_separate(
    text: &str,
    extension: &str,
    spacing: Spacing,
    reading: &mut Reading<'_>,
) -> Result<Vec<Instance>, Fault> {
    let instances = read_settled(text, extension, reading);
    let Spacing::Doubtful(doubt) = spacing else { return instances };
    let instances = instances.map_err(|fault| fault.with(&format!(". But {}", doubt.cause)))?;
    reading.notes.push(doubt);
    Ok(instances)
}

fn format_of(text: &str, extension: &str, reading: &mut Reading<'_>) -> Result<Format, Fault> {
    match reading.options.format {
        Some(format) => Ok(format),
        None => detect::format_of(text, extension, reading),
    }
}

fn read_settled(text: &str, extension: &str, reading: &mut Reading<'_>) -> Result<Vec<Instance>, Fault> {
    reading.format = format_of(text, extension, reading)?;
    let instances = match reading.format {
        Format::Bpp => vec![benchmark::bpp(text, reading)?],
        Format::Csp => vec![benchmark::csp(text, reading)?],
        Format::Vbp => benchmark::vbp(text, reading)?,
        Format::OrLibrary => benchmark::or_library(text, reading)?,
        Format::Esicup => benchmark::esicup(text, reading)?,
        Format::List => vec![benchmark::list(text, reading)?],
        Format::Csv => vec![table::read(text, None, reading)?],
        Format::Tsv => vec![table::read(text, Some(Delimiter::Byte(b'\t')), reading)?],
        Format::Json | Format::JsonLines => json::read(text, reading)?,
        Format::Npy => return Err(Fault::new("it does not start as an .npy file does")),
    };
    confirm_units(reading, "", None).map(|()| instances)
}
