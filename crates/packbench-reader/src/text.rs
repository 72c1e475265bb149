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

/// Numbers above a table may be why it cannot be read, and must not become sizes without a word.
fn with_advice_on_top(
    outcome: Result<Vec<Instance>, Fault>,
    text: &str,
    reading: &mut Reading<'_>,
) -> Result<Vec<Instance>, Fault> {
    if outcome.is_ok() && (reading.format.counts_its_numbers() || reading.options.format.is_some()) {
        return outcome;
    }
    let Some(top) = detect::end_of_odd_top(text) else { return outcome };
    let advice = detect::to_skip(top, reading.options);
    let is_noted = reading
        .notes
        .iter()
        .any(|note| note.line.is_some_and(|line| line <= top) && note.cause.contains("skip"));
    match outcome {
        // The table's header and its first row may be where the fault shows.
        Err(fault) if fault.line <= Some(top + 2) && !fault.cause.contains(&advice) && !is_noted => {
            Err(fault.with(&advice))
        }
        Ok(_) if !is_noted => {
            reading.note(
                top,
                format!("read this line as data, though the rows below have another width{advice}"),
            );
            outcome
        }
        _ => outcome,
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
    if joined.is_err() || !second.format.counts_its_numbers() {
        return separate;
    }
    // A header alone is no proof of that: `3 2 100` is three numbers.
    if !second.has_joined_size && detect::joins_beside_other_words(text) {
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
        Format::List => {
            if reading.options.format.is_none() {
                detect::note_possible_header(text, reading);
            }
            vec![benchmark::list(text, reading)?]
        }
        Format::Csv => vec![table::read(text, None, reading)?],
        Format::Tsv => vec![table::read(text, Some(Delimiter::Byte(b'\t')), reading)?],
        Format::Json | Format::JsonLines => json::read(text, reading)?,
        Format::Npy => return Err(Fault::new("it does not start as an .npy file does")),
    };
    confirm_units(reading, "", None).map(|()| instances)
}
